// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_GEOMETRY_HPP
#define OPENCV_INCIDENCE_FITTING_GEOMETRY_HPP

#include "opencv2/core.hpp"

#include <cmath>
#include <vector>

namespace cv::incidence::fitting {

template <int Dim>
using Vector = Vec<double, Dim>;

template <int Dim>
using Points = std::vector<Vector<Dim>>;

inline double square(double x)
{
    return x * x;
}

inline double length(double x)
{
    return std::abs(x);
}

template <int Dim>
double length(const Vector<Dim>& v)
{
    return std::sqrt(v.dot(v));
}

template <int Size, int From = 0, int Whole>
Vector<Size> part(const Vector<Whole>& v)
{
    static_assert(From + Size <= Whole);
    return Vector<Size>(v.val + From);
}

template <int First, int Second>
Vector<First + Second> join(const Vector<First>& first, const Vector<Second>& second)
{
    Vector<First + Second> joined;
    for (int i = 0; i < First + Second; i++)
        joined[i] = i < First ? first[i] : second[i - First];
    return joined;
}

template <int Dim>
Vector<Dim + 1> join(const Vector<Dim>& first, double last)
{
    return join(first, Vector<1>(last));
}

// Two unit vectors that complete a unit axis to an orthonormal frame.
struct CrossSection
{
    explicit CrossSection(const Vec3d& axis)
        : u(normalize(axis.cross(std::abs(axis[0]) < 0.6 ? Vec3d(1, 0, 0) : Vec3d(0, 1, 0)))),
          v(axis.cross(u))
    {}

    Vec3d u, v;
};

// Of the two signs of a direction, the one that makes its largest coordinate positive.
template <int Dim>
Vector<Dim> withFixedSign(const Vector<Dim>& direction)
{
    int largest = 0;
    for (int i = 1; i < Dim; i++)
        if (std::abs(direction[i]) > std::abs(direction[largest]))
            largest = i;
    return direction[largest] < 0 ? -direction : direction;
}

// The mean of some points, and their directions of most and of least variance.
template <int Dim>
struct PrincipalAxes
{
    explicit PrincipalAxes(const Points<Dim>& points)
    {
        for (const Vector<Dim>& point : points)
            mean += point;
        mean /= static_cast<double>(points.size());
        Matx<double, Dim, Dim> scatter, axes;
        for (const Vector<Dim>& point : points)
        {
            const Vector<Dim> centred = point - mean;
            scatter += centred * centred.t();
        }
        Vector<Dim> variances;
        eigen(scatter, variances, axes);
        major = withFixedSign(Vector<Dim>(axes.val));
        minor = withFixedSign(Vector<Dim>(axes.val + Dim * (Dim - 1)));
    }

    Vector<Dim> mean, major, minor;
};

// The normal equations of one Gauss-Newton step.
template <int Unknowns>
class LinearisedFit
{
public:
    void add(const Vector<Unknowns>& gradient, double residual)
    {
        normal += gradient * gradient.t();
        descent -= gradient * residual;
    }

    // Zero if the equations are singular. With `holdLast` the last unknown does not change.
    Vector<Unknowns> step(bool holdLast) const
    {
        Matx<double, Unknowns, Unknowns> held = normal;
        if (holdLast)
            held(Unknowns - 1, Unknowns - 1) *= 1e30;
        return held.solve(descent, DECOMP_CHOLESKY);
    }

private:
    Matx<double, Unknowns, Unknowns> normal;
    Vector<Unknowns> descent;
};

} // namespace cv::incidence::fitting

#endif
