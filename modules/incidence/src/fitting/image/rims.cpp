// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/findings.hpp"
#include "fitting/image/rim_candidates.hpp"
#include "fitting/shapes/conic.hpp"

#include <algorithm>

namespace cv::incidence::fitting {
namespace {

// The completeness that a rim needs: this much, and more if it is short, rough or amid clutter, but
// never more than the last. Fitted to photos of coins, and to half-hidden drawn circles.
constexpr float LEAST_COMPLETENESS = 0.22F;
constexpr float EXTRA_PIXELS = 30;
constexpr float PER_RMS = 0.3F;
constexpr float PER_CLUTTER = 5.5F;
constexpr float PER_THINNESS = 0.4F; // any two edges side by side are most of a thin ellipse
constexpr float MOST_COMPLETENESS = 0.95F;

// A size that several rims have already, to this share of the radius, is no longer a free guess.
constexpr int FEWEST_TWINS = 3;
constexpr float TWIN = 0.05F;
constexpr float KNOWN = 0.3F; // the share of EXTRA_PIXELS that is then left

// The lens rounds off any speck, so a tiny rim must also be strong: its radius in pixels times its
// contrast must reach this, unless the caller gave a size.
constexpr float SPECK = 8;

// Two thirds of a hexagon are straight runs along its circle.
constexpr float MOST_STRAIGHT = 0.4F;

// Less than this share of an ellipse, such as a line bent by the lens, does not fix it.
constexpr float LEAST_OF_ELLIPSE = 0.55F;

// An arc with this share of all the image's edges needs neither. A stroke's arc has half of them.
constexpr float ALONE = 0.33F;

// Coarser levels make anything rounder, such as a coin with its shadow. Each costs this much
// completeness in the order of choice; measured on photos of coins.
constexpr float PER_LEVEL = 0.2F;

// An edge within this many pixels of a rim, at any level, is that rim again.
constexpr float SAME_EDGE = 2.2F;

// Bevels, highlights and shadows echo a rim within this share of its radius, or as a circle of
// about its size that is shifted by less than half of it. Only two clean rims are told apart.
constexpr float ECHO = 0.15F;
constexpr float SIMILAR_SIZE = 0.15F;
constexpr float CLEAN_COMPLETENESS = 0.8F;
constexpr float CLEAN_RMS = 0.3F;
constexpr float ALONG = 0.9F; // a cosine: an edge that crosses a rim is no echo of it

// With this share of an ellipse, the linear fit is as good as the Euclidean, and far cheaper.
constexpr float ALL_ROUND = 0.9F;

// An ellipse is reported as a circle down to this b / a, which is a slant of 45 degrees.
constexpr float MOST_SLANT = 0.7F;

float completeness(const RimSupport& support)
{
    return (support.covered + support.oneSided) / 2;
}

bool distinct(const Rim& first, const Rim& second)
{
    return first.level == second.level &&
           std::min(first.support.oneSided, second.support.oneSided) >= CLEAN_COMPLETENESS &&
           std::max(first.support.rms, second.support.rms) <= CLEAN_RMS;
}

class RimChooser
{
public:
    RimChooser(const std::vector<EdgeMap>& maps, const ShapeKind& shape, const FitParams& options)
        : levels(maps), kind(shape), params(options), round(shape.radius != NONE)
    {
        for (const EdgeMap& level : levels)
        {
            meters.emplace_back(level, edgeAngle(params));
            claims.emplace_back(level.points.size());
        }
    }

    bool convinces(const Rim& rim, const RimSupport& support, bool sizeKnown) const
    {
        const EdgeMap& level = levels[rim.level];
        // A few pixels of any blob look round, so a sharp one must show it at a finer level.
        if (rim.level > 0 && rim.oval.b < COARSE_RADIUS && support.blurred < 0.5F)
            return false;
        const bool sizeGiven = params.minRadius > 0 || params.maxRadius > 0;
        if (!sizeGiven && support.contrast * rim.oval.a * level.scale < SPECK)
            return false;
        if (scoreOf(support) < -std::log10(params.falseAlarms))
            return false;
        const bool alone = rim.level == 0 &&
                           support.longest * support.length > ALONE * level.chains.members.size();
        const double angle = 2 * support.covered * support.length / (rim.oval.a + rim.oval.b);
        if (angle < params.minArc && !(alone && params.minArc <= FitParams().minArc))
            return false;
        if (alone)
            return true;
        const float roughness = support.rms / std::max(1.F, rim.tolerance);
        const float needed = LEAST_COMPLETENESS +
                             (sizeKnown ? KNOWN : 1) * EXTRA_PIXELS / support.length +
                             roughness * (PER_RMS + PER_CLUTTER * support.clutter) +
                             (round ? 0 : PER_THINNESS * (1 - rim.oval.b / rim.oval.a));
        return completeness(support) >= std::min(needed, MOST_COMPLETENESS) &&
               (round || angle >= LEAST_OF_ELLIPSE * 2 * CV_PI);
    }

    // Returns whether there is room for another.
    bool consider(const Rim& rim)
    {
        const EdgeMap& level = levels[rim.level];
        const Oval inImage(rim.oval.enlarged(level.scale));
        const bool sizeKnown = !convinces(rim, rim.support, false) && hasTwins(inImage);
        if (!convinces(rim, rim.support, sizeKnown) || echoes(rim, inImage) || isPolygon(rim))
            return true;
        const RimSupport support = meters[rim.level].measure(rim.oval, rim.tolerance, [&](int i) {
            const Claim& claim = claims[rim.level][i];
            if (claim.rim == NONE || (claim.echo && distinct(rim, accepted[claim.rim].rim)))
                return false;
            // Rims that touch from outside share their edge.
            const Point2f place = level.toImage(level.points[i].place);
            return (place - accepted[claim.rim].inImage.centre).dot(place - inImage.centre) > 0;
        });
        if (!convinces(rim, support, sizeKnown))
            return true;
        const bool room =
            (round && inImage.b < MOST_SLANT * inImage.a) || report(rim, support, inImage);
        claimAround(inImage, rim.tolerance * static_cast<float>(level.scale));
        accepted.push_back({rim, inImage});
        return room;
    }

    Findings findings;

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

    // Chains offer about as many circles as the image has pixels on a side, and ellipses more.
    double scoreOf(const RimSupport& support) const
    {
        return (support.surprise - std::log(levels[0].size.area()) * kind.freedom / 6) /
               std::log(10);
    }

    bool hasTwins(const Oval& oval) const
    {
        int twins = 0;
        for (size_t k = 0; k < accepted.size() && twins < FEWEST_TWINS; k++)
        {
            const Oval& other = accepted[k].inImage;
            twins += std::abs(other.a - oval.a) + std::abs(other.b - oval.b) < TWIN * oval.b;
        }
        return twins >= FEWEST_TWINS;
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
            return growth < SIMILAR_SIZE * other.a &&
                   norm(oval.centre - other.centre) + growth < other.b / 2 &&
                   !distinct(rim, earlier.rim);
        });
    }

    bool report(const Rim& rim, const RimSupport& support, const Oval& inImage)
    {
        const EdgeMap& level = levels[rim.level];
        const std::vector<RimMeter::Inlier>& inliers = meters[rim.level].inliers;
        Cloud places;
        for (const RimMeter::Inlier& inlier : inliers)
        {
            const Point2d place = level.toImage(level.points[inlier.index].place);
            places.emplace_back(place.x, place.y, 0);
        }
        Model model;
        model.kind = &kind;
        model.tolerance = params.eps > 0 ? params.eps : rim.tolerance * level.scale;
        model.score = scoreOf(support);
        model.row = inImage.enlarged(1);
        if (round && params.eps == 0)
            model.tolerance += (inImage.a - inImage.b) / 2;
        std::fill(model.row.val + kind.width, model.row.val + Row::rows, 0);
        if (round || support.covered < ALL_ROUND)
            model.row = kind.refit(model.row, places);
        else
        {
            ConicFit<5> fit(inImage.centre);
            for (const Vec3d& place : places)
                fit.addPoint({place[0], place[1]});
            model.row = fit.ellipse().value_or(model.row);
        }

        // As for points, a radius that noise has carried past a limit is held there.
        const Vec2d radii = kind.radii(model.row);
        const double most = params.maxRadius > 0
                                ? params.maxRadius
                                : std::hypot(levels[0].size.width, levels[0].size.height);
        const double excess = std::max(params.minRadius - radii[0], radii[1] - most);
        if (excess > (round ? model.tolerance : 0))
            return true;
        if (excess > 0)
        {
            const double limit = radii[0] < params.minRadius ? params.minRadius : most;
            model.row[kind.radius] = limit;
            model.row = kind.refit(model.row, places, true);
            model.row[kind.radius] = limit; // to the last digit
        }

        std::vector<double> offsets(places.size());
        kind.measure(model.row, places.data(), nullptr, static_cast<int>(places.size()),
                     offsets.data());
        std::vector<int> patchOfRun(places.size(), NONE);
        int patches = 0;
        for (size_t k = 0; k < places.size(); k++)
        {
            const int index = inliers[k].index;
            if (std::abs(offsets[k]) > model.tolerance ||
                std::exchange(claims[rim.level][index].reported, true))
                continue;
            int& patch = patchOfRun[inliers[k].run];
            patch = patch == NONE ? patches++ : patch;
            findings.addInlier(model, patch, {places[k][0], places[k][1]},
                               level.points[index].normal);
        }
        return findings.offer(std::move(model), params);
    }

    // At every level, so that no other candidate for the same rim is left any edges.
    void claimAround(const Oval& inImage, float tolerance)
    {
        for (size_t index = 0; index < levels.size(); index++)
        {
            const EdgeMap& level = levels[index];
            const auto scale = static_cast<float>(level.scale);
            const Oval oval(inImage.enlarged(1 / scale));
            const float own = std::max(SAME_EDGE, 1.5F * tolerance / scale);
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
    const ShapeKind& kind;
    const FitParams& params;
    bool round;
    std::vector<RimMeter> meters;
    std::vector<std::vector<Claim>> claims; // for each edge point of each level
    std::vector<Accepted> accepted;
    std::vector<int> nearby;
};

} // namespace

Findings findRims(const std::vector<EdgeMap>& levels, const ShapeKind& kind,
                  const FitParams& params)
{
    RimChooser chooser(levels, kind, params);
    std::vector<Rim> rims =
        rimCandidates(levels, kind.radius != NONE, params, chooser.findings.hypotheses);
    rims.erase(
        std::remove_if(rims.begin(), rims.end(),
                       [&](const Rim& rim) { return !chooser.convinces(rim, rim.support, true); }),
        rims.end());
    const auto merit = [&](const Rim& rim) {
        return completeness(rim.support) - PER_LEVEL * rim.level;
    };
    std::stable_sort(rims.begin(), rims.end(),
                     [&](const Rim& a, const Rim& b) { return merit(a) > merit(b); });
    for (const Rim& rim : rims)
        if (!chooser.consider(rim))
            break;
    return std::move(chooser.findings);
}

} // namespace cv::incidence::fitting
