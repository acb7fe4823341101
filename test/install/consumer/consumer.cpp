// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A user's application: it tells which of three slopes its points have.

#include <opencv2/incidence.hpp>

#include <algorithm>
#include <iostream>
#include <vector>

int main()
{
    const std::vector<cv::Point2d> points = {{1, 2}, {2, 4}, {3, 3}};
    const std::vector<cv::Vec3d> lines = {{0, -1, 0}, {1, -1, 0}, {2, -1, 0}};
    std::vector<int> counts;
    cv::incidence::countIncidences(points, lines, cv::incidence::SHAPE_LINE_2D, 0.1, counts);
    std::cout << "slope " << std::max_element(counts.begin(), counts.end()) - counts.begin()
              << '\n';
}
