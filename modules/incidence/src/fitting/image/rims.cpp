// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/evidence.hpp"
#include "fitting/image/faint.hpp"
#include "fitting/image/rim_candidates.hpp"

#include <algorithm>
#include <cfloat>
#include <utility>

namespace cv::incidence::fitting {
namespace {

// A rim's evidence, for each pixel of its length, is what its edges earn less what its gaps cost.
// Edges also earn for turning with it, which a thin ellipse's hardly do, and lose for each edge
// point that runs across it, since texture then runs along it too. Fitted to photos of coins and of
// other round things.
constexpr double RIM_WEIGHT = 0.8, TURNING = 0.2, CLUTTER_COST = 6;

// An ellipse bends to most arcs, and rims of a known size are expected to be partly hidden.
constexpr double CIRCLE_GAP = 0.5, ELLIPSE_GAP = 1.2, EXPECTED_GAP = 0.075;

// The nats that a free choice of size costs, since round specks and letters come in all sizes.
constexpr double SIZE_PRICE = 6;

// Less than this share of an ellipse, such as a line bent by the lens, does not fix it.
constexpr float LEAST_OF_ELLIPSE = 0.55F;

// An arc with this share of all the image's edges has no gaps to answer for. A stroke's has half.
constexpr float ALONE = 0.33F;

// Two thirds of a hexagon are straight runs along its circle.
constexpr float MOST_STRAIGHT = 0.4F;

// Of rivals for one edge the most complete goes first. Coarser levels make anything rounder, such
// as a coin with its shadow, but only they show all of an ellipse that is out of true. In nats for
// each pixel; measured on photos of coins.
constexpr float PER_COMPLETENESS = 3;
constexpr double CIRCLE_LEVEL = 0.6, ELLIPSE_LEVEL = 0.15;

// Bevels, highlights and shadows echo a rim within this share of its radius, or as a circle of
// about its size that is shifted by less than half of it. Only two clean rims are told apart.
constexpr float ECHO = 0.22F;
constexpr double CLEAN = 1.1; // nats for each pixel
constexpr float ALONG = 0.9F; // a cosine: an edge that crosses a rim is no echo of it

// An ellipse is reported as a circle down to this b / a, which is a slant of 50 degrees.
constexpr float MOST_SLANT = 0.65F;

double balanceOf(const Rim& rim, double gapCost)
{
    const RimSupport& support = rim.support;
    const double thinness = 1 - rim.oval.b / rim.oval.a;
    const double gain = evidencePerPixel(support.askew, support.rms / std::max(1.F, rim.tolerance),
                                         support.contrast) +
                        TURNING * (1 - thinness * thinness) - CLUTTER_COST * support.clutter;
    return support.covered * gain - (1 - support.covered) * gapCost;
}

bool distinct(const Rim& first, const Rim& second)
{
    return first.level == second.level &&
           std::min(balanceOf(first, CIRCLE_GAP), balanceOf(second, CIRCLE_GAP)) >= CLEAN;
}

// Takes the rims whose evidence outweighs their price, counting no edge for two of them.
class RimChooser
{
public:
    RimChooser(const std::vector<EdgeMap>& maps, Findings& output)
        : levels(maps), findings(output), params(output.params), round(output.kind.radius != NONE),
          gapCost(isSizeKnown(params) ? EXPECTED_GAP
                  : round             ? CIRCLE_GAP
                                      : ELLIPSE_GAP)
    {
        for (const EdgeMap& level : levels)
        {
            meters.emplace_back(level, params);
            claims.emplace_back(level.points.size());
        }
    }

    void choose(const std::vector<Rim>& rims, double falseAlarms)
    {
        std::vector<std::pair<double, const Rim*>> order;
        for (const Rim& rim : rims)
            if (rim.support.covered > 0)
                order.emplace_back(-(falseAlarms > 1 ? evidenceOf(rim) : meritOf(rim)), &rim);
        std::sort(order.begin(), order.end());
        for (size_t k = 0; k < order.size() && !findings.full(); k++)
            consider(*order[k].second, -std::log10(falseAlarms));
    }

private:
    struct Accepted
    {
        Rim rim;
        Oval inImage;
    };

    struct Claim
    {
        int rim = NONE;
        bool echo = false; // only beside that rim
        bool reported = false;
    };

    double meritOf(const Rim& rim) const
    {
        // Where rims are expected to be partly hidden, it says less.
        const double perCompleteness = PER_COMPLETENESS / (isSizeKnown(params) ? 2 : 1);
        return RIM_WEIGHT * balanceOf(rim, gapCost) +
               perCompleteness * (rim.support.covered + rim.support.oneSided) / 2 -
               (round ? CIRCLE_LEVEL : ELLIPSE_LEVEL) * rim.level;
    }

    bool isAlone(const Rim& rim) const
    {
        return rim.level == 0 &&
               rim.support.longest * rim.support.length > ALONE * levels[0].chains.members.size();
    }

    double evidenceOf(const Rim& rim) const
    {
        return RIM_WEIGHT * rim.support.length * balanceOf(rim, isAlone(rim) ? 0 : gapCost);
    }

    // Whether enough of it shows to fix it, and as much as the caller asks.
    bool hasArc(const Rim& rim) const
    {
        const double angle =
            2 * rim.support.covered * rim.support.length / (rim.oval.a + rim.oval.b);
        if (isAlone(rim) && params.minArc <= FitParams().minArc)
            return true;
        return angle > 0 && angle * (1 + 2 * FLT_EPSILON) >=
                                std::max(params.minArc, round ? 0 : LEAST_OF_ELLIPSE * 2 * CV_PI);
    }

    // As for points, a radius that noise has carried past a limit will be held there.
    bool hasSize(const Oval& oval, double tolerance) const
    {
        const double radius = (oval.a + oval.b) / 2;
        return std::max(params.minRadius - radius, radius - findings.largestRadius) <= tolerance;
    }

    // A rim may have its centre at any pixel. Its size is no free choice if the caller knows it,
    // and each rim of that size that was found before makes another likelier.
    double testsFor(const Oval& oval) const
    {
        constexpr int MOST_TWINS = 8;
        constexpr float TWIN = 0.2F; // of the radius, for both semi-axes together
        int twins = 0;
        for (size_t k = 0; k < accepted.size() && twins < MOST_TWINS; k++)
        {
            const Oval& other = accepted[k].inImage;
            twins += std::abs(other.a - oval.a) + std::abs(other.b - oval.b) < TWIN * oval.b;
        }
        return levels[0].size.area() * std::exp((isSizeKnown(params) ? -1 : 1 + SIZE_PRICE) -
                                                SIZE_PRICE * std::log1p(twins));
    }

    void consider(Rim rim, double leastScore)
    {
        const EdgeMap& level = levels[rim.level];
        const Oval inImage(rim.oval.enlarged(level.scale));
        const double tests = testsFor(inImage);
        const auto convinces = [&] {
            return hasArc(rim) && scoreOf(evidenceOf(rim), tests) >= leastScore;
        };
        // A rim of another size is not reported but keeps its edges, unless it was judged mildly.
        if ((isSizeKnown(params) && !hasSize(inImage, rim.tolerance * level.scale)) ||
            !convinces() || echoes(rim, inImage) || isPolygon(rim))
            return;
        const Accepted whole{rim, inImage};
        rim.support = meters[rim.level].measure(rim.oval, rim.tolerance, [&](int i) {
            const Claim& claim = claims[rim.level][i];
            if (claim.rim == NONE || (claim.echo && distinct(whole.rim, accepted[claim.rim].rim)))
                return false;
            // Rims that touch from outside share their edge.
            const Point2f place = level.toImage(level.points[i].place);
            return (place - accepted[claim.rim].inImage.centre).dot(place - inImage.centre) > 0;
        });
        if (!convinces())
            return;
        if (!round || inImage.b >= MOST_SLANT * inImage.a)
            report(rim, inImage, scoreOf(evidenceOf(rim), tests));
        claimAround(inImage, rim.tolerance * static_cast<float>(level.scale));
        accepted.push_back(whole);
    }

    // A coarse level rounds off the corners that a finer one shows.
    bool isPolygon(const Rim& rim)
    {
        const int finer = std::max(0, rim.level - 2);
        const auto factor = static_cast<float>(1 << (rim.level - finer));
        return rim.level > 0 &&
               meters[finer]
                       .measure(Oval(rim.oval.enlarged(factor)), rim.tolerance * factor)
                       .straight > MOST_STRAIGHT;
    }

    bool echoes(const Rim& rim, const Oval& oval) const
    {
        return std::any_of(accepted.begin(), accepted.end(), [&](const Accepted& earlier) {
            const Oval& other = earlier.inImage;
            const float growth = round ? std::abs(oval.a - other.a) : oval.deformationTo(other);
            return growth < ECHO * other.a &&
                   norm(oval.centre - other.centre) + growth < other.b / 2 &&
                   !distinct(rim, earlier.rim);
        });
    }

    // Measures a rim on the grey values along its runs, and offers it with their edge points.
    void report(const Rim& rim, const Oval& inImage, double score)
    {
        const EdgeMap& level = levels[rim.level];
        const RimMeter& meter = meters[rim.level];
        Model model;
        model.tolerance = params.eps > 0 ? params.eps : rim.tolerance * level.scale;
        if (round && params.eps == 0)
            model.tolerance += (inImage.a - inImage.b) / 2;
        model.score = score;
        model.coverage = std::min(1.0, rim.support.covered * rim.support.length /
                                           (CV_PI * (rim.oval.a + rim.oval.b)));
        Target target{Curve::rim(inImage.enlarged(1), round && inImage.a == inImage.b), {}};
        if (!hasSize(inImage, model.tolerance))
            return;

        std::vector<Support> points;
        size_t strokes = 0;
        for (const RimMeter::Inlier& inlier : meter.inliers)
        {
            const EdgePoint& point = level.points[inlier.index];
            if (std::exchange(claims[rim.level][inlier.index].reported, true))
                continue;
            points.push_back({level.toImage(point.place), point.normal, inlier.run});
            strokes += level.onStroke[inlier.index];
        }
        target.stroke = 2 * strokes > points.size();
        for (const Span& run : meter.runs)
            target.spans.push_back({run.from + inImage.angle, run.to + inImage.angle});
        const Reading reading = gauge(level.planes, target, params);
        // The edge points are inside the rim by the image's blur and by the tracer's own.
        const double blur = reading.blur + TRACING_VARIANCE * level.scale * level.scale;
        for (Support& point : points)
        {
            const Oval::Measure at = inImage.measure(point.place);
            point.place += Point2d(at.normal) * shrinkage(blur, inImage.curvatureAt(at));
        }
        findings.offer(std::move(model), reading, points);
    }

    // At every level, so that no other candidate for the same rim is left any edges.
    void claimAround(const Oval& inImage, float tolerance)
    {
        for (size_t index = 0; index < levels.size(); index++)
        {
            const EdgeMap& level = levels[index];
            const auto scale = static_cast<float>(level.scale);
            const Oval oval(inImage.enlarged(1 / scale));
            const float own = 1.5F * std::max(1.F, tolerance / scale);
            const float beside = std::max(own, ECHO * oval.b);
            nearby.resize(std::max(nearby.size(), level.points.size() + Oval::BATCH));
            const int count = oval.pointsNear(level, beside, nearby.data());
            for (int k = 0; k < count; k++)
            {
                const int i = nearby[k];
                const Oval::Measure at = oval.measure(level.points[i].place);
                const float distance = std::abs(at.offset);
                if (std::abs(at.normal.dot(level.points[i].normal)) < ALONG)
                    continue;
                Claim& claim = claims[index][i];
                if (distance <= own || (distance <= beside && claim.rim == NONE))
                    claim = {static_cast<int>(accepted.size()), distance > own, claim.reported};
            }
        }
    }

    const std::vector<EdgeMap>& levels;
    Findings& findings;
    const FitParams& params;
    bool round;
    double gapCost;
    std::vector<RimMeter> meters;
    std::vector<std::vector<Claim>> claims; // for each edge point of each level
    std::vector<Accepted> accepted;
    std::vector<int> nearby;
};

} // namespace

void findRims(const std::vector<EdgeMap>& levels, Findings& findings)
{
    const FitParams& params = findings.params;
    const bool round = findings.kind.radius != NONE;
    // Whatever is significant goes before anything that is not, however that was proposed.
    const double strict = std::min(params.falseAlarms, 1.0);
    RimChooser chooser(levels, findings);
    std::vector<Rim> rims = rimCandidates(levels, round, params, findings.hypotheses);
    chooser.choose(rims, strict);

    FaintSearch faint(levels, findings);
    const std::vector<Rim> swept = rimsNear(levels, faint.level, faint.proposals, round, params);
    chooser.choose(swept, strict);
    faint.offerUntraced(strict);
    if (params.falseAlarms > strict)
    {
        faint.offerUntraced(params.falseAlarms);
        rims.insert(rims.end(), swept.begin(), swept.end());
        chooser.choose(rims, params.falseAlarms);
    }
}

} // namespace cv::incidence::fitting
