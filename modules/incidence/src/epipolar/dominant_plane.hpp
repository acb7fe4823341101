// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_DOMINANT_PLANE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_DOMINANT_PLANE_HPP

#include "epipolar/models/model.hpp"

#include <optional>

namespace cv::incidence::epipolar {

// A homography that many matches follow: that of a plane, or the plane at infinity. They fit every
// matrix [e]x H, so only the others, which show parallax, tell a right matrix from a wrong one.
struct DominantPlane
{
    Vec2d transfer(const Vec2d& first) const
    {
        const Vec3d image = H * homogeneous(first);
        return Vec2d(image[0], image[1]) / image[2];
    }
    Matches on(const Matches& matches) const { return kind->inliersOf(H, matches, tolerance); }
    Matches off(const Matches& matches) const { return kind->outliersOf(H, matches, tolerance); }

    std::shared_ptr<const Model> kind;
    Matx33d H;
    double tolerance;
};

// The plane that holds so many of a matrix's inliers that it may be all they say.
std::optional<DominantPlane> findDominantPlane(const Model& model, const Matches& inliers,
                                               double eps, int seed);

// A window that is matched to its neighbour moves as a point off the wall would, and all such
// matches along one direction share a vanishing point, which passes for an epipole.
//
// This is the scene's largest plane. It is opaque, so a match that claims to be seen through it, or
// to hang in front of it, is more likely a repeat than a point of the scene.
class Wall
{
public:
    // There is none for a model that has no use for parallax.
    Wall(const Model& model, const Matches& matches, int seed);

    // Lowers the weights of the matches that pass over a part of the wall on their way from where
    // the wall would put them.
    void discountRepeats(Matches& matches) const;

private:
    std::optional<DominantPlane> plane;
    Matches members;
};

// The most that such a match weighs: a quarter of one that no neighbour follows. At twice that,
// repeated windows begin to bend real matrices.
constexpr double REPEAT_WEIGHT = 0.05;

} // namespace cv::incidence::epipolar

#endif
