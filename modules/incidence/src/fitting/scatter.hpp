// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SCATTER_HPP
#define OPENCV_INCIDENCE_FITTING_SCATTER_HPP

#include "fitting/contrast.hpp"

namespace cv::incidence::fitting {

struct ScatterLimits
{
    int models;     // the most to find
    double inliers; // below which a model is not sought; one of half as many is not even kept
    int samples;    // the most to draw
};

// Finds shapes of one kind whose points need not be connected, best first, and takes their inliers.
//
// The search counts each batch of hypotheses at a ladder of tolerances. Those that hold far more
// points than the next wider band suggests are optimised. The best of them is accepted once so many
// samples are drawn that a better one is unlikely to have been missed.
ConsensusReport findScattered(const Task& task, const ShapeKind& kind, Field& field,
                              const ScatterLimits& limits, std::vector<Candidate>& models);

} // namespace cv::incidence::fitting

#endif
