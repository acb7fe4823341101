// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "picture.hpp"

#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <cmath>

namespace samples {
namespace {

constexpr int HEIGHT = 720, MAX_WIDTH = 1280, LINES = 12;
constexpr int SHIFT = 4; // bits of a pixel that the drawing functions get

cv::Point2d pointOf(const cv::Vec4d& match, int side)
{
    return {match[2 * side], match[2 * side + 1]};
}

// One image's half of the picture.
class Panel
{
public:
    explicit Panel(const cv::Mat& image)
    {
        fit(cv::Rect2d(-0.5, -0.5, image.cols, image.rows));
        cv::Mat resized;
        cv::resize(image, resized, size(), 0, 0, scale < 1 ? cv::INTER_AREA : cv::INTER_LINEAR);
        resized.convertTo(canvas(cv::Rect({}, size())), CV_8U,
                          0.75); // dimmed, to set off the marks
    }

    explicit Panel(const std::vector<cv::Point2d>& points)
    {
        cv::Point2d low = points.empty() ? cv::Point2d() : points[0], high = low;
        for (const cv::Point2d& point : points)
        {
            low = {std::min(low.x, point.x), std::min(low.y, point.y)};
            high = {std::max(high.x, point.x), std::max(high.y, point.y)};
        }
        const double extent = std::max(high.x - low.x, high.y - low.y);
        const double margin = extent > 0 ? 0.04 * extent : 1;
        fit(cv::Rect2d(low - cv::Point2d(margin, margin), high + cv::Point2d(margin, margin)));
    }

    void circle(const cv::Point2d& centre, double radius, const cv::Scalar& color, int thickness)
    {
        cv::circle(canvas, fixed(toCanvas(centre)), cvRound(radius * (1 << SHIFT)), color,
                   thickness, cv::LINE_AA, SHIFT);
    }

    // The line a x + b y + c = 0, which passes close to a point of the panel.
    void line(const cv::Vec3d& abc, const cv::Point2d& nearby, const cv::Scalar& color)
    {
        const double length = std::hypot(abc[0], abc[1]);
        const cv::Point2d normal(abc[0] / length, abc[1] / length);
        const cv::Point2d foot = toCanvas(nearby - normal * (normal.dot(nearby) + abc[2] / length));
        const cv::Point2d along = cv::Point2d(-normal.y, normal.x) * (HEIGHT + MAX_WIDTH);
        if (cv::norm(foot) < HEIGHT + MAX_WIDTH) // the epipole's own line is NaN
            cv::line(canvas, fixed(foot - along), fixed(foot + along), color, 1, cv::LINE_AA,
                     SHIFT);
    }

    // Hue runs from left to right and pales downwards, so a wrong match stands out in the other
    // panel.
    cv::Scalar colorAt(const cv::Point2d& point) const
    {
        const cv::Point2d place = toCanvas(point);
        cv::Mat_<cv::Vec3b> color(
            1, 1, cv::Vec3d(150 * place.x / canvas.cols, 255 - 110 * place.y / HEIGHT, 255));
        cv::cvtColor(color, color, cv::COLOR_HSV2BGR);
        return cv::Scalar(color(0));
    }

    cv::Mat canvas;

private:
    void fit(const cv::Rect2d& shown)
    {
        area = shown;
        scale = std::min(HEIGHT / area.height, MAX_WIDTH / area.width);
        canvas = cv::Mat(HEIGHT, size().width, CV_8UC3, cv::Scalar::all(24));
    }
    cv::Size size() const
    {
        return {std::clamp(cvRound(area.width * scale), 1, MAX_WIDTH),
                std::clamp(cvRound(area.height * scale), 1, HEIGHT)};
    }
    cv::Point2d toCanvas(const cv::Point2d& point) const
    {
        return (point - area.tl()) * scale - cv::Point2d(0.5, 0.5);
    }
    static cv::Point fixed(const cv::Point2d& point) { return point * (1 << SHIFT); }

    cv::Rect2d area;
    double scale = 1;
};

// Each is the match farthest from those before it, in the first image.
std::vector<cv::Vec4d> spreadOut(const std::vector<cv::Vec4d>& matches)
{
    std::vector<cv::Vec4d> chosen;
    std::vector<double> gaps(matches.size(), DBL_MAX);
    while (chosen.size() < std::min<size_t>(LINES, matches.size()))
    {
        chosen.push_back(matches[std::max_element(gaps.begin(), gaps.end()) - gaps.begin()]);
        for (size_t i = 0; i < matches.size(); i++)
            gaps[i] =
                std::min(gaps[i], cv::norm(pointOf(matches[i], 0) - pointOf(chosen.back(), 0)));
    }
    return chosen;
}

Panel panelOf(const cv::Mat& image, int side, const std::vector<cv::Vec4d>& matches,
              const std::vector<cv::Vec4d>& outliers)
{
    if (!image.empty())
        return Panel(image);
    std::vector<cv::Point2d> points, strays;
    for (const cv::Vec4d& match : matches)
        points.push_back(pointOf(match, side));
    for (const cv::Vec4d& match : outliers)
        if (const cv::Point2d point = pointOf(match, side); std::isfinite(point.x + point.y))
            strays.push_back(point);
    points.insert(points.end(), strays.begin(), strays.end());
    Panel panel(points);
    for (const cv::Point2d& stray : strays)
        panel.circle(stray, 1.5, cv::Scalar::all(100), cv::FILLED);
    return panel;
}

} // namespace

cv::Mat drawEpipolar(const std::array<cv::Mat, 2>& images, const cv::Mat& F,
                     const std::vector<cv::Vec4d>& matches, const std::vector<cv::Vec4d>& outliers)
{
    Panel panels[] = {panelOf(images[0], 0, matches, outliers),
                      panelOf(images[1], 1, matches, outliers)};
    for (const cv::Vec4d& match : matches)
    {
        const cv::Scalar color = panels[0].colorAt(pointOf(match, 0));
        for (int side = 0; side < 2; side++)
            panels[side].circle(pointOf(match, side), 2, color, cv::FILLED);
    }
    for (const cv::Vec4d& match : spreadOut(matches))
    {
        const cv::Scalar color = panels[0].colorAt(pointOf(match, 0));
        const cv::Matx33d matrix = F.empty() ? cv::Matx33d() : cv::Matx33d(F);
        const cv::Vec3d lines[] = {matrix.t() * cv::Vec3d(match[2], match[3], 1),
                                   matrix * cv::Vec3d(match[0], match[1], 1)};
        for (int side = 0; side < 2; side++)
        {
            if (!F.empty())
                panels[side].line(lines[side], pointOf(match, side), color);
            panels[side].circle(pointOf(match, side), 7, color, 2);
        }
    }
    cv::Mat picture;
    cv::hconcat(std::vector{panels[0].canvas, cv::Mat(HEIGHT, 6, CV_8UC3, cv::Scalar::all(255)),
                            panels[1].canvas},
                picture);
    return picture;
}

} // namespace samples
