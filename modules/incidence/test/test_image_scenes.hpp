// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TEST_IMAGE_SCENES_HPP
#define OPENCV_INCIDENCE_TEST_IMAGE_SCENES_HPP

#include "test_precomp.hpp"

#include <algorithm>
#include <vector>

namespace opencv_test {
namespace image_scenes {

using Ends = std::pair<Point2d, Point2d>;

// Paints an ellipse `cx cy a b angle` with an exact, soft rim.
inline void paintEllipse(Mat_<float>& image, const Vec<double, 5>& e, float grey)
{
    const Point2d major(std::cos(e[4]), std::sin(e[4])), centre(e[0], e[1]);
    const Point2d reach = Point2d(1, 1) * (std::max(e[2], e[3]) + 3);
    const Rect box =
        Rect(Point(centre - reach), Point(centre + reach)) & Rect(Point(), image.size());
    for (int y = box.y; y < box.br().y; y++)
        for (int x = box.x; x < box.br().x; x++)
        {
            const Point2d p = Point2d(x, y) - centre;
            const Point2d turn(major.dot(p) / e[2], major.cross(p) / e[3]);
            const double size = cv::norm(turn), slope = std::hypot(turn.x / e[2], turn.y / e[3]);
            const double cover = size > 0 ? 0.5 - (size - 1) * size / slope : 1;
            image(y, x) += (grey - image(y, x)) * static_cast<float>(std::clamp(cover, 0.0, 1.0));
        }
}

inline Mat_<float> discs(Size size, const std::vector<Vec3d>& circles)
{
    Mat_<float> image(size, 50);
    for (const Vec3d& c : circles)
        paintEllipse(image, {c[0], c[1], c[2], c[2], 0}, 200);
    return image;
}

// What a camera makes of a drawing.
inline Mat photo(const Mat& drawing, RNG& rng, double blur = 0.7, double noise = 2)
{
    Mat image, grain(drawing.size(), CV_32FC(drawing.channels()));
    drawing.convertTo(image, CV_32F);
    cv::GaussianBlur(image, image, Size(), blur);
    rng.fill(grain, RNG::NORMAL, Scalar::all(0), Scalar::all(noise));
    Mat(image + grain).convertTo(image, CV_8U);
    return image;
}

inline std::vector<Point> regularPolygon(int corners, const Point2d& centre, double radius,
                                         double turn)
{
    std::vector<Point> points;
    for (int k = 0; k < corners; k++)
    {
        const double angle = turn + 2 * CV_PI * k / corners;
        points.emplace_back(centre + radius * Point2d(std::cos(angle), std::sin(angle)));
    }
    return points;
}

inline FitResult fitAll(const Mat& image, int shapeType, FitParams params = FitParams())
{
    params.maxModels = 1000;
    return cv::incidence::fitImage(image, shapeType, params);
}

// Succeeds if there are as many models as truths, and each truth is near one.
template <class Truth, class Error>
testing::AssertionResult areJust(const Mat& models, const std::vector<Truth>& truths,
                                 double tolerance, Error error)
{
    size_t found = 0;
    for (const Truth& truth : truths)
    {
        double least = DBL_MAX;
        for (int k = 0; k < models.rows; k++)
            least = std::min(least, error(models.ptr<double>(k), truth));
        found += least <= tolerance;
    }
    if (found == truths.size() && static_cast<size_t>(models.rows) == found)
        return testing::AssertionSuccess();
    return testing::AssertionFailure() << found << " of " << truths.size() << " in " << models;
}

inline testing::AssertionResult hasCircles(const Mat& image, const std::vector<Vec3d>& circles,
                                           double tolerance, const FitParams& params = FitParams())
{
    return areJust(
        fitAll(image, SHAPE_CIRCLE_2D, params).models, circles, tolerance,
        [](const double* row, const Vec3d& c) { return cv::norm(Vec3d(row) - c, NORM_INF); });
}

inline testing::AssertionResult hasLines(const Mat& image, const std::vector<Ends>& lines,
                                         double tolerance, const FitParams& params = FitParams())
{
    return areJust(fitAll(image, SHAPE_LINE_2D, params).models, lines, tolerance,
                   [](const double* row, const Ends& ends) {
                       const Point2d normal(row[0], row[1]);
                       return std::max(std::abs(normal.dot(ends.first) + row[2]),
                                       std::abs(normal.dot(ends.second) + row[2]));
                   });
}

} // namespace image_scenes
} // namespace opencv_test

#endif
