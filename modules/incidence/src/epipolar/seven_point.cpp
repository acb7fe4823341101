// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/seven_point.hpp"

#include <cmath>

namespace cv::incidence {
namespace {

using Sample = std::array<Match, MINIMAL_MATCHES>;

// Two matrices that meet all seven constraints, by Gauss-Jordan elimination. Each row pivots on
// its largest entry, because any entry of F may be zero.
std::array<Matx33d, 2> nullSpace(const Sample& sample)
{
    double system[9][8] = {}; // by column, so that an elimination step runs in vector registers
    for (int row = 0; row < MINIMAL_MATCHES; row++)
    {
        const Vec3d p = homogeneous(sample[row].first), q = homogeneous(sample[row].second);
        for (int column = 0; column < 9; column++)
            system[column][row] = q[column / 3] * p[column % 3];
    }

    int columns[9] = {0, 1, 2, 3, 4, 5, 6, 7, 8}; // the pivots, then those still free
    int pivotRows[MINIMAL_MATCHES];
    int rank = 0;
    for (int row = 0; row < MINIMAL_MATCHES; row++)
    {
        int best = rank;
        double largest = 0;
        for (int i = rank; i < 9; i++)
        {
            const double size = std::abs(system[columns[i]][row]);
            best = size > largest ? i : best;
            largest = std::max(largest, size);
        }
        if (largest < 1e-11)
            continue; // the earlier rows imply this one
        std::swap(columns[rank], columns[best]);
        double pivot[8];
        std::copy_n(system[columns[rank]], 8, pivot);
        pivotRows[rank++] = row;
        const double inverse = 1 / pivot[row];
        pivot[row] -= 1; // which leaves the row itself divided by its pivot
        for (int i = rank; i < 9; i++)
        {
            double* column = system[columns[i]];
            const double factor = column[row] * inverse;
            for (int k = 0; k < 8; k++)
                column[k] -= factor * pivot[k];
        }
    }

    std::array<Matx33d, 2> basis;
    for (int k = 0; k < 2; k++)
    {
        const int free = columns[7 + k];
        basis[k].val[free] = 1;
        for (int i = 0; i < rank; i++)
            basis[k].val[columns[i]] = -system[free][pivotRows[i]];
    }
    return basis;
}

// The real roots of x^3 + a x^2 + b x + c. Unlike cv::solveCubic this needs no function that the
// C library may round differently from one processor to the next.
int solveMonicCubic(double a, double b, double c, double* roots)
{
    // With x = t - a / 3 it is t^3 + p t + q. From beyond the root of largest size, where the curve
    // bends one way only, Newton's method closes in steadily.
    const double shift = a / 3, p = b - a * shift, q = c + shift * (2 * shift * shift - b);
    double t = std::sqrt(std::max(-p, 0.0)) +
               std::max(std::sqrt(std::abs(q)), std::sqrt(std::sqrt(std::abs(q))));
    for (int i = 0; i < 100; i++)
    {
        const double step = ((t * t + p) * t - std::abs(q)) / (3 * t * t + p);
        if (!(step > 1e-14 * t))
            break;
        t -= step;
    }
    t = q > 0 ? -t : t;
    roots[0] = t - shift;
    const double discriminant = -3 * t * t - 4 * p;
    if (!(discriminant > 0))
        return 1;
    roots[1] = (std::sqrt(discriminant) - t) / 2 - shift;
    roots[2] = (-std::sqrt(discriminant) - t) / 2 - shift;
    return 3;
}

// For points in front of both cameras, e2 x x2 and F x1 are the same line with the same sign.
bool isOriented(const Matx33d& F, const Sample& sample)
{
    const Vec3d epipole = secondEpipole(F);
    int positive = 0, negative = 0;
    for (const Match& match : sample)
    {
        const double sign =
            epipole.cross(homogeneous(match.second)).dot(F * homogeneous(match.first));
        positive += sign > 0;
        negative += sign < 0;
    }
    return (positive == 0) != (negative == 0);
}

} // namespace

void solveSevenPoint(const Sample& sample, std::vector<Matx33d>& models)
{
    auto [A, B] = nullSpace(sample);
    Matx33d cofactorsA = cofactors(A), cofactorsB = cofactors(B);
    if (std::abs(cofactorsA.dot(A)) < std::abs(cofactorsB.dot(B)))
    {
        std::swap(A, B);
        std::swap(cofactorsA, cofactorsB);
    }

    // det(x A + B) = 0. If A is singular then so is B, and both are answers as they stand.
    const double leading = cofactorsA.dot(A) / 3;
    const bool singular = std::abs(leading) < 1e-12;
    double roots[3] = {};
    const int count =
        singular ? 2
                 : solveMonicCubic(cofactorsA.dot(B) / leading, cofactorsB.dot(A) / leading,
                                   cofactorsB.dot(B) / 3 / leading, roots);
    for (int i = 0; i < count; i++)
    {
        const Matx33d F = singular && i == 1 ? A : A * roots[i] + B;
        if (isOriented(F, sample))
            models.push_back(withUnitNorm(F));
    }
}

} // namespace cv::incidence
