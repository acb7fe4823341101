// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_PCA_HPP
#define OPENCV_INCIDENCE_GEOMETRY_PCA_HPP

#include "geometry/algebra.hpp"

#include <algorithm>
#include <vector>

namespace cv::incidence::geometry {

// The mean of some points and their directions, from that of least variance to that of most.
template <int Dim>
struct PrincipalAxes
{
    const Vec<double, Dim>& normal() const { return axes[0]; }
    const Vec<double, Dim>& direction() const { return axes[Dim - 1]; }

    Vec<double, Dim> mean, variances;
    Vec<double, Dim> axes[Dim]{};
};

// Weighted sums over points. They lose digits if the points are far from the origin beside their
// spread, so add offsets from a point among them.
template <int Dim>
class Moments
{
public:
    using Point = Vec<double, Dim>;

    void add(const Point& point, double weight = 1)
    {
        total += weight;
        for (int i = 0, k = 0; i < Dim; i++)
        {
            const double weighted = weight * point[i];
            sums[i] += weighted;
            for (int j = 0; j <= i; j++)
                products[k++] += weighted * point[j];
        }
    }

    void add(const Moments& other, double weight = 1)
    {
        total += weight * other.total;
        sums += other.sums * weight;
        products += other.products * weight;
    }

    double weight() const { return total; }

    // These three need a weight above 0.
    Point mean() const { return sums * (1 / total); }

    Matx<double, Dim, Dim> covariance() const
    {
        const Point centre = mean();
        const double share = 1 / total;
        Matx<double, Dim, Dim> matrix;
        for (int i = 0, k = 0; i < Dim; i++)
            for (int j = 0; j <= i; j++)
                matrix(i, j) = matrix(j, i) = products[k++] * share - centre[i] * centre[j];
        return matrix;
    }

    PrincipalAxes<Dim> principalAxes() const
    {
        const Eigensystem<Dim> system = symmetricEigen(covariance());
        PrincipalAxes<Dim> result;
        result.mean = mean();
        for (int i = 0; i < Dim; i++)
        {
            result.variances[i] = std::max(0.0, system.values[i]);
            result.axes[i] = system.vectors[i];
        }
        return result;
    }

private:
    double total = 0;
    Point sums;
    Vec<double, Dim*(Dim + 1) / 2> products; // the lower triangle
};

// Of one or more points, at any distance from the origin.
template <class Real, int Dim>
PrincipalAxes<Dim> principalAxes(const std::vector<Vec<Real, Dim>>& points)
{
    const Vec<double, Dim>& origin = points.front();
    Moments<Dim> moments;
    for (const Vec<Real, Dim>& point : points)
        moments.add(Vec<double, Dim>(point) - origin);
    PrincipalAxes<Dim> result = moments.principalAxes();
    result.mean += origin;
    return result;
}

} // namespace cv::incidence::geometry

#endif
