// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/patches.hpp"
#include "geometry/normals.hpp"
#include "geometry/statistics.hpp"
#include "geometry/unions.hpp"

#include <cfloat>

namespace cv::incidence::fitting {
namespace {

// Points strewn at random along a curve leave a gap of 12 medians once in 4,000 times.
constexpr double WIDE_GAP = 12;
// Patches are found on this many points for each model, and on no more than this many in all.
constexpr int LINKED_PER_MODEL = 1024, MOST_LINKED = 30000;
// Neighbours that are narrower beside their length are one scan line. Lines are linked if they are
// up to some hundred times as far apart as their points.
constexpr double NARROWEST = 0.25;
constexpr size_t WIDEST_STRIDE = 27;
// Neighbours of a point. Those of other models count too, so a thin face needs more than a normal
// does.
constexpr int LINKS = 24;
// A smaller part of a model is no patch, unless it is the largest.
constexpr int FEWEST_IN_PATCH = 8;

// Numbers the parts that are large enough in their order. `parts` are below `count`, or NONE.
std::vector<int> numberParts(std::vector<int> parts, int count)
{
    std::vector<int> sizes(count), numbers(count, NONE);
    int largest = 0, next = 0;
    for (const int part : parts)
        largest = part == NONE ? largest : std::max(largest, ++sizes[part]);
    for (int part = 0; part < count; part++)
        if (sizes[part] >= std::clamp(largest, 1, FEWEST_IN_PATCH))
            numbers[part] = next++;
    for (int& part : parts)
        part = part == NONE ? NONE : numbers[part];
    return parts;
}

// Returns the length that the runs cover, or on a rim the angle.
double splitIntoRuns(const Task& task, const Cloud& points, Model& curve)
{
    const ShapeKind& kind = *curve.kind;
    const auto count = static_cast<int>(curve.inliers.size());
    std::vector<std::pair<double, int>> stations(count);
    for (int k = 0; k < count; k++)
        stations[k] = {kind.position(curve.row, points[curve.inliers[k]]), k};
    std::sort(stations.begin(), stations.end());
    // Each gap follows its station. The last leads round a rim, and off a line.
    std::vector<double> gaps(count, kind.flat ? DBL_MAX
                                              : stations[0].first + CV_2PI - stations.back().first);
    for (int k = 0; k + 1 < count; k++)
        gaps[k] = stations[k + 1].first - stations[k].first;
    // A gap never breaks a run if it is narrower than the band.
    const double band = 2 * curve.tolerance / (kind.flat ? 1 : kind.radii(curve.row)[1]);
    const double widest = std::max(WIDE_GAP * geometry::quantile(gaps, count > 2 ? 0.5 : 0), band);

    std::vector<int> runs(count);
    std::vector<double> lengths(1);
    const auto start = static_cast<int>(std::max_element(gaps.begin(), gaps.end()) - gaps.begin());
    for (int step = 1; step <= count; step++)
    {
        const int k = (start + step) % count;
        runs[stations[k].second] = static_cast<int>(lengths.size()) - 1;
        if (gaps[k] > widest)
            lengths.push_back(0);
        else
            lengths.back() += gaps[k];
    }
    for (int k = 0; kind.flat && k < count; k++)
        runs[k] = lengths[runs[k]] < task.minLength ? NONE : runs[k];
    const bool anyLong = *std::max_element(runs.begin(), runs.end()) != NONE;
    curve.patches = numberParts(runs, static_cast<int>(lengths.size()));
    return anyLong ? std::accumulate(lengths.begin(), lengths.end(), 0.0) : -1;
}

// Links each point to those of its neighbours that are of its model. Where they all lie in one scan
// line, it is linked again among fewer points, to reach the next line.
std::vector<int> connectedParts(const Cloud& points, const std::vector<int>& owners)
{
    geometry::Unions unions(static_cast<int>(points.size()));
    std::vector<uchar> isInLine(points.size(), 1), wasInLine;
    std::vector<int> own;
    for (size_t stride = 1; stride <= WIDEST_STRIDE; stride *= 3)
    {
        const Cloud some = pickEvenly((points.size() + stride - 1) / stride, INT_MAX,
                                      [&](size_t k) { return points[k * stride]; });
        const geometry::Links links = geometry::linkNearest(some, 3, LINKS);
        bool anyInLine = false;
        for (int k = 0; k < static_cast<int>(some.size()); k++)
        {
            if (!isInLine[k * stride])
                continue;
            own.clear();
            for (const int neighbor : links[k])
                if (owners[neighbor * stride] == owners[k * stride])
                {
                    unions.join(static_cast<int>(k * stride), static_cast<int>(neighbor * stride));
                    own.push_back(neighbor);
                }
            if (k % 3 != 0)
                continue;
            const geometry::LocalShape shape =
                geometry::localShape(some, 3, k, {own.data(), own.data() + own.size()});
            anyInLine |= isInLine[k * stride] = shape.breadth <= NARROWEST * shape.length;
        }
        if (stride == 1)
            wasInLine = isInLine;
        if (!anyInLine)
            break;
    }
    // A part that is only a line is no patch, unless it is most of its model.
    std::vector<int> roots = std::move(unions).roots(), sizes(points.size()), votes(points.size()),
                     ofModel(owners.back() + 1);
    for (size_t k = 0; k < points.size(); k++)
    {
        sizes[roots[k]]++;
        ofModel[owners[k]]++;
        votes[roots[k]] += k % 3 != 0 ? 0 : wasInLine[k] ? 1 : -1;
    }
    for (size_t k = 0; k < points.size(); k++)
        if (votes[roots[k]] > 0 && 2 * sizes[roots[k]] < ofModel[owners[k]])
            roots[k] = NONE;
    return roots;
}

} // namespace

bool measureLength(const Task& task, const Scene& scene, Model& model)
{
    const ShapeKind& kind = *model.kind;
    if (static_cast<int>(model.inliers.size()) < kind.sample)
        return false;
    if (kind.span == 1)
    {
        const double covered = splitIntoRuns(task, scene.exact(), model);
        model.coverage = kind.flat ? 0 : std::min(1.0, covered / CV_2PI);
        return covered >=
               (!kind.flat && scene.dims == 2 && scene.oriented() ? task.params.minArc : 0);
    }
    if (kind.flat || kind.direction == NONE || task.minLength == 0)
        return true;
    const std::vector<double> positions = pickEvenly(model.inliers.size(), INT_MAX, [&](size_t k) {
        return kind.position(model.row, scene.exact()[model.inliers[k]]);
    });
    const auto [low, high] = std::minmax_element(positions.begin(), positions.end());
    return *high - *low >= task.minLength;
}

void findPatchesInCloud(const Scene& scene, std::vector<Model>& models)
{
    size_t all = 0;
    for (const Model& model : models)
        all += model.inliers.size();
    if (all == 0)
        return;
    const size_t stride =
        all / std::min<size_t>(MOST_LINKED, LINKED_PER_MODEL * (models.size() + 1)) + 1;
    Cloud linked;
    std::vector<int> starts{0};
    for (const Model& model : models)
    {
        for (size_t k = 0; k < model.inliers.size(); k += stride)
            linked.push_back(scene.points[model.inliers[k]]);
        starts.push_back(static_cast<int>(linked.size()));
    }
    std::vector<int> owners(linked.size());
    for (size_t m = 0; m < models.size(); m++)
        std::fill(owners.begin() + starts[m], owners.begin() + starts[m + 1], static_cast<int>(m));
    const std::vector<int> roots = connectedParts(linked, owners);
    for (size_t m = 0; m < models.size(); m++)
    {
        const int first = starts[m], count = starts[m + 1] - first;
        const std::vector<int> patches = numberParts(
            pickEvenly(count, INT_MAX,
                       [&](size_t k) {
                           return roots[first + k] == NONE ? NONE : roots[first + k] - first;
                       }),
            count);
        // A point goes with the nearer of the linked ones before and after it on the Z curve.
        Model& model = models[m];
        model.patches = pickEvenly(model.inliers.size(), INT_MAX, [&](size_t k) {
            const int before = static_cast<int>(k / stride),
                      after = std::min(before + 1, count - 1);
            const Vec3d& point = scene.points[model.inliers[k]];
            return patches[patches[before] == patches[after] ||
                                   norm(linked[first + before] - point) <=
                                       norm(linked[first + after] - point)
                               ? before
                               : after];
        });
    }
}

} // namespace cv::incidence::fitting
