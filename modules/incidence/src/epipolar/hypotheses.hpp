// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_HYPOTHESES_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_HYPOTHESES_HPP

#include "consensus/loop.hpp"
#include "epipolar/dominant_plane.hpp"

namespace cv::incidence::epipolar {

// What one estimate works on: distinct, weighted matches that owe nothing to any matrix, in the
// model's frame.
struct Task
{
    const Model& model;
    Matches matches;
    double eps; // the tolerance, which follows the noise
    ConsensusOptions options;
};

struct Hypotheses
{
    std::vector<Matx33d> matrices;         // locally optimised, best first, no two alike
    std::optional<DominantPlane> dominant; // that holds most inliers of the first
    Matches judges;                        // on which they were compared
    ConsensusReport sampling;
};

// Up to `count` matrices. Sets the task's tolerance to what the noise of their inliers calls for.
Hypotheses findHypotheses(Task& task, int count);

} // namespace cv::incidence::epipolar

#endif
