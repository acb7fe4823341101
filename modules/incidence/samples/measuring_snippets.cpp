// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include <opencv2/imgproc.hpp>
#include <opencv2/incidence.hpp>

#include <cmath>
#include <iostream>

using namespace cv;

// A backlit plate whose two holes are 12 and 60 pixels wide and 150 apart, under a clamp.
static Mat photograph(int shift)
{
    const int zoom = 8;
    Mat fine(200 * zoom, 320 * zoom, CV_8U, Scalar(40)), image;
    circle(fine, Point(80 * zoom + shift, 100 * zoom), 6 * zoom, Scalar(220), FILLED);
    circle(fine, Point(230 * zoom + shift, 100 * zoom), 30 * zoom, Scalar(220), FILLED);
    circle(fine, Point(270 * zoom, 70 * zoom), 25 * zoom, Scalar(130), FILLED);
    resize(fine, image, Size(320, 200), 0, 0, INTER_AREA);
    GaussianBlur(image, image, Size(), 1);
    Mat noise(image.size(), CV_8U);
    randn(noise, 10, 2);
    return image + noise;
}

int main()
{
    const Mat image = photograph(0), nextFrame = photograph(19);

    //! [find]
    Mat mask(image.size(), CV_8U, Scalar(255));
    circle(mask, Point(270, 70), 28, Scalar(0), FILLED); // the clamp

    incidence::FitParams params;
    params.polarity = 1; // holes are bright
    const incidence::FitResult holes = incidence::fitImage(image, incidence::SHAPE_CIRCLE_2D,
                                                           params, incidence::EdgeParams(), mask);
    //! [find]
    if (holes.models.rows != 2)
        return 1;

    //! [errors]
    const Mat_<double> rows = holes.models, sigmas = holes.sigmas; // cx cy r
    for (int k = 0; k < rows.rows; k++)
        std::cout << "diameter " << 2 * rows(k, 2) << " +- " << 2 * sigmas(k, 2) << ", from "
                  << 100 * holes.coverage.at<double>(k) << "% of its rim\n";
    const double spacing = std::abs(rows(0, 0) - rows(1, 0));
    std::cout << "spacing " << spacing << " +- " << std::hypot(sigmas(0, 0), sigmas(1, 0)) << "\n";
    //! [errors]

    //! [gauge]
    const incidence::FitResult bore = incidence::measureShape(nextFrame, incidence::SHAPE_CIRCLE_2D,
                                                              holes.models.row(0), 5, params, mask);
    if (bore.models.empty())
        std::cout << "the bore is missing\n";
    else
        std::cout << "now at " << bore.models << " +- " << bore.sigmas << "\n";
    //! [gauge]

    const bool right = std::abs(spacing - 150) < 0.1 && std::abs(rows(1, 2) - 6) < 0.1;
    return right && !bore.models.empty() ? 0 : 1;
}
