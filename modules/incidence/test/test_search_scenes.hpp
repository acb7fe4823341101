// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TEST_SEARCH_SCENES_HPP
#define OPENCV_INCIDENCE_TEST_SEARCH_SCENES_HPP

// Seeded points and shapes that are hard on a grid or on floats.

#include "test_search_reference.hpp"

namespace opencv_test {

enum class Cloud
{
    UNIFORM,
    CLUSTERED,
    COLLINEAR,
    FLAT,
    DUPLICATES,
    LATTICE, // integers from 0 to 15
    COUNT
};

struct ShapeKind
{
    int type;
    bool congruent;
};

inline std::ostream& operator<<(std::ostream& out, const ShapeKind& kind)
{
    return out << "type " << kind.type << (kind.congruent ? ", congruent" : "");
}

inline std::vector<ShapeKind> allShapeKinds()
{
    return {{SHAPE_LINE_2D, false},    {SHAPE_CIRCLE_2D, false}, {SHAPE_CIRCLE_2D, true},
            {SHAPE_PLANE, false},      {SHAPE_SPHERE, false},    {SHAPE_SPHERE, true},
            {SHAPE_LINE_3D, false},    {SHAPE_CIRCLE_3D, false}, {SHAPE_CIRCLE_3D, true},
            {SHAPE_ELLIPSE_2D, false}, {SHAPE_CYLINDER, false},  {SHAPE_CONE, false}};
}

// About 16 units across.
inline Mat_<double> makeCloud(Cloud cloud, int count, int dims, RNG& rng)
{
    Mat_<double> points(count, dims);
    for (int i = 0; i < count; i++)
    {
        const double along = rng.uniform(0.0, 16.0);
        for (int axis = 0; axis < dims; axis++)
        {
            double& value = points(i, axis) = rng.uniform(0.0, 16.0);
            if (cloud == Cloud::CLUSTERED && i >= 5)
                value = points(i % 5, axis) + rng.gaussian(0.02 + 0.1 * (i % 5));
            else if (cloud == Cloud::COLLINEAR)
                value = along / (axis + 1) + axis;
            else if (cloud == Cloud::FLAT && axis == 1)
                value = 3;
            else if (cloud == Cloud::DUPLICATES && i >= 7)
                value = points(i % 3 == 0 ? i % 7 : 0, axis);
            else if (cloud == Cloud::LATTICE)
                value = std::floor(value);
        }
    }
    return points;
}

// An ellipse with one semi-axis of `radius`, and the other up to 1000 times as long or as short.
// The point lies on it or, for one in eight, at its centre.
inline Mat_<double> ellipseThrough(const Vec3d& point, const Vec3d& normal, double radius, RNG& rng)
{
    const double ratios[] = {1, 0.9, 0.5, 0.3, 2, 1e-2, 1e-3, 1e3};
    const double a = std::max(radius, 1e-30), b = a * ratios[rng.uniform(0, 8)];
    const double angle = std::atan2(normal[1], normal[0]), share = rng.uniform(0, 8) == 0 ? 0 : 1;
    const double along = rng.uniform(0, 3) == 0 ? 0 : rng.uniform(0.0, 2 * CV_PI);
    const double x = share * a * std::cos(along), y = share * b * std::sin(along);
    return Mat(Matx<double, 1, 5>(point[0] - x * std::cos(angle) + y * std::sin(angle),
                                  point[1] - x * std::sin(angle) - y * std::cos(angle), a, b,
                                  angle));
}

// A cone of any half-angle with its apex `radius` from the point, which lies on it or, for one in
// 16 each, on its axis or behind its apex.
inline Mat_<double> coneThrough(const Vec3d& point, const Vec3d& axis, const Vec3d& outward,
                                double radius, RNG& rng)
{
    const double halfAngles[] = {
        1e-7, 1e-3, 0.3, CV_PI / 4, 1, 1.3, CV_PI / 2 - 1e-3, CV_PI / 2 - 1e-7};
    const double halfAngle = halfAngles[rng.uniform(0, 8)];
    const int place = rng.uniform(0, 16);
    const double turn = place < 2 ? place * CV_PI : halfAngle;
    const Vec3d apex =
        point -
        (cv::normalize(axis) * std::cos(turn) + cv::normalize(outward) * std::sin(turn)) * radius;
    return Mat(Matx<double, 1, 7>(axis[0], axis[1], axis[2], apex[0], apex[1], apex[2], halfAngle));
}

// The shape through `point` that has this normal, or this axis, and this radius.
inline Mat_<double> shapeThrough(int type, const Vec3d& point, const Vec3d& normal, double radius,
                                 RNG& rng)
{
    if (type == SHAPE_ELLIPSE_2D)
        return ellipseThrough(point, normal, radius, rng);
    Vec3d outward = normal;
    if (type >= SHAPE_CIRCLE_3D)
        outward = normal.cross(normal[2] == 0 ? Vec3d(0, 0, 1) : Vec3d(1, 0, 0));
    if (type == SHAPE_CONE)
        return coneThrough(point, normal, outward, radius, rng);
    const Vec3d c = point - outward / cv::norm(outward) * radius;
    const std::vector<double> rows[] = {
        {normal[0], normal[1], -normal.dot(point)},
        {c[0], c[1], radius},
        {normal[0], normal[1], normal[2], -normal.dot(point)},
        {c[0], c[1], c[2], radius},
        {normal[0], normal[1], normal[2], point[0], point[1], point[2]},
        {c[0], c[1], c[2], normal[0], normal[1], normal[2], radius},
        {},
        {normal[0], normal[1], normal[2], c[0], c[1], c[2], radius}};
    return Mat(rows[type], true).reshape(1, 1);
}

// Shapes through the points, as RANSAC's are. Among them are axis-parallel, diagonal, parallel and
// concurrent ones, some that miss the data, and radii from 0 to far beyond it. `unit` is 1/16 of
// the points' extent; on the lattice many distances are whole numbers.
inline Mat_<double> makeShapes(const ShapeKind& kind, const Mat_<double>& points, int count,
                               double unit, RNG& rng)
{
    const Vec3d normals[] = {{1, 0, 0}, {0, -1, 0}, {1, 1, 0}, {-1, 1, 1}, {3, 4, 0}, {0, 3, 4}};
    const double radii[] = {0, 1e-3, 1, 2, 5, 5, 5, 10, 13, 1e3, 1e6, 1e10};
    const int dims = dimsOf(kind.type);
    Mat_<double> shapes;
    for (int i = 0; i < count; i++)
    {
        Vec3d point, normal(rng.gaussian(1), rng.gaussian(1), rng.gaussian(1));
        std::copy_n(points[i % 5 == 0 ? 0 : rng.uniform(0, points.rows)], dims, point.val);
        if (i % 3 == 0)
            normal = normals[rng.uniform(0, 6)];
        if (dims == 2)
            normal[2] = 0;
        if (i % 17 == 0)
            point[i % 2] += unit * (i % 3 == 0 ? 1e9 : 40);
        const double radius = kind.congruent ? 5
                              : i % 2        ? rng.uniform(0.0, 10.0)
                                             : radii[rng.uniform(0, 12)];
        shapes.push_back(shapeThrough(kind.type, point, normal * std::ldexp(1.0, i % 21 - 10),
                                      radius * unit, rng));
    }
    return shapes;
}

} // namespace opencv_test

#endif
