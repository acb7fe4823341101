// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A user's application: it finds one line among scattered points.

#include <opencv2/incidence.hpp>

#include <iostream>
#include <vector>

int main()
{
    std::vector<cv::Point2d> points(300);
    cv::RNG(1).fill(points, cv::RNG::UNIFORM, 0, 1);
    for (int i = 0; i < 100; ++i)
    {
        points[i].x /= 2;
        points[i].y = 2 * points[i].x;
    }

    cv::incidence::FitParams params;
    params.eps = 0.002;
    const cv::Mat_<double> lines = cv::incidence::fitLines(points, cv::noArray(), params).models;
    for (int i = 0; i < lines.rows; ++i)
        std::cout << "slope " << cvRound(-lines(i, 0) / lines(i, 1)) << '\n';
    return lines.rows == 1 ? 0 : 1;
}
