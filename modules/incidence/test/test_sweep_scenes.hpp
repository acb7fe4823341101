// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TEST_SWEEP_SCENES_HPP
#define OPENCV_INCIDENCE_TEST_SWEEP_SCENES_HPP

// Faint shapes among stray points, for the sweep's tests, perf tests and benchmark.

#include "opencv2/incidence/sweep.hpp"

#include <cmath>

namespace needles {

inline int dimsOf(int type)
{
    return type == cv::incidence::SHAPE_PLANE ? 3 : 2;
}

// Signed. A flat shape's normal has unit length.
inline double distance(int type, const double* shape, const double* point)
{
    if (type == cv::incidence::SHAPE_CIRCLE_2D)
        return std::hypot(point[0] - shape[0], point[1] - shape[1]) - shape[2];
    double sum = shape[dimsOf(type)];
    for (int k = 0; k < dimsOf(type); k++)
        sum += shape[k] * point[k];
    return sum;
}

// In the unit square or cube. If uneven, they are three times as dense on one side.
inline cv::Mat_<double> strays(cv::RNG& rng, int type, int count, bool uneven = false)
{
    cv::Mat_<double> points(count, dimsOf(type));
    for (double& value : points)
        value = rng.uniform(0.0, 1.0);
    for (int i = 0; uneven && i < count; i++)
        points(i, 0) = (std::sqrt(1 + 8 * points(i, 0)) - 1) / 2;
    return points;
}

// A shape whose middle is within `spread` of that of the square or cube.
inline cv::Vec4d randomShape(cv::RNG& rng, int type, double spread = 0.05)
{
    cv::Vec3d centre, normal;
    for (int k = 0; k < dimsOf(type); k++)
    {
        centre[k] = 0.5 + rng.uniform(-spread, spread);
        normal[k] = rng.gaussian(1);
    }
    if (type == cv::incidence::SHAPE_CIRCLE_2D)
        return {centre[0], centre[1], rng.uniform(0.2, 0.4), 0};
    normal = cv::normalize(normal);
    cv::Vec4d shape(normal[0], normal[1], normal[2], 0);
    shape[dimsOf(type)] = -normal.dot(centre);
    return shape;
}

// Points spread evenly over the part of a shape that lies in the square or cube.
inline cv::Mat_<double> pointsOn(cv::RNG& rng, int type, const cv::Vec4d& shape, int count,
                                 double noise)
{
    const int dims = dimsOf(type);
    cv::Mat_<double> points(count, dims);
    for (int i = 0; i < count;)
    {
        cv::Vec3d point;
        if (type == cv::incidence::SHAPE_CIRCLE_2D)
        {
            const double turn = rng.uniform(0.0, 2 * CV_PI);
            point = {shape[0] + shape[2] * std::cos(turn), shape[1] + shape[2] * std::sin(turn), 0};
        }
        else
        {
            for (int k = 0; k < dims; k++)
                point[k] = rng.uniform(-0.1, 1.1);
            const double off = distance(type, shape.val, point.val);
            if (std::abs(off) > 0.1)
                continue;
            for (int k = 0; k < dims; k++)
                point[k] -= off * shape[k];
        }
        bool inside = true;
        for (int k = 0; k < dims; k++)
        {
            inside = inside && point[k] >= 0 && point[k] <= 1;
            points(i, k) = point[k] + rng.gaussian(noise);
        }
        i += inside;
    }
    return points;
}

inline int countWithin(int type, const double* shape, const cv::Mat_<double>& points, double eps)
{
    int count = 0;
    for (int i = 0; i < points.rows; i++)
        count += std::abs(distance(type, shape, points[i])) <= eps;
    return count;
}

// One shape, whose noise is a third of eps.
struct Needle
{
    Needle(cv::RNG& rng, int shapeType, int size, int count, double tolerance, bool uneven = false)
        : type(shapeType), eps(tolerance), shape(randomShape(rng, type)),
          own(pointsOn(rng, type, shape, count, eps / 3)), points(strays(rng, type, size, uneven))
    {
        for (int i = 0; i < count; i++)
            own.row(i).copyTo(points.row(static_cast<int>(static_cast<int64>(i) * size / count)));
    }

    // Whether a row of `shapes` has 80% of the shape's points within eps.
    bool isRow(const cv::Mat& shapes, int row) const
    {
        return row < shapes.rows &&
               countWithin(type, shapes.ptr<double>(row), own, eps) >= 0.8 * own.rows;
    }

    int type;
    double eps;
    cv::Vec4d shape;
    cv::Mat_<double> own, points;
};

} // namespace needles

#endif
