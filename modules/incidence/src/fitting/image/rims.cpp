// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/evidence.hpp"
#include "fitting/image/findings.hpp"
#include "fitting/image/rim_candidates.hpp"
#include "geometry/statistics.hpp"

#include <algorithm>
#include <cfloat>
#include <utility>

namespace cv::incidence::fitting {
namespace {

// A rim's evidence is what its edges earn less what its gaps cost. A pixel of gap costs this many
// nats for each free choice of size and form, since those bend a rim to any arc. Fitted to photos
// of coins and of other round things, as are the next three.
constexpr double GAP_COST = 0.58;

// A rim is refitted until it suits its edges, so they tell less than those of a line.
constexpr double RIM_WEIGHT = 0.8;

// The nats that a new size costs, since round specks and letters come in all sizes.
constexpr double SIZE_PRICE = 6;

// Rivals for one edge go by their evidence for each pixel. They lose this much for each level,
// since a coarser one makes anything rounder, such as a coin with its shadow.
constexpr double PER_LEVEL = 1.7;

// They gain this much for being whole: the more, the more freely they can follow a part of a
// slanted or wavy rim.
constexpr double KNOWN_COVER = 2, CIRCLE_COVER = 8, ELLIPSE_COVER = 50;

// An arc with this share of all the image's edges has no gaps to answer for. A stroke's has half.
constexpr float ALONE = 0.33F;

// Rims are of one size if they differ by this share of it. Bevels, highlights and shadows echo a
// rim that near to it, and only two rims with CLEAN nats for each pixel are told apart.
constexpr float ALIKE = 0.22F;
constexpr double CLEAN = 1.1;

// The edges of a rough rim lie within this many times their root mean square distance.
constexpr float SPREAD = 4;

// An ellipse is reported as a circle down to this b / a, which is a slant of 50 degrees.
constexpr float MOST_SLANT = 0.65F;

// Takes the rims whose evidence outweighs their price, counting no edge for two of them.
class RimChooser
{
public:
    RimChooser(const std::vector<EdgeMap>& maps, Findings& output)
        : levels(maps), findings(output), params(output.params), round(output.kind.radius != NONE)
    {
        for (const EdgeMap& level : levels)
            growers.emplace_back(level, params);
    }

    void choose(const std::vector<Rim>& rims, double falseAlarms)
    {
        std::vector<std::pair<double, const Rim*>> order;
        const double perCover =
            round ? (isSizeKnown(params) ? KNOWN_COVER : CIRCLE_COVER) : ELLIPSE_COVER;
        order.reserve(rims.size());
        for (const Rim& rim : rims)
        {
            const double merit =
                balanceOf(rim) - PER_LEVEL * rim.level + perCover * rim.support.covered;
            order.emplace_back(falseAlarms > 1 ? -evidenceOf(rim) : -merit, &rim);
        }
        std::sort(order.begin(), order.end());
        for (size_t k = 0; k < order.size() && !findings.full(); k++)
            consider(*order[k].second, -std::log10(falseAlarms));
    }

    // The rims that circles grow into at a level.
    std::vector<Rim> grown(const std::vector<Curve>& circles, int level)
    {
        std::vector<Rim> rims;
        for (const Curve& circle : circles)
        {
            const Oval guess({circle.centre.x, circle.centre.y, circle.radius, circle.radius});
            const Oval start(guess.enlarged(1 / levels[level].scale));
            rims.push_back(
                growers[level].grow({start, level, growers[level].tolerance, {}}, round));
        }
        return rims;
    }

private:
    // Where a rim takes edges, in the image's pixels.
    struct Claim
    {
        Oval oval;
        float tolerance;
        int level;
        bool clean;
    };

    Claim claimOf(const Rim& rim) const
    {
        const double scale = levels[rim.level].scale;
        return {Oval(rim.oval.enlarged(scale)), rim.tolerance * static_cast<float>(scale),
                rim.level, balanceOf(rim) >= CLEAN};
    }

    bool isAlone(const Rim& rim) const
    {
        return rim.level == 0 &&
               rim.support.longest * rim.support.length > ALONE * levels[0].chains.members.size();
    }

    // The evidence for each pixel of its length.
    double balanceOf(const Rim& rim, bool countsGaps = true) const
    {
        const RimSupport& support = rim.support;
        // What is out of sight does not count against a rim, but it does not fix an ellipse's form.
        const double whole = CV_PI * (rim.oval.a + rim.oval.b) / std::max(support.length, FLT_MIN);
        const double ofSize = isSizeKnown(params) ? 0 : 1 - support.covered;
        const double ofForm = rim.oval.a == rim.oval.b ? 0 : 2 * (whole - support.covered);
        return RIM_WEIGHT *
               (support.covered * support.gain - (countsGaps ? GAP_COST * (ofSize + ofForm) : 0));
    }

    double evidenceOf(const Rim& rim) const
    {
        return rim.support.length * balanceOf(rim, !isAlone(rim));
    }

    // A rim may have its centre at any pixel. A size that the caller expects, or that was found
    // before, costs nothing, and each further rim of it makes the next likelier.
    double testsFor(const Oval& oval) const
    {
        double twins = isSizeKnown(params) ? 1 : 0;
        for (const Claim& other : claims)
            twins +=
                std::abs(other.oval.a - oval.a) + std::abs(other.oval.b - oval.b) < ALIKE * oval.b;
        return levels[0].size.area() * std::exp(SIZE_PRICE * (1 - twins) / (1 + twins));
    }

    static double coverageOf(const Rim& rim)
    {
        return std::min(1.0, rim.support.covered * rim.support.length /
                                 (CV_PI * (rim.oval.a + rim.oval.b)));
    }

    // The caller's limits. As for points, a radius that noise has carried past one is held there.
    bool hasSize(const Oval& oval, double tolerance) const
    {
        const double radius = (oval.a + oval.b) / 2;
        return std::max(params.minRadius - radius, radius - findings.largestRadius) <= tolerance;
    }

    bool hasArc(const Rim& rim) const
    {
        const double least =
            isAlone(rim) && params.minArc <= FitParams().minArc ? 0 : params.minArc;
        return rim.support.covered > 0 && 2 * CV_PI * (coverageOf(rim) + FLT_EPSILON) >= least;
    }

    // Measures a rim on the edges that those before it have left.
    RimSupport measureUnclaimed(const Rim& rim, const Claim& ours)
    {
        std::vector<std::pair<const Oval*, float>> owners; // and how far they reach
        for (const Claim& other : claims)
            if (normL2Sqr<float>(other.oval.centre - ours.oval.centre) <=
                geometry::square(other.oval.a + ours.oval.a))
            {
                const bool distinct = ours.clean && other.clean && rim.level <= other.level;
                // A circle of its size that is less than half of it away lies on the same thing.
                const float growth = std::abs(ours.oval.a - other.oval.a);
                const bool same =
                    round && growth < ALIKE * other.oval.a &&
                    norm(ours.oval.centre - other.oval.centre) + growth < other.oval.b / 2;
                const float beside = distinct ? 0 : same ? other.oval.a : ALIKE * other.oval.b;
                owners.emplace_back(&other.oval, std::max(other.tolerance, beside));
            }
        const EdgeMap& level = levels[rim.level];
        const double parallel = std::cos(std::min(2 * params.maxAngle, CV_PI / 2));
        return growers[rim.level].meter.measure(rim.oval, rim.tolerance, [&](int index) {
            const Point2f place = level.toImage(level.points[index].place);
            return std::any_of(owners.begin(), owners.end(), [&](const auto& owner) {
                // Rims that cross, or touch from outside, share their edge.
                const Oval::Measure at = owner.first->measure(place);
                return std::abs(at.offset) <= owner.second &&
                       at.normal.dot(ours.oval.measure(place).normal) > parallel;
            });
        });
    }

    // The same rim at the next finer level, with as much tolerance as its roughness needs.
    Rim sharpened(const Rim& rim, const Claim& ours)
    {
        RimGrower& grower = growers[rim.level - 1];
        const float tolerance = 2 * std::min(rim.tolerance, SPREAD * rim.support.rms);
        Rim finer{
            Oval(rim.oval.enlarged(2)), rim.level - 1, std::max(grower.tolerance, tolerance), {}};
        if (tolerance > grower.tolerance)
            finer = grower.grow(finer, rim.oval.a == rim.oval.b);
        finer.support = measureUnclaimed(finer, ours);
        return finer;
    }

    void consider(Rim rim, double leastScore)
    {
        const Claim proposed = claimOf(rim);
        const double tests = testsFor(proposed.oval);
        const auto convinces = [&](const Rim& any) {
            return hasArc(any) && scoreOf(evidenceOf(any), tests) >= leastScore;
        };
        // A rim of another size is not reported but keeps its edges, unless it was judged mildly.
        if (!convinces(rim) || (isSizeKnown(params) && !hasSize(proposed.oval, proposed.tolerance)))
            return;
        rim.support = measureUnclaimed(rim, proposed);
        if (!convinces(rim))
            return;
        // A rim moves to the finest level at which it convinces. A coarse one rounds off corners,
        // so what a finer one shows to be straight is a gap there too.
        for (Rim finer = rim;
             finer.level > 0 && !finer.support.blurred && finer.support.covered > 0;)
        {
            finer = sharpened(finer, proposed);
            Rim curved = rim;
            curved.support.covered -= finer.support.straight;
            if (convinces(finer))
                rim = finer;
            else if (!convinces(curved))
                return;
        }
        const Oval& oval = claims.emplace_back(claimOf(rim)).oval;
        if (!round || oval.b >= MOST_SLANT * oval.a)
            report(rim, oval, scoreOf(evidenceOf(rim), tests));
    }

    // Measures a rim on the grey values along its runs, and offers it with their edge points.
    void report(const Rim& rim, const Oval& inImage, double score)
    {
        const EdgeMap& level = levels[rim.level];
        const RimMeter& meter = growers[rim.level].meter;
        Model model;
        model.tolerance = params.eps > 0 ? params.eps : rim.tolerance * level.scale;
        if (round && params.eps == 0)
            model.tolerance += (inImage.a - inImage.b) / 2;
        model.score = score;
        model.coverage = coverageOf(rim);
        Target target{Curve::rim(inImage.enlarged(1), round && inImage.a == inImage.b), {}};
        if (!hasSize(inImage, model.tolerance))
            return;

        std::vector<Support> points;
        size_t strokes = 0;
        for (const RimMeter::Hit& hit : meter.hits)
            if (const int run = meter.bins[hit.bin].run; run != NONE)
            {
                const EdgePoint& point = level.points[hit.index];
                points.push_back({level.toImage(point.place), point.normal, run});
                strokes += level.onStroke[hit.index];
            }
        target.stroke = 2 * strokes > points.size();
        target.roughness = rim.support.rms > 1 ? cvCeil(SPREAD * rim.support.rms) : 0;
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

    const std::vector<EdgeMap>& levels;
    Findings& findings;
    const FitParams& params;
    bool round;
    std::vector<RimGrower> growers;
    std::vector<Claim> claims;
};

} // namespace

void findRims(const std::vector<EdgeMap>& levels, Findings& findings)
{
    const FitParams& params = findings.params;
    const bool round = findings.kind.radius != NONE;
    // Whatever is significant goes before anything that is not, however that was proposed.
    const double strict = std::min(params.falseAlarms, 1.0);
    RimChooser chooser(levels, findings);
    const std::vector<Rim> rims = rimCandidates(levels, round, params, findings.hypotheses);
    chooser.choose(rims, strict);
    // Dashes propose no rim by themselves.
    findFaint(levels, findings, [&](const std::vector<Curve>& curves, int level) {
        chooser.choose(chooser.grown(curves, level), strict);
    });
    if (params.falseAlarms > strict)
        chooser.choose(rims, params.falseAlarms);
}

} // namespace cv::incidence::fitting
