// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/rim_candidates.hpp"

#include "fitting/shapes/conic.hpp"
#include "runtime/progress.hpp"

namespace cv::incidence::fitting {
namespace {

constexpr int CIRCLE = 3, ELLIPSE = 5; // unknowns

// Unless eps is given, a rim's tolerance is a pixel of its level, or this share of a small radius.
constexpr float ROUNDNESS = 0.1F;

// The blur rounds off any smaller blob, and merges the sides of a narrower one. In pixels.
constexpr float SMALLEST_RADIUS = 2.3F;
constexpr float NARROWEST = 1.4F;
constexpr float THINNEST = 0.1F; // b / a; beyond it, an ellipse is any pair of lines

// An arc proposes a rim if it has this many points, and rises this many pixels above its chord.
constexpr float SHORTEST_ARC = 10;
constexpr float LEAST_RISE = 2;

// The points that propose a rim, and about the most that refit it.
constexpr int ARC_SAMPLE = 9, REFIT_SAMPLE = 64;

// A rim is refitted to the edges within this many tolerances. The first guess is rougher, and also
// takes those within ROUNDNESS, up to FIRST_REACH pixels.
constexpr float REFIT_REACH = 1.5F;
constexpr float FIRST_REACH = 4;
// A partial ellipse, or circle of a known size, starts again with this many times that reach.
constexpr float WIDE_REACH = 3;

// Refitting ends when it gains less than this, or moves the rim by less than this many pixels.
constexpr float LEAST_GROWTH = 1.03F;
constexpr float SETTLED = 0.15F;
constexpr int MOST_REFITS = 8;

// No less of a rim can convince, unless it is a long arc: one of this many points.
constexpr float LEAST_COVER = 0.3F;
constexpr size_t LONG_ARC = 60;

// An ellipse takes a circle's place if it covers this much, and this much more.
constexpr float SLANTED_COVER = 0.7F;
constexpr float SLANTED_GAIN = 0.15F;

// A square or an ellipse of a smaller radius, in a level's pixels, is within the tolerance of a
// circle.
constexpr float COARSE_RADIUS = 8;

// A first guess of this share of a radius may still grow to it.
constexpr float PROMISE = 0.75F;

constexpr int CHAINS_PER_REPORT = 1024;

using Members = geometry::Groups::Members;

template <int Unknowns>
class LevelSearch
{
public:
    LevelSearch(const std::vector<EdgeMap>& levels, int index, const FitParams& params,
                std::vector<Rim>& output)
        : level(levels[index]), levelIndex(index), meter(level, params),
          diagonal(std::hypot(level.size.width, level.size.height)),
          eps(static_cast<float>(std::min(params.eps / level.scale, diagonal))),
          // No edge in the image rises LEAST_RISE above its chord on a larger circle.
          largest(std::min(params.maxRadius > 0 ? params.maxRadius / level.scale : diagonal,
                           diagonal * diagonal / (8 * LEAST_RISE))),
          smallest(params.minRadius / level.scale), sized(isSizeKnown(params)),
          explained(level.points.size()), rims(output)
    {}

    // Tries ever shorter, overlapping parts of a chain, until all are arcs.
    void searchChain(Members chain)
    {
        bool anyFailed = true;
        for (int length = chain.size(); length >= SHORTEST_ARC && anyFailed;
             length = length * 2 / 3)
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

    // Grows a first guess into a candidate.
    void follow(const Oval& start, float widening = 1)
    {
        hypotheses++;
        Rim rim = grow<Unknowns>(start, widening);
        // The arc between two crossings leaves an ellipse far off where it goes on.
        if ((Unknowns == ELLIPSE || sized) && isPartial(rim))
            regrow<Unknowns>(rim, WIDE_REACH, [&](const Rim& wider) {
                return wider.support.covered * wider.support.length >
                       rim.support.covered * rim.support.length;
            });
        // A circle seen at a slant follows its rim only here and there.
        if (Unknowns == CIRCLE && eps == 0 && isPartial(rim))
            regrow<ELLIPSE>(rim, 1, [&](const Rim& slanted) {
                return slanted.oval.b >= smallest - slanted.tolerance / 2 &&
                       slanted.support.oneSided >=
                           std::max(SLANTED_COVER, rim.support.oneSided + SLANTED_GAIN);
            });
        for (const RimMeter::Inlier& inlier : meter.inliers)
            explained[inlier.index] = 1;
        if (rim.support.covered >= LEAST_COVER ||
            (levelIndex == 0 && meter.inliers.size() >= LONG_ARC))
            rims.push_back(rim);
    }

    int hypotheses = 0;

private:
    // Of one that is worth growing. A rim of a known size may show as short arcs on opposite sides.
    float leastCover() const { return sized ? LEAST_COVER / 3 : LEAST_COVER; }

    bool isPartial(const Rim& rim) const
    {
        return rim.support.covered >= leastCover() && rim.support.covered + SLANTED_GAIN < 1 &&
               rim.oval.b > COARSE_RADIUS;
    }

    // Grows an ellipse from a rim, and puts it in its place if it is better.
    template <int Freedom, class IsBetter>
    bool regrow(Rim& rim, float widening, IsBetter isBetter)
    {
        std::vector<RimMeter::Inlier> inliers = meter.inliers;
        const Rim grown = grow<Freedom>(rim.oval, widening);
        const bool better = isBetter(grown);
        if (better)
            rim = grown;
        else
            meter.inliers = std::move(inliers);
        return better;
    }

    // Refits an oval for as long as it gains edges.
    template <int Freedom>
    Rim grow(Oval oval, float widening = 1)
    {
        size_t before = 0;
        for (int round = 0; round < MOST_REFITS; round++)
        {
            const float reach =
                std::max(toleranceOf(oval) * (eps > 0 ? 1 : REFIT_REACH),
                         round == 0 ? widening * std::min(FIRST_REACH, ROUNDNESS * oval.b) : 0);
            const float covered = meter.measure(oval, reach).covered;
            const size_t count = meter.inliers.size();
            if (count < Freedom ||
                (count < LONG_ARC && 2 * covered < leastCover() * std::min(round, 2)))
                return {oval, levelIndex, 0, {}};
            const std::optional<Oval> refitted = allowed(fitToInliers<Freedom>());
            if (!refitted)
                break;
            const float moved = static_cast<float>(norm(refitted->centre - oval.centre)) +
                                std::abs(refitted->a - oval.a) + std::abs(refitted->b - oval.b);
            oval = *refitted;
            if (count < LEAST_GROWTH * before || moved < SETTLED)
                break;
            before = count;
        }
        return {oval, levelIndex, toleranceOf(oval), meter.measure(oval, toleranceOf(oval))};
    }

    // Where most are brighter on one side, the others belong to something else.
    template <int Freedom>
    std::optional<Row> fitToInliers() const
    {
        const std::vector<RimMeter::Inlier>& inliers = meter.inliers;
        constexpr float MIXED = 0.3F; // the excess of one side, as a share of all
        int balance = 0;
        for (const RimMeter::Inlier& inlier : inliers)
            balance += inlier.side;
        const bool mixed = std::abs(balance) <= MIXED * inliers.size();
        ConicFit<Freedom> fit(level.points[inliers[0].index].place);
        for (size_t k = 0; k < inliers.size(); k += inliers.size() / REFIT_SAMPLE + 1)
            if (mixed || inliers[k].side * balance > 0)
                fit.addPoint(level.points[inliers[k].index].place);
        return fit.ellipse();
    }

    float toleranceOf(const Oval& oval) const
    {
        return eps > 0 ? eps : std::min(1.F, ROUNDNESS * (oval.a + oval.b) / 2);
    }

    // The limits on the radius are applied in the end; a part of a rim only suggests its size.
    std::optional<Oval> allowed(const std::optional<Row>& row) const
    {
        if (!row || (*row)[2] > 2 * largest || (*row)[2] < SMALLEST_RADIUS ||
            (*row)[3] < std::max<double>({NARROWEST, smallest / 2, THINNEST * (*row)[2]}))
            return std::nullopt;
        return Oval(*row);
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
        if (std::abs(chord.cross(middle)) < LEAST_RISE / (sized ? 3 : 1) * norm(chord))
            return false;

        ConicFit<Unknowns> fit(start);
        for (int k = 0; k < ARC_SAMPLE; k++)
        {
            const EdgePoint& point = level.points[index(k)];
            fit.addPoint(point.place);
            fit.addNormal(point.place, point.normal, 1);
        }
        const std::optional<Oval> oval = allowed(fit.ellipse());
        if (!oval)
            return false;
        for (int k = 0; k < ARC_SAMPLE; k++)
            if (std::abs(oval->measure(level.points[index(k)].place).offset) > toleranceOf(*oval))
                return false;
        // An arc tells its radius poorly, so the caller's is the better guess.
        if (sized)
        {
            const Point2f onArc = start + middle;
            const auto radius = static_cast<float>(smallest + largest) / 2;
            const Point2f centre = onArc - oval->measure(onArc).normal * radius;
            follow(Oval({centre.x, centre.y, radius, radius}), WIDE_REACH);
        }
        if (levelIndex == 0 || oval->b >= PROMISE * COARSE_RADIUS ||
            level.isFinestFor(level.points[index(ARC_SAMPLE / 2)]))
            follow(*oval);
        return true;
    }

    const EdgeMap& level;
    int levelIndex;
    RimMeter meter;
    double diagonal;
    float eps;
    double largest, smallest;
    bool sized;
    std::vector<uchar> explained; // by some rim that was tried
    std::vector<Rim>& rims;
};

template <int Unknowns>
std::vector<Rim> searchLevels(const std::vector<EdgeMap>& levels, const FitParams& params,
                              int coarsest, const std::vector<Curve>* guesses, int& hypotheses)
{
    std::vector<Rim> rims;
    size_t coarser = 0;
    for (int index = coarsest; index >= 0; index--)
    {
        const EdgeMap& level = levels[index];
        LevelSearch<Unknowns> search(levels, index, params, rims);
        // A rim that is dashed or broken at this level may have been whole at the last.
        for (const size_t end = rims.size(); coarser < end; coarser++)
            if (rims[coarser].support.covered >= LEAST_COVER)
                search.follow(Oval(rims[coarser].oval.enlarged(2)));
        for (size_t k = 0; guesses && k < guesses->size() && index + 1 >= coarsest; k++)
        {
            const Curve& guess = (*guesses)[k];
            search.follow(Oval(Oval({guess.centre.x, guess.centre.y, guess.radius, guess.radius})
                                   .enlarged(1 / level.scale)));
        }
        for (int chain = 0; !guesses && chain < level.chains.count(); chain++)
        {
            const double done =
                (0.25 + 0.75 * chain / level.chains.count()) / (level.scale * level.scale);
            if (chain % CHAINS_PER_REPORT == 0 && !reportProgress("following rims", done))
                break;
            search.searchChain(level.chains[chain]);
        }
        hypotheses += search.hypotheses;
    }
    // A few pixels of any blob look round, so a sharp one must show it at a finer level.
    const auto isTooCoarse = [](const Rim& rim) {
        return rim.level > 0 && rim.oval.b < COARSE_RADIUS && rim.support.blurred < 0.5F;
    };
    rims.erase(std::remove_if(rims.begin(), rims.end(), isTooCoarse), rims.end());
    return rims;
}

} // namespace

std::vector<Rim> rimCandidates(const std::vector<EdgeMap>& levels, bool round,
                               const FitParams& params, int& hypotheses)
{
    const int coarsest = static_cast<int>(levels.size()) - 1;
    return (round ? searchLevels<CIRCLE> : searchLevels<ELLIPSE>)(levels, params, coarsest, nullptr,
                                                                  hypotheses);
}

std::vector<Rim> rimsNear(const std::vector<EdgeMap>& levels, int level,
                          const std::vector<Curve>& guesses, bool round, const FitParams& params)
{
    int hypotheses = 0;
    if (guesses.empty())
        return {};
    return (round ? searchLevels<CIRCLE> : searchLevels<ELLIPSE>)(levels, params, level, &guesses,
                                                                  hypotheses);
}

} // namespace cv::incidence::fitting
