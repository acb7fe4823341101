// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_FEATURES_DESCRIPTORS_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_FEATURES_DESCRIPTORS_HPP

#include "opencv2/core.hpp"

namespace cv::incidence::epipolar {

// The descriptors of two images, packed as integers. A cost is a whole number that grows with the
// distance of two descriptors and is the same on every processor.
struct DescriptorPair
{
    // Checks that there is one row for each of the points.
    DescriptorPair(InputArray descriptors1, int points1, InputArray descriptors2, int points2,
                   int normType);

    // The costs from a row of one image to some rows of `table`, the other.
    void measure(const short* query, const Mat_<short>& table, const int* rows, int count,
                 int* costs) const;

    float distanceOf(int cost) const;

    Mat_<short> first, second; // rows are padded with zeros
    bool binary = false;       // a cost counts bits; else it is a sum of squares
    double step = 1;           // the distance of a cost of 1
};

} // namespace cv::incidence::epipolar

#endif
