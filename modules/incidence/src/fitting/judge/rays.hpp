// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_JUDGE_RAYS_HPP
#define OPENCV_INCIDENCE_FITTING_JUDGE_RAYS_HPP

#include "fitting/judge/mixture.hpp"

namespace cv::incidence::fitting {

// A row of pixels or a ring of a scanner lies exactly on a plane or a cone through the sensor,
// whatever it hit. So a surface that was seen edge-on is no evidence.

// Sets a cloud's `scanner` and `noise` if it is one scan, in any pose.
CV_EXPORTS void findScanner(Scene& scene);

bool isSeenEdgeOn(const Scene& scene, const Component& surface);

} // namespace cv::incidence::fitting

#endif
