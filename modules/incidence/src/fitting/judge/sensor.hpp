// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_JUDGE_SENSOR_HPP
#define OPENCV_INCIDENCE_FITTING_JUDGE_SENSOR_HPP

#include "fitting/scene.hpp"

namespace cv::incidence::fitting {

// What the points tell of the instrument that measured them, before any shape is known.

// Rounded coordinates put points exactly on rows and terraces, which would be the most precise
// shapes of all. Moves each such coordinate by up to half its step, at random.
void ditherRounding(Scene& scene);

// Sets the slopes of a map.
void measureSlopes(Scene& scene);

// The noise of a depth camera grows as a power of the depth. Measures it, and sets a map's scales.
void scaleNoiseByDepth(Scene& scene);

} // namespace cv::incidence::fitting

#endif
