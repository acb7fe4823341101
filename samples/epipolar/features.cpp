// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "features.hpp"

#include <opencv2/features2d.hpp>

namespace samples {

Features detectFeatures(const cv::Mat& grey, int count)
{
    // At half of SIFT's usual contrast a dull wall still gives keypoints. Many are weak, but the
    // epipolar band leaves each only a few rivals.
    Features features;
    cv::SIFT::create(count, 3, 0.02)
        ->detectAndCompute(grey, cv::noArray(), features.keypoints, features.descriptors);

    // The Euclidean distance of these is the Hellinger distance of the histograms.
    for (int i = 0; i < features.descriptors.rows; i++)
    {
        cv::Mat row = features.descriptors.row(i);
        cv::normalize(row, row, 1, 0, cv::NORM_L1);
        cv::sqrt(row, row);
    }
    return features;
}

} // namespace samples
