// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_EPIPOLAR_FEATURES_HPP
#define INCIDENCE_SAMPLES_EPIPOLAR_FEATURES_HPP

#include <opencv2/core.hpp>

#include <vector>

namespace samples {

struct Features
{
    std::vector<cv::KeyPoint> keypoints;
    cv::Mat descriptors;
    double scale = 1; // at which the image was searched; the keypoints are in its own pixels
};

// Up to about `count` strong SIFT keypoints of a grey image, with RootSIFT descriptors.
Features detectFeatures(const cv::Mat& grey, int count);

} // namespace samples

#endif
