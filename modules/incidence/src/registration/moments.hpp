// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_MOMENTS_HPP
#define OPENCV_INCIDENCE_REGISTRATION_MOMENTS_HPP

#include "registration/cloud.hpp"

namespace cv::incidence {

// The plane through some points; for plane data, the line.
struct LocalPlane
{
    Point3f centre, normal;
    // The share of the variance that is across the plane: 0 if flat, 1 / dims for a ball. It is 1
    // if the points determine no plane.
    float roughness = 1;
};

// Sums over points, from which their plane follows.
struct Moments
{
    double count = 0, x = 0, y = 0, z = 0, xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0;

    void add(const Point3d& p)
    {
        add({1, p.x, p.y, p.z, p.x * p.x, p.x * p.y, p.x * p.z, p.y * p.y, p.y * p.z, p.z * p.z});
    }

    void add(const Moments& m)
    {
        *this = {count + m.count, x + m.x,   y + m.y,   z + m.z,   xx + m.xx,
                 xy + m.xy,       xz + m.xz, yy + m.yy, yz + m.yz, zz + m.zz};
    }

    Point3d mean() const { return Point3d(x, y, z) * (1 / count); }

    LocalPlane plane(int dims) const;
};

struct Neighbourhood
{
    float radius, roughness;
};

// Of the `count` points of the cloud that are nearest to `point`.
Neighbourhood neighbourhoodOf(const Cloud& cloud, const Point3f& point, int count);

} // namespace cv::incidence

#endif
