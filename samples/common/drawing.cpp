// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "drawing.hpp"

#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace samples {
namespace {

constexpr int VIEW_SIZE = 900, MARGIN = 20;
constexpr int FRACTION_BITS = 4;
const cv::Scalar WHITE = cv::Scalar::all(255);

cv::Scalar labelColor(int label)
{
    return label < 0 ? cv::Scalar::all(175) : modelColor(label);
}

// The range of a column, without the few far outliers that would shrink the rest to a dot.
cv::Vec2d usualRange(const cv::Mat_<double>& points, int column)
{
    std::vector<double> values;
    for (int i = 0; i < points.rows; i++)
        if (std::isfinite(points(i, column)))
            values.push_back(points(i, column));
    if (values.empty())
        return {};
    const auto ranked = [&values](size_t rank) {
        std::nth_element(values.begin(), values.begin() + rank, values.end());
        return values[rank];
    };
    const size_t last = values.size() - 1, trimmed = (last + 90) / 100;
    const double low = ranked(trimmed), high = ranked(last - trimmed), slack = (high - low) / 2;
    return {std::max(ranked(0), low - slack), std::min(ranked(last), high + slack)};
}

// The place of the first two columns in a picture, with y upwards.
struct Viewport
{
    explicit Viewport(const cv::Mat_<double>& points)
    {
        const cv::Vec2d x = usualRange(points, 0), y = usualRange(points, 1);
        const double side = std::max(x[1] - x[0], y[1] - y[0]);
        zoom = side > 0 ? (VIEW_SIZE - 2 * MARGIN) / side : 1;
        const double half = VIEW_SIZE / 2.0 / zoom;
        corner = {(x[0] + x[1]) / 2 - half, (y[0] + y[1]) / 2 + half};
    }

    cv::Point2d corner;
    double zoom;
};

bool insideView(const cv::Point2d& pixel)
{
    return cv::Rect2d(4, 4, VIEW_SIZE - 8, VIEW_SIZE - 8).contains(pixel);
}

// Dots are the larger, the fewer they are.
int dotRadius(int points)
{
    return points < 5000 ? 3 : points < 40000 ? 2 : 1;
}

// Darkens what lies behind its neighbours, which brings out outlines and slopes without normals.
void shadeByDepth(cv::Mat_<cv::Vec3b>& picture, const cv::Mat_<float>& depth)
{
    cv::Mat_<float> nearest;
    cv::erode(depth, nearest, cv::getStructuringElement(cv::MORPH_CROSS, {5, 5}));
    for (int y = 0; y < picture.rows; y++)
        for (int x = 0; x < picture.cols; x++)
            if (std::isfinite(depth(y, x)))
                picture(y, x) *= 0.55 + 0.45 * std::exp((nearest(y, x) - depth(y, x)) / 8);
}

// Looks down the third column.
cv::Mat drawView(const cv::Mat_<double>& points, const std::vector<int>& labels)
{
    const Viewport view(points);
    cv::Mat_<cv::Vec3b> picture(VIEW_SIZE, VIEW_SIZE, cv::Vec3b::all(255));
    cv::Mat_<float> depth(picture.size(), std::numeric_limits<float>::infinity());
    for (int i = 0; i < points.rows; i++)
    {
        const cv::Point2d pixel((points(i, 0) - view.corner.x) * view.zoom,
                                (view.corner.y - points(i, 1)) * view.zoom);
        if (!insideView(pixel))
            continue;
        const int radius = dotRadius(points.rows) - (labels[i] < 0 && points.rows < 40000);
        const cv::Point centre = pixel;
        const auto distance = static_cast<float>(-points(i, 2) * view.zoom);
        const cv::Scalar color = labelColor(labels[i]);
        for (int dy = -radius; dy <= radius; dy++)
            for (int dx = -radius; dx <= radius; dx++)
            {
                const cv::Point at = centre + cv::Point(dx, dy);
                if (dx * dx + dy * dy <= radius * (radius + 1) && distance < depth(at))
                {
                    depth(at) = distance;
                    picture(at) = cv::Vec3d(color.val);
                }
            }
    }
    shadeByDepth(picture, depth);
    return picture;
}

// The points in the frame of their principal axes, so that a scan is seen across its widest side.
cv::Mat inPrincipalFrame(const cv::Mat_<double>& points)
{
    const cv::Vec2d x = usualRange(points, 0), y = usualRange(points, 1), z = usualRange(points, 2);
    const auto within = [](double value, const cv::Vec2d& range) {
        return value >= range[0] && value <= range[1];
    };
    cv::Mat usual;
    for (int i = 0; i < points.rows; i += points.rows / 5000 + 1)
        if (within(points(i, 0), x) && within(points(i, 1), y) && within(points(i, 2), z))
            usual.push_back(points.row(i));
    if (usual.rows < 4)
        return points;
    const cv::PCA pca(usual, cv::noArray(), cv::PCA::DATA_AS_ROW);
    cv::Matx33d axes = pca.eigenvectors;
    // A scanner is at the origin: look from its side, and never through a mirror.
    if (pca.mean.dot(pca.eigenvectors.row(2)) > 0)
        axes = cv::Matx33d::diag({1, 1, -1}) * axes;
    if (cv::determinant(axes) < 0)
        axes = cv::Matx33d::diag({-1, 1, 1}) * axes;
    return (points - cv::repeat(pca.mean, points.rows, 1)) * cv::Mat(axes.t());
}

cv::Mat turned(const cv::Mat& points, double aroundZ, double aroundX)
{
    const double c = std::cos(aroundZ), s = std::sin(aroundZ);
    const double cx = std::cos(aroundX), sx = std::sin(aroundX);
    const cv::Matx33d rotation =
        cv::Matx33d(1, 0, 0, 0, cx, sx, 0, -sx, cx) * cv::Matx33d(c, -s, 0, s, c, 0, 0, 0, 1);
    cv::Mat result;
    cv::transform(points.reshape(3), result, rotation);
    return result.reshape(1);
}

} // namespace

cv::Scalar modelColor(int index)
{
    // Steps of the golden angle keep any few hues far apart.
    const double hue = std::fmod(0.02 + index * 0.381966, 1.0) * 6;
    const auto channel = [hue](double peak) {
        const double away = std::abs(std::remainder(hue - peak, 6.0));
        return 30 + 215 * std::clamp(2 - away, 0.0, 1.0);
    };
    return {channel(4), 0.9 * channel(2), channel(0)};
}

cv::Mat labelColors(const std::vector<int>& labels)
{
    cv::Mat_<cv::Vec3b> colors(static_cast<int>(labels.size()), 1);
    for (int i = 0; i < colors.rows; i++)
        colors(i) = cv::Vec3d(labelColor(labels[i]).val);
    return colors;
}

Canvas Canvas::overImage(const cv::Mat& image)
{
    Canvas canvas;
    image.convertTo(canvas.picture, CV_8U, 0.65);
    canvas.thickness = std::max(2, std::max(image.cols, image.rows) / 600);
    return canvas;
}

Canvas Canvas::overPoints(const cv::Mat& points, const std::vector<int>& labels)
{
    const Viewport view(points);
    Canvas canvas;
    canvas.picture = cv::Mat(VIEW_SIZE, VIEW_SIZE, CV_8UC3, WHITE);
    canvas.corner = view.corner;
    canvas.zoom = {view.zoom, -view.zoom};
    const int radius = dotRadius(points.rows);
    for (const bool labelled : {false, true})
        for (int i = 0; i < points.rows; i++)
        {
            const cv::Point2d pixel = canvas.toPixel(*points.ptr<cv::Point2d>(i));
            if ((labels[i] >= 0) == labelled && insideView(pixel))
                cv::circle(canvas.picture, pixel, radius - !labelled, labelColor(labels[i]),
                           cv::FILLED);
        }
    return canvas;
}

cv::Point2d Canvas::toPixel(const cv::Point2d& point) const
{
    return {(point.x - corner.x) * zoom.x, (point.y - corner.y) * zoom.y};
}

void Canvas::segment(const cv::Point2d& from, const cv::Point2d& to, const cv::Scalar& color)
{
    const cv::Point2d a = toPixel(from), b = toPixel(to);
    if (!(cv::norm(a) + cv::norm(b) < 1e15))
        return;
    const int one = 1 << FRACTION_BITS;
    cv::Point2l first(a * one), last(b * one);
    if (cv::clipLine(cv::Size2l(picture.size() * one), first, last))
        cv::line(picture, first, last, color, thickness, cv::LINE_AA, FRACTION_BITS);
}

void Canvas::ellipse(const cv::Point2d& centre, double a, double b, double angle,
                     const cv::Scalar& color)
{
    const int pieces = 720;
    const cv::Point2d major(std::cos(angle), std::sin(angle)), minor(-major.y, major.x);
    const auto at = [&](int piece) {
        const double turn = 2 * CV_PI * piece / pieces;
        return centre + a * std::cos(turn) * major + b * std::sin(turn) * minor;
    };
    for (int piece = 0; piece < pieces; piece++)
        segment(at(piece), at(piece + 1), color);
}

cv::Mat drawCloud(const cv::Mat& points, const std::vector<int>& labels)
{
    CV_Assert(labels.size() == static_cast<size_t>(points.rows));
    if (points.cols < 3 || points.empty())
        return Canvas::overPoints(points, labels).picture;
    const cv::Mat framed = inPrincipalFrame(points);
    cv::Mat picture;
    cv::hconcat(drawView(turned(framed, 0, 0.2), labels),
                drawView(turned(framed, 0.6, 1.05), labels), picture);
    return picture;
}

cv::Mat drawMap(const cv::Mat& map, const std::vector<int>& labels)
{
    CV_Assert(labels.size() == map.total());
    const cv::Mat_<cv::Vec3d> points = map;
    const auto at = [&](int y, int x) {
        return points(std::clamp(y, 0, points.rows - 1), std::clamp(x, 0, points.cols - 1));
    };
    cv::Mat_<cv::Vec3b> picture = labelColors(labels).reshape(3, map.rows);
    const int step = 1 + map.cols / 200; // neighbours nearer than this differ mostly by noise
    for (int y = 0; y < map.rows; y++)
        for (int x = 0; x < map.cols; x++)
        {
            const cv::Vec3d normal =
                (at(y, x + step) - at(y, x - step)).cross(at(y + step, x) - at(y - step, x));
            const double facing = std::abs(normal[2]) / cv::norm(normal);
            const bool hole = !std::isfinite(cv::norm(at(y, x)));
            picture(y, x) *= hole ? 0 : 0.6 + 0.4 * (std::isfinite(facing) ? facing : 0);
        }
    cv::Mat enlarged;
    const int zoom = std::max(1, VIEW_SIZE / std::max(map.rows, map.cols));
    cv::resize(picture, enlarged, {}, zoom, zoom, cv::INTER_NEAREST);
    return enlarged;
}

} // namespace samples
