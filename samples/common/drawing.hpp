// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_DRAWING_HPP
#define INCIDENCE_SAMPLES_DRAWING_HPP

#include <opencv2/core.hpp>

#include <vector>

namespace samples {

// A strong BGR colour that differs from those of the indices near it.
cv::Scalar modelColor(int index);

// The modelColor of each label, or grey for -1, as N x 1, CV_8UC3.
cv::Mat labelColors(const std::vector<int>& labels);

// A picture with coordinates of its own, for smooth sub-pixel drawing. Shapes may reach any
// distance outside of it.
class Canvas
{
public:
    // A dimmed copy of a CV_8UC3 image, in its pixel coordinates.
    static Canvas overImage(const cv::Mat& image);
    // N x 2 points on white, with y upwards. A label of -1 is grey, any other has its modelColor.
    static Canvas overPoints(const cv::Mat& points, const std::vector<int>& labels);

    void segment(const cv::Point2d& from, const cv::Point2d& to, const cv::Scalar& color);
    // With semi-axes, and the angle of the first in radians.
    void ellipse(const cv::Point2d& centre, double a, double b, double angle,
                 const cv::Scalar& color);

    cv::Mat picture;

private:
    cv::Point2d toPixel(const cv::Point2d& point) const;

    cv::Point2d corner;     // the coordinates of pixel (0, 0)
    cv::Point2d zoom{1, 1}; // pixels to a unit
    int thickness = 1;
};

// A picture of N x 2 or N x 3 points (CV_64F), labelled as for Canvas::overPoints. 3D points are
// shown from two sides, shaded by depth.
cv::Mat drawCloud(const cv::Mat& points, const std::vector<int>& labels);

// The same for an organised cloud, H x W and CV_64FC3, in its own frame: a pixel for each point,
// shaded by the slope of the surface. Holes are black.
cv::Mat drawMap(const cv::Mat& map, const std::vector<int>& labels);

} // namespace samples

#endif
