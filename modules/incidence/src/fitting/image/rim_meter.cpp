// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/rim_meter.hpp"

#include "fitting/image/evidence.hpp"

#include <complex>

namespace cv::incidence::fitting {
namespace {

constexpr float TURN = static_cast<float>(2 * CV_PI);

// The points of an edge are up to 1.41 pixels apart.
constexpr float BIN_LENGTH = 2;
constexpr int FEWEST_BINS = 8;

// The nats that each pixel loses where all near it are edge points that run across the oval, since
// such texture runs along it too. Fitted to photos of coins.
constexpr float CLUTTER_COST = 6;

// What a line costs, for each ln of the pixels at which it might start. With more, squarish blobs
// pass for rims; with less, discs that touch lose the arcs between their contacts.
constexpr double LINE_PRICE = 0.7;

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
    : level(map), sine(static_cast<float>(std::sin(params.maxAngle))),
      linePrice(LINE_PRICE * std::log(map.size.area())), nearby(map.points.size() + Oval::BATCH)
{}

// Numbers the runs of bins with hits. One whose normals a line explains better, by more than the
// price of a line, is the side of a polygon and stays a gap. Returns the length of the longest.
int RimMeter::markRuns(const Point2f& centre, int& straight)
{
    const int count = static_cast<int>(bins.size());
    int gap = 0, longest = 0;
    runs.clear();
    while (gap < count && bins[gap].hit != NONE)
        gap++;
    const auto bin = [&](int k) -> Bin& { return bins[gap + k - (gap + k < count ? 0 : count)]; };
    for (int first = 0, end = 0; first < count; first = end + 1)
    {
        Point2f normals;
        float askew = 0;
        for (end = first; end < count && bin(end).hit != NONE; end++)
        {
            const Hit& hit = hits[bin(end).hit];
            const EdgePoint& point = level.points[hit.index];
            normals += point.normal * std::copysign(1.F, point.normal.dot(point.place - centre));
            askew += hit.askew * hit.askew;
        }
        const auto many = static_cast<float>(end - first);
        if (end == first)
            continue;
        const float turning = std::max(0.F, many - normals.dot(normals) / many);
        if (turning < askew &&
            evidenceOf(BIN_LENGTH * many, std::sqrt(turning / many)) >
                evidenceOf(BIN_LENGTH * many, std::sqrt(askew / many)) + linePrice)
        {
            straight += end - first;
            continue;
        }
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
    const std::complex<double> step = std::polar(1.0, 2 * CV_PI / count);
    std::complex<double> turn = std::sqrt(step);
    for (int k = 0; k < count; k++, turn *= step)
    {
        const Point2f place = oval.at(Point2d(turn.real(), turn.imag()));
        visible += bins[k].run >= 0 || (frame.contains(place) && level.planes.has(place));
    }
    return visible;
}

RimSupport RimMeter::measure(const Oval& oval, float tolerance,
                             const std::function<bool(int)>& denied)
{
    const int count = std::max(FEWEST_BINS, static_cast<int>(TURN * oval.b / BIN_LENGTH));
    bins.assign(count, {});
    const int listed = oval.pointsNear(level, tolerance, nearby.data());
    hits.resize(listed + 1);
    int aligned = 0, across = 0;
    for (int k = 0; k < listed; k++)
    {
        const EdgePoint& point = level.points[nearby[k]];
        const Oval::Measure at = oval.measure(point.place);
        const float askew = std::abs(at.normal.x * point.normal.y - at.normal.y * point.normal.x);
        const int along = askew <= sine;
        across += 1 - along;
        hits[aligned] = {nearby[k], std::abs(at.offset), askew, at.turn};
        aligned += along & static_cast<int>(std::abs(at.offset) <= tolerance);
    }
    hits.resize(aligned);
    if (denied)
        hits.erase(std::remove_if(hits.begin(), hits.end(),
                                  [&](const Hit& hit) { return denied(hit.index); }),
                   hits.end());
    for (int k = 0; k < static_cast<int>(hits.size()); k++)
    {
        Hit& hit = hits[k];
        const EdgePoint& point = level.points[hit.index];
        hit.bin = std::min(count - 1, static_cast<int>(shareOfTurn(hit.turn) * count));
        int& best = bins[hit.bin].hit;
        best = best == NONE || point.slope > level.points[hits[best].index].slope ? k : best;
    }

    int straight = 0;
    const int longest = markRuns(oval.centre, straight);
    float weights = 0, covered = 0, askew = 0, offset = 0, contrast = 0, blurred = 0;
    for (const Bin& bin : bins)
        if (bin.run != NONE)
        {
            const Hit& hit = hits[bin.hit];
            covered++;
            // Scraps of texture in the gaps must not spoil a clean arc.
            const auto weight = static_cast<float>(runs[bin.run].to - runs[bin.run].from);
            weights += weight;
            askew += weight * hit.askew * hit.askew;
            offset += weight * hit.offset * hit.offset;
            contrast += weight * level.contrastOf(level.points[hit.index]);
            blurred += level.isFinestFor(level.points[hit.index]);
        }
    const auto visible = static_cast<float>(std::max(1, visibleBins(oval)));
    if (covered == 0)
        return {0, 0, 0, straight / visible};
    const float length = TURN * (oval.a + oval.b) / 2 * visible / count;
    const float rms = std::sqrt(offset / weights);
    const float clutter = across / (length * 2 * (tolerance + MAX_SHIFT));
    const auto gain = static_cast<float>(evidencePerPixel(
        std::sqrt(askew / weights), rms / std::max(1.F, tolerance), contrast / weights));
    return {length,
            covered / visible,
            longest / visible,
            straight / visible,
            gain - CLUTTER_COST * clutter,
            2 * blurred >= covered,
            rms};
}

} // namespace cv::incidence::fitting
