// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_CAMERA_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_CAMERA_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence::epipolar {

// OpenCV's pinhole camera with its lens. The module does not depend on calib3d, which has the same
// model but cannot tell where undoing it fails.
class Camera
{
public:
    // Checks the arguments, whose names end in `number`.
    Camera(InputArray cameraMatrix, InputArray distCoeffs, int number);

    // Where a point would be without distortion, in the same camera's pixels. NaN if the lens sends
    // no ray there.
    Vec2d undistort(const Vec2d& pixel) const;
    std::vector<KeyPoint> undistort(std::vector<KeyPoint> keypoints) const;

    Matx33d matrix;

private:
    Vec2d distort(const Vec2d& ideal) const;

    Vec<double, 14> lens; // k1 k2 p1 p2 k3 k4 k5 k6 s1 s2 s3 s4 tauX tauY
    Matx33d toLens;       // from pixels, through the tilt of the sensor
};

} // namespace cv::incidence::epipolar

#endif
