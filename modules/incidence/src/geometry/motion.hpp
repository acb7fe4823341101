// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_MOTION_HPP
#define OPENCV_INCIDENCE_GEOMETRY_MOTION_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence::geometry {

// A rigid motion, which may follow a uniform scaling. Plane data lies at z = 0 and turns about the
// z axis.
template <class Real>
struct RigidMotion
{
    using Point = Vec<Real, 3>;

    Point turn(const Point& p) const
    {
        const Real* r = rotation.val;
        return {r[0] * p[0] + r[1] * p[1] + r[2] * p[2], r[3] * p[0] + r[4] * p[1] + r[5] * p[2],
                r[6] * p[0] + r[7] * p[1] + r[8] * p[2]};
    }

    Point operator()(const Point& p) const { return turn(p) * scale + shift; }

    RigidMotion inverse() const
    {
        RigidMotion back{rotation.t(), {}, 1 / scale};
        back.shift = -back(shift);
        return back;
    }

    RigidMotion after(const RigidMotion& first) const
    {
        return {rotation * first.rotation, (*this)(first.shift), scale * first.scale};
    }

    template <class Other>
    RigidMotion<Other> as() const
    {
        return {rotation, shift, static_cast<Other>(scale)};
    }

    Matx<Real, 3, 3> rotation = Matx<Real, 3, 3>::eye();
    Point shift;
    Real scale = 1;
};

// The factors by which a motion may scale.
struct ScaleRange
{
    bool isFree() const { return low < high; }
    ScaleRange inverse() const { return {1 / high, 1 / low}; }

    double low = 1, high = 1;
};

// crossMatrix(a) * b is a.cross(b).
inline Matx33d crossMatrix(const Vec3d& a)
{
    return {0, -a[2], a[1], a[2], 0, -a[0], -a[1], a[0], 0};
}

// The rotation about a vector by its length in radians.
CV_EXPORTS Matx33d rotationBy(const Vec3d& turn);

// A rotation whose rows complete a unit vector, which is the last of them, to a frame.
CV_EXPORTS Matx33d frameAround(const Vec3d& axis);

// The rotation, never a reflection, that is nearest to a matrix. With `dims` 2 it is about z.
CV_EXPORTS Matx33d nearestRotation(const Matx33d& matrix, int dims = 3);

// The motion that takes `from`, one point or more, to `to` with the least squared error.
CV_EXPORTS RigidMotion<double> fitMotion(const std::vector<Vec3d>& from,
                                         const std::vector<Vec3d>& to, int dims = 3,
                                         ScaleRange scales = {});

} // namespace cv::incidence::geometry

#endif
