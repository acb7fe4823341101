// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/settle/kinds.hpp"
#include "fitting/settle/settler.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// Models are tried as one if the smaller is within this many deviations of the larger's shape.
constexpr double MERGE_REACH = 16;
// The nats a point that may be lost by merging a model that has the same shape as another. Real
// surfaces have smoother and rougher parts; a thin layer in the middle of a slab saves more.
constexpr double SAME_SHAPE_MARGIN = 0.3;

std::vector<Membership> someOf(const Component& model, int limit)
{
    return pickEvenly(model.members.size(), limit, [&](size_t k) { return model.members[k]; });
}

} // namespace

// Returns whether it was merged with another, or one of the two was dropped.
bool Settler::merge(int model)
{
    for (int other = 0; other < static_cast<int>(mixture.models.size()); other++)
        if (const int size = mixture.models[other].size(); other != model && size > 0)
            if (mixture.models[model].size() > size ? mergePair(model, other)
                                                    : mergePair(other, model))
                return true;
    return false;
}

// Two models may share a shape, and each keep its extent and its noise. That saves a price, and
// costs what the shared shape adds to their residuals.
bool Settler::mergePair(int larger, int smaller)
{
    const Component &large = mixture.models[larger], &small = mixture.models[smaller];
    const ShapeKind& kind = *large.kind;
    const double sigma = std::max(large.noise.sigma, small.noise.sigma);
    const Offsets few = residualsOf(scene, kind, large.row, someOf(small, LARGEST_SAMPLE));
    if (geometry::robustScale(few.offsets) > MERGE_REACH * sigma)
        return false;

    const double share = 1.0 * small.size() / (small.size() + large.size());
    Cloud both = fittedPoints(scene.points, large, cvCeil(2 * GROWN_POINTS * (1 - share)));
    for (const Vec3d& point : fittedPoints(scene.points, small, cvCeil(2 * GROWN_POINTS * share)))
        both.push_back(point);
    Component merged;
    merged.kind = &kind;
    merged.row = task.refit(kind, large.row, both, task.toleranceFor(sigma));
    const auto noiseOf = [&](const Component& part, const ShapeKind& shape, const Row& row) {
        const Offsets residuals = residualsOf(scene, shape, row, someOf(part, 2 * GROWN_POINTS));
        Noise noise = fitNoise(task, residuals, shape.codim(), 0);
        noise.spread = std::max(large.noise.spread, small.noise.spread);
        return noise;
    };
    // The nats that a part loses under a row: as it is, and with the allowance for a warp.
    const auto lossOf = [&](const Component& part, Noise own, const Row& row) {
        Noise shared = noiseOf(part, kind, row);
        const double plain = residualCost(task, shared) - residualCost(task, own);
        shared.white = own.white = part.noise.white;
        return Vec2d(plain, residualCost(task, shared) - residualCost(task, own)) * part.weight();
    };
    const Noise ofSmall = noiseOf(small, *small.kind, small.row),
                ofLarge = noiseOf(large, kind, large.row);
    const bool isFiner = isCoarser(large, small);
    const Vec2d losses[] = {
        lossOf(small, ofSmall, large.row),
        small.kind == &kind && isFiner ? lossOf(large, ofLarge, small.row) : Vec2d::all(DBL_MAX),
        lossOf(small, ofSmall, merged.row) + lossOf(large, ofLarge, merged.row)};
    const double margin = std::log(TIE) * small.weight();
    const auto mayPay = [&](int warped) {
        return std::min({losses[0][warped], losses[1][warped], losses[2][warped]}) <=
               priceOf(task, *small.kind, small.noise.sigma, small.size()) + margin;
    };
    const bool isSame = mayPay(0);
    // A few points beside many may be their heavy tails, and then need no label of their own.
    const bool mayBeTails = losses[0][0] < small.weight() * (1 - std::log(share));
    if (!isSame && !(small.kind == &kind && (mayPay(1) || mayBeTails)))
        return false;

    merged.noise = noiseOf(large, kind, merged.row);
    merged.noise.heavy |= mayBeTails;
    const double points = large.weight() + small.weight();
    const double allowed = margin + isSame * SAME_SHAPE_MARGIN * small.weight();
    Component parts[] = {mixture.remove(larger), mixture.remove(smaller)};
    const bool sound = develop(merged, Ball(), points);
    mixture.restore(larger, std::move(parts[0]));
    mixture.restore(smaller, std::move(parts[1]));
    merged.replaces.insert(merged.replaces.end(), {larger, smaller});
    // Only the judge can tell whether the parts are slices or a warp of one shape, or two.
    if (sound && mixture.savingWith(merged) + allowed > 0)
        merge(mixture.add(std::move(merged)));
    else if (isSame && !isFiner)
        mixture.remove(smaller);
    else
        return false;
    return true;
}

} // namespace cv::incidence::fitting
