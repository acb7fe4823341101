// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/moments.hpp"

namespace cv::incidence {

// There is one of these for every cell, so it does without a general eigensolver. The adjugate of
// the covariance has the normal for its leading eigenvector, which repeated squaring brings out.
LocalPlane Moments::plane(int dims) const
{
    const Point3d m = mean();
    LocalPlane result{m, {}, 1};
    Vec3d a(xx - x * m.x, xy - x * m.y, xz - x * m.z), b(a[1], yy - y * m.y, yz - y * m.z),
        c(a[2], b[2], zz - z * m.z);
    const double variance = a[0] + b[1] + c[2];
    if (!(variance > 0))
        return result;
    if (dims == 2)
        c[2] = variance; // keeps the normal in the plane
    const Vec3d u = b.cross(c), v = c.cross(a), w = a.cross(b);
    const double breadth = u[0] + v[1] + w[2];
    if (!(breadth > 0.02 * variance * variance)) // the points are on a line
        return result;

    Matx33d power = Matx33d(u[0], u[1], u[2], v[0], v[1], v[2], w[0], w[1], w[2]) * (1 / breadth);
    for (int i = 0; i < 3; i++)
        power = power * power;
    int largest = power(1, 1) > power(0, 0) ? 1 : 0;
    largest = power(2, 2) > power(largest, largest) ? 2 : largest;
    const Vec3d normal = normalize(Vec3d(power.val + 3 * largest));
    result.normal = Point3d(normal);
    const double across = normal.dot({a.dot(normal), b.dot(normal), c.dot(normal)});
    result.roughness = static_cast<float>(across / variance);
    return result;
}

Neighbourhood neighbourhoodOf(const Cloud& cloud, const Point3f& point, int count)
{
    const std::vector<int> neighbours = cloud.tree.neighbours(point, count);
    Moments moments;
    for (const int other : neighbours)
        moments.add(Point3d(cloud[other] - point));
    return {std::sqrt(squared(cloud[neighbours.back()] - point)),
            moments.plane(cloud.dims()).roughness};
}

} // namespace cv::incidence
