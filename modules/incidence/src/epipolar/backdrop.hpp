// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_BACKDROP_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_BACKDROP_HPP

#include "epipolar/models/model.hpp"

#include <optional>

namespace cv::incidence::epipolar {

// A homography that many matches follow: that of a plane, or of the far distance. They fit every
// matrix [e]x H, so only the others, which show parallax, tell a right matrix from a wrong one.
struct Backdrop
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

// The backdrop of one kind that holds the most weight, if that is `share` of it or more. A null
// kind gives none.
std::optional<Backdrop> findBackdrop(std::shared_ptr<const Model> kind, const Matches& matches,
                                     double share, double eps, int seed);

// The backdrop that holds so many of a matrix's inliers that it may be all they say.
std::optional<Backdrop> findDominantBackdrop(const Model& model, const Matches& inliers, double eps,
                                             int seed);

} // namespace cv::incidence::epipolar

#endif
