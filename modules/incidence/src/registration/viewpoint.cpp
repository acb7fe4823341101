// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/viewpoint.hpp"

#include <algorithm>

namespace cv::incidence {
namespace {

constexpr float EMPTY = FLT_MAX;
constexpr float MAX_UNSEEN = 0.2f;

Point3f randomOffset(RNG& rng)
{
    return {rng.uniform(-1.f, 1.f), rng.uniform(-1.f, 1.f), rng.uniform(-1.f, 1.f)};
}

// Directions to the surface of a 4 x 4 x 4 lattice.
std::vector<Point3f> spreadDirections()
{
    std::vector<Point3f> directions;
    for (int i = 0; i < 64; i++)
    {
        const Point3f p = Point3f(Point3i(i & 3, i >> 2 & 3, i >> 4)) - Point3f(1.5f, 1.5f, 1.5f);
        if (squared(p) > 1)
            directions.push_back(unit(p));
    }
    return directions;
}

} // namespace

Viewpoint::Viewpoint(const std::vector<Point3f>& points, const std::vector<Point3f>& normals,
                     float spacing, const Point3f& position)
    : eye(position), margin(spacing)
{
    const Point3f up = std::abs(eye.x) < std::abs(eye.y) ? Point3f(1, 0, 0) : Point3f(0, 1, 0);
    toCamera = frameOf({eye, Point3f(), up}); // x is the depth
    toCamera.shift = eye;
    toCamera = toCamera.inverse();
    focalLength = std::sqrt(squared(eye)) / spacing;
    side = cvRound(3 * std::sqrt(points.size()));
    depths.assign(side * side, EMPTY);

    float* nearest = depths.data();
    std::vector<std::pair<int, float>> projections(points.size());
    for (size_t i = 0; i < points.size(); i++)
    {
        const Point3f p = toCamera(points[i]);
        const int pixel = pixelOf(p);
        projections[i] = {pixel, p.x};
        nearest[pixel] = std::min(nearest[pixel], p.x);
    }
    nearest[0] = -FLT_MAX;
    int hidden = 0, edgeOn = 0;
    for (size_t i = 0; i < points.size(); i++)
    {
        const Point3f ray = points[i] - eye;
        hidden += projections[i].second > nearest[projections[i].first] + 3 * spacing;
        edgeOn += squared(ray.dot(normals[i])) < squared(0.2f) * squared(ray);
    }
    unseenShare = static_cast<float>(2 * hidden + edgeOn) / static_cast<float>(2 * points.size());
}

int Viewpoint::pixelOf(const Point3f& p) const
{
    const float scale = focalLength / std::max(p.x, margin), half = 0.5f * static_cast<float>(side);
    const float u = p.y * scale, v = p.z * scale;
    if (p.x < margin || std::max(std::abs(u), std::abs(v)) > half - 1)
        return 0;
    return static_cast<int>(v + half) * side + static_cast<int>(u + half);
}

void Viewpoint::addMargin()
{
    std::vector<float> certain(depths.size(), -FLT_MAX);
    for (int y = 1; y + 1 < side; y++)
        for (int x = 1; x + 1 < side; x++)
        {
            int filled = 0;
            float nearest = EMPTY;
            for (int i = 0; i < 9; i++)
            {
                const float depth = depths[(y + i / 3 - 1) * side + x + i % 3 - 1];
                filled += depth != EMPTY;
                nearest = std::min(nearest, depth);
            }
            if (filled >= 5)
                certain[y * side + x] = nearest - margin;
        }
    depths = std::move(certain);
}

int Viewpoint::countIntruders(const std::vector<Point3f>& points, const Motion& motion) const
{
    const Motion toView = toCamera.after(motion);

    int count = 0;
    for (const Point3f& point : points)
    {
        const Point3f p = toView(point);
        count += p.x < depths[pixelOf(p)];
    }
    return count;
}

std::vector<Viewpoint> guessViewpoints(const std::vector<Point3f>& points,
                                       const std::vector<Point3f>& normals, float spacing)
{
    float sum = 0;
    for (const Point3f& point : points)
        sum += squared(point);
    const float radius = std::sqrt(sum / static_cast<float>(points.size()));
    std::vector<std::pair<float, Point3f>> starts;
    for (const Point3f& direction : spreadDirections())
        for (const float distance : {2.5f * radius, 15 * radius})
            starts.emplace_back(Viewpoint(points, normals, spacing, direction * distance).unseen(),
                                direction * distance);
    std::stable_sort(starts.begin(), starts.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    const Point3f front = starts[0].second;
    const Point3f back = std::find_if(starts.begin(), starts.end(), [&](const auto& start) {
                             return unit(start.second).dot(unit(front)) < -0.3f;
                         })->second;

    RNG rng;
    std::vector<Viewpoint> views;
    for (const Point3f& start : {front, back})
    {
        Viewpoint best(points, normals, spacing, start);
        for (int step = 0; step < 30; step++)
        {
            const Point3f& eye = best.position();
            const Point3f moved = eye + randomOffset(rng) * (0.17f * std::sqrt(squared(eye)));
            Viewpoint trial(points, normals, spacing, moved * rng.uniform(0.75f, 1.3f));
            if (trial.unseen() < best.unseen())
                best = std::move(trial);
        }
        best.addMargin();
        views.push_back(best);
    }
    if (views[1].unseen() < views[0].unseen())
        std::swap(views[0], views[1]);
    if (views[0].unseen() > MAX_UNSEEN)
        views.clear();
    return views;
}

} // namespace cv::incidence
