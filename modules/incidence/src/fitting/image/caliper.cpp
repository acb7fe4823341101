// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/caliper.hpp"

#include "fitting/image/evidence.hpp"
#include "geometry/statistics.hpp"

#include <array>
#include <cfloat>
#include <climits>
#include <numeric>

namespace cv::incidence::fitting {
namespace {

using geometry::square;

// At this width the two filters answer alike to a bar about as wide as the widest stroke.
constexpr double FILTER_SIGMA = 1.5;
constexpr int FILTER_HALF = 5;

// A sector counts for no more than this many times the usual one, so a star makes no streak.
constexpr float MOST_RESPONSE = 2;

// A sector with this much evidence, five times its noise, can be located by itself.
constexpr double EVIDENCE_PER_SECTOR = 12;

using Filter = std::array<float, 2 * FILTER_HALF + 1>;

// The first or second derivative of a Gaussian, of unit norm. Even shading answers to the first as
// a step does, unless that part is taken out.
Filter filterFor(bool stroke, bool blindToShading)
{
    Filter filter, shading;
    for (int k = -FILTER_HALF; k <= FILTER_HALF; k++)
    {
        const double x = k / FILTER_SIGMA;
        filter[k + FILTER_HALF] =
            static_cast<float>((stroke ? 1 - x * x : x) * std::exp(-x * x / 2));
        shading[k + FILTER_HALF] = static_cast<float>(stroke ? 1 : k);
    }
    Mat taps(filter, false);
    const Mat ground(shading, false);
    if (blindToShading)
        scaleAdd(ground, -taps.dot(ground) / ground.dot(ground), taps, taps);
    taps /= norm(taps);
    return filter;
}

float responseOf(const float* profile, const Filter& filter)
{
    return std::inner_product(filter.begin(), filter.end(), profile - FILTER_HALF, 0.F);
}

// Tries every whole-pixel motion of a line's ends, or of a rim's centre and radius, and makes the
// one with the greatest sum of responses. Returns the sign of that sum, or 0 if there is none.
int align(const Planes& planes, int plane, int reach, int polarity, Target& target)
{
    const Profiles profiles(planes, plane, target, reach + FILTER_HALF);
    const Curve& curve = target.curve;
    if (profiles.count() <= curve.freedom)
        return 0;
    const Filter filters[] = {filterFor(false, false), filterFor(true, true)};
    const int width = 2 * reach + 1;
    Mat_<Vec2f> responses(profiles.count(), width); // of a step, and of a stroke
    std::vector<float> strongest(profiles.count());
    for (int k = 0; k < profiles.count(); k++)
        for (int x = 0; x < width; x++)
            for (const int stroke : {0, 1})
            {
                responses(k, x)[stroke] = responseOf(profiles[k] + x - reach, filters[stroke]);
                strongest[k] = std::max(strongest[k], std::abs(responses(k, x)[stroke]));
            }
    const float most = MOST_RESPONSE * geometry::quantile(strongest, 0.75);
    for (Vec2f& response : responses)
        response = {std::clamp(response[0], -most, most), std::clamp(response[1], -most, most)};

    // The inner loop is over the motion that shifts all sectors alike.
    const double turn = 2 / (target.spans[0].to - target.spans[0].from);
    const int sideways = curve.straight() ? 0 : reach;
    float best = 0;
    int sign = 0;
    Curve::Motion chosen;
    std::vector<Vec2f> sums;
    for (int u = -reach; u <= reach; u++)
        for (int v = -sideways; v <= sideways; v++)
        {
            Curve::Motion motion = curve.straight() ? Curve::Motion(0, u * turn, 0, 0, 0)
                                                    : Curve::Motion(u, v, 0, 0, 0);
            sums.assign(width, {});
            for (int k = 0; k < profiles.count(); k++)
            {
                const int shift = cvRound(profiles.sectors[k].middle.lever.dot(motion));
                for (int x = std::max(0, -shift); x < std::min(width, width - shift); x++)
                    sums[x] += responses(k, x + shift);
            }
            for (int x = 0; x < width; x++)
                for (const int stroke : {0, 1})
                {
                    const int side = sums[x][stroke] > 0 ? 1 : -1;
                    if (std::abs(sums[x][stroke]) <= best ||
                        side * polarityOf(curve, stroke != 0) == -polarity)
                        continue;
                    best = std::abs(sums[x][stroke]);
                    sign = side;
                    target.stroke = stroke != 0;
                    chosen = motion;
                    chosen[curve.straight() ? 0 : Curve::RADIUS] = x - reach;
                }
        }
    target.curve.move(chosen * planes.scale);
    return sign;
}

// Student's test of whether responses are positive. Their scatter along the curve is the noise and
// texture there, and those that are alike count as fewer.
double evidenceOfResponses(const float* responses, int count, double alike)
{
    const double sum = std::accumulate(responses, responses + count, 0.0);
    const double squares = std::inner_product(responses, responses + count, responses, DBL_MIN);
    const double misfit = std::sqrt(std::max(0.0, 1 - sum * sum / count / squares));
    return sum > 0 ? std::max(0.0, evidenceOf((count - 1) * (1 - alike) / (1 + alike), misfit)) : 0;
}

// The run of at most `longest` responses whose excess over `level` is greatest.
Range bestRun(const std::vector<float>& responses, int longest, double level)
{
    Range best(0, longest);
    double most = 0, sum = 0;
    for (int first = 0, k = 0; k < static_cast<int>(responses.size()); k++)
    {
        if (sum <= 0 || k - first == longest)
        {
            first = k;
            sum = 0;
        }
        sum += responses[k] - level;
        if (sum > most)
        {
            most = sum;
            best = {first, k + 1};
        }
    }
    return best;
}

// Cuts a target down to the span where its edge shows. Returns the evidence for that, less the cost
// of choosing its ends.
double sumAlong(const Planes& planes, int plane, int sign, double minArc, Target& target)
{
    target.sectors = INT_MAX;
    const Profiles profiles(planes, plane, target, 2 * FILTER_HALF, SHORTEST_SECTOR / 2);
    const int count = profiles.count();
    if (count <= target.curve.freedom)
        return 0;
    const Filter filter = filterFor(target.stroke, true);
    // Where noise does not dither it, rounding draws contours of one quantum on any shading.
    const auto banding =
        static_cast<float>(std::max(0.0, planes.grain.quantum - planes.grain.noise * planes.scale));
    const auto responsesAt = [&](int offset) {
        std::vector<float> values(count);
        for (int k = 0; k < count; k++)
            values[k] = static_cast<float>(sign) * responseOf(profiles[k] + offset, filter);
        const auto usual = static_cast<float>(
            geometry::robustScale(values) / geometry::SIGMA_PER_MAD + banding + FLT_MIN);
        for (float& value : values)
            value = (value - 2 * banding) / std::hypot(value, usual);
        return values;
    };
    std::vector<float> responses = responsesAt(0);
    // A clear edge varies smoothly along its length. The likeness of the noise then shows beside
    // it.
    const double alike =
        std::min(likenessOf(responses), std::max(likenessOf(responsesAt(-FILTER_HALF)),
                                                 likenessOf(responsesAt(FILTER_HALF))));
    const double whole = evidenceOfResponses(responses.data(), count, alike);

    const bool closed = !target.curve.straight();
    responses.resize(closed ? 2 * responses.size() : responses.size());
    std::copy_n(responses.begin(), responses.size() - count, responses.begin() + count);
    Range run(0, count);
    for (int round = 0; round < 3; round++) // an edge ends where it falls to half its height
        run = bestRun(responses, count,
                      std::accumulate(&responses[run.start], &responses[run.end - 1] + 1, 0.0) /
                          run.size() / 2);
    const Span span{
        profiles.sectors[run.start % count].span.from + (run.start >= count) * ALL_ROUND.to,
        profiles.sectors[(run.end - 1) % count].span.to + (run.end > count) * ALL_ROUND.to};
    const double part =
        evidenceOfResponses(&responses[run.start], run.size(), alike) - 2 * std::log(count);
    const bool cut = part > whole && (!closed || span.to - span.from >= minArc);
    target.spans = {cut ? span
                        : Span{profiles.sectors[0].span.from, profiles.sectors.back().span.to}};
    return cut ? part : whole;
}

} // namespace

std::optional<Sighting> seekEdge(const Planes& planes, const Curve& curve, Span span, int reach,
                                 double tests, const FitParams& params)
{
    Target target{curve, {span}};
    // Bright and dark are those of the luminance.
    const int plane = params.polarity != 0 ? 0 : contrastOf(planes, target, reach + 2).plane;
    const int sign = align(planes, plane, reach, params.polarity, target);
    const Curve& found = target.curve;
    if (sign == 0 || !found.isProper())
        return std::nullopt;
    const double evidence = sumAlong(planes, plane, sign, params.minArc, target);
    target.sectors = static_cast<int>(
        std::clamp<double>(evidence / EVIDENCE_PER_SECTOR, found.freedom + 2, Target().sectors));
    // Two kinds of edge of two signs, at each motion.
    const double score =
        scoreOf(evidence, 4 * tests * std::pow(2 * reach + 1, std::min(found.freedom, 3)));
    if (score < -std::log10(params.falseAlarms))
        return std::nullopt;
    return Sighting{target, score};
}

bool offerSighting(const Planes& planes, const Sighting& sighting, Findings& findings)
{
    const FitParams& params = findings.params;
    const Reading reading = gauge(planes, sighting.target, params);
    const Curve& curve = reading.curve;
    Model model;
    model.score = sighting.score;
    model.tolerance = params.eps > 0
                          ? params.eps
                          : planes.scale + norm(curve.stretch) * (findings.kind.radius != NONE);
    const double towardsBright =
        reading.contrast.polarity * polarityOf(curve, sighting.target.stroke);
    std::vector<Support> support;
    double extent = 0;
    for (const Reading::Mark& mark : reading.marks)
    {
        const double length = mark.span.to - mark.span.from;
        const int count = cvCeil(length * curve.speed() / planes.scale);
        for (int k = 0; k < count; k++)
        {
            const Curve::Station station = curve.at(mark.span.from + (k + 0.5) * length / count);
            const Point2d place = station.place + station.normal * mark.offset;
            const Point pixel = planes.fromImage(place);
            if (Rect({}, planes.size()).contains(pixel) && planes.has(pixel))
                support.push_back({place, station.normal * towardsBright, 0});
            else
                extent -= length / count;
        }
        extent += length;
    }
    model.coverage = curve.straight() ? 0 : std::min(1.0, extent / ALL_ROUND.to);
    return (curve.straight() || extent + FLT_EPSILON >= params.minArc) &&
           findings.offer(std::move(model), reading, support);
}

} // namespace cv::incidence::fitting
