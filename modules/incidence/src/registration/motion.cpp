// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/motion.hpp"

#include <numeric>

namespace cv::incidence {

Matx33d nearestRotation(const Matx33d& matrix, int dims)
{
    if (dims == 2)
    {
        const double c = matrix(0, 0) + matrix(1, 1), s = matrix(1, 0) - matrix(0, 1);
        const double length = std::sqrt(c * c + s * s);
        if (!(length > 0))
            return Matx33d::eye();
        return {c / length, -s / length, 0, s / length, c / length, 0, 0, 0, 1};
    }
    Matx33d u, vt;
    Matx31d values;
    SVD::compute(matrix, values, u, vt);
    return u * Matx33d::diag({1, 1, determinant(u * vt) < 0 ? -1. : 1.}) * vt;
}

RigidMotion<double> fitMotion(const std::vector<Point3d>& from, const std::vector<Point3d>& to,
                              int dims)
{
    const auto count = static_cast<double>(from.size());
    const Point3d fromCentre = std::accumulate(from.begin(), from.end(), Point3d()) / count;
    const Point3d toCentre = std::accumulate(to.begin(), to.end(), Point3d()) / count;
    Matx33d covariance;
    for (size_t i = 0; i < from.size(); i++)
        covariance += Vec3d(to[i] - toCentre) * Vec3d(from[i] - fromCentre).t();
    RigidMotion<double> motion{nearestRotation(covariance, dims), {}};
    motion.shift = toCentre - motion.turn(fromCentre);
    return motion;
}

float separation(const Motion& a, const Motion& b, const std::vector<Point3f>& points)
{
    const size_t count = std::min<size_t>(points.size(), 16);
    float sum = 0;
    for (size_t i = 0; i < count; i++)
    {
        const Point3f& point = points[i * points.size() / count];
        sum += squared(a(point) - b(point));
    }
    return std::sqrt(sum / static_cast<float>(count));
}

} // namespace cv::incidence
