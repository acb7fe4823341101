// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_SOLVERS_POLYNOMIAL_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_SOLVERS_POLYNOMIAL_HPP

#include "opencv2/core.hpp"

// Unlike cv::solveCubic and cv::solvePoly these need no function that the C library may round
// differently from one processor to the next, and they take a fraction of the time.
namespace cv::incidence::epipolar {

// Coefficients, from the constant term up.
template <int Size>
using Polynomial = Vec<double, Size>;

template <int A, int B>
Polynomial<A + B - 1> product(const Polynomial<A>& a, const Polynomial<B>& b)
{
    Polynomial<A + B - 1> result;
    for (int i = 0; i < A; i++)
        for (int j = 0; j < B; j++)
            result[i + j] += a[i] * b[j];
    return result;
}

template <int Size>
double valueAt(const Polynomial<Size>& polynomial, double x)
{
    double value = polynomial[Size - 1];
    for (int i = Size - 2; i >= 0; i--)
        value = value * x + polynomial[i];
    return value;
}

// Write the real roots and return their number. The leading coefficient must not be zero.
int findRoots(const Polynomial<4>& cubic, double* roots);
int findRoots(const Polynomial<11>& polynomial, double* roots);

} // namespace cv::incidence::epipolar

#endif
