// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_FIT_SHAPES_HPP
#define OPENCV_INCIDENCE_FITTING_FIT_SHAPES_HPP

#include "fitting/shape_kind.hpp"
#include "opencv2/incidence/fitting.hpp"

namespace cv::incidence::fitting {

// Throws an error that names the first field that is out of range.
void checkParams(const FitParams& params);

// What every fitting function does, for one or more kinds of the same dimensions.
CV_EXPORTS FitResult fitShapes(const std::vector<const ShapeKind*>& kinds, InputArray points,
                               InputArray normals, const FitParams& params);

} // namespace cv::incidence::fitting

#endif
