// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_INPUT_ROWS_HPP
#define OPENCV_INCIDENCE_INPUT_ROWS_HPP

#include "opencv2/core.hpp"

namespace cv::incidence {

// The most points or shapes in one array: it leaves room in an int for padding and for 2 * n.
constexpr int MAX_ROWS = 1 << 29;

// The numbers in one row of `array`: its channels, or else its columns. 0 if it is empty.
int rowWidth(InputArray array);

// Any accepted layout as a continuous n x width matrix of doubles, which may share the caller's
// memory and must not be written to. Throws an error that begins with `name`.
Mat_<double> readRows(InputArray array, int width, const char* name);

// readRows for points that may be 2D or 3D. An empty array has no columns.
Mat_<double> readPoints(InputArray array, const char* name);

// Hands `rows` over to `output`, unless that is noArray(). A vector of Vec or Point gets one
// element a row.
void writeRows(const Mat& rows, OutputArray output);

} // namespace cv::incidence

#endif
