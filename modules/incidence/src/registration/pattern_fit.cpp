// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/pattern_fit.hpp"

#include "consensus/significance.hpp"
#include "registration/moments.hpp"

#include <numeric>

namespace cv::incidence {
namespace {

constexpr int NEIGHBOURS = 8;
constexpr int SAMPLE_SIZE = 1000;
constexpr float FLOAT_ERROR = 1e-6f;

struct Pair
{
    double chance; // that a point which belongs to nothing comes this close
    float distance;
    int source, target;
};

double power(double x, int exponent)
{
    return exponent == 1 ? x : x * power(x, exponent - 1);
}

// Points on a surface or a curve meet by chance far more often than points in a volume.
int spannedDimensions(const Cloud& cloud)
{
    std::vector<int> votes;
    for (const Point3f& point : evenSample(cloud, 200))
    {
        const float roughness = neighbourhoodOf(cloud, point, 2 * NEIGHBOURS).roughness;
        votes.push_back(roughness == 1 ? 1 : cloud.dims() - (roughness < 0.06f));
    }
    return quantile(votes, 0.25);
}

// Keeps, of the pairs that share a target point, the closest, and sorts them by their chance.
void keepOneToOne(std::vector<Pair>& pairs)
{
    std::sort(pairs.begin(), pairs.end(), [](const Pair& a, const Pair& b) {
        return std::tie(a.target, a.distance, a.source) < std::tie(b.target, b.distance, b.source);
    });
    pairs.erase(std::unique(pairs.begin(), pairs.end(),
                            [](const Pair& a, const Pair& b) { return a.target == b.target; }),
                pairs.end());
    std::stable_sort(pairs.begin(), pairs.end(),
                     [](const Pair& a, const Pair& b) { return a.chance < b.chance; });
}

} // namespace

PatternFitter::PatternFitter(const Cloud& sourceCloud, const Cloud& targetCloud, float maxDistance)
    : source(sourceCloud), target(targetCloud), reach(maxDistance),
      spanned(spannedDimensions(target)), densities(target.size())
{
    forEachIndex(target.size(), [&](int i) {
        const std::vector<int> around = target.tree.neighbours(target[i], NEIGHBOURS);
        const double radius = norm(target[around.back()] - target[i]) + FLOAT_ERROR;
        // Doubled, since at the edge of the set half of the ball is empty.
        densities[i] =
            static_cast<float>(2 * static_cast<double>(around.size()) / power(radius, spanned));
    });
}

PatternFit PatternFitter::refit(const RigidMotion<double>& motion,
                                const std::vector<int>& points) const
{
    const Motion rough = motion.as<float>();
    std::vector<Pair> pairs;
    for (const int i : points)
        if (const int j = target.tree.nearest(rough(source[i]), reach); j >= 0)
        {
            const float distance = std::sqrt(squared(rough(source[i]) - target[j])) + FLOAT_ERROR;
            pairs.push_back({densities[j] * power(distance, spanned), distance, i, j});
        }
    keepOneToOne(pairs);

    // At the precision that a chance c stands for, the target has size / c places for a point. A
    // motion has 1, 3 or 6 degrees of freedom and a place has 1, 2 or 3, which counts the motions.
    PatternFit fit{motion};
    const auto trials = static_cast<double>(points.size());
    size_t matches = 0;
    for (size_t count = 3; count <= pairs.size() && pairs[count - 1].chance < 1; count++)
    {
        const double chance = pairs[count - 1].chance;
        const double evidence = binomialSurprise(static_cast<double>(count), trials, chance) -
                                (spanned + 1) / 2. * std::log(target.size() / chance) -
                                std::log(trials);
        if (evidence > fit.evidence)
        {
            fit.evidence = evidence;
            matches = count;
        }
    }
    if (matches == 0)
        return fit;

    // The tail of the noise lies a little beyond the matches that count as evidence.
    for (size_t i = 0; i < matches; i++)
        fit.eps = std::max(fit.eps, std::min(reach, 1.5f * pairs[i].distance));
    std::vector<Point3d> from, to;
    for (const Pair& pair : pairs)
        if (pair.distance <= fit.eps + FLOAT_ERROR)
        {
            from.push_back(source.exactPoint(source.tree[pair.source].row));
            to.push_back(target.exactPoint(target.tree[pair.target].row));
        }
    fit.motion = fitMotion(from, to, source.dims());
    fit.overlap = static_cast<double>(matches) / trials;
    return fit;
}

PatternFit PatternFitter::grow(const Motion& motion, const Point3f& anchor) const
{
    std::vector<std::pair<float, int>> outwards(source.size());
    for (int i = 0; i < source.size(); i++)
        outwards[i] = {squared(source[i] - anchor), i};
    std::sort(outwards.begin(), outwards.end());

    PatternFit fit{motion.as<double>()};
    std::vector<int> points;
    for (size_t within = 32; within < 3 * outwards.size() || points.empty(); within *= 3)
    {
        const size_t end = std::min(within, outwards.size());
        points.resize(std::min<size_t>(end, SAMPLE_SIZE));
        for (size_t i = 0; i < points.size(); i++)
            points[i] = outwards[i * end / points.size()].second;
        fit = refit(fit.motion, points);
    }
    return refit(fit.motion, points);
}

PatternFit PatternFitter::finish(const Motion& motion) const
{
    std::vector<int> points(source.size());
    std::iota(points.begin(), points.end(), 0);
    return refit(refit(motion.as<double>(), points).motion, points);
}

} // namespace cv::incidence
