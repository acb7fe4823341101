// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SCENE_HPP
#define OPENCV_INCIDENCE_FITTING_SCENE_HPP

#include "fitting/point_store.hpp"
#include "fitting/shape.hpp"
#include "opencv2/incidence/fitting.hpp"

#include <numeric>

namespace cv::incidence::fitting {

// The points of one fit, the limits on its shapes, and which points earlier models have taken.
template <class Shape>
struct Scene
{
    using Point = typename Shape::Point;

    Scene(const PointStore<Shape::DIM>& points, const FitParams& params)
        : store(points), maxMisalignment(square(std::sin(params.maxAngle)) + 1e-12),
          taken(points.size()), free(points.size())
    {
        std::iota(free.begin(), free.end(), 0);
        radii.low = std::max(params.minRadius / store.unit, 2.0);
        radii.high = params.maxRadius > 0 ? params.maxRadius / store.unit
                                          : std::max(radii.low, store.diagonal);
        if (!store.oriented())
            chanceAligned = 1;
        else if (Shape::DIM == 2)
            chanceAligned = params.maxAngle / (CV_PI / 2);
        else
            chanceAligned =
                Shape::CODIM == 1 ? 1 - std::cos(params.maxAngle) : std::sin(params.maxAngle);
    }

    // 2D points with normals are taken for the edges of an image.
    bool holdsEdges() const { return Shape::DIM == 2 && store.oriented(); }

    bool aligned(const Shape& shape, int i) const
    {
        return !store.oriented() ||
               shape.misalignment(store.points[i], store.normals[i]) <= maxMisalignment;
    }

    std::array<Point, Shape::SAMPLE> pointsOf(const std::array<int, Shape::SAMPLE>& sample) const
    {
        std::array<Point, Shape::SAMPLE> points;
        for (int k = 0; k < Shape::SAMPLE; k++)
            points[k] = store.points[sample[k]];
        return points;
    }

    template <class Indices>
    bool anyTaken(const Indices& indices) const
    {
        return std::any_of(indices.begin(), indices.end(), [this](int i) { return taken[i]; });
    }

    void take(const std::vector<int>& indices)
    {
        for (const int i : indices)
            taken[i] = 1;
    }

    void eraseTaken(std::vector<int>& indices) const
    {
        indices.erase(
            std::remove_if(indices.begin(), indices.end(), [this](int i) { return taken[i]; }),
            indices.end());
    }

    void updateFree() { eraseTaken(free); }

    const PointStore<Shape::DIM>& store;
    RadiusLimits radii;
    double maxMisalignment;
    double chanceAligned; // that a random normal agrees with a shape
    std::vector<uchar> taken;
    std::vector<int> free; // ascending; the points not taken, as of the last updateFree()
};

} // namespace cv::incidence::fitting

#endif
