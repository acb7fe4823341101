// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/groups.hpp"
#include "opencv2/incidence/search.hpp"
#include "search/pencil/pencil.hpp"
#include "search/pencil/pencil_arcs.hpp"

#include <algorithm>

namespace cv::incidence {
namespace {

// The apex is sought among this many lines. If they all meet at less than rounding error, they are
// one line, and any point of it would do.
constexpr size_t APEX_LINES = 16;
constexpr double LEAST_SQUARED_MEETING = 1e-24;
// An apex this close to the origin has no direction.
constexpr double AT_ORIGIN = 1e-100;

// With this many buckets for each line, the bucket at the end of a run is mostly empty. Beyond the
// limit on the lines they no longer grow, to bound the memory.
constexpr int BUCKETS_A_LINE = 4;
constexpr int MAX_BUCKETED_LINES = 1 << 22;

// The relative error of a distance that is taken from an angle, with a margin of a thousand.
constexpr double ROUNDING = 1e-12;
// With more rounding than this share of the frame, a far point or a vast eps has left no digits.
constexpr double MAX_ROUNDING = 1e-2;
// A line may miss the apex by so much as changes a distance by this share of eps. All runs get that
// much more to test at their ends.
constexpr double MISS_SHARE = 1.0 / 8;

// Lines that miss the apex are searched in batches of at most this many pairs, which is 32 MB.
constexpr size_t STRAY_PAIRS = 1 << 22;

std::vector<Vec3d> gather(const std::vector<Vec3d>& lines, const int* indices, size_t count)
{
    std::vector<Vec3d> chosen(count);
    for (size_t i = 0; i < count; i++)
        chosen[i] = lines[indices[i]];
    return chosen;
}

} // namespace

Vec3d Pencil::inFrame(const Vec3d& line) const
{
    const auto& [centre, scale] = points.frame;
    return {line[0], line[1], (line[0] * centre[0] + line[1] * centre[1] + line[2]) / scale};
}

// The apex is where the two least alike of a few lines meet.
void Pencil::findApex()
{
    std::vector<Vec3d> sample;
    for (size_t i = 0; i < lines->size(); i += lines->size() / APEX_LINES + 1)
        sample.push_back(normalize(inFrame((*lines)[i])));
    Vec3d apex(1, 0, 0);
    double widest = 0;
    for (size_t i = 0; i < sample.size(); i++)
        for (size_t j = 0; j < i; j++)
        {
            const Vec3d meeting = sample[i].cross(sample[j]);
            if (meeting.dot(meeting) > widest)
            {
                widest = meeting.dot(meeting);
                apex = meeting;
            }
        }
    apex = widest > LEAST_SQUARED_MEETING ? normalize(apex) : Vec3d(1, 0, 0);
    w = apex[2];
    r = std::sqrt(apex[0] * apex[0] + apex[1] * apex[1]);
    direction = r > AT_ORIGIN ? Vec2d(apex[0] / r, apex[1] / r) : Vec2d(1, 0);
}

void Pencil::assign(const std::vector<Vec3d>& newLines, double largestEps)
{
    lines = &newLines;
    findApex();
    const int count = static_cast<int>(newLines.size());
    buckets = std::clamp(count, 4, MAX_BUCKETED_LINES) * BUCKETS_A_LINE;
    scratch.assign(count, buckets); // one more bucket takes the lines that are left out
    strays.clear();

    // Moving a line that misses the apex by `miss` onto it changes its value at a point by at most
    // miss * (radius + 1), and the length of its normal by at most miss.
    const double eps = largestEps / points.frame.scale;
    const double lever = 2 * (points.radius + 1 + eps);
    const double rounding =
        ROUNDING * lever * (lever + norm(points.frame.centre) / points.frame.scale);
    const double reach = points.radius + eps + rounding;
    const double largestMiss = (MISS_SHARE * eps + rounding) / lever;
    const bool precise = rounding < MAX_ROUNDING;
    double worstSquaredMiss = 0;
    for (int i = 0; i < count; i++)
    {
        const Vec3d line = inFrame(newLines[i]);
        const double squaredNormal = line[0] * line[0] + line[1] * line[1];
        if (!(squaredNormal > 0) || !std::isfinite(squaredNormal + line[2]) ||
            (precise && line[2] * line[2] > reach * reach * squaredNormal))
            continue;
        const double towards = line[0] * direction[0] + line[1] * direction[1];
        const double miss = r * towards + w * line[2];
        const double squaredMiss = miss * miss / squaredNormal;
        if (!precise || !(squaredMiss <= largestMiss * largestMiss))
        {
            strays.push_back(i);
            continue;
        }
        worstSquaredMiss = std::max(worstSquaredMiss, squaredMiss);
        scratch[i] = bucketOf(
            keyOf(line[1] * direction[0] - line[0] * direction[1], w * towards - r * line[2]),
            buckets);
    }
    error = lever * std::sqrt(worstSquaredMiss) + rounding;

    sorted.resize(2 * static_cast<size_t>(count));
    starts = geometry::countingSort(
        count, buckets + 1, [&](int line) { return scratch[line]; },
        [&](int line, int place) { sorted[place] = line; });
    const int members = starts[buckets];
    sorted.resize(2 * static_cast<size_t>(members));
    std::copy_n(sorted.begin(), members, sorted.begin() + members);
}

// Buckets past the last one lie in the second copy of the lines.
inline int Pencil::startOf(int bucket) const
{
    return bucket < buckets ? starts[bucket] : starts[buckets] + starts[bucket - buckets];
}

template <class Use, class Flush>
void Pencil::forEachRun(int first, int stride, double eps, Use use, Flush flush) const
{
    const int size = static_cast<int>(points.given.size()), members = starts[buckets];
    const double radius = eps / points.frame.scale;
    const bool hasInner = radius > 2 * error;
    PencilOffsets offsets;
    PencilArcs outer, inner;
    const auto runOf = [&](int i) -> Run {
        if (hasInner && inner.first[i] == NO_BUCKET)
            return {0, 0, members, members};
        if (outer.first[i] == NO_BUCKET || outer.last[i] - outer.first[i] >= buckets)
            return {0, 0, 0, members};
        const int begin = starts[outer.first[i]], end = startOf(outer.last[i] + 1);
        if (!hasInner)
            return {begin, begin, begin, end};
        const int turn = inner.first[i] < outer.first[i] ? buckets : 0;
        const int sureBegin = startOf(inner.first[i] + turn + 1);
        return {begin, sureBegin, std::max(sureBegin, startOf(inner.last[i] + turn)), end};
    };

    for (; first < size && members > 0; first += PENCIL_BLOCK * stride)
    {
        offsets.count = std::min(PENCIL_BLOCK, divUp(size - first, stride));
        for (int i = 0; i < offsets.count; i++)
        {
            const Vec2d& p = points.scaled[first + i * stride];
            offsets.along[i] = w * (p[0] * direction[0] + p[1] * direction[1]) - r;
            offsets.across[i] = p[1] * direction[0] - p[0] * direction[1];
        }
        findArcs(offsets, w, radius + error, buckets, outer);
        findArcs(offsets, w, radius - error, buckets, inner);
        for (int i = 0; i < offsets.count; i++)
            use(first + i * stride, runOf(i));
        flush();
    }
}

void Pencil::count(double eps, std::vector<int>& counts, int stride)
{
    counts.assign(lines->size(), 0);
    const int size = static_cast<int>(points.given.size());

    // Each run adds 1 where it begins and takes it away where it ends.
    std::vector<int>& steps = scratch;
    steps.assign(sorted.size() + 1, 0);
    // The ends of runs are set aside and tested later, which spares two unpredictable branches a
    // run.
    struct End
    {
        int point, begin, end;
    } ends[2 * PENCIL_BLOCK + 1];
    int pending = 0;
    const auto mark = [&](int point, const Run& run) {
        steps[run.sureBegin]++;
        steps[run.sureEnd]--;
        ends[pending] = {point, run.begin, run.sureBegin};
        pending += run.begin < run.sureBegin;
        ends[pending] = {point, run.sureEnd, run.end};
        pending += run.sureEnd < run.end;
    };
    forEachRun(0, stride, eps, mark, [&] {
        for (const End* end = ends; end < ends + pending; end++)
            for (int i = end->begin; i < end->end; i++)
                counts[sorted[i]] += isIncident(points.given[end->point], (*lines)[sorted[i]], eps);
        pending = 0;
    });
    int depth = 0;
    for (size_t i = 0; i < sorted.size(); i++)
    {
        depth += steps[i];
        counts[sorted[i]] += depth;
    }

    if (strays.empty() || size == 0)
        return;
    std::vector<Vec2d> chosen;
    for (int point = 0; point < size; point += stride)
        chosen.push_back(points.given[point]);
    Mat_<int> strayCounts;
    countIncidences(chosen, gather(*lines, strays.data(), strays.size()), SHAPE_LINE_2D, eps,
                    strayCounts);
    for (size_t i = 0; i < strays.size(); i++)
        counts[strays[i]] = strayCounts(static_cast<int>(i));
}

void Pencil::visit(double eps, int part, int parts, const Visitor& visitor) const
{
    visitStrays(eps, part, parts, visitor);

    std::vector<std::pair<Run, int>> runs;
    forEachRun(
        part, parts, eps, [&](int point, const Run& run) { runs.emplace_back(run, point); }, [] {});
    std::sort(runs.begin(), runs.end(),
              [](const auto& a, const auto& b) { return a.first.begin < b.first.begin; });

    std::vector<int> incident;
    for (const auto& [run, point] : runs)
    {
        incident.assign(sorted.begin() + run.sureBegin, sorted.begin() + run.sureEnd);
        for (const auto& [begin, end] :
             {std::pair(run.begin, run.sureBegin), std::pair(run.sureEnd, run.end)})
            for (int i = begin; i < end; i++)
                if (isIncident(points.given[point], (*lines)[sorted[i]], eps))
                    incident.push_back(sorted[i]);
        if (!incident.empty())
            visitor(points.indices[point], incident.data(), static_cast<int>(incident.size()));
    }
}

// A few lines at a time, so that the list of pairs stays small whatever eps is.
void Pencil::visitStrays(double eps, int part, int parts, const Visitor& visitor) const
{
    if (strays.empty() || points.given.empty())
        return;
    const IncidenceIndex index(points.given);
    const size_t batch = STRAY_PAIRS / points.given.size() + 1;
    SearchParams params;
    params.maxResults = INT_MAX;
    for (size_t first = part * batch; first < strays.size(); first += parts * batch)
    {
        const size_t count = std::min(batch, strays.size() - first);
        std::vector<Vec2i> pairs;
        index.find(gather(*lines, &strays[first], count), SHAPE_LINE_2D, eps, pairs, params);
        for (const Vec2i& pair : pairs)
            visitor(points.indices[pair[0]], &strays[first + pair[1]], 1);
    }
}

} // namespace cv::incidence
