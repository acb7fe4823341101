// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_EPIPOLAR_PICTURE_HPP
#define INCIDENCE_SAMPLES_EPIPOLAR_PICTURE_HPP

#include <opencv2/core.hpp>

#include <array>
#include <vector>

namespace samples {

// Two BGR images side by side, or two blank panels if they are empty. A match `x1 y1 x2 y2` has one
// colour in both; a few, spread over the image, are ringed, and get their epipolar lines unless
// F is empty. On blank panels outliers are grey.
cv::Mat drawEpipolar(const std::array<cv::Mat, 2>& images, const cv::Mat& F,
                     const std::vector<cv::Vec4d>& matches, const std::vector<cv::Vec4d>& outliers);

} // namespace samples

#endif
