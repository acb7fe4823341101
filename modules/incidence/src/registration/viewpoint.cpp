// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/viewpoint.hpp"

#include "registration/surface.hpp"

namespace cv::incidence::registration {
namespace {

constexpr float EMPTY = FLT_MAX;
constexpr int MAX_HALF_FRAME = 400; // pixels; a surface of 50,000 voxels fits
constexpr float HIDDEN_DEPTH = 3;   // in voxels: a slope of 70 degrees does not hide itself
// Shares of a cloud. From its true scanner up to a tenth is hidden, by the width of the pixels, and
// up to a fifth where several frames were fused. From outside a whole object, half is.
constexpr float MAX_UNSEEN = 0.2f, ORIGIN_BONUS = 0.06f;
constexpr float EDGE_ON = 0.2f; // the cosine between a ray and a normal

float typicalRange(const Points& points, const Vec3f& eye)
{
    std::vector<float> squares;
    constexpr size_t FEW = 32;
    for (size_t i = 0; i < points.size(); i += 1 + points.size() / FEW)
        squares.push_back(squaredLength(points[i] - eye));
    return std::sqrt(geometry::median(squares));
}

// A pixel is as wide as a voxel.
float voxelAngle(const Surface& surface, const Vec3f& eye)
{
    constexpr float WIDEST = 0.25f; // radians
    return std::min(WIDEST, surface.spacing / typicalRange(surface.points, eye));
}

// With pixels as fine as the points fill.
std::optional<Viewpoint> viewFromOrigin(const Cloud& cloud, const Surface& surface)
{
    constexpr int POINTS_PER_VOXEL = 8, MAX_ROUNDS = 6;
    // Points a pixel at which a random sampling leaves few holes, and how near to that will do.
    constexpr double ON_SURFACE = 2.5, ON_CURVE = 1.3, NEAR_AIM = 0.75;
    constexpr float LARGEST_STEP = 0.3f;
    if (!isUsable(cloud.entry().shift))
        return {};
    const int dims = surface.dims;
    Vec3f eye = cloud.entry().shift;
    eye[2] *= static_cast<float>(dims - 2);
    const Points points = evenSample(cloud, POINTS_PER_VOXEL * surface.size());
    const double aim = static_cast<double>(points.size()) / (dims == 3 ? ON_SURFACE : ON_CURVE);
    float angle = voxelAngle(surface, eye);
    for (int round = 1;; round++)
    {
        Viewpoint view(points, dims, eye, angle, surface.spacing);
        const double excess = view.filledPixels / aim;
        if (excess < NEAR_AIM && round < MAX_ROUNDS)
        {
            angle *= std::max(LARGEST_STEP, static_cast<float>(std::pow(excess, 1. / (dims - 1))));
            continue;
        }
        if (view.hiddenShare > MAX_UNSEEN || excess < NEAR_AIM)
            return {};
        view.isOrigin = true;
        return view;
    }
}

// The share of the surface that is hidden from an eye, plus half of that which is edge-on.
float unseenFrom(const Surface& surface, const Vec3f& eye)
{
    const Viewpoint view(surface.points, surface.dims, eye, voxelAngle(surface, eye),
                         surface.spacing);
    int edgeOn = 0;
    for (int i = 0; i < surface.size(); i++)
    {
        const Vec3f ray = surface.points[i] - eye;
        edgeOn += square(ray.dot(surface.normals[i])) <
                  square(EDGE_ON) * squaredLength(ray) * squaredLength(surface.normals[i]);
    }
    return view.hiddenShare + static_cast<float>(edgeOn) / static_cast<float>(2 * surface.size());
}

// Tries places within the cloud and up to far outside it, and then climbs from the best.
std::optional<Viewpoint> guessView(const Surface& surface, float toBeat)
{
    constexpr int STARTS = 48, STEPS = 32;
    constexpr float DISTANCES[] = {0.3f, 1.5f, 3, 12}, STRIDE = 0.25f; // in radii
    const float radius = typicalRange(surface.points, {});
    RNG rng;
    const auto direction = [&] {
        Vec3f v;
        for (int i = 0; i < surface.dims; i++)
            v[i] = static_cast<float>(rng.gaussian(1));
        return unit(v);
    };
    Vec3f best;
    float least = FLT_MAX;
    for (int trial = 0; trial < STARTS + STEPS; trial++)
    {
        const float stride = STRIDE * std::max(radius / 2, std::sqrt(squaredLength(best)));
        const Vec3f eye = trial < STARTS
                              ? direction() * (radius * DISTANCES[trial % std::size(DISTANCES)])
                              : best + direction() * stride;
        if (const float unseen = unseenFrom(surface, eye); unseen < least)
        {
            least = unseen;
            best = eye;
        }
    }
    if (least > toBeat)
        return {};
    return Viewpoint(surface.points, surface.dims, best, voxelAngle(surface, best),
                     surface.spacing);
}

} // namespace

Viewpoint::Viewpoint(const Points& points, int dimensions, const Vec3f& position, float pixelAngle,
                     float voxel)
    : eye(position), dims(dimensions), pixelsPerRadian(1 / pixelAngle)
{
    // The view's x axis points at the centre of the cloud. In the plane its z axis is the world's.
    const Vec3f forward = squaredLength(eye) > FLT_EPSILON ? unit(-eye) : Vec3f(1, 0, 0);
    const Vec3f aside = dims == 2 ? Vec3f(-forward[1], forward[0], 0)
                                  : Vec3f(Vec3d(geometry::frameAround(forward).val));
    toView = frameOf({Vec3f(), forward, aside}).rotation.t();
    if (dims == 2)
        toView(2, 2) = 0;

    Points rays(points.size());
    Point2f low, high;
    for (size_t i = 0; i < points.size(); i++)
    {
        const Vec3f& ray = rays[i] = project(points[i]);
        low = {std::min(low.x, ray[0]), std::min(low.y, ray[1])};
        high = {std::max(high.x, ray[0]), std::max(high.y, ray[1])};
    }
    const int half = dims == 3 ? MAX_HALF_FRAME : square(MAX_HALF_FRAME);
    frame = Rect(Point(low) - Point(1, 1), Point(high) + Point(2, 2)) &
            Rect(-half, -half, 2 * half, 2 * half);
    ranges.assign(frame.area(), EMPTY);

    std::vector<int> pixels(rays.size());
    for (size_t i = 0; i < rays.size(); i++)
    {
        float& range = ranges[pixels[i] = pixelOf(rays[i])];
        filledPixels += range == EMPTY;
        range = std::min(range, rays[i][2]);
    }
    int hidden = 0;
    for (size_t i = 0; i < rays.size(); i++)
        hidden += rays[i][2] > ranges[pixels[i]] + HIDDEN_DEPTH * voxel;
    hiddenShare = static_cast<float>(hidden) / static_cast<float>(rays.size());
    const float around = static_cast<float>(2 * CV_PI) * pixelsPerRadian;
    coverage =
        static_cast<float>(filledPixels) / (dims == 3 ? around * 2 * pixelsPerRadian : around);
}

// Each pixel takes the least range around it, if most of the pixels there have one.
void Viewpoint::addMargin()
{
    constexpr int AROUND = 3 * 3;
    const int width = frame.width, most = (dims == 3 ? AROUND : 3) / 2 + 1;
    std::vector<float> certain(ranges.size(), -FLT_MAX);
    for (int y = 1; y + 1 < frame.height; y++)
        for (int x = 1; x + 1 < width; x++)
        {
            int filled = 0;
            float nearest = EMPTY;
            for (int i = 0; i < AROUND; i++)
            {
                const float range = ranges[(y + i / 3 - 1) * width + x + i % 3 - 1];
                filled += range != EMPTY;
                nearest = std::min(nearest, range);
            }
            if (filled >= most)
                certain[y * width + x] = nearest;
        }
    ranges = std::move(certain);
}

std::optional<Viewpoint> findViewpoint(const Cloud& cloud, const Surface& surface)
{
    if (surface.oriented == 0)
        return {};
    std::optional<Viewpoint> view = viewFromOrigin(cloud, surface);
    if (const float toBeat = view ? view->hiddenShare - ORIGIN_BONUS : MAX_UNSEEN; toBeat > 0)
        if (std::optional<Viewpoint> guess = guessView(surface, toBeat))
            view = std::move(guess);
    if (view)
        view->addMargin();
    return view;
}

std::optional<Viewpoint> findRearView(const Surface& surface)
{
    if (!surface.view || surface.view->isOrigin)
        return {};
    const Vec3f eye = -surface.view->eye;
    if (unseenFrom(surface, eye) > MAX_UNSEEN)
        return {};
    Viewpoint view(surface.points, surface.dims, eye, voxelAngle(surface, eye), surface.spacing);
    view.addMargin();
    return view;
}

} // namespace cv::incidence::registration
