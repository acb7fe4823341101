// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_MODELS_HOMOGRAPHY_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_MODELS_HOMOGRAPHY_HPP

#include "epipolar/models/constraints.hpp"

namespace cv::incidence::epipolar {

// The relation between two views of a plane, or from one place.
class Homography final : public PointConstraint
{
public:
    explicit Homography(const MatchFrame& matchFrame) : PointConstraint(matchFrame, 8) {}

    void solve(const Match* sample, std::vector<Matx33d>& models) const override;
    Directions directionsAt(const Matx33d& H) const override;
    Matx33d project(const Matx33d& H) const override;
};

} // namespace cv::incidence::epipolar

#endif
