// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "features.hpp"

#include <opencv2/features2d.hpp>
#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <cmath>

namespace samples {

Features detectFeatures(const cv::Mat& grey, int count)
{
    // SIFT's time and memory, 250 bytes a pixel, go by the area, and 100 pixels yield a keypoint.
    Features features;
    const double pixels = std::clamp(100.0 * count, 0.8e6, 16e6);
    features.scale = std::min(1.0, std::sqrt(pixels / static_cast<double>(grey.total())));
    const cv::Size size(std::max(1, cvRound(grey.cols * features.scale)),
                        std::max(1, cvRound(grey.rows * features.scale)));
    cv::Mat reduced;
    cv::resize(grey, reduced, size, 0, 0, cv::INTER_AREA);

    // With less contrast and blur than is usual, a dull wall still gives keypoints. Many are weak,
    // but the epipolar band leaves each only a few rivals.
    cv::SIFT::create(count, 3, 0.03, 10, 1.3)
        ->detectAndCompute(reduced, cv::noArray(), features.keypoints, features.descriptors);
    // SIFT puts the image's corner at -0.25, as it starts by doubling the image; we put it at -0.5.
    for (cv::KeyPoint& keypoint : features.keypoints)
        keypoint.pt = cv::Point2d((keypoint.pt.x + 0.25) * grey.cols / size.width - 0.5,
                                  (keypoint.pt.y + 0.25) * grey.rows / size.height - 0.5);

    // RootSIFT: the Euclidean distance of these is the Hellinger distance of the histograms.
    for (int i = 0; i < features.descriptors.rows; i++)
    {
        cv::Mat row = features.descriptors.row(i);
        cv::normalize(row, row, 1, 0, cv::NORM_L1);
        cv::sqrt(row, row);
    }
    return features;
}

} // namespace samples
