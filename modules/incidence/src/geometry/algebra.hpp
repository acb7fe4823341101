// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_ALGEBRA_HPP
#define OPENCV_INCIDENCE_GEOMETRY_ALGEBRA_HPP

#include "opencv2/core.hpp"

// Small symmetric matrices. Eigen does the work, in one source file for all sizes. What geometry/
// exports is for the tests, and is no part of the API.
namespace cv::incidence::geometry {

constexpr int MAX_MATRIX_SIZE = 12;

namespace untyped {
CV_EXPORTS void symmetricEigen(const double* matrix, int size, double* values, double* vectors);
CV_EXPORTS bool solveSymmetric(const double* matrix, int size, double* sides, int count);
} // namespace untyped

template <int Size>
struct Eigensystem
{
    Vec<double, Size> values;          // ascending
    Vec<double, Size> vectors[Size]{}; // of unit length
};

// Reads the lower triangle.
template <int Size>
Eigensystem<Size> symmetricEigen(const Matx<double, Size, Size>& matrix)
{
    static_assert(Size <= MAX_MATRIX_SIZE);
    Eigensystem<Size> system;
    Matx<double, Size, Size> rows;
    untyped::symmetricEigen(matrix.val, Size, system.values.val, rows.val);
    for (int i = 0; i < Size; i++)
        system.vectors[i] = Vec<double, Size>(rows.val + Size * i);
    return system;
}

// Replaces `sides` by the x of matrix * x = sides. Reads the lower triangle. Returns false, and
// leaves zeros, unless the matrix is positive definite and x is finite.
template <int Size, int Count>
bool solveSymmetric(const Matx<double, Size, Size>& matrix, Matx<double, Size, Count>& sides)
{
    static_assert(Size <= MAX_MATRIX_SIZE);
    return untyped::solveSymmetric(matrix.val, Size, sides.val, Count);
}

} // namespace cv::incidence::geometry

#endif
