// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_SOLVERS_NULL_SPACE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_SOLVERS_NULL_SPACE_HPP

#include "opencv2/core.hpp"

#include <array>

namespace cv::incidence::epipolar {

// Matrices M that span the solutions of second[i]' M first[i] = 0, by Gauss-Jordan elimination. If
// the equations are dependent they span a part of them. Each row pivots on its largest entry,
// because any entry of M may be zero.
template <int Rows>
std::array<Matx33d, 9 - Rows> nullSpace(const Vec3d* first, const Vec3d* second)
{
    constexpr double NEGLIGIBLE = 1e-11; // of entries that began at about 1
    constexpr int HEIGHT = Rows + Rows % 2;
    double system[9][HEIGHT] = {}; // by column, so that an elimination step runs in vectors
    for (int row = 0; row < Rows; row++)
        for (int column = 0; column < 9; column++)
            system[column][row] = second[row][column / 3] * first[row][column % 3];

    int columns[9] = {0, 1, 2, 3, 4, 5, 6, 7, 8}; // the pivots, then those still free
    int pivotRows[Rows];
    int rank = 0;
    for (int row = 0; row < Rows; row++)
    {
        int best = rank;
        double largest = 0;
        for (int i = rank; i < 9; i++)
        {
            const double size = std::abs(system[columns[i]][row]);
            best = size > largest ? i : best;
            largest = std::max(largest, size);
        }
        if (largest < NEGLIGIBLE)
            continue; // the earlier rows imply this one
        std::swap(columns[rank], columns[best]);
        double pivot[HEIGHT];
        std::copy_n(system[columns[rank]], HEIGHT, pivot);
        pivotRows[rank++] = row;
        const double inverse = 1 / pivot[row];
        pivot[row] -= 1; // which leaves the row itself divided by its pivot
        for (int i = rank; i < 9; i++)
        {
            double* column = system[columns[i]];
            const double factor = column[row] * inverse;
            for (int k = 0; k < HEIGHT; k++)
                column[k] -= factor * pivot[k];
        }
    }

    std::array<Matx33d, 9 - Rows> basis;
    for (int k = 0; k < 9 - Rows; k++)
    {
        const int free = columns[Rows + k];
        basis[k].val[free] = 1;
        for (int i = 0; i < rank; i++)
            basis[k].val[columns[i]] = -system[free][pivotRows[i]];
    }
    return basis;
}

} // namespace cv::incidence::epipolar

#endif
