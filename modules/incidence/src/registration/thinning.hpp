// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_THINNING_HPP
#define OPENCV_INCIDENCE_REGISTRATION_THINNING_HPP

#include "registration/surface.hpp"

namespace cv::incidence {

// The spacing at which the cloud's surface covers about `wanted` voxels.
float spacingFor(const Cloud& cloud, int wanted);

// The points and normals of a Surface. There are none if the cloud is not smooth at this spacing:
// it is too sparse, too noisy or no surface.
Surface thin(const Cloud& cloud, float spacing);

} // namespace cv::incidence

#endif
