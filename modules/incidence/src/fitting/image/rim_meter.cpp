// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/rim_meter.hpp"

namespace cv::incidence::fitting {
namespace {

constexpr float TURN = static_cast<float>(2 * CV_PI);

// The normal of a single pixel is rougher than those that FitParams::maxAngle is meant for. A rim
// of a known size needs so few edges that it must be strict about them.
constexpr double ROUGHER = 1.35;

// The points of an edge are up to 1.41 pixels apart.
constexpr float BIN_LENGTH = 2;
constexpr int FEWEST_BINS = 8;

// Texture touches any curve here and there, but seldom for this many bins in a row.
constexpr int SHORTEST_RUN = 3;

// The normals of a polygon's side lag behind the oval's by all of its turning, and those of a rim
// by none. Over less than this many radians, noise hides the difference.
constexpr float TELLING_ANGLE = 0.35F;
constexpr float STRAIGHT_LAG = 0.55F;
constexpr float MOST_LAG = 0.8F; // between two contacts, a small disc lags almost this much

// The angle of a vector, from 0 to 1, to a quarter of a degree. It is smooth, and unlike fastAtan2
// it has no branch and is the same on every processor.
float shareOfTurn(const Point2f& vector)
{
    const float x = std::abs(vector.x), y = std::abs(vector.y);
    const float slope = (y - x) / (y + x + FLT_MIN); // the tangent of the angle less 45 degrees
    const float quarter = 0.125F + slope * (0.125F + 0.0434F * (1 - std::abs(slope)));
    const float half = 0.25F - std::copysign(0.25F - quarter, vector.x);
    return 0.5F - std::copysign(0.5F - half, vector.y);
}

} // namespace

RimMeter::RimMeter(const EdgeMap& map, const FitParams& params)
    : level(map), sine(static_cast<float>(std::sin(
                      std::min((isSizeKnown(params) ? 1 : ROUGHER) * params.maxAngle, CV_PI / 2)))),
      nearby(map.points.size() + Oval::BATCH)
{}

// Numbers the runs of covered bins that count, and adds up the straight ones. Returns the length of
// the longest.
int RimMeter::markRuns(int& straight)
{
    const int count = static_cast<int>(bins.size());
    int gap = 0, longest = 0;
    runs.clear();
    while (gap < count && bins[gap].sides != 0)
        gap++;
    const auto bin = [&](int k) -> Bin& { return bins[gap + k - (gap + k < count ? 0 : count)]; };
    for (int first = 0, end = 0; first < count; first = end + 1)
    {
        for (end = first; end < count && bin(end).sides != 0;)
            end++;
        if (end - first < SHORTEST_RUN)
            continue;
        const auto many = static_cast<float>(end - first);
        float lag = 0; // of the edge's normals in each bin, by regression
        for (int k = first; k < end; k++)
            lag -= bin(k).askew * (k - first - (many - 1) / 2) * 12 / (many * (many * many - 1));
        lag = TURN * many / count > TELLING_ANGLE ? lag * count / TURN : 0;
        straight += lag > STRAIGHT_LAG ? end - first : 0;
        if (lag > MOST_LAG)
            continue;
        for (int k = first; k < end; k++)
            bin(k).run = static_cast<int>(runs.size());
        runs.push_back({2 * CV_PI * (gap + first) / count, 2 * CV_PI * (gap + end) / count});
        longest = std::max(longest, end - first);
    }
    return longest;
}

int RimMeter::visibleBins(const Oval& oval) const
{
    const int count = static_cast<int>(bins.size());
    const Rect2f frame(0.5F, 0.5F, level.size.width - 2.F, level.size.height - 2.F);
    const Point2f reach(oval.a, oval.a);
    if (level.planes.presence.empty() && frame.contains(oval.centre - reach) &&
        frame.contains(oval.centre + reach))
        return count;
    int visible = 0;
    for (int k = 0; k < count; k++)
    {
        const Point2f place = oval.at(TURN * (k + 0.5F) / count);
        visible += bins[k].run >= 0 || (frame.contains(place) && level.planes.has(place));
    }
    return visible;
}

RimSupport RimMeter::measure(const Oval& oval, float tolerance,
                             const std::function<bool(int)>& denied)
{
    const int count = std::max(FEWEST_BINS, static_cast<int>(TURN * oval.b / BIN_LENGTH));
    bins.assign(count, {});
    inliers.clear();
    int around = 0;
    const int listed = oval.pointsNear(level, tolerance, nearby.data());
    hits.resize(std::max<size_t>(hits.size(), listed + 1));
    int aligned = 0;
    for (int k = 0; k < listed; k++)
    {
        const EdgePoint& point = level.points[nearby[k]];
        const Oval::Measure at = oval.measure(point.place);
        const float askew = at.normal.x * point.normal.y - at.normal.y * point.normal.x;
        const int along = std::abs(askew) <= sine, inwards = at.normal.dot(point.normal) < 0;
        around += 1 - along;
        hits[aligned] = {nearby[k], 1 << inwards, at.offset, askew * (1 - 2 * inwards), at.turn};
        aligned += along & static_cast<int>(std::abs(at.offset) <= tolerance);
    }
    for (int k = 0; k < aligned; k++)
    {
        const Hit& hit = hits[k];
        if (denied && denied(hit.index))
            continue;
        const int bin = std::min(count - 1, static_cast<int>(shareOfTurn(hit.turn) * count));
        bins[bin].sides |= hit.side;
        bins[bin].askew = hit.askew;
        inliers.push_back({hit.index, bin, -1, hit.offset, hit.askew, 2 * hit.side - 3});
    }

    int straight = 0;
    const int longest = markRuns(straight);
    RimSupport support;
    support.straight = static_cast<float>(straight) / count;
    size_t kept = 0;
    for (Inlier inlier : inliers)
    {
        inlier.run = bins[inlier.bin].run;
        if (inlier.run < 0)
            continue;
        inliers[kept++] = inlier;
        const EdgePoint& point = level.points[inlier.index];
        support.askew += inlier.askew * inlier.askew;
        support.rms += inlier.offset * inlier.offset;
        support.contrast += level.contrastOf(point);
        support.blurred += level.isFinestFor(point);
    }
    inliers.resize(kept);
    if (inliers.empty())
        return support;
    support.rms = std::sqrt(support.rms / kept);
    support.askew = std::sqrt(support.askew / kept);
    support.blurred /= kept;
    support.contrast /= kept;

    int covered = 0, outwards = 0, inwards = 0;
    for (const Bin& bin : bins)
    {
        const int sides = bin.run >= 0 ? bin.sides : 0;
        covered += sides != 0;
        outwards += sides & 1;
        inwards += sides >> 1;
    }
    const auto visible = static_cast<float>(visibleBins(oval));
    const float perimeter = TURN * (oval.a + oval.b) / 2;
    support.covered = covered / visible;
    support.oneSided = std::max(outwards, inwards) / visible;
    support.longest = longest / visible;
    support.length = perimeter * visible / count;

    // The edges that run across the oval tell how many would run along it by chance.
    support.clutter = (around + 1) / (support.length * 2 * (tolerance + MAX_SHIFT));
    return support;
}

} // namespace cv::incidence::fitting
