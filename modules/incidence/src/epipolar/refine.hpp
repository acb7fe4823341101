// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_REFINE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_REFINE_HPP

#include "epipolar/geometry.hpp"

namespace cv::incidence {

// A match at Sampson distance d adds 1 / sqrt(1 + (d / scale)^2) to the support of a matrix, less
// the value at `reach`, and nothing beyond. The errors of real keypoints have long tails, so a
// match a few eps away still pulls a little.
struct RobustLoss
{
    double scale;
    double reach;
};

// The loss by which matrices are compared and finally refined.
inline RobustLoss fineLoss(double eps)
{
    return {0.6 * eps, 5 * eps};
}

// The sum of what the matches add, each times its weight.
double supportOf(const Matx33d& F, const std::vector<Match>& matches, const RobustLoss& loss);

// Raises that support by Levenberg-Marquardt steps among the matrices of rank 2 and unit norm.
Matx33d refineFundamental(const Matx33d& F, const std::vector<Match>& matches,
                          const RobustLoss& loss, int maxSteps);

// A wrong match far along its epipolar line can bend a matrix until it fits, and no residual shows
// it. This lowers the weights of the matches that alone decide much of their own fit.
void limitLeverage(const Matx33d& F, std::vector<Match>& matches, const RobustLoss& loss);

// The final refinement, with limited leverage.
Matx33d polish(const Matx33d& F, std::vector<Match> matches, double eps);

} // namespace cv::incidence

#endif
