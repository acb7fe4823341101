// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/thinning.hpp"

#include "consensus/sampling.hpp"
#include "registration/moments.hpp"
#include "registration/voxels.hpp"

namespace cv::incidence {
namespace {

constexpr int MAX_THINNED_POINTS = 500000; // more would add nothing to a voxel's mean
constexpr float SMOOTH = 0.07f;            // the highest typical LocalPlane::roughness of a surface
constexpr double SPARSE = 0.2;             // of the typical number of points

struct Cell
{
    Moments moments;
    Point3f centre, givenNormal;
    LocalPlane plane;         // through the cell and its neighbours
    double neighbourhood = 0; // the number of points in that
    bool isOutlier = false;
};

void addUnoriented(Point3f& sum, const Point3f& normal)
{
    sum += sum.dot(normal) < 0 ? -normal : normal;
}

std::vector<Cell> fillCells(const Cloud& cloud, Voxels& voxels)
{
    std::vector<Cell> cells;
    for (int i = 0; i < cloud.size(); i += 1 + cloud.size() / MAX_THINNED_POINTS)
    {
        const size_t voxel = voxels.add(cloud[i]);
        if (voxel == cells.size())
            cells.emplace_back();
        cells[voxel].moments.add(Point3d(cloud[i]));
        if (!cloud.normals.empty())
            addUnoriented(cells[voxel].givenNormal, cloud.givenNormal(cloud.tree[i].row));
    }
    for (Cell& cell : cells)
        cell.centre = cell.moments.mean();
    return cells;
}

void fitPlanes(std::vector<Cell>& cells, const Voxels& voxels, float spacing, int dims)
{
    for (int i = 0; i < voxels.size(); i++)
    {
        Cell& cell = cells[i];
        if (cell.isOutlier)
            continue;
        Moments around;
        Point3f given;
        voxels.forNeighbours(i, [&](int other) {
            if (cells[other].isOutlier ||
                squared(cells[other].centre - cell.centre) > squared(1.5f * spacing))
                return;
            around.add(cells[other].moments);
            addUnoriented(given, cells[other].givenNormal);
        });
        cell.neighbourhood = around.count;
        cell.plane = around.plane(dims);
        if (squared(given) > 0)
            cell.plane.normal = unit(given);
    }
}

// The median, over the points, of a measure of their cell. Outliers fill many cells but are few.
template <class Measure>
double typical(const std::vector<Cell>& cells, Measure measure)
{
    double total = 0, seen = 0;
    for (const Cell& cell : cells)
        total += cell.moments.count;
    std::vector<double> values;
    for (const Cell& cell : cells)
        for (seen += cell.moments.count; static_cast<double>(values.size()) * total < 1000 * seen;)
            values.push_back(measure(cell));
    return quantile(values, 0.5);
}

// Sparse cells are a distant or coarsely meshed part of the surface if most are flat. If not they
// are outliers, and so are the near-empty cells beside the surface. Returns whether it marked any.
bool markOutliers(std::vector<Cell>& cells, double crowd, int dims)
{
    size_t sparse = 0, flat = 0;
    for (const Cell& cell : cells)
        if (cell.neighbourhood < SPARSE * crowd)
        {
            sparse++;
            // A plane fits `dims` points exactly, whatever they are.
            flat += cell.neighbourhood > dims + 1 &&
                    cell.plane.roughness < SMOOTH * (1 - dims / cell.neighbourhood);
        }
    if (10 * sparse < cells.size() || 3 * flat > sparse)
        return false;
    const double fewest = SPARSE * typical(cells, [](const Cell& c) { return c.moments.count; });
    for (Cell& cell : cells)
        cell.isOutlier = cell.neighbourhood < SPARSE * crowd || cell.moments.count < fewest;
    return true;
}

// By how many points share a voxel. Outliers and noise do not mislead it, but it sees only the
// part where most of the points are.
float spacingFromCrowding(const Cloud& cloud, int wanted)
{
    const std::vector<Point3f> sample = evenSample(cloud, 12 * wanted);
    const double aim = std::max(2., static_cast<double>(sample.size()) / wanted); // points a voxel
    float spacing = 0.1f;
    for (int round = 0; round < 12; round++)
    {
        Voxels voxels(spacing);
        std::vector<int> homes(sample.size()), counts(sample.size(), 0);
        for (size_t i = 0; i < sample.size(); i++)
            counts[homes[i] = voxels.add(sample[i])]++;
        for (int& home : homes)
            home = counts[home];
        const double factor = std::sqrt(aim / quantile(homes, 0.5));
        spacing = std::max(MIN_SPACING, spacing * static_cast<float>(factor));
        if (std::abs(factor - 1) < 0.05)
            break;
    }
    return spacing;
}

// By the area that the points in flat places stand for. It sees sparse parts, but no noisy ones.
float spacingFromArea(const Cloud& cloud, int wanted)
{
    constexpr int NEIGHBOURS = 16;
    const std::vector<Point3f> sample = evenSample(cloud, 200);
    double area = 0;
    for (const Point3f& point : sample)
    {
        const Neighbourhood near = neighbourhoodOf(cloud, point, NEIGHBOURS);
        if (near.roughness < SMOOTH / 2)
            area += cloud.dims() == 3 ? CV_PI * squared(near.radius) : 2 * near.radius;
    }
    const double perVoxel =
        area / NEIGHBOURS * cloud.size() / static_cast<double>(sample.size()) / wanted;
    return static_cast<float>(cloud.dims() == 3 ? std::sqrt(perVoxel) : perVoxel);
}

} // namespace

float spacingFor(const Cloud& cloud, int wanted)
{
    return std::max(spacingFromCrowding(cloud, wanted), 0.85f * spacingFromArea(cloud, wanted));
}

Surface thin(const Cloud& cloud, float spacing)
{
    Surface surface;
    const int dims = surface.dims = cloud.dims();
    surface.spacing = spacing;
    Voxels voxels(spacing);
    std::vector<Cell> cells = fillCells(cloud, voxels);
    fitPlanes(cells, voxels, spacing, dims);
    const int enough = 2 * dims - 1;
    const double crowd = typical(cells, [](const Cell& c) { return c.neighbourhood; });
    if (crowd < enough + 2)
        return surface;
    if (markOutliers(cells, crowd, dims))
        fitPlanes(cells, voxels, spacing, dims);
    // Outliers count as flat, so with a third of them this is a low quantile of the rest.
    if (typical(cells, [](const Cell& c) { return c.isOutlier ? 0 : c.plane.roughness; }) > SMOOTH)
        return surface;

    RNG rng;
    for (const Cell& cell : cells)
    {
        const float roughest = cell.neighbourhood < SPARSE * crowd ? SMOOTH : 0.25f;
        const float offPlane = std::abs(cell.plane.normal.dot(cell.centre - cell.plane.centre));
        if (cell.isOutlier || cell.neighbourhood < enough || cell.plane.roughness > roughest ||
            offPlane > 0.5f * spacing)
            continue;
        surface.points.push_back(cell.centre);
        surface.normals.push_back(cell.plane.normal);
        const int other = drawIndex(rng, surface.size());
        std::swap(surface.points.back(), surface.points[other]);
        std::swap(surface.normals.back(), surface.normals[other]);
    }
    return surface;
}

} // namespace cv::incidence
