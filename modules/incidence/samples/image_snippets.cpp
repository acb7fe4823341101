// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include <opencv2/imgproc.hpp>
#include <opencv2/incidence.hpp>

#include <iostream>

using namespace cv;

int main()
{
    Mat image = Mat::zeros(300, 400, CV_8UC3);
    rectangle(image, Rect(40, 50, 150, 200), Scalar::all(255), FILLED);
    circle(image, Point(300, 80), 40, Scalar(0, 0, 255), FILLED, LINE_AA);
    ellipse(image, RotatedRect(Point2f(300, 210), Size2f(120, 60), 30), Scalar(255, 200, 0), FILLED,
            LINE_AA);
    Mat picture = image.clone();

    //! [circles]
    const incidence::FitResult circles = incidence::fitImage(image, incidence::SHAPE_CIRCLE_2D);
    for (int k = 0; k < circles.models.rows; k++)
        std::cout << "cx cy r " << circles.models.row(k) << ", off by "
                  << circles.rmse.at<double>(k) << " pixels\n";
    //! [circles]

    //! [ellipses]
    const incidence::FitResult ellipses = incidence::fitImage(image, incidence::SHAPE_ELLIPSE_2D);
    for (int k = 0; k < ellipses.models.rows; k++)
    {
        const Mat_<float> e = ellipses.models.row(k); // cx cy a b angle
        const float degrees = e(4) * static_cast<float>(180 / CV_PI);
        ellipse(picture, RotatedRect(Point2f(e(0), e(1)), Size2f(2 * e(2), 2 * e(3)), degrees),
                Scalar(0, 255, 0), 2);
    }
    //! [ellipses]

    //! [lines]
    incidence::FitParams params;
    params.minLength = 100;
    const incidence::FitResult lines = incidence::fitImage(image, incidence::SHAPE_LINE_2D, params);
    for (int i = 0; i < lines.segments.rows; i++)
    {
        const Point2d* ends = lines.segments.ptr<Point2d>(i);
        line(picture, ends[0], ends[1], Scalar(0, 0, 255), 2);
    }
    //! [lines]

    return circles.models.rows == 1 && ellipses.models.rows == 2 && lines.models.rows == 4 ? 0 : 1;
}
