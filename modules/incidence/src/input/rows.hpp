// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_INPUT_ROWS_HPP
#define OPENCV_INCIDENCE_INPUT_ROWS_HPP

#include "opencv2/core.hpp"

#include <cmath>

namespace cv::incidence {

// The most points or shapes in one array: it leaves room in an int for padding and for 2 * n.
constexpr int MAX_ROWS = 1 << 29;

// The numbers in one row of `array`: its channels, or else its columns. 0 if it is empty.
int rowWidth(InputArray array);

// Any accepted layout as a continuous n x width matrix of CV_32F or CV_64F, which may share the
// caller's memory and must not be written to. Throws an error that begins with `name`.
Mat viewRows(InputArray array, int width, const char* name);

// One row of such a matrix, in double.
inline void loadRow(const Mat& rows, int row, double* values)
{
    const int width = rows.cols;
    if (rows.depth() == CV_32F)
        for (int i = 0; i < width; i++)
            values[i] = rows.ptr<float>(row)[i];
    else
        for (int i = 0; i < width; i++)
            values[i] = rows.ptr<double>(row)[i];
}

// Loads a row and returns whether it is free of NaN and infinity.
inline bool loadFiniteRow(const Mat& rows, int row, double* values)
{
    loadRow(rows, row, values);
    bool finite = true;
    for (int i = 0; i < rows.cols; i++)
        finite &= std::isfinite(values[i]);
    return finite;
}

// viewRows, with floats converted to double.
Mat_<double> readRows(InputArray array, int width, const char* name);

// The same for points that may be 2D or 3D. An empty array has no columns.
Mat viewPoints(InputArray array, const char* name);
Mat_<double> readPoints(InputArray array, const char* name);

// viewRows for an array that must have a row for each of `points`.
Mat viewNormals(InputArray normals, const Mat& points);

// Hands `rows` over to `output`, unless that is noArray(). A vector of Vec or Point gets one
// element a row.
void writeRows(const Mat& rows, OutputArray output);

} // namespace cv::incidence

#endif
