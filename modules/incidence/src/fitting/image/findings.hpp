// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_FINDINGS_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_FINDINGS_HPP

#include "fitting/image/edge_map.hpp"
#include "fitting/result.hpp"

#include <algorithm>
#include <vector>

namespace cv::incidence::fitting {

// The largest angle between an edge's normal and its model's. The normal of a single pixel is
// rougher than those that FitParams::maxAngle is meant for.
inline double edgeAngle(const FitParams& params)
{
    constexpr double ROUGHER = 1.35;
    return std::min(ROUGHER * params.maxAngle, CV_PI / 2);
}

// The shapes of an image and their inliers, in the image's pixels.
struct Findings
{
    void addInlier(Model& model, int patch, const Point2d& place, const Point2f& normal)
    {
        model.inliers.push_back(static_cast<int>(points.size()));
        model.patches.push_back(patch);
        points.emplace_back(place.x, place.y, 0);
        normals.push_back(normal);
    }

    // Takes the model whose inliers were added last, or forgets them. Returns whether there is
    // room for another.
    bool offer(Model model, const FitParams& params)
    {
        const size_t count = model.inliers.size();
        if (static_cast<int>(count) >= std::max(params.minInliers, model.kind->sample))
            models.push_back(std::move(model));
        else
        {
            points.resize(points.size() - count);
            normals.resize(points.size());
        }
        return static_cast<int>(models.size()) < params.maxModels;
    }

    std::vector<Model> models;
    Cloud points;
    std::vector<Point2f> normals;
    int hypotheses = 0;
};

Findings findLines(const std::vector<EdgeMap>& levels, const FitParams& params);

// Of circleKind() or ellipseKind().
Findings findRims(const std::vector<EdgeMap>& levels, const ShapeKind& kind,
                  const FitParams& params);

} // namespace cv::incidence::fitting

#endif
