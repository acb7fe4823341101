// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The code of the tutorial "Faint shapes".

#include <opencv2/incidence.hpp>

#include <cmath>
#include <iostream>
#include <vector>

static bool findTrack(cv::RNG& rng)
{
    //! [points]
    std::vector<cv::Point2d> points(50000);
    rng.fill(points, cv::RNG::UNIFORM, 0, 1000);
    for (int i = 0; i < 120; ++i)
        points[i].y = 0.4 * points[i].x + 200 + rng.gaussian(0.03);
    //! [points]

    //! [sweep]
    using namespace cv::incidence;
    const SweepResult found = sweepShapes(points, SHAPE_LINE_2D);
    for (int i = 0; i < found.shapes.rows; ++i)
        std::cout << found.shapes.row(i) << " has " << found.counts.at<int>(i) << " points within "
                  << found.tolerances.at<double>(i) << ", and scores " << found.scores.at<double>(i)
                  << '\n';
    //! [sweep]

    //! [limits]
    SweepParams params;
    params.eps = 0.1;
    params.axis = cv::Vec3d(0, 1, 0); // normals within 30 degrees of the y axis
    params.axisAngle = CV_PI / 6;
    params.maxShapes = 1;
    const SweepResult level = sweepShapes(points, SHAPE_LINE_2D, cv::noArray(), params);
    //! [limits]

    return found.shapes.rows == 1 && level.shapes.rows == 1 && level.counts.at<int>(0) >= 110;
}

static bool findStreak(cv::RNG& rng)
{
    cv::Mat_<float> image(256, 256);
    rng.fill(image, cv::RNG::NORMAL, 100, 10);
    for (int x = 0; x < image.cols; ++x)
        image(50 + x / 2, x) += 10;

    //! [image]
    std::vector<cv::Point> pixels;
    for (int y = 0; y < image.rows; ++y)
        for (int x = 0; x < image.cols; ++x)
            pixels.emplace_back(x, y);
    const cv::Mat weights = image - cv::mean(image);
    const cv::incidence::SweepResult streaks =
        cv::incidence::sweepShapes(pixels, cv::incidence::SHAPE_LINE_2D, weights);
    //! [image]

    std::cout << "streaks: " << streaks.shapes << '\n';
    return streaks.shapes.rows == 1 &&
           std::abs(streaks.shapes.at<double>(0) / streaks.shapes.at<double>(1) + 0.5) < 0.01;
}

int main()
{
    cv::RNG rng(1);
    return findTrack(rng) && findStreak(rng) ? 0 : 1;
}
