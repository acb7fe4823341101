// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "features.hpp"

#include <opencv2/features2d.hpp>
#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <cmath>

namespace samples {
namespace {

// SIFT takes 250 bytes a pixel, so a large image is searched in tiles that overlap by a margin.
constexpr int MARGIN = 40;
constexpr double TILE_SIDE = 900, UNTILED_PIXELS = 1.6e6;
// An eighth of SIFT's default. The count keeps the strongest keypoints, so this matters only where
// a dim photo or a small object has too few.
constexpr double LEAST_CONTRAST = 0.005;

// Appends about `count` keypoints from one tile.
void detectInTile(const cv::Mat& image, const cv::Rect& tile, int count, Features& features)
{
    const cv::Rect padded = (tile - cv::Point(MARGIN, MARGIN) + cv::Size(2 * MARGIN, 2 * MARGIN)) &
                            cv::Rect({}, image.size());
    const int paddedCount =
        cv::saturate_cast<int>(std::min(1e9, 1.0 * count * padded.area() / tile.area()));
    std::vector<cv::KeyPoint> keypoints;
    cv::Mat descriptors;
    // With less blur than is usual, a dull wall still gives keypoints. Many are weak, but the
    // epipolar band leaves each only a few rivals.
    cv::SIFT::create(paddedCount, 3, LEAST_CONTRAST, 10, 1.3)
        ->detectAndCompute(image(padded), cv::noArray(), keypoints, descriptors);
    for (int i = 0; i < descriptors.rows; i++)
    {
        keypoints[i].pt += cv::Point2f(padded.tl());
        if (!cv::Rect2f(tile).contains(keypoints[i].pt))
            continue;
        // RootSIFT: the Euclidean distance of these is the Hellinger distance of the histograms.
        cv::Mat row = descriptors.row(i);
        cv::normalize(row, row, 1, 0, cv::NORM_L1);
        cv::sqrt(row, row);
        features.keypoints.push_back(keypoints[i]);
        features.descriptors.push_back(row);
    }
}

// Tile `index` of `count` along a side.
cv::Range spanOf(int index, int count, int length)
{
    return {cvRound(1.0 * index * length / count), cvRound((index + 1.0) * length / count)};
}

} // namespace

Features detectFeatures(const cv::Mat& grey, int count)
{
    // SIFT's time goes by the area, and 100 pixels yield a keypoint.
    Features features;
    const double pixels = std::max(100.0 * count, 0.8e6);
    features.scale = std::min(1.0, std::sqrt(pixels / static_cast<double>(grey.total())));
    const cv::Size size(std::max(1, cvRound(grey.cols * features.scale)),
                        std::max(1, cvRound(grey.rows * features.scale)));
    cv::Mat reduced;
    cv::resize(grey, reduced, size, 0, 0, cv::INTER_AREA);

    const bool tiled = size.area() > UNTILED_PIXELS;
    const int rows = tiled ? cvCeil(size.height / TILE_SIDE) : 1;
    const int columns = tiled ? cvCeil(size.width / TILE_SIDE) : 1;
    for (int i = 0; i < rows * columns; i++)
    {
        const cv::Range x = spanOf(i % columns, columns, size.width),
                        y = spanOf(i / columns, rows, size.height);
        detectInTile(reduced, {x.start, y.start, x.size(), y.size()},
                     std::max(1, count / (rows * columns)), features);
    }

    // SIFT puts the image's corner at -0.25, as it starts by doubling the image; we put it at -0.5.
    for (cv::KeyPoint& keypoint : features.keypoints)
        keypoint.pt = cv::Point2d((keypoint.pt.x + 0.25) * grey.cols / size.width - 0.5,
                                  (keypoint.pt.y + 0.25) * grey.rows / size.height - 0.5);
    return features;
}

} // namespace samples
