// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_MOTION_HPP
#define OPENCV_INCIDENCE_REGISTRATION_MOTION_HPP

#include "opencv2/core.hpp"

#include <array>
#include <vector>

namespace cv::incidence {

// A rigid motion. Plane data lies at z = 0 and turns about the z axis.
template <class Real>
struct RigidMotion
{
    Matx<Real, 3, 3> rotation = Matx<Real, 3, 3>::eye();
    Point3_<Real> shift;

    Point3_<Real> turn(const Point3_<Real>& p) const
    {
        const Real* r = rotation.val;
        return {r[0] * p.x + r[1] * p.y + r[2] * p.z, r[3] * p.x + r[4] * p.y + r[5] * p.z,
                r[6] * p.x + r[7] * p.y + r[8] * p.z};
    }

    Point3_<Real> operator()(const Point3_<Real>& p) const { return turn(p) + shift; }

    RigidMotion inverse() const
    {
        RigidMotion back{rotation.t(), {}};
        back.shift = -back.turn(shift);
        return back;
    }

    RigidMotion after(const RigidMotion& first) const
    {
        return {rotation * first.rotation, (*this)(first.shift)};
    }

    template <class Other>
    RigidMotion<Other> as() const
    {
        return {rotation, shift};
    }
};

using Motion = RigidMotion<float>;
using Triangle = std::array<Point3f, 3>;

inline float squared(float x)
{
    return x * x;
}

inline float squared(const Point3f& p)
{
    return p.dot(p);
}

inline Point3f unit(const Point3f& p)
{
    return p * (1 / std::sqrt(squared(p) + FLT_MIN));
}

// The motion from a triangle's own coordinates to the world's. The motion between two congruent
// triangles is frameOf(to).after(frameOf(from).inverse()).
inline Motion frameOf(const Triangle& t)
{
    const Point3f x = unit(t[1] - t[0]);
    const Point3f z = unit(x.cross(t[2] - t[0]));
    const Point3f y = z.cross(x);
    return {{x.x, y.x, z.x, x.y, y.y, z.y, x.z, y.z, z.z}, (t[0] + t[1] + t[2]) * (1.f / 3)};
}

// The same for a segment in the plane.
inline Motion frameOf(const Point3f& a, const Point3f& b)
{
    const Point3f x = unit(b - a);
    return {{x.x, -x.y, 0, x.y, x.x, 0, 0, 0, 1}, (a + b) * 0.5f};
}

// The rotation, never a reflection, that is nearest to a matrix.
Matx33d nearestRotation(const Matx33d& matrix, int dims);

// The motion that takes `from` to `to` with the least squared error.
RigidMotion<double> fitMotion(const std::vector<Point3d>& from, const std::vector<Point3d>& to,
                              int dims);

// The root mean square distance between where two motions put a few of the points.
float separation(const Motion& a, const Motion& b, const std::vector<Point3f>& points);

} // namespace cv::incidence

#endif
