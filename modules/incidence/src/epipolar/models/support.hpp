// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_MODELS_SUPPORT_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_MODELS_SUPPORT_HPP

#include "epipolar/models/model.hpp"

namespace cv::incidence::epipolar {

// Ranks a batch of matrices by their weighted support among the matches within `reach`.
class BatchSupport
{
public:
    BatchSupport(const Model& kind, const Matches& matches, double reach);

    void score(const std::vector<Matx33d>& batch, std::vector<double>& scores) const;

private:
    const Model& model;
    std::vector<Vec<float, 5>> rows;
    float sampsonReach;
};

} // namespace cv::incidence::epipolar

#endif
