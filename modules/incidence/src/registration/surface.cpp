// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/surface.hpp"

#include "runtime/progress.hpp"

namespace cv::incidence::registration {
namespace {

// Voxels of the smaller cloud, in 3D and in 2D.
constexpr int SURFACE_VOXELS = 1300, CURVE_VOXELS = 200;
constexpr int MAX_VOXELS = 50000; // of the larger cloud; it bounds the time and the memory
constexpr int MIN_VOXELS = 20;
// Scattered points have a smooth share of about 0.05, and scans among trees of 0.5 or more.
constexpr double SMOOTH_SHARE = 0.35;
constexpr double CLEAN_SHARE = 0.8;    // below it, noise costs more than half of the voxels would
constexpr float GAPS_PER_VOXEL = 2.5f; // finer voxels would average no noise away
constexpr float COARSER = 1.41421356f; // halves the number of voxels
// Where thinning the target would take much of the time, voxel sizes are quantised, so that a
// prepared target needs few of them.
constexpr float SIZES_PER_OCTAVE = 4;
constexpr int MAX_ATTEMPTS = 6;
constexpr int POINTS_TO_SPARE = 4; // a voxel: enough for finer ones

using geometry::VoxelSurface;

bool isSmooth(const VoxelSurface& surface)
{
    return surface.oriented >= MIN_VOXELS && surface.smoothShare >= SMOOTH_SHARE &&
           surface.flatShare >= SMOOTH_SHARE / 2;
}

// The side of a voxel that gives `factor` times as many voxels.
float rescaled(float spacing, double factor, int dims)
{
    return std::max(MIN_SPACING, spacing / static_cast<float>(std::pow(factor, 1. / (dims - 1))));
}

int dimsOf(const Cloud& cloud)
{
    return cloud.isFlat ? 2 : 3;
}

// The size at which a cloud by itself would have `wanted` voxels.
float ownVoxelSize(const Cloud& cloud, int wanted)
{
    constexpr int POINTS_PER_VOXEL = 6;
    constexpr double START = 0.1; // of the radius
    return *cloud.voxelSizes.get(wanted, [&] {
        const double side =
            geometry::voxelSideFor(evenSample(cloud, POINTS_PER_VOXEL * wanted), dimsOf(cloud),
                                   wanted, std::max<double>(START * cloud.radius, MIN_SPACING));
        return std::make_shared<float>(std::max(static_cast<float>(side), MIN_SPACING));
    });
}

// A small object needs the next finer size. Tracking takes the nearest, since finer voxels begin to
// resolve a LiDAR's rings.
float quantised(float spacing, bool isTracking)
{
    const float level = SIZES_PER_OCTAVE * std::log2(spacing);
    return std::exp2((isTracking ? std::round(level) : std::floor(level)) / SIZES_PER_OCTAVE);
}

std::shared_ptr<const VoxelSurface> thin(const Cloud& cloud, float spacing)
{
    return cloud.thinnings.get(spacing, [&] {
        geometry::GivenNormals given;
        if (!cloud.normals.empty())
            given = [&](int row) { return cloud.givenNormal(row); };
        return std::make_shared<VoxelSurface>(
            geometry::thinToVoxels(cloud.index, dimsOf(cloud), spacing, given));
    });
}

std::optional<Both<VoxelSurface>> thinBoth(const CloudPair& clouds, float given, bool isTracking)
{
    const int dims = dimsOf(clouds[0]), wanted = dims == 3 ? SURFACE_VOXELS : CURVE_VOXELS;
    const float own[] = {ownVoxelSize(clouds[0], wanted), ownVoxelSize(clouds[1], wanted)};
    const float gaps[] = {clouds[0].pointSpacing, clouds[1].pointSpacing};
    const float finest =
        std::max(rescaled(std::max(own[0], own[1]), 1. * MAX_VOXELS / wanted, dims),
                 GAPS_PER_VOXEL * std::min(gaps[0], gaps[1]));
    // The more the sizes differ, the more of the smaller cloud overlaps, and the fewer voxels do.
    const float fine = std::min(own[0], own[1]), coarse = std::max(own[0], own[1]);
    const float chosen = fine * std::min(COARSER, std::sqrt(std::sqrt(coarse / fine)));
    float spacing = std::max(given > 0 ? given : chosen, finest);

    const bool isQuantised = given == 0 && (isTracking || own[1] > 2 * own[0]);
    for (int attempt = 0; attempt < MAX_ATTEMPTS && reportProgress("thinning", 0); attempt++)
    {
        const float side = isQuantised ? quantised(spacing, isTracking) : spacing;
        const auto surfaces = makeBoth<VoxelSurface>([&](int i) { return thin(clouds[i], side); });
        const int which = surfaces[1].size() < surfaces[0].size();
        const VoxelSurface &smaller = surfaces[which], &larger = surfaces[1 - which];
        if (smaller.size() < MIN_VOXELS)
            break;
        // A cloud with about a point a voxel is rough for want of points, and not for its noise.
        const bool isSparse = clouds[which].size() < 2 * std::min(smaller.size(), wanted / 3);
        const bool isRough = !isSmooth(larger) || !(isSmooth(smaller) || isSparse);
        const bool isNoisy = larger.smoothShare < CLEAN_SHARE && !isSparse &&
                             smaller.size() > wanted / 2 && dims == 3 && given == 0;
        if (isRough || isNoisy || larger.size() > 2 * MAX_VOXELS)
            spacing *= COARSER;
        else if (spacing < gaps[1 - which])
            spacing = gaps[1 - which];
        else if (attempt == 0 && given == 0 &&
                 2 * smaller.size() < wanted * std::pow(fine / side, dims - 1) &&
                 clouds[which].size() > POINTS_TO_SPARE * wanted && spacing > COARSER * finest)
            spacing /= COARSER; // outliers took up the voxels
        else
            return surfaces;
    }
    return {};
}

std::vector<float> measurePlanes(const Surface& surface)
{
    constexpr int SAMPLE_SIZE = 1024;
    constexpr float ALIKE = 0.95f; // 18 degrees
    const int count = std::min(surface.size(), SAMPLE_SIZE);
    Mat_<float> places(3, count), normals(3, count); // an axis a row, so that the loop vectorises
    for (int j = 0; j < count; j++)
        for (int k = 0; k < 3; k++)
        {
            places(k, j) = surface.points[j * surface.size() / count][k];
            normals(k, j) = surface.normals[j * surface.size() / count][k];
        }
    const float *x = places[0], *y = places[1], *z = places[2], *nx = normals[0], *ny = normals[1],
                *nz = normals[2];
    std::vector<float> sizes(surface.size());
    for (int i = 0; i < surface.size(); i++)
    {
        const Point3f n = surface.normals[i];
        const float offset = n.dot(surface.points[i]), thickness = surface.spacing / 2;
        int members = 0;
        for (int j = 0; j < count; j++)
        {
            const int parallel = std::abs(n.x * nx[j] + n.y * ny[j] + n.z * nz[j]) > ALIKE;
            const int inPlane = std::abs(n.x * x[j] + n.y * y[j] + n.z * z[j] - offset) < thickness;
            members += parallel & inPlane;
        }
        sizes[i] =
            std::max(1.f, static_cast<float>(members * surface.size()) / static_cast<float>(count));
    }
    return sizes;
}

// A random order in which a point's chance to come early falls with the root of its plane's size.
// A point without a normal says little, and ranks as one of a large plane.
void putTellingPointsFirst(Surface& surface)
{
    constexpr float ROUGH_RANK = 100;
    const std::vector<float> sizes = measurePlanes(surface);
    RNG rng;
    std::vector<std::pair<float, int>> order(sizes.size());
    for (int i = 0; i < surface.size(); i++)
        order[i] = {rng.uniform(0.f, 1.f) * std::sqrt(surface.hasNormal(i) ? sizes[i] : ROUGH_RANK),
                    i};
    std::sort(order.begin(), order.end());
    const Points points = surface.points, normals = surface.normals;
    for (size_t i = 0; i < order.size(); i++)
    {
        surface.points[i] = points[order[i].second];
        surface.normals[i] = normals[order[i].second];
        surface.planeSizes.push_back(sizes[order[i].second]);
    }
}

std::shared_ptr<Surface> prepare(const Cloud& cloud, const VoxelSurface& voxels, bool isSmaller)
{
    auto made = std::make_shared<Surface>(voxels);
    Surface& surface = *made;
    if (!isSmooth(surface)) // its few normals are flat by chance
    {
        surface.normals.assign(surface.size(), {});
        surface.oriented = 0;
    }
    if (isSmaller)
        putTellingPointsFirst(surface);
    surface.lookup = LookupGrid(surface.points, surface.spacing / 2, 2 * surface.spacing);
    surface.view = findViewpoint(cloud, surface);
    surface.rearView = findRearView(surface);
    for (int k = 0; surface.view && k < surface.size(); k++)
        if (surface.normals[k].dot(surface.view->eye - surface.points[k]) < 0)
            surface.normals[k] *= -1.f;
    return made;
}

} // namespace

std::optional<SurfacePair> sampleSurfaces(const CloudPair& clouds, float spacing, bool isTracking)
{
    if (std::min(clouds[0].size(), clouds[1].size()) < MIN_VOXELS)
        return {};
    const std::optional<Both<VoxelSurface>> thinned = thinBoth(clouds, spacing, isTracking);
    if (!thinned)
        return {};
    const int smaller = (*thinned)[1].size() < (*thinned)[0].size();
    return makeBoth<Surface>([&](int i) {
        const VoxelSurface& voxels = (*thinned)[i];
        return clouds[i].surfaces.get({voxels.spacing, i == smaller},
                                      [&] { return prepare(clouds[i], voxels, i == smaller); });
    });
}

} // namespace cv::incidence::registration
