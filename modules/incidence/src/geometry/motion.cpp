// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/motion.hpp"

#include "geometry/algebra.hpp"

#include <algorithm>
#include <numeric>

namespace cv::incidence::geometry {
namespace {

// Of the unit quaternion (w, v).
Matx33d rotationOf(double w, const Vec3d& v)
{
    const Matx33d cross = crossMatrix(v);
    return Matx33d::eye() + (cross * w + cross * cross) * 2;
}

} // namespace

Matx33d rotationBy(const Vec3d& turn)
{
    const double angle = norm(turn);
    return angle > 0 ? rotationOf(std::cos(angle / 2), turn * (std::sin(angle / 2) / angle))
                     : Matx33d::eye();
}

Matx33d frameAround(const Vec3d& axis)
{
    const Vec3d helper = std::abs(axis[1]) < std::sqrt(0.5) ? Vec3d(0, 1, 0) : Vec3d(1, 0, 0);
    const Vec3d u = normalize(helper.cross(axis)), v = axis.cross(u);
    return {u[0], u[1], u[2], v[0], v[1], v[2], axis[0], axis[1], axis[2]};
}

Matx33d nearestRotation(const Matx33d& matrix, int dims)
{
    const Matx33d& m = matrix;
    if (dims == 2)
        return rotationBy({0, 0, std::atan2(m(1, 0) - m(0, 1), m(0, 0) + m(1, 1))});
    // trace(R' m) is a quadratic form in R's quaternion (Horn 1987).
    const Vec3d skew(m(2, 1) - m(1, 2), m(0, 2) - m(2, 0), m(1, 0) - m(0, 1));
    Matx44d form;
    form(3, 3) = 2 * trace(m);
    for (int i = 0; i < 3; i++)
    {
        form(3, i) = skew[i];
        for (int j = 0; j <= i; j++)
            form(i, j) = m(i, j) + m(j, i);
    }
    const Vec4d q = symmetricEigen(form).vectors[3];
    return rotationOf(q[3], {q[0], q[1], q[2]});
}

RigidMotion<double> fitMotion(const std::vector<Vec3d>& from, const std::vector<Vec3d>& to,
                              int dims, ScaleRange scales)
{
    const auto count = static_cast<double>(from.size());
    const Vec3d fromCentre = std::accumulate(from.begin(), from.end(), Vec3d()) / count;
    const Vec3d toCentre = std::accumulate(to.begin(), to.end(), Vec3d()) / count;
    Matx33d covariance;
    double spread = 0;
    for (size_t i = 0; i < from.size(); i++)
    {
        const Vec3d offset = from[i] - fromCentre;
        covariance += (to[i] - toCentre) * offset.t();
        spread += offset.dot(offset);
    }
    RigidMotion<double> motion{nearestRotation(covariance, dims), {}};
    motion.scale = std::clamp(spread > 0 ? motion.rotation.dot(covariance) / spread : 1, scales.low,
                              scales.high);
    motion.shift = toCentre - motion(fromCentre);
    return motion;
}

} // namespace cv::incidence::geometry
