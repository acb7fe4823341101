// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TEST_FITTING_SCENES_HPP
#define OPENCV_INCIDENCE_TEST_FITTING_SCENES_HPP

#include "test_precomp.hpp"

namespace opencv_test {
namespace fitting_scenes {

inline int dimensionsOf(int type)
{
    return type == SHAPE_LINE_2D || type == SHAPE_CIRCLE_2D ? 2 : 3;
}

inline FitResult fitShapes(int type, InputArray points, InputArray normals, const FitParams& params)
{
    const auto fits = {fitLines, fitCircles, fitPlanes, fitSpheres, fitLines3D, fitCircles3D};
    return fits.begin()[type](points, normals, params);
}

// Small budgets keep the tests quick under the sanitizers.
inline FitParams withEps(double eps, int maxSamples = 12000)
{
    FitParams params;
    params.eps = eps;
    params.maxSamples = maxSamples;
    return params;
}

// By the definitions, for rows with unit normals and directions. A 2D point has z = 0.
inline double distanceTo(int type, const double* row, const Vec3d& p)
{
    switch (type)
    {
    case SHAPE_LINE_2D:
        return std::abs(row[0] * p[0] + row[1] * p[1] + row[2]);
    case SHAPE_CIRCLE_2D:
        return std::abs(std::hypot(p[0] - row[0], p[1] - row[1]) - row[2]);
    case SHAPE_PLANE:
        return std::abs(Vec3d(row).dot(p) + row[3]);
    case SHAPE_SPHERE:
        return std::abs(cv::norm(p - Vec3d(row)) - row[3]);
    case SHAPE_LINE_3D:
        return cv::norm(Vec3d(row).cross(p - Vec3d(row + 3)));
    default:
        const Vec3d d = p - Vec3d(row), axis(row + 3);
        return std::hypot(cv::norm(axis.cross(d)) - row[6], axis.dot(d));
    }
}

// Noisy points of some shapes of one type, and outliers, around the cube from -1 to 1.
class Scene
{
public:
    Scene(int shapeType, double noise, int seed = 1)
        : type(shapeType), dims(dimensionsOf(shapeType)), sigma(noise), rng(seed * 2654435761ULL)
    {}

    Vec3d randomPoint(double reach = 1)
    {
        Vec3d point;
        for (int axis = 0; axis < dims; axis++)
            point[axis] = rng.uniform(-reach, reach);
        return point;
    }

    Vec3d gaussian(double deviation)
    {
        Vec3d point;
        for (int axis = 0; axis < dims; axis++)
            point[axis] = rng.gaussian(deviation);
        return point;
    }

    Vec3d randomDirection() { return cv::normalize(gaussian(1)); }

    // `size` is a radius, or half a side. `turn` is the share of a circle that is drawn.
    Scene& addShape(int count, const Vec3d& centre, double size, double turn = 1)
    {
        const Vec3d u = randomDirection();
        const Vec3d w = dims == 2 ? Vec3d(0, 0, 1) : cv::normalize(u.cross(randomDirection()));
        return addShape(type, count, centre, u, w.cross(u), size, turn);
    }

    // A shape of any kind, in the frame of the unit vectors u and v.
    Scene& addShape(int kind, int count, const Vec3d& centre, const Vec3d& u, const Vec3d& v,
                    double size, double turn = 1)
    {
        std::vector<Vec3d> exact;
        for (int i = 0; i < count; i++)
        {
            const double s = rng.uniform(-1.0, 1.0), t = rng.uniform(-1.0, 1.0);
            Vec3d offset = u * s, normal = v;
            if (kind == SHAPE_PLANE)
            {
                offset += v * t;
                normal = u.cross(v);
            }
            else if (kind == SHAPE_SPHERE)
                offset = normal = randomDirection();
            else if (kind == SHAPE_CIRCLE_2D || kind == SHAPE_CIRCLE_3D)
                offset = normal = u * std::cos(CV_PI * turn * s) + v * std::sin(CV_PI * turn * s);
            exact.push_back(centre + offset * size);
            add(exact.back() + gaussian(sigma), normal * (t < 0 ? -2 : 0.5));
        }
        if (kind == type)
            truths.push_back(exact);
        return *this;
    }

    Scene& addOutliers(int count)
    {
        for (int i = 0; i < count; i++)
        {
            const Vec3d point = randomPoint();
            add(point, randomDirection());
        }
        return *this;
    }

    void add(const Vec3d& point, const Vec3d& normal)
    {
        points.push_back(Mat(1, dims, CV_64F, Vec3d(point).val));
        normals.push_back(Mat(1, dims, CV_64F, Vec3d(normal).val));
    }

    // Scales and then shifts everything.
    Scene& move(double scale, const Vec3d& shift)
    {
        for (int axis = 0; axis < dims; axis++)
            points.col(axis) = points.col(axis) * scale + shift[axis];
        for (std::vector<Vec3d>& truth : truths)
            for (Vec3d& point : truth)
                point = point * scale + shift;
        return *this;
    }

    Vec3d point(int i) const
    {
        const double* row = points.ptr<double>(i);
        return {row[0], row[1], dims == 3 ? row[2] : 0};
    }

    FitResult fit(const FitParams& params) const
    {
        return fitShapes(type, points, noArray(), params);
    }

    // Succeeds if there are as many models as true shapes, and all of each shape is near a model.
    testing::AssertionResult isExplainedBy(const FitResult& result, double tolerance) const
    {
        if (result.models.rows != static_cast<int>(truths.size()))
            return testing::AssertionFailure() << truths.size() << " shapes, but these models:\n"
                                               << result.models << "\n"
                                               << result.support;
        for (size_t k = 0; k < truths.size(); k++)
        {
            double best = INFINITY;
            for (int row = 0; row < result.models.rows; row++)
            {
                double worst = 0;
                for (const Vec3d& exact : truths[k])
                    worst =
                        std::max(worst, distanceTo(type, result.models.ptr<double>(row), exact));
                best = std::min(best, worst);
            }
            if (best > tolerance)
                return testing::AssertionFailure() << "shape " << k << " is missed by " << best;
        }
        return testing::AssertionSuccess();
    }

    const int type, dims;
    Mat points, normals;

private:
    double sigma;
    RNG rng;
    std::vector<std::vector<Vec3d>> truths;
};

inline bool identical(const Mat& a, const Mat& b)
{
    return a.size() == b.size() && (a.empty() || cv::norm(a, b, NORM_INF) == 0);
}

inline bool identical(const FitResult& a, const FitResult& b)
{
    return identical(a.models, b.models) && identical(a.labels, b.labels) &&
           identical(a.segments, b.segments) && a.samples == b.samples;
}

} // namespace fitting_scenes
} // namespace opencv_test

#endif
