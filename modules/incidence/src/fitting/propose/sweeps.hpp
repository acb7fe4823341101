// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_PROPOSE_SWEEPS_HPP
#define OPENCV_INCIDENCE_FITTING_PROPOSE_SWEEPS_HPP

#include "fitting/propose/windows.hpp"

namespace cv::incidence::fitting {

// Offers the shapes that stand out when all are counted among the free points. They may be far too
// faint for any number of samples.
void offerSweptShapes(Settler& settler, Windows& windows);

} // namespace cv::incidence::fitting

#endif
