// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/voxel_surface.hpp"

#include "geometry/normals.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"
#include "geometry/thinning.hpp"

namespace cv::incidence::geometry {
namespace {

using PointIndex = NeighborIndex<float, 3>;

constexpr int MAX_THINNED_POINTS = 500000; // more would add nothing to a voxel's mean
constexpr float NEIGHBORHOOD = 1.5f;       // in voxels: it holds those that touch
constexpr int NEIGHBORS = 12;              // voxels that may be in it
constexpr int MORE_NEIGHBORS = 24;         // enough to reach the next ring of a LiDAR
// The least variance across a line of points that fixes a plane, as a share of that along it.
constexpr double BROAD = 0.04;
// A voxel with less than this share of the points that are usual around it holds strays.
constexpr double SPARSE = 0.12;
// A typical point's voxel holds up to 1.3 times the mean of a random sampling, and 3 or more of a
// LiDAR's.
constexpr double UNEVEN = 1.8;
constexpr double FLAT = 0.5; // of roughestPlane(); the boundary of a filled volume is rougher

struct Cell
{
    Moments<3> moments;
    Vec3f centre, givenNormal, normal;
    bool isStray = false, isFlat = false;
};

void addUnoriented(Vec3f& sum, const Vec3f& normal)
{
    sum += sum.dot(normal) < 0 ? -normal : normal;
}

std::vector<Cell> fillCells(const PointIndex& cloud, int dims, float spacing,
                            const GivenNormals& given)
{
    Voxels voxels(spacing);
    std::vector<Cell> cells;
    for (int i = 0; i < cloud.size(); i += 1 + cloud.size() / MAX_THINNED_POINTS)
    {
        const Vec3d point(cloud[i][0], cloud[i][1], dims == 3 ? cloud[i][2] : 0);
        const size_t voxel = voxels.add(point);
        if (voxel == cells.size())
            cells.emplace_back();
        cells[voxel].moments.add(point);
        if (dims == 3 && given)
            addUnoriented(cells[voxel].givenNormal, given(cloud.rowAt(i)));
    }
    for (Cell& cell : cells)
        cell.centre = cell.moments.mean();
    return cells;
}

// The largest share of the variance that may be across the plane of `count` points. Few points
// are often flat by chance: about 1 in 20 scattered sets of any size pass, and a crease does.
double roughestPlane(double count, int dims)
{
    constexpr double OF_SURFACE = 0.2, OF_CURVE = 0.12; // the limits for many points
    constexpr double HALVED_AT = 16;
    return (dims == 3 ? OF_SURFACE : OF_CURVE) * square(1 - dims / count) * count /
           (count + HALVED_AT);
}

// Fits a plane, or in 2D a line, to the voxels around one.
class PlaneFit
{
public:
    PlaneFit(const std::vector<Cell>& allCells, const PointIndex& centres, int dimensions,
             float spacing)
        : cells(allCells), index(centres), dims(dimensions), voxel(spacing)
    {}

    // Takes the voxels that touch, and then more until the points fix a plane. Fails if they never
    // do. A zero normal means that the points are rough.
    bool fit(const PointIndex::Neighbors& around, Cell& own) const
    {
        const double enough = NEIGHBORS_PER_DIMENSION * (dims - 1);
        Moments<3> moments;
        Vec3f given;
        double crowd = 0;
        for (size_t next = 0, wanted = dims; next < around.size(); wanted = next + next / 2)
        {
            for (; next < around.size(); next++)
            {
                const bool touches = around[next].squaredDistance < square(NEIGHBORHOOD * voxel);
                if (!touches && next >= wanted && moments.weight() >= enough)
                    break;
                const Cell& cell = cellOf(around[next]);
                moments.add(cell.moments);
                addUnoriented(given, cell.givenNormal);
                crowd = std::max(crowd, touches ? cell.moments.weight() : 0);
            }
            own.isStray = own.moments.weight() < SPARSE * crowd;
            own.normal = normalize(given);
            own.isFlat = given != Vec3f();
            if (own.isStray || own.isFlat)
                return true;
            Matx33d covariance = moments.covariance();
            const double variance = trace(covariance);
            covariance(2, 2) += dims == 2 ? variance : 0; // keeps the normal in the plane
            const Eigensystem<3> spread = symmetricEigen(covariance);
            if (!(spread.values[1] > BROAD * spread.values[2]))
                continue;
            const double offPlane = spread.vectors[0].dot(Vec3d(own.centre) - moments.mean());
            const double roughness =
                spread.values[0] / (variance * roughestPlane(moments.weight(), dims));
            if (roughness < 1 && std::abs(offPlane) < voxel / 2)
                own.normal = spread.vectors[0];
            own.isFlat = roughness < FLAT;
            return true;
        }
        return false;
    }

private:
    const Cell& cellOf(const PointIndex::Neighbor& neighbor) const
    {
        return cells[index.rowAt(neighbor.place)];
    }

    const std::vector<Cell>& cells;
    const PointIndex& index;
    int dims;
    float voxel;
};

// The median, over the points, of the number in their voxel. Outliers fill many voxels but are few.
double typicalCount(const std::vector<Cell>& cells, double total)
{
    constexpr double SAMPLE_SIZE = 1000;
    std::vector<double> counts;
    double seen = 0;
    for (const Cell& cell : cells)
        for (seen += cell.moments.weight();
             static_cast<double>(counts.size()) * total < SAMPLE_SIZE * seen;)
            counts.push_back(cell.moments.weight());
    return median(counts);
}

} // namespace

double voxelSideFor(const std::vector<Vec3f>& sample, int dims, int wanted, double start)
{
    constexpr int MAX_ROUNDS = 12;
    constexpr double FULLEST = 0.6; // voxels a point; with more, most would have no neighbour
    constexpr double CLOSE_ENOUGH = 0.1;
    constexpr double OVERSHOOT = 1.2; // a sample fills fine voxels more slowly than a surface does
    const double aim = std::min<double>(wanted, FULLEST * static_cast<double>(sample.size()));
    double side = start;
    for (int round = 0; round < MAX_ROUNDS; round++)
    {
        Voxels voxels(side);
        for (const Vec3f& point : sample)
            voxels.add(Vec3f(point[0], point[1], dims == 3 ? point[2] : 0));
        const double excess = voxels.size() / aim;
        side *= std::pow(excess, OVERSHOOT / (dims - 1));
        if (std::abs(excess - 1) < CLOSE_ENOUGH)
            break;
    }
    return side;
}

VoxelSurface thinToVoxels(const PointIndex& cloud, int dims, float spacing,
                          const GivenNormals& given)
{
    std::vector<Cell> cells = fillCells(cloud, dims, spacing, given);
    std::vector<Vec3f> centres;
    double total = 0;
    for (const Cell& cell : cells)
    {
        centres.push_back(cell.centre);
        total += cell.moments.weight();
    }
    const PointIndex index(centres);
    const PlaneFit planes(cells, index, dims, spacing);
    index.forEachNeighborhood(NEIGHBORS, [&](int place, const PointIndex::Neighbors& around) {
        Cell& cell = cells[index.rowAt(place)];
        if (planes.fit(around, cell))
            return;
        PointIndex::Neighbors wider;
        index.nearest(cell.centre, MORE_NEIGHBORS, wider);
        planes.fit(wider, cell);
    });

    VoxelSurface surface;
    surface.dims = dims;
    surface.spacing = spacing;
    const double typical = typicalCount(cells, total), fewest = SPARSE * typical;
    for (const Cell& cell : cells)
    {
        const bool isSmooth = cell.normal != Vec3f();
        if (cell.isStray || (!isSmooth && cell.moments.weight() < fewest))
            continue;
        surface.points.push_back(cell.centre);
        surface.normals.push_back(cell.normal);
        surface.flatShare += cell.isFlat ? cell.moments.weight() / total : 0;
        surface.oriented += isSmooth;
        surface.smoothShare += isSmooth ? cell.moments.weight() / total : 0;
    }
    surface.isEven = typical < UNEVEN * total / surface.size();
    return surface;
}

} // namespace cv::incidence::geometry
