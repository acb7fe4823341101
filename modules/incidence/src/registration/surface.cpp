// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/surface.hpp"

#include "registration/thinning.hpp"

namespace cv::incidence {
namespace {

constexpr int MIN_SURFACE_POINTS = 40;
constexpr int MAX_SURFACE_POINTS = 30000;

float firstSpacing(const CloudPair& clouds, float given)
{
    float spacings[2];
    forEachIndex(
        2, [&](int i) { spacings[i] = spacingFor(clouds[i], clouds[i].dims() == 3 ? 900 : 150); });
    const auto [smaller, larger] = std::minmax(spacings[0], spacings[1]);
    // Any finer, and the larger cloud would have too many voxels.
    return std::max(given > 0 ? given : smaller, larger / (clouds[0].dims() == 3 ? 5.f : 200.f));
}

bool thinBoth(const CloudPair& clouds, float spacing, SurfacePair& surfaces)
{
    for (int attempt = 0; attempt < 12; attempt++, spacing *= 1.3f)
    {
        forEachIndex(2, [&](int i) { surfaces[i] = thin(clouds[i], spacing); });
        const int fewer = std::min(surfaces[0].size(), surfaces[1].size());
        const int more = std::max(surfaces[0].size(), surfaces[1].size());
        if (fewer > 0 && more <= MAX_SURFACE_POINTS)
            return fewer >= MIN_SURFACE_POINTS;
    }
    return false;
}

std::vector<float> measurePlanes(const Surface& surface)
{
    const int count = std::min(surface.size(), 2048);
    Mat_<float> rows; // one coordinate a row, so that the inner loop vectorises
    hconcat(Mat(surface.points).reshape(1, surface.size()),
            Mat(surface.normals).reshape(1, surface.size()), rows);
    rows = rows.rowRange(0, count).t();
    const float *x = rows[0], *y = rows[1], *z = rows[2], *nx = rows[3], *ny = rows[4],
                *nz = rows[5];
    std::vector<float> sizes(surface.size());
    for (int i = 0; i < surface.size(); i++)
    {
        const Point3f n = surface.normals[i];
        const float offset = n.dot(surface.points[i]), thickness = 0.5f * surface.spacing;
        int others = i < count ? -1 : 0;
        for (int j = 0; j < count; j++)
        {
            const int parallel = std::abs(n.x * nx[j] + n.y * ny[j] + n.z * nz[j]) > 0.95f;
            const int inPlane = std::abs(n.x * x[j] + n.y * y[j] + n.z * z[j] - offset) < thickness;
            others += parallel & inPlane;
        }
        sizes[i] = 1 + static_cast<float>(others * surface.size()) / static_cast<float>(count);
    }
    return sizes;
}

void describe(Surface& surface)
{
    surface.lookup = LookupGrid(surface.points, surface.spacing / 2, 2.5f * surface.spacing);
    surface.planeSizes = measurePlanes(surface);
    if (surface.dims == 3)
        surface.viewpoints = guessViewpoints(surface.points, surface.normals, surface.spacing);
}

} // namespace

std::optional<SurfacePair> sampleSurfaces(const CloudPair& clouds, float spacing)
{
    if (std::min(clouds[0].size(), clouds[1].size()) < MIN_SURFACE_POINTS)
        return {};
    SurfacePair surfaces;
    if (!thinBoth(clouds, std::max(firstSpacing(clouds, spacing), MIN_SPACING), surfaces))
        return {};
    forEachIndex(2, [&](int i) { describe(surfaces[i]); });
    return surfaces;
}

} // namespace cv::incidence
