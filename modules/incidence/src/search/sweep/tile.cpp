// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/sweep/tile.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace cv::incidence::sweep {
namespace {

// Larger tiles bin the points less often, but their tables leave the second-level cache.
constexpr int LINE_TILE = 128, PLANE_TILE = 64;
// A tile of circles shifts all radii alike, which is true to a cell only for those well above its
// own size.
constexpr int CIRCLE_TILE = 16, SMALL_CIRCLE_TILE = 8, SMALL_RADIUS_CELLS = 24;
// A sector then spans about one cell at the tile's corners.
constexpr int SECTORS_PER_STEP = 4;

constexpr double LEAST_STRENGTH = 2; // every table is full of weaker peaks

int roundUp(double count)
{
    return cvCeil(count / BLOCK) * BLOCK;
}

int rowsOf(const Family& family, const Tile& tile)
{
    return family.tilts() == 1 ? tile.size : tile.size * tile.size;
}

TableLayout layoutOf(const Family& family, const Tile& tile)
{
    const double half = tile.halfRange / tile.cell + REACH;
    if (family.round) // points are binned into half of the gap on either side
        return {roundUp(2 * half + 1), roundUp(2 * half + 1) + 2 * BLOCK};
    const int bins = roundUp(2 * half + family.tilts() * std::min(tile.size / 2, BLOCK / 2));
    return {bins, bins + roundUp(tile.size / 8.0 + 1)};
}

// The length that the rows of a flat tile divide along a tilt. Along a short side of the box it is
// more than that side, since slopes beyond 1 belong to another axis.
double lengthAlong(const Points& points, const Family& family, const Tile& tile, int tilt)
{
    return std::max(points.sides[family.along(tile.middle, tilt)], tile.size * tile.cell / 2);
}

double tiltStep(const Points& points, const Family& family, const Tile& tile, int tilt)
{
    if (family.round)
        return tile.cell;
    return tile.cell * tile.size / ((tile.size - 1) * lengthAlong(points, family, tile, tilt));
}

// How far the mean depth of a slope's dyadic line lies from its bin.
double dyadicOffset(int parts, int slope)
{
    double offset = -0.25; // the mean of the shear in binning
    for (; parts > 1; parts /= 2, slope /= 2)
    {
        const HalfShifts shifts = halfShifts(parts, slope);
        offset += 0.5 * (shifts.first + shifts.second);
    }
    return offset;
}

Vec2d directionOfSector(int sector, int sectors)
{
    const double turn = 4 * (sector + 0.5) / sectors - 2, x = 1 - std::abs(turn);
    return normalize(Vec2d(x, std::copysign(1 - std::abs(x), turn)));
}

// Bin `middleBin` begins at the tile's middle shape.
Binning binningOf(const Points& points, const Family& family, const Tile& tile, int middleBin)
{
    const Shape& shape = tile.middle;
    Binning binning{};
    binning.a = static_cast<float>(shape.p[0]);
    binning.b = static_cast<float>(shape.p[1]);
    binning.gain = static_cast<float>(1 / tile.cell);
    binning.offset = static_cast<float>(middleBin - shape.p[2] / tile.cell);
    if (family.round)
    {
        binning.u = points.axis[0].data();
        binning.v = points.axis[1].data();
        binning.parts = SECTORS_PER_STEP * tile.size;
        return binning;
    }
    binning.parts = tile.size;
    binning.z = points.axis[shape.axis].data();
    binning.u = points.axis[family.along(shape, 0)].data();
    binning.uScale = static_cast<float>(tile.size / lengthAlong(points, family, tile, 0));
    if (family.dims == 3)
    {
        binning.v = points.axis[family.along(shape, 1)].data();
        binning.vScale = static_cast<float>(tile.size / lengthAlong(points, family, tile, 1));
    }
    return binning;
}

// Runs of indices that hold every point within `depth` of a shape.
std::vector<Range> runsWithin(const Points& points, const Family& family, const Shape& shape,
                              double depth)
{
    const Vec3d normal = family.normal(shape), &reach = points.boxReach;
    if (family.round)
        depth += std::hypot(reach[0], reach[1]);
    else
        for (int k = 0; k < family.dims; k++)
            depth += std::abs(normal[k]) * reach[k];
    double low = shape.p[2] - depth, high = shape.p[2] + depth;
    if (family.round) // spares a root for each box
    {
        low *= std::abs(low);
        high *= high;
    }
    std::vector<Range> runs;
    for (const Points::Box& box : points.boxes)
    {
        const double x = box.centre[0] - shape.p[0], y = box.centre[1] - shape.p[1];
        const double middle = family.round ? x * x + y * y : normal.dot(box.centre);
        if (middle < low || middle > high)
            continue;
        if (!runs.empty() && runs.back().end == box.points.start)
            runs.back().end = box.points.end;
        else
            runs.push_back(box.points);
    }
    return runs;
}

// The middles of the fewest stretches of `width` that cover `length` about 0.
std::vector<double> middles(double length, double width)
{
    std::vector<double> result(std::max(1, cvCeil(length / width)));
    const auto count = static_cast<double>(result.size());
    for (size_t i = 0; i < result.size(); i++)
        result[i] = length * ((static_cast<double>(i) + 0.5) / count - 0.5);
    return result;
}

void coverCircles(const Points& points, double cell, int size, double low, double high,
                  std::vector<Tile>& tiles)
{
    if (low > high)
        return;
    for (const double y : middles(points.sides[1], size * cell))
        for (const double x : middles(points.sides[0], size * cell))
            tiles.push_back({{0, {x, y, (low + high) / 2}}, cell, size, (high - low + cell) / 2});
}

void coverFlats(const Points& points, const Family& family, double cell, int axis,
                std::vector<Tile>& tiles)
{
    Tile tile{{axis, {}}, cell, family.dims == 2 ? LINE_TILE : PLANE_TILE, 0};
    while (tile.size * cell > 1)
        tile.size /= 2;
    Vec2d width, side;
    std::vector<double> slopes[2] = {{0}, {0}};
    for (int tilt = 0; tilt < family.tilts(); tilt++)
    {
        width[tilt] = tile.size * tiltStep(points, family, tile, tilt);
        side[tilt] = points.sides[family.along(tile.middle, tilt)];
        slopes[tilt] = middles(2, width[tilt]);
    }
    for (const double b : slopes[1])
        for (const double a : slopes[0])
        {
            tile.middle.p = {a, b, 0};
            tile.halfRange =
                (points.sides[axis] + std::abs(a) * side[0] + std::abs(b) * side[1] + cell) / 2;
            // A normal turns by no more than its slopes change.
            if (family.admits(tile.middle, norm(width) / 2))
                tiles.push_back(tile);
        }
}

// Ties go to the first.
bool isLocalMaximum(const float* strength, int row, int size, int rows, int stride)
{
    const int u = row % size, v = row / size;
    for (int dv = v > 0 ? -1 : 0; dv <= (row + size < rows); dv++)
        for (int du = u > 0 ? -1 : 0; du <= (u + 1 < size); du++)
            for (int bin = -1; bin <= 1; bin++)
            {
                const int step = (dv * size + du) * stride + bin;
                if (step < 0 ? strength[step] >= *strength : strength[step] > *strength)
                    return false;
            }
    return true;
}

} // namespace

double Peaks::threshold() const
{
    return peaks.size() < capacity ? LEAST_STRENGTH : peaks.back().strength;
}

void Peaks::add(const Peak& peak)
{
    const auto key = [](const Peak& of) {
        return std::make_tuple(-of.strength, of.shape.axis, of.shape.p[0], of.shape.p[1],
                               of.shape.p[2]);
    };
    peaks.insert(std::upper_bound(peaks.begin(), peaks.end(), peak,
                                  [&](const Peak& a, const Peak& b) { return key(a) < key(b); }),
                 peak);
    if (peaks.size() > capacity)
        peaks.pop_back();
}

std::vector<Tile> coverFamily(const Points& points, const Family& family, double cell)
{
    std::vector<Tile> tiles;
    if (family.round)
    {
        // No circle about a point of the box meets the box beyond its diagonal.
        const double low = std::max(family.minRadius, LEAST_RADIUS_CELLS * cell);
        const double high = std::min(family.maxRadius, norm(points.sides));
        const double split = SMALL_RADIUS_CELLS * cell;
        coverCircles(points, cell, CIRCLE_TILE, std::max(low, split), high, tiles);
        coverCircles(points, cell, SMALL_CIRCLE_TILE, low, std::min(high, split), tiles);
    }
    else
        for (int axis = 0; axis < family.dims; axis++)
            coverFlats(points, family, cell, axis, tiles);
    return tiles;
}

Tile tileAround(const Family& family, const Peak& peak)
{
    // Noise and rounding move a peak by up to two cells in depth, two steps of slope, or one of a
    // circle's centre.
    constexpr double ZOOM = 3, DEPTH_CELLS = 2;
    return {peak.shape, peak.cell / ZOOM, family.round ? 8 : 16, DEPTH_CELLS * peak.cell};
}

std::vector<int> pointsNear(const Points& points, const Family& family, const Shape& shape,
                            double depth)
{
    constexpr int BINS = 16; // to either side; the shear in binning adds up to 1
    Binning binning = binningOf(points, family, {shape, depth / BINS, 2, depth}, 0);
    binning.weight = points.weight.data();
    binning.lowest = -BINS;
    binning.highest = BINS + 1;
    Buffer<int> indices(points.size() + 1);
    int count = 0;
    for (const Range& run : runsWithin(points, family, shape, depth))
        count += listPoints(binning, run.start, run.end, indices.data() + count);
    return {indices.data(), indices.data() + count};
}

size_t tableBytes(const Family& family, const Tile& tile)
{
    const size_t floats = (rowsOf(family, tile) + size_t{1}) * layoutOf(family, tile).stride;
    return floats * sizeof(float) * 4; // sums and squares, each with a spare
}

// A point at the distance r + shift from the tile's middle is r from the centre that a row stands
// for. That depends a little on r, by a term in 1 / r, so r is taken at its harmonic mean.
void TileCounter::prepareShifts(const Tile& tile)
{
    const double low = std::max(tile.middle.p[2] - tile.halfRange, tile.cell);
    const double radius = 2 / (1 / low + 1 / (tile.middle.p[2] + tile.halfRange)) / tile.cell;
    const Vec3d key(tile.size, layout.stride, radius);
    if (key == shiftsKey)
        return;
    shiftsKey = key;
    const int size = tile.size, sectors = SECTORS_PER_STEP * size;
    shifts.resize(static_cast<size_t>(size) * size * sectors);
    const double half = (size - 1) / 2.0, curvature = 0.5 / std::max<double>(radius, size);
    for (int sector = 0; sector < sectors; sector++)
    {
        const Vec2d ray = directionOfSector(sector, sectors);
        for (int y = 0; y < size; y++)
            for (int x = 0; x < size; x++)
            {
                const double along = (x - half) * ray[0] + (y - half) * ray[1];
                const double across = (x - half) * ray[1] - (y - half) * ray[0];
                shifts[(y * size + x) * sectors + sector] =
                    sector * layout.stride + cvRound(along - curvature * across * across);
            }
    }
}

TileCounter::Table TileCounter::sum(const Tile& tile, const Weights& weights, bool squared)
{
    const int rows = rowsOf(family, tile), gap = layout.stride - layout.bins;
    const size_t floats = static_cast<size_t>(rows) * layout.stride + gap;
    float* const table = memory[squared].reserve(2 * floats) + gap;
    float* const spare = table + floats;

    const int margin = family.round ? tile.size : 0;
    Binning binning = binningOf(points, family, tile, layout.bins / 2);
    binning.weight = weights.values.data();
    binning.lowest = static_cast<float>(-margin);
    binning.highest = std::nextafter(static_cast<float>(layout.bins + margin), 0.f);
    binning.stride = layout.stride;
    std::fill_n(table - gap, gap + (family.round ? binning.parts : rows) * layout.stride, 0.f);
    std::fill_n(spare - gap, gap, 0.f);
    const double depth = (0.5 * layout.bins + margin + 1) * tile.cell; // 1 for the shear
    for (const Range& run : runsWithin(points, family, tile.middle, depth))
        binPoints(binning, run.start, run.end, squared, table);

    if (family.round)
    {
        prepareShifts(tile);
        sumShifted(table, shifts.data(), binning.parts, rows, layout, spare);
        return {spare, table};
    }
    float* const sums = sumSlopes(table, spare, layout, tile.size, family.tilts());
    return {sums, sums == table ? spare : table};
}

BinFactors TileCounter::prepareFactors(const Tile& tile)
{
    const int bins = layout.bins;
    factors.assign(static_cast<size_t>(3) * bins, 2.f / SIDE_BINS);
    float *const below = factors.data(), *const above = below + bins, *const wanted = above + bins;
    for (int bin = 0; bin < bins; bin++)
    {
        const double depth = bin - 0.5 * bins, radius = tile.middle.p[2] / tile.cell + depth;
        const bool inRange = std::abs(depth) * tile.cell <= tile.halfRange &&
                             (!family.round || radius > LEAST_RADIUS_CELLS - 1);
        wanted[bin] = inRange;
        if (inRange && family.round) // a ring's area grows with its radius
        {
            constexpr double SIDE_MIDDLE = 1 + SIDE_BINS / 2.0;
            below[bin] *= static_cast<float>(radius / (radius - SIDE_MIDDLE));
            above[bin] *= static_cast<float>(radius / (radius + SIDE_MIDDLE));
        }
    }
    return {below, above, wanted};
}

Shape TileCounter::shapeAt(const Tile& tile, int row, int bin) const
{
    Shape shape = tile.middle;
    shape.p[2] += (bin - 0.5 * layout.bins) * tile.cell;
    for (int tilt = 0; tilt < family.tilts(); tilt++, row /= tile.size)
    {
        const int step = row % tile.size;
        shape.p[tilt] += (step - (tile.size - 1) / 2.0) * tiltStep(points, family, tile, tilt);
        if (!family.round)
            shape.p[2] += dyadicOffset(tile.size, step) * tile.cell;
    }
    return shape;
}

void TileCounter::findPeaks(const Tile& tile, const Weights& weights, Peaks& peaks)
{
    layout = layoutOf(family, tile);
    const int rows = rowsOf(family, tile);
    const Table table = sum(tile, weights, false);
    const float* const squares = weights.areCounts ? table.sums : sum(tile, weights, true).sums;
    const BinFactors scales = prepareFactors(tile);
    rowPeaks.resize(rows);
    rateStrips(table.sums, squares, rows, layout, scales, table.spare, rowPeaks.data());

    // A step of tilt bounds the step of the angle, and equals that of the radius.
    const double margin = std::max(tiltStep(points, family, tile, 0),
                                   tiltStep(points, family, tile, family.tilts() - 1));
    double threshold = peaks.threshold();
    for (int row = 0; row < rows; row++)
    {
        if (rowPeaks[row] < threshold)
            continue;
        const size_t start = static_cast<size_t>(row) * layout.stride;
        const float *const strength = table.spare + start, *const sums = table.sums + start;
        for (int bin = REACH; bin <= layout.bins - REACH; bin++)
        {
            if (strength[bin] < threshold ||
                !isLocalMaximum(strength + bin, row, tile.size, rows, layout.stride))
                continue;
            const Shape shape = shapeAt(tile, row, bin);
            if (!family.admits(shape, 2 * margin))
                continue;
            double below = 0, above = 0;
            for (int side = 1; side <= SIDE_BINS; side++)
            {
                below += sums[bin - 1 - side] * scales.below[bin];
                above += sums[bin + side] * scales.above[bin];
            }
            const double background = std::max(below, above);
            peaks.add({shape, tile.cell, strength[bin], sums[bin - 1] + sums[bin] - background,
                       background});
            threshold = peaks.threshold();
        }
    }
}

} // namespace cv::incidence::sweep
