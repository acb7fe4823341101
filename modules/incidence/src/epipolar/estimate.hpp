// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_ESTIMATE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_ESTIMATE_HPP

#include "epipolar/verdict.hpp"

// What the estimators from matches and from keypoints share.
namespace cv::incidence::epipolar {

// In the model's frame.
struct Estimate
{
    Matx33d matrix;
    Matches inliers;
};

// Checks the parameters.
ConsensusOptions consensusOptionsOf(const TwoViewParams& params, double eps);

// Starts the report. It has a refusal if the result is empty.
std::vector<Matx33d> proposeMatrices(const Task& task, int given, int count, TwoViewReport& report);

// Passes the verdict on the best of the hypotheses, once refined to M, and puts it in the report.
// The inliers are left to setInliers.
std::optional<Estimate> conclude(const Task& task, const Matx33d& M,
                                 const std::vector<Matx33d>& rivals, TwoViewReport& report);

// Keeps those of the matches, in the frame, that fit the estimate, and reports them.
void setInliers(const Model& model, const Matches& matches, double eps, Estimate& estimate,
                TwoViewReport& report);

// An empty matrix for no estimate.
inline Mat inPixels(const Model& model, const std::optional<Estimate>& estimate)
{
    return estimate ? Mat(model.toPixels(estimate->matrix)) : Mat();
}

} // namespace cv::incidence::epipolar

#endif
