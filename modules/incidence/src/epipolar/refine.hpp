// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_REFINE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_REFINE_HPP

#include "epipolar/models/model.hpp"

namespace cv::incidence::epipolar {

// A match at Sampson distance d adds 1 / sqrt(1 + (d / scale)^2) to the support of a matrix, less
// the value at `reach`, and nothing beyond. The errors of real keypoints have long tails, so a
// match a few eps away still pulls a little.
struct RobustLoss
{
    double scale;
    double reach;
};

// The loss by which matrices are compared and finally refined.
RobustLoss fineLoss(double eps);

// What each match adds, times its weight; nothing if it is behind a camera.
std::vector<double> gainsOf(const Model& model, const Matx33d& M, Matches matches,
                            const RobustLoss& loss);

// The sum of what the matches in front of the cameras add, each times its weight.
double supportOf(const Model& model, const Matx33d& M, const Matches& matches,
                 const RobustLoss& loss);

// Raises that support by Levenberg-Marquardt steps, on a few hundred of the matches at most.
Matx33d refine(const Model& model, const Matx33d& M, const Matches& matches, const RobustLoss& loss,
               int maxSteps);

// From the matrix of a minimal sample to the best one near it.
Matx33d optimizeLocally(const Model& model, const Matx33d& M, const Matches& matches, double eps);

// The tolerance that the noise of the matches near M calls for, if that is above eps, or else eps.
double toleranceFor(const Model& model, Matx33d M, const Matches& matches, double eps);

// The final refinement. A wrong match far along its epipolar line can bend a matrix until it fits,
// and no residual shows it, so matches that alone decide much of their own fit lose weight.
Matx33d polish(const Model& model, const Matx33d& M, const Matches& matches, double eps);

} // namespace cv::incidence::epipolar

#endif
