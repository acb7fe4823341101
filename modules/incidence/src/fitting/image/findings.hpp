// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_FINDINGS_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_FINDINGS_HPP

#include "fitting/image/edge_map.hpp"
#include "fitting/image/gauge.hpp"

#include <functional>
#include <vector>

namespace cv::incidence::fitting {

// A point that may become an inlier, in the image's pixels.
struct Support
{
    Point2d place;
    Point2f normal;
    int patch; // from 0
};

// The shapes of an image and their inliers, in the image's pixels.
class Findings
{
public:
    Findings(const ShapeKind& shape, const FitParams& options, Size imageSize);

    // Takes a model, with those points as inliers that are within its tolerance, unless the
    // caller's limits rule it out. Its kind is set here, and what the reading gives.
    bool offer(Model model, const Reading& reading, const std::vector<Support>& support);

    bool full() const { return static_cast<int>(models.size()) >= params.maxModels; }

    FitResult result(OutputArray inliers, OutputArray gradients) const;

    const ShapeKind& kind;
    const FitParams& params;
    const double largestRadius;
    std::vector<Model> models;
    Cloud points;
    std::vector<Point2f> normals;
    int hypotheses = 0;
    bool seeksFaint = true; // unless the caller has set a threshold for edges
};

// Throws for a type that no image shows.
const ShapeKind& imageKindOf(int shapeType);

void writePoints(const std::vector<Point2f>& points, OutputArray output);

void findLines(const std::vector<EdgeMap>& levels, Findings& findings);
void findRims(const std::vector<EdgeMap>& levels, Findings& findings);

// Long curves that are too faint or too broken to trace, beside the findings so far. What the sweep
// proposes goes first to `tryOnEdges`, if that is given, with the number of the level that it
// swept.
void findFaint(const std::vector<EdgeMap>& levels, Findings& findings,
               const std::function<void(const std::vector<Curve>&, int)>& tryOnEdges = nullptr);

} // namespace cv::incidence::fitting

#endif
