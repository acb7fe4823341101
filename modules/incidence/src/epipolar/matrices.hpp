// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_MATRICES_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_MATRICES_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence::epipolar {

// The argument F: finite 3 x 3 matrices, stacked, one a row, or in a vector.
std::vector<Matx33d> readMatrices(InputArray F);

// The derivative of the determinant. For a matrix of rank 2 it is e2 e1', up to scale.
inline Matx33d cofactors(const Matx33d& M)
{
    const Vec3d a(M.val), b(M.val + 3), c(M.val + 6);
    const Vec3d x = b.cross(c), y = c.cross(a), z = a.cross(b);
    return {x[0], x[1], x[2], y[0], y[1], y[2], z[0], z[1], z[2]};
}

inline Matx33d withUnitNorm(const Matx33d& M)
{
    return M * (1 / std::sqrt(M.dot(M)));
}

// The position in M.val of the entry of largest size.
inline int largestEntry(const Matx33d& M)
{
    int place = 0;
    double largest = 0;
    for (int i = 0; i < 9; i++)
    {
        place = std::abs(M.val[i]) > largest ? i : place;
        largest = std::max(largest, std::abs(M.val[i]));
    }
    return place;
}

// The epipole of the second image, at any scale. That of the first is secondEpipole(F.t()).
inline Vec3d secondEpipole(const Matx33d& F)
{
    const Vec3d a(F(0, 0), F(1, 0), F(2, 0)), b(F(0, 1), F(1, 1), F(2, 1)),
        c(F(0, 2), F(1, 2), F(2, 2));
    const Vec3d multiples[] = {b.cross(c), c.cross(a), a.cross(b)};
    const double x = multiples[0].dot(multiples[0]), y = multiples[1].dot(multiples[1]),
                 z = multiples[2].dot(multiples[2]);
    const int longest = (x < y) + (std::max(x, y) < z) * (1 + (x >= y)); // without a branch
    return multiples[longest];
}

// The epipolar lines of `points`, n x 2, for F of any scale.
void epipolarLines(const Matx33d& F, const Mat_<double>& points, std::vector<Vec3d>& lines);

} // namespace cv::incidence::epipolar

#endif
