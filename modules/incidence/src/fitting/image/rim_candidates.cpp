// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/rim_candidates.hpp"

#include "fitting/shapes/conic.hpp"
#include "runtime/progress.hpp"

#include <algorithm>
#include <tuple>

namespace cv::incidence::fitting {
namespace {

constexpr int CIRCLE = 3, ELLIPSE = 5; // unknowns

// Unless eps is given, a rim's edges are within this many pixels of its level.
constexpr float TOLERANCE = 1.3F;

constexpr float THINNEST = 0.1F; // b / a; beyond it, an ellipse is any pair of lines

// An arc proposes a rim if it rises this many pixels above its chord. So many of its points are
// fitted.
constexpr float LEAST_RISE = 1.5F;
constexpr int ARC_SAMPLE = 9;

// No less of a rim can convince, unless it is a long arc: one of this many pixels. A rim that lacks
// no more is nearly whole.
constexpr float LEAST_COVER = 0.3F;
constexpr float LONG_ARC = 60;

// A square or an ellipse of a smaller radius, in a level's pixels, is within the tolerance of a
// circle.
constexpr float COARSE_RADIUS = 8;

constexpr int CHAINS_PER_REPORT = 1024;

using Members = geometry::Groups::Members;

bool promises(const RimSupport& support, bool mayBeArc)
{
    return support.covered >= LEAST_COVER ||
           (mayBeArc && support.covered * support.length >= LONG_ARC);
}

template <int Unknowns>
std::optional<Row> fitToRuns(const RimMeter& meter, const Point2f& somePoint)
{
    ConicFit<Unknowns> fit(somePoint);
    for (const RimMeter::Bin& bin : meter.bins)
        if (bin.run != NONE)
            fit.addPoint(meter.level.points[meter.hits[bin.hit].index].place);
    return fit.ellipse();
}

template <int Unknowns>
class LevelSearch
{
public:
    LevelSearch(const std::vector<EdgeMap>& levels, int index, const FitParams& params,
                std::vector<Rim>& output)
        : level(levels[index]), levelIndex(index), grower(level, params),
          sized(isSizeKnown(params)), slants(Unknowns == CIRCLE && params.eps == 0),
          explained(level.points.size()), rims(output)
    {}

    // Tries ever shorter, overlapping parts of a chain, until all are arcs.
    void searchChain(Members chain)
    {
        bool anyFailed = true;
        for (int length = chain.size(); length >= ARC_SAMPLE && anyFailed; length = length * 2 / 3)
        {
            anyFailed = false;
            const int slack = chain.size() - length, steps = divUp(2 * slack, length);
            for (int k = 0; k <= steps; k++)
            {
                const int* first = chain.first + static_cast<int64>(slack) * k / std::max(steps, 1);
                anyFailed = !tryArc({first, first + length}) || anyFailed;
            }
        }
    }

    // Grows a first guess into candidates. An arc of this level is all that a free circle needs.
    void follow(const Oval& start, bool fromArc = true)
    {
        hypotheses++;
        const bool sure = fromArc && Unknowns == CIRCLE && !sized;
        // A circle seen at a slant follows its rim only here and there.
        if (const Rim* rim = propose(start, Unknowns == CIRCLE, sure);
            rim && slants && rim->support.covered < 1 - LEAST_COVER && rim->oval.b > COARSE_RADIUS)
            propose(rim->oval, false, sure);
    }

    int hypotheses = 0;

private:
    // The edges of a partial rim may propose others, since it may have strung together the arcs of
    // several, or go on opposite. One that is `sure` spares them that.
    const Rim* propose(const Oval& start, bool round, bool sure)
    {
        const Rim rim = grower.grow({start, levelIndex, grower.tolerance, {}}, round);
        if (sure || rim.support.covered >= 1 - LEAST_COVER)
            for (const RimMeter::Hit& hit : grower.meter.hits)
                explained[hit.index] = 1;
        return promises(rim.support, levelIndex == 0) ? &rims.emplace_back(rim) : nullptr;
    }

    // Returns whether there is no use in trying its parts.
    bool tryArc(Members arc)
    {
        const auto index = [&](int k) { return arc[(arc.size() - 1) * k / (ARC_SAMPLE - 1)]; };
        int known = 0;
        for (int k = 1; k < ARC_SAMPLE - 1; k++)
            known += explained[index(k)];
        if (known >= ARC_SAMPLE - 3)
            return true;
        const Point2f start = level.points[index(0)].place;
        const Point2f chord = level.points[index(ARC_SAMPLE - 1)].place - start;
        const Point2f middle = level.points[index(ARC_SAMPLE / 2)].place - start;
        if (std::abs(chord.cross(middle)) < LEAST_RISE * norm(chord))
            return false;

        ConicFit<Unknowns> fit(start);
        for (int k = 0; k < ARC_SAMPLE; k++)
        {
            const EdgePoint& point = level.points[index(k)];
            fit.addPoint(point.place);
            fit.addNormal(point.place, point.normal, 1);
        }
        const std::optional<Oval> oval = grower.allowed(fit.ellipse());
        if (!oval)
            return false;
        for (int k = 0; k < ARC_SAMPLE; k++)
            if (std::abs(oval->measure(level.points[index(k)].place).offset) >
                grower.tolerance * STRAIGHTNESS / TOLERANCE)
                return false;
        // An arc tells its radius poorly, so the caller's is the better guess.
        if (sized)
        {
            const Point2f onArc = start + middle;
            const auto radius = static_cast<float>(grower.smallest + grower.largest) / 2;
            const Point2f centre = onArc - oval->measure(onArc).normal * radius;
            follow(Oval({centre.x, centre.y, radius, radius}));
        }
        if (levelIndex == 0 || oval->b >= COARSE_RADIUS ||
            level.isFinestFor(level.points[index(ARC_SAMPLE / 2)]))
            follow(*oval);
        return true;
    }

    const EdgeMap& level;
    int levelIndex;
    RimGrower grower;
    bool sized, slants;
    std::vector<uchar> explained; // by some rim that was tried
    std::vector<Rim>& rims;
};

template <int Unknowns>
std::vector<Rim> searchLevels(const std::vector<EdgeMap>& levels, const FitParams& params,
                              int& hypotheses)
{
    std::vector<Rim> rims;
    size_t coarser = 0;
    for (int index = static_cast<int>(levels.size()) - 1; index >= 0; index--)
    {
        const EdgeMap& level = levels[index];
        LevelSearch<Unknowns> search(levels, index, params, rims);
        // A rim that is dashed or broken at this level may have been whole at the last.
        for (const size_t end = rims.size(); coarser < end; coarser++)
            search.follow(Oval(rims[coarser].oval.enlarged(2)), false);
        for (int chain = 0; chain < level.chains.count(); chain++)
        {
            const double done =
                (0.25 + 0.75 * chain / level.chains.count()) / (level.scale * level.scale);
            if (chain % CHAINS_PER_REPORT == 0 && !reportProgress("following rims", done))
                break;
            search.searchChain(level.chains[chain]);
        }
        hypotheses += search.hypotheses;
        // Many guesses grow into the very same rim.
        const auto key = [](const Rim& rim) {
            return std::tie(rim.oval.centre.y, rim.oval.centre.x, rim.oval.a, rim.oval.b);
        };
        const auto first = rims.begin() + static_cast<std::ptrdiff_t>(coarser);
        std::stable_sort(first, rims.end(),
                         [&](const Rim& p, const Rim& q) { return key(p) < key(q); });
        rims.erase(std::unique(first, rims.end(),
                               [&](const Rim& p, const Rim& q) { return key(p) == key(q); }),
                   rims.end());
    }
    return rims;
}

} // namespace

RimGrower::RimGrower(const EdgeMap& level, const FitParams& params)
    : meter(level, params), smallest(params.minRadius / level.scale)
{
    const double diagonal = std::hypot(level.size.width, level.size.height);
    tolerance = params.eps > 0 ? static_cast<float>(std::min(params.eps / level.scale, diagonal))
                               : TOLERANCE;
    // No edge in the image rises LEAST_RISE above its chord on a larger circle.
    largest = std::min(params.maxRadius > 0 ? params.maxRadius / level.scale : diagonal,
                       diagonal * diagonal / (8 * LEAST_RISE));
}

// The limits on the radius are applied in the end; a part of a rim only suggests its size.
std::optional<Oval> RimGrower::allowed(const std::optional<Row>& row) const
{
    if (!row || (*row)[2] > 2 * largest ||
        (*row)[3] < std::max<double>({TOLERANCE, smallest / 2, THINNEST * (*row)[2]}))
        return std::nullopt;
    return Oval(*row);
}

Rim RimGrower::grow(Rim rim, bool round)
{
    rim.support = {};
    std::optional<Oval> oval = rim.oval;
    for (int refits = 0; oval; refits++)
    {
        const RimSupport support = meter.measure(*oval, rim.tolerance);
        const float growth =
            support.covered * support.length - rim.support.covered * rim.support.length;
        rim = {*oval, rim.level, rim.tolerance, support};
        if (growth <= 0 || (refits > 0 && !promises(support, true)))
            break;
        oval = allowed((round ? fitToRuns<CIRCLE> : fitToRuns<ELLIPSE>)(meter, oval->at({1, 0})));
    }
    return rim;
}

std::vector<Rim> rimCandidates(const std::vector<EdgeMap>& levels, bool round,
                               const FitParams& params, int& hypotheses)
{
    return (round ? searchLevels<CIRCLE> : searchLevels<ELLIPSE>)(levels, params, hypotheses);
}

} // namespace cv::incidence::fitting
