// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/sites.hpp"
#include "geometry/statistics.hpp"
#include "runtime/parallel.hpp"

namespace cv::incidence::fitting {
namespace {

// Sites are limited to this many for each model that is asked for, and to one in this many points
// once there are more than PLENTY_OF_SITES. That is a 640 x 480 map at every fourth pixel or
// better.
constexpr int SITES_PER_MODEL = 2048, POINTS_PER_SITE = 16, PLENTY_OF_SITES = 30000;
// Of scattered points, about 2% have a neighbourhood that is less rough.
constexpr double ROUGHEST = 0.35;
// A neighbourhood that is narrower beside its length is one scan line, which has no normal.
constexpr double NARROWEST = 0.25;
// In a map it is seen edge-on, like the false points that a depth camera puts across a jump.
constexpr double NARROWEST_IN_MAP = 0.1;
// A map's window is widened where the usual noise makes it rougher than this.
constexpr double ROUGHEST_WINDOW = 0.2;
// It grows to this many times its area at most.
constexpr int LARGEST_WINDOW = 3;
// Edge points come evenly, a pixel apart.
constexpr int EDGE_NEIGHBORS = 4;
// An estimated normal may be off by this many radians for each unit of roughness.
constexpr double ANGLE_PER_ROUGHNESS = 1.2;
// Sites are coarsened until the first share of them is smooth. Below the second, none will do.
constexpr double GOOD_SHARE = 0.6;
constexpr double LEAST_SHARE = 0.35;
// The share is judged on this many runs of this many sites, and sites are never coarsened to fewer.
constexpr int PROBES = 8, PROBE_SIZE = 128;

// The point of a cell that is nearest to their mean, of a few.
int middleOf(const Cloud& points, int begin, int end)
{
    const int stride = (end - begin) / 8 + 1;
    Vec3d sum;
    int count = 0, best = begin;
    for (int i = begin; i < end; i += stride, count++)
        sum += points[i];
    const Vec3d mean = sum / count;
    double least = DBL_MAX;
    for (int i = begin; i < end && count > 2; i += stride)
        if (const double gap = (points[i] - mean).dot(points[i] - mean); gap < least)
        {
            least = gap;
            best = i;
        }
    return best;
}

// With given normals, a site is smooth if its nearest neighbours lie across its normal.
bool liesAcrossNormal(const Sites& sites, int site, int dims)
{
    double heights = 0, lengths = 0;
    for (int k = 0; k < (dims == 2 ? 2 : sites.links.degree); k++)
    {
        const Vec3d chord = sites.points[sites.links[site][std::min(k, sites.links.degree - 1)]] -
                            sites.points[site];
        heights += geometry::square(chord.dot(sites.normals[site]));
        lengths += chord.dot(chord);
    }
    return heights * (dims - 1) < geometry::square(ROUGHEST) * (lengths - heights);
}

// Of the cells from `starts`, those that `keeps` picks.
template <class Keeps>
Sites makeSites(const Scene& scene, const std::vector<int>& starts, double maxAngle, Keeps keeps)
{
    Sites sites;
    sites.fromMap = !scene.order;
    sites.normalsGiven = scene.oriented();
    sites.points.reserve(starts.size());
    for (int cell = 0; cell + 1 < static_cast<int>(starts.size()); cell++)
        if (keeps(cell))
        {
            const int point = middleOf(scene.points, starts[cell], starts[cell + 1]);
            sites.points.push_back(scene.points[point]);
            if (scene.oriented())
                sites.normals.push_back(scene.normals[point]);
        }
    const int count = sites.size();
    sites.links = sites.fromMap
                      ? geometry::linkGrid(scene.tiles, count)
                      : geometry::linkNearest(sites.points, scene.dims,
                                              scene.holdsEdges()
                                                  ? EDGE_NEIGHBORS
                                                  : geometry::NEIGHBORS_PER_DIMENSION * scene.dims);
    if (sites.fromMap)
        geometry::cutJumps(sites.links, sites.points);
    sites.normals.resize(count);
    sites.smooth.resize(count);
    sites.narrow.resize(count);
    sites.scale.assign(count, 1);
    for (std::vector<float>* values : {&sites.leastCosine, &sites.noise, &sites.reach})
        values->resize(count);
    forRanges(count, 150.0 * count, [&](const Range& range) {
        for (int i = range.start; i < range.end; i++)
        {
            sites.describe(i, geometry::localShape(sites.points, scene.dims, i, sites.links[i]),
                           maxAngle);
            if (scene.oriented())
                sites.smooth[i] = liesAcrossNormal(sites, i, scene.dims);
        }
    });
    return sites;
}

double smoothShare(const Sites& sites)
{
    return 1.0 * std::count(sites.smooth.begin(), sites.smooth.end(), 1) / sites.size();
}

double probe(const Scene& scene, const std::vector<int>& starts, double maxAngle)
{
    const int period = std::max(static_cast<int>(starts.size()) / PROBES, PROBE_SIZE);
    return smoothShare(makeSites(scene, starts, maxAngle,
                                 [period](int cell) { return cell % period < PROBE_SIZE; }));
}

// The noise of a depth camera grows as a power of the depth, from 0 to 2.
void scaleByDepth(const Scene& scene, Sites& sites)
{
    const auto depthOf = [&](int site) {
        return std::abs(sites.points[site][2] + scene.provenance.origin[2] / scene.provenance.unit);
    };
    std::vector<std::pair<double, double>> samples;
    for (int i = 0; i < sites.size(); i += sites.size() / (PROBES * PROBE_SIZE) + 1)
        if (sites.smooth[i] && sites.noise[i] > 0)
            samples.emplace_back(depthOf(i), sites.noise[i]);
    if (samples.size() < PROBE_SIZE)
        return;
    std::sort(samples.begin(), samples.end());
    const size_t third = samples.size() / 3;
    const auto noiseFrom = [&](size_t first) {
        std::vector<double> values;
        for (size_t k = first; k < first + third; k++)
            values.push_back(samples[k].second);
        return geometry::median(values);
    };
    const double nearDepth = samples[third / 2].first, farDepth = samples[5 * third / 2].first;
    if (!(nearDepth > 0 && farDepth > nearDepth))
        return;
    const auto power = static_cast<float>(std::clamp(
        std::log(noiseFrom(2 * third) / noiseFrom(0)) / std::log(farDepth / nearDepth), 0.0, 2.0));
    const double usualDepth = samples[3 * third / 2].first;
    for (int i = 0; i < sites.size(); i++)
    {
        // The law is not carried far past the depths that it was measured at.
        const double depth = std::clamp(depthOf(i), nearDepth / 2, farDepth * 2);
        sites.scale[i] = std::pow(static_cast<float>(depth / usualDepth), power);
        sites.noise[i] /= sites.scale[i];
    }
}

// A map has one sensor, so a window with less than its usual noise is only on a terrace of rounded
// depths. Where that noise is not small beside the window, the normal is taken from the
// means of the neighbours' windows.
void widenWhereNoisy(const Scene& scene, Sites& sites, double maxAngle)
{
    Cloud means = sites.points, next(sites.size());
    std::vector<int> noisy(sites.size());
    std::iota(noisy.begin(), noisy.end(), 0);
    const auto isQuiet = [&](int i) {
        return 2 * sites.usualNoise * sites.scale[i] <= ROUGHEST_WINDOW * sites.reach[i];
    };
    for (int area = 2; area <= LARGEST_WINDOW; area++)
    {
        noisy.erase(std::remove_if(noisy.begin(), noisy.end(), isQuiet), noisy.end());
        if (noisy.empty())
            return;
        for (int i = 0; i < sites.size(); i++)
        {
            Vec3d sum = means[i];
            for (const int j : sites.links[i])
                sum += means[j];
            next[i] = sum * (1.0 / (sites.links.degree + 1));
        }
        means.swap(next);
        forRanges(static_cast<int>(noisy.size()), 50.0 * noisy.size(), [&](const Range& range) {
            for (int k = range.start; k < range.end; k++)
            {
                const int i = noisy[k];
                geometry::LocalShape shape =
                    geometry::localShape(means, scene.dims, i, sites.links[i]);
                shape.noise = std::max<double>(sites.noise[i], sites.usualNoise) * sites.scale[i];
                shape.breadth *= std::sqrt(area);
                shape.length *= std::sqrt(area);
                sites.describe(i, shape, maxAngle);
            }
        });
    }
}

std::optional<std::vector<int>> chooseCells(const Scene& scene, const ShapeKind& kind, int most,
                                            double maxAngle)
{
    const std::vector<int> counts = scene.order->cellCounts();
    std::optional<std::vector<int>> best;
    double bestShare = kind.needsNormals ? -1 : LEAST_SHARE;
    for (int halvings = geometry::finestWithin(counts, scene.holdsEdges() ? scene.size() : most);
         bestShare < GOOD_SHARE;)
    {
        std::vector<int> starts = scene.order->cellStarts(halvings);
        const double share = probe(scene, starts, maxAngle);
        if (share > bestShare)
        {
            bestShare = share;
            best = std::move(starts);
        }
        halvings = geometry::finestWithin(counts, counts[halvings] / 2);
        // Coarse enough, curves in one plane would pass for a surface.
        if (counts[halvings] < PROBE_SIZE || kind.codim() == 2 || scene.holdsEdges())
            break;
    }
    return best;
}

} // namespace

void Sites::describe(int site, const geometry::LocalShape& shape, double maxAngle)
{
    noise[site] = static_cast<float>(shape.noise / scale[site]);
    reach[site] = static_cast<float>(2 * std::sqrt(shape.breadth * shape.length));
    if (!normalsGiven)
    {
        normals[site] = shape.normal;
        narrow[site] = shape.breadth <= (fromMap ? NARROWEST_IN_MAP : NARROWEST) * shape.length;
        smooth[site] = shape.roughness() < ROUGHEST && !narrow[site];
        maxAngle = smooth[site] ? maxAngle + ANGLE_PER_ROUGHNESS * shape.roughness() : CV_PI;
    }
    leastCosine[site] = std::cos(static_cast<float>(maxAngle));
}

Cloud Sites::pointsOf(const Scene& scene, const std::vector<int>& some, int limit) const
{
    int count = 0, skipped = 0;
    for (const int site : some)
        count += starts[site + 1] - starts[site];
    const int stride = count / limit + 1;
    Cloud picked;
    for (const int site : some)
    {
        int point = starts[site] + skipped;
        for (; point < starts[site + 1]; point += stride)
            picked.push_back(scene.points[point]);
        skipped = point - starts[site + 1];
    }
    return picked;
}

int mostSites(int points, int maxModels)
{
    return static_cast<int>(std::min<int64>(int64{SITES_PER_MODEL} * (maxModels + int64{1}),
                                            std::max(PLENTY_OF_SITES, points / POINTS_PER_SITE)));
}

std::optional<Sites> chooseSites(const Scene& scene, const ShapeKind& kind, int most,
                                 double maxAngle)
{
    std::optional<std::vector<int>> starts =
        scene.order ? chooseCells(scene, kind, most, maxAngle) : scene.tileStarts;
    if (!starts)
        return std::nullopt;
    Sites sites = makeSites(scene, *starts, maxAngle, [](int) { return true; });
    sites.starts = std::move(*starts);
    if (sites.fromMap)
        scaleByDepth(scene, sites);
    std::vector<float> noises;
    for (int i = 0; i < sites.size(); i += sites.size() / (PROBES * PROBE_SIZE) + 1)
        noises.push_back(sites.noise[i]);
    sites.usualNoise = geometry::median(noises);
    if (sites.fromMap)
        widenWhereNoisy(scene, sites, maxAngle);
    if (sites.fromMap && smoothShare(sites) < LEAST_SHARE)
        return std::nullopt;
    return sites;
}

} // namespace cv::incidence::fitting
