// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/pattern_fit.hpp"

#include "geometry/pca.hpp"
#include "geometry/significance.hpp"

#include <numeric>
#include <tuple>

namespace cv::incidence::registration {
namespace {

constexpr int NEIGHBORS = 8;
constexpr int SAMPLE_SIZE = 1000;
constexpr int LARGEST_SAMPLE = 8 * SAMPLE_SIZE, NEXT_TO_ANCHOR = SAMPLE_SIZE / 4;
constexpr size_t FIRST_GROWN = 32;
constexpr int MAX_LOOKUP_POINTS = 100000; // a LookupGrid halves the time, at 1 kB a point
constexpr float TAIL = 1.5f; // the noise reaches this far beyond the matches that count as evidence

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
    // Shares of the variance, below which 16 scattered points seldom leave a direction.
    constexpr double NARROW = 0.02, THIN = 0.06;
    constexpr int VOTERS = 200;
    constexpr double QUORUM = 0.25; // too few dimensions are the safer error
    std::vector<int> votes;
    PointIndex::Neighbors found;
    for (const Vec3f& point : evenSample(cloud, VOTERS))
    {
        cloud.index.nearest(point, 2 * NEIGHBORS, found);
        geometry::Moments<3> moments;
        for (const PointIndex::Neighbor& neighbor : found)
            moments.add(cloud[neighbor.place] - point);
        const Vec3d variances = moments.principalAxes().variances;
        const double total = variances[0] + variances[1] + variances[2];
        votes.push_back(1 + (variances[1] > (cloud.dims() == 3 ? NARROW : THIN) * total) +
                        (variances[0] > THIN * total));
    }
    return geometry::quantile(votes, QUORUM);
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

Landmarks::Landmarks(const Cloud& cloud)
    : points(evenSample(cloud, cloud.size())), spacing(std::max(cloud.pointSpacing, MIN_SPACING)),
      spanned(spannedDimensions(cloud)), densities(cloud.size())
{
    if (cloud.size() <= MAX_LOOKUP_POINTS)
        lookup.emplace(points, spacing / 2, spacing);
    cloud.index.forEachNeighborhood(NEIGHBORS, [&](int i, const PointIndex::Neighbors& around) {
        const double radius = std::sqrt(around.back().squaredDistance) + FLOAT_ERROR;
        // Doubled, since at the edge of the set half of the ball is empty.
        densities[i] =
            static_cast<float>(2 * static_cast<double>(around.size()) / power(radius, spanned));
    });
}

PatternFit PatternFitter::refit(const ExactMotion& motion, const std::vector<int>& points) const
{
    const Motion rough = motion.as<float>();
    std::vector<Pair> pairs;
    for (const int i : points)
        if (const int j = target.index.nearest(rough(source[i]), reach).place; j >= 0)
        {
            const float distance =
                std::sqrt(squaredLength(rough(source[i]) - target[j])) + FLOAT_ERROR;
            pairs.push_back(
                {landmarks.densities[j] * power(distance, landmarks.spanned), distance, i, j});
        }
    keepOneToOne(pairs);

    // At the precision that a chance c stands for, the target has size / c places for a point. A
    // motion has 1, 3 or 6 degrees of freedom and a place has 1, 2 or 3, which counts the motions.
    // A scale has one more.
    PatternFit fit{motion};
    const auto trials = static_cast<double>(points.size());
    size_t matches = 0;
    for (size_t count = 3; count <= pairs.size() && pairs[count - 1].chance < 1; count++)
    {
        const double chance = pairs[count - 1].chance;
        const double evidence =
            binomialSurprise(static_cast<double>(count), trials, chance) -
            (landmarks.spanned + 1) / 2. * std::log(target.size() / chance) - std::log(trials) -
            (scales.isFree() ? std::log(target.size() / chance) / landmarks.spanned : 0);
        if (evidence > fit.evidence)
        {
            fit.evidence = evidence;
            matches = count;
        }
    }
    if (matches == 0)
        return fit;

    for (size_t i = 0; i < matches; i++)
        fit.eps = std::max(fit.eps, std::min(reach, TAIL * pairs[i].distance));
    std::vector<Vec3d> from, to;
    for (const Pair& pair : pairs)
        if (pair.distance <= fit.eps + FLOAT_ERROR)
        {
            fit.matches.emplace_back(pair.source, pair.target);
            from.push_back(source.exactPoint(source.index.rowAt(pair.source)));
            to.push_back(target.exactPoint(target.index.rowAt(pair.target)));
        }
    fit.motion = geometry::fitMotion(from, to, source.dims(), scales);
    fit.overlap = static_cast<double>(matches) / trials;
    return fit;
}

PatternFit PatternFitter::grow(const Motion& motion, const Vec3f& anchor) const
{
    // The points next to the anchor, and a sample of the rest.
    PointIndex::Neighbors nearby;
    source.index.nearest(anchor, source.size() > LARGEST_SAMPLE ? NEXT_TO_ANCHOR : 0, nearby);
    std::vector<std::pair<float, int>> outwards;
    for (const PointIndex::Neighbor& neighbor : nearby)
        outwards.emplace_back(neighbor.squaredDistance, neighbor.place);
    for (int i = 0; i < source.size(); i += divUp(source.size(), LARGEST_SAMPLE))
        if (const float distance = squaredLength(source[i] - anchor);
            nearby.empty() || distance > nearby.back().squaredDistance)
            outwards.emplace_back(distance, i);
    std::sort(outwards.begin(), outwards.end());

    PatternFit fit{motion.as<double>()};
    std::vector<int> points;
    for (size_t within = FIRST_GROWN; within < 3 * outwards.size() || points.empty(); within *= 3)
    {
        const size_t end = std::min(within, outwards.size());
        points.resize(std::min<size_t>(end, SAMPLE_SIZE));
        for (size_t i = 0; i < points.size(); i++)
            points[i] = outwards[i * end / points.size()].second;
        fit = refit(fit.motion, points);
    }
    return refit(fit.motion, points);
}

Fit PatternFitter::finish(const Motion& motion) const
{
    std::vector<int> points(source.size());
    std::iota(points.begin(), points.end(), 0);
    const PatternFit fit = refit(refit(motion.as<double>(), points).motion, points);

    const int dims = source.dims();
    PoseEquations equations(fit.motion.as<float>().shift, dims);
    double squares = 0;
    for (const Vec2i& match : fit.matches)
    {
        const Vec3d moved = fit.motion(source[match[0]]), gap = moved - Vec3d(target[match[1]]);
        squares += gap.dot(gap);
        for (int axis = 0; axis < dims; axis++)
            equations.add({moved, Vec3f(axis == 0, axis == 1, axis == 2), 0}, 1);
    }
    const int spare =
        dims * static_cast<int>(fit.matches.size()) - 3 * (dims - 1) - scales.isFree();
    const double variance = squares / std::max(1, spare) + square(FLT_EPSILON);
    return {fit.motion, equations.information(scales) * (1 / variance), fit.eps};
}

} // namespace cv::incidence::registration
