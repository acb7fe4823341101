// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/significance.hpp"
#include "fitting/grower.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// A fit to this many sites is off by a quarter of their noise at most.
constexpr int FITTED_SITES = 192;
// A fit can be trusted over about twice the span of its points.
constexpr int GROWTH = 4;
constexpr int MAX_ROUNDS = 16;
// Growth ends when a round adds less than this share.
constexpr double LEAST_GAIN = 0.05;
// Real walls are warped: a region's noise may be this many times that of a neighbourhood.
constexpr int WARP = 5;
// Given normals come from overlapping windows, so this many sites are one piece of evidence.
constexpr int SITES_PER_NORMAL = 3;
// A cautious chance that scattered points have a smooth neighbourhood.
constexpr double CHANCE_SMOOTH = 0.05;
constexpr int FEWEST_IN_PIECE = 6;
// In widest tolerances. Noise around one shape has 2, and each side of a low step 1.
constexpr double WIDEST_BAND = 1.5;

// An edge wanders by a part of a pixel, which is its spacing, however smooth it is.
constexpr double EDGE_TOLERANCE = 0.7;

double usual(const std::vector<float>& values, const std::vector<int>& sites)
{
    constexpr size_t ENOUGH = 31;
    float picked[ENOUGH] = {};
    const size_t count = std::min(sites.size(), ENOUGH);
    for (size_t k = 0; k < count; k++)
        picked[k] = values[sites[k * sites.size() / count]];
    return geometry::quantileInPlace(picked, picked + count, 0.5);
}

} // namespace

Grower::Grower(const Task& job, const Sites& all, const std::vector<int>& siteOwners)
    : task(job), sites(all), owners(siteOwners), visits(all.size())
{
    if (task.scene.dims == 2)
        balls.emplace(sites.points);
}

std::vector<int> Grower::around(int site, int count)
{
    std::vector<int> found{site};
    visits[site] = ++walk;
    for (size_t next = 0; next < found.size() && static_cast<int>(found.size()) < count; next++)
        for (const int j : sites.links[found[next]])
            if (owners[j] == NONE && std::exchange(visits[j], walk) != walk)
                found.push_back(j);
    return found;
}

void Grower::fit(Region& region) const
{
    const int count = std::min(region.size(), FITTED_SITES);
    std::vector<int> picked(count);
    for (int k = 0; k < count; k++)
        picked[k] = region.inliers[static_cast<int64>(k) * region.size() / count];
    const Cloud points = spread(sites.points, picked, count);
    region.row = task.refit(region, points);
    std::vector<double> residuals = offsetsOf(region, points);
    for (int k = 0; k < count; k++)
        residuals[k] = std::min(DBL_MAX, std::abs(residuals[k])) / sites.scale[picked[k]];
    const double spare = std::max(1, count - region.kind->freedom);
    region.noise = geometry::robustScale(std::move(residuals)) * std::sqrt(count / spare);
    region.localNoise = usual(sites.noise, picked);
    region.reach = usual(sites.reach, picked);
    double terraces = task.leastTolerance(region, points[0]) / sites.scale[picked[0]];
    if (task.scene.holdsEdges() && task.eps == 0)
        terraces = std::max(terraces, EDGE_TOLERANCE * task.scene.spacing);
    const double least = std::max(FINEST_NOISE * region.reach, terraces / TOLERANCE_PER_NOISE);
    const double most = std::max(WARP * std::max(region.localNoise, sites.usualNoise), least);
    region.noise = std::max(region.noise, least);
    region.tolerance = std::max(task.toleranceFor(std::min(region.noise, most)), terraces);
}

void Grower::learnNoise(const Region& accepted)
{
    if (!sites.fromMap)
        return;
    const double weight = accepted.size() / (learntSites += accepted.size());
    sensorNoise = std::pow(sensorNoise, 1 - weight) * std::pow(accepted.noise, weight);
}

bool Grower::fits(const Region& region, int site, double offset, const Vec3d& normal) const
{
    return std::abs(offset) <= region.tolerance * sites.scale[site] &&
           std::abs(normal.dot(sites.normals[site])) >= sites.leastCosine[site];
}

void Grower::grow(Region& region, const std::vector<int>& sources, int limit)
{
    walk++;
    region.inliers.clear();
    region.refused = 0;
    wave.clear();
    for (const int site : sources)
        if (std::exchange(visits[site], walk) != walk)
            wave.push_back(site);
    while (!wave.empty() && region.size() < limit)
    {
        const auto count = static_cast<int>(wave.size());
        offsets.resize(std::max(offsets.size(), wave.size()));
        normals.resize(offsets.size());
        region.kind->measure(region.row, sites.points.data(), wave.data(), count, offsets.data(),
                             normals.data());
        const int first = region.size();
        for (int k = 0; k < count; k++)
            if (fits(region, wave[k], offsets[k], normals[k]))
                region.inliers.push_back(wave[k]);
        region.refused += count - (region.size() - first);
        // Without branches, since nothing predicts which neighbours are new.
        wave.resize(static_cast<size_t>(region.size() - first) * sites.links.degree + 1);
        size_t next = 0;
        for (int k = first; k < region.size(); k++)
            for (const int j : sites.links[region.inliers[k]])
            {
                wave[next] = j;
                const bool fresh = std::exchange(visits[j], walk) != walk, free = owners[j] == NONE;
                next += fresh & free;
            }
        wave.resize(next);
    }
}

void Grower::growAndFit(Region& region, const std::vector<int>& sources)
{
    for (int round = 0; round < MAX_ROUNDS; round++)
    {
        const int before = region.size();
        const double tolerance = region.tolerance;
        grow(region, sources, GROWTH * before);
        if (region.size() <= region.kind->freedom)
            return;
        fit(region);
        // While the tolerance moves, a region is shedding its neighbours' sites or finding its own.
        if (std::abs(region.size() - before) <= LEAST_GAIN * before &&
            std::abs(region.tolerance - tolerance) < GROWTH * LEAST_GAIN * tolerance)
            return;
    }
}

// Curves are broken wherever something crosses them. Returns the free sites of other pieces.
std::vector<int> Grower::distantPieces(const Region& region)
{
    std::vector<int> nearby, pieces;
    std::vector<double> distances;
    balls->findNear(*region.kind, region.row, region.tolerance, nearby, distances);
    walk++;
    for (const int site : region.inliers)
        visits[site] = walk;
    const int firstWalk = walk;
    // A straight line stays near a bend for a length of 4 sqrt(radius tolerance).
    const double touching = 4.4 * std::sqrt(region.kind->radii(region.row)[1] * region.tolerance);
    Region piece;
    static_cast<Candidate&>(piece).kind = region.kind;
    piece.row = region.row;
    piece.tolerance = region.tolerance;
    for (const int site : nearby)
    {
        if (visits[site] >= firstWalk || owners[site] != NONE)
            continue;
        grow(piece, {site}, sites.size());
        if (piece.size() < FEWEST_IN_PIECE)
            continue;
        Vec3d low = sites.points[site], high = low;
        for (const int i : piece.inliers)
            for (int axis = 0; axis < 2; axis++)
            {
                low[axis] = std::min(low[axis], sites.points[i][axis]);
                high[axis] = std::max(high[axis], sites.points[i][axis]);
            }
        if (norm(high - low) >= touching)
            pieces.insert(pieces.end(), piece.inliers.begin(), piece.inliers.end());
    }
    return pieces;
}

void Grower::develop(Region& region)
{
    // Several sources, since the first may turn out to be a stray.
    growAndFit(region, {region.inliers.begin(),
                        region.inliers.begin() + std::min(region.size(), sites.links.degree)});
    for (int round = 0; balls && round < GROWTH && region.size() >= 2 * FEWEST_IN_PIECE; round++)
    {
        const int before = region.size();
        std::vector<int> sources = distantPieces(region);
        if (sources.empty())
            return;
        sources.insert(sources.end(), region.inliers.begin(), region.inliers.end());
        region.inliers = sources;
        growAndFit(region, sources);
        if (region.size() <= (1 + LEAST_GAIN) * before)
            return;
    }
}

bool Grower::confirm(Region& region) const
{
    const ShapeKind& kind = *region.kind;
    if (region.size() <= kind.freedom ||
        task.thickness(region, spread(sites.points, region.inliers, FITTED_SITES)) > THICKEST)
        return false;
    // A band as wide as all the points is only a shape if it is all of them.
    if (TOLERANCE_PER_NOISE * region.noise > WIDEST_BAND * task.widestTolerance &&
        2 * region.size() < sites.size())
        return false;
    const double hits = region.size() - kind.freedom, trials = hits + region.refused;
    double surprise = 0;
    if (sites.normalsGiven)
        surprise = binomialSurprise(hits, trials, task.chanceToAgree(kind)) / SITES_PER_NORMAL;
    else
    {
        // By chance a neighbour is as likely anywhere in the neighbourhood. And each half of a
        // neighbourhood is one more chance of being rough.
        const double inSlab = TOLERANCE_PER_NOISE * region.noise / region.reach;
        const double smooth = std::count_if(region.inliers.begin(), region.inliers.end(),
                                            [this](int site) { return sites.smooth[site]; });
        const double share = 2.0 / sites.links.degree;
        const double narrow = std::count_if(region.inliers.begin(), region.inliers.end(),
                                            [this](int site) { return sites.narrow[site]; });
        surprise = binomialSurprise(hits - narrow, trials, std::min(1.0, inSlab)) +
                   binomialSurprise(smooth * share, region.size() * share, CHANCE_SMOOTH);
    }
    // Noise that windows hardly show is shared by many sites, which are then less evidence.
    if (sites.usualNoise > 0 && sensorNoise > sites.usualNoise)
        surprise *= geometry::square(sites.usualNoise / sensorNoise);
    return task.judge(region, surprise,
                      std::log(sites.size()) + (kind.freedom - 1) * std::log(sites.links.degree));
}

} // namespace cv::incidence::fitting
