// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/dominant_plane.hpp"
#include "epipolar/models/homography.hpp"
#include "epipolar/prior.hpp"
#include "epipolar/ransac.hpp"
#include "epipolar/refine.hpp"
#include "geometry/neighbor_index.hpp"

namespace cv::incidence::epipolar {
namespace {

// Of the inliers. With less on a dominant plane, ordinary samples soon hold two matches off it.
constexpr double DOMINANT_SHARE = 0.6;
// Of the weight, that a wall has at least.
constexpr double WALL_SHARE = 0.15;
// A match passes over the wall if a part of it is within this share of its shift from the middle of
// that shift. At a half the two would exchange their order, which no one surface does.
constexpr double SHADOW = 0.6;
// In the frame's units, about 4% of the view. Shorter shifts are relief.
constexpr double LEAST_SHIFT = 0.1;

// The homography of one kind that holds the most weight, if that is `share` of it or more.
std::optional<DominantPlane> findPlane(std::shared_ptr<const Model> kind, const Matches& matches,
                                       double share, double eps, int seed)
{
    const std::optional<Matx33d> H =
        kind ? findDominant(*kind, matches, share, eps, seed) : std::nullopt;
    if (!H)
        return std::nullopt;
    // A distance from a point has the noise of two axes, and one from a line of only one.
    DominantPlane dominant{std::move(kind), *H, 2 * eps};
    dominant.H = polish(*dominant.kind, *H, matches, eps);
    // A minimal sample lies on its own plane, and is no sign of one.
    const Matches members = dominant.on(matches);
    const double held = weightOf(members);
    const double free = held * dominant.kind->sampleSize / static_cast<double>(members.size());
    if (!(held - free > share * (weightOf(matches) - free)))
        return std::nullopt;
    return dominant;
}

} // namespace

std::optional<DominantPlane> findDominantPlane(const Model& model, const Matches& inliers,
                                               double eps, int seed)
{
    return findPlane(model.withoutParallax(), inliers, DOMINANT_SHARE, eps, seed);
}

Wall::Wall(const Model& model, const Matches& matches, int seed)
{
    if (!model.withoutParallax())
        return;
    // A wall has some relief, hence twice eps. On real pairs 1 and 4 times are nearly as good.
    plane = findPlane(std::make_shared<Homography>(model.frame),
                      weighedByArea(representativesOf(matches, SUBSET_MATCHES)), WALL_SHARE,
                      2 * model.frame.eps, seed);
    if (plane)
        members = thinned(plane->on(representativesOf(matches)), 2 * SUBSET_MATCHES);
}

void Wall::discountRepeats(Matches& matches) const
{
    if (!plane || static_cast<int>(members.size()) < 2 * plane->kind->sampleSize)
        return;
    const geometry::NeighborIndex<double, 2> index(pointsOf(members, &Match::second));
    for (Match& match : matches)
    {
        const Vec2d expected = plane->transfer(match.first);
        const double shift = norm(match.second - expected);
        if (match.weight > REPEAT_WEIGHT &&
            shift > std::max(LEAST_SHIFT, MISFIT * plane->tolerance) &&
            index.nearest((expected + match.second) / 2, SHADOW * shift).place >= 0)
            match.weight = REPEAT_WEIGHT;
    }
}

} // namespace cv::incidence::epipolar
