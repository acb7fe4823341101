// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SWEEP_TILE_HPP
#define OPENCV_INCIDENCE_SEARCH_SWEEP_TILE_HPP

#include "runtime/buffer.hpp"
#include "search/sweep/family.hpp"
#include "search/sweep/points.hpp"
#include "search/sweep/sums.hpp"

#include <vector>

namespace cv::incidence::sweep {

// Circles with a radius of fewer cells have no inner side strip.
constexpr int LEAST_RADIUS_CELLS = REACH;

// A block of shapes that are counted together: `size` steps of each tilt, and all depths in range.
struct Tile
{
    Shape middle;
    double cell;      // the step in depth. A step of tilt moves a shape's ends by as much.
    int size;         // a power of 2
    double halfRange; // of the depths
};

// A strip that stands out more than those of the neighbouring tilts and depths.
struct Peak
{
    Shape shape;
    double cell;
    double strength;           // as rateStrips gives it
    double excess, background; // their sum is the strip's
};

// The strongest peaks, whatever the order in which they come.
class Peaks
{
public:
    explicit Peaks(size_t most) : capacity(most) {}

    // No weaker peak would be kept.
    double threshold() const;
    void add(const Peak& peak);
    const std::vector<Peak>& strongestFirst() const { return peaks; }

private:
    size_t capacity;
    std::vector<Peak> peaks;
};

// Tiles that hold every shape of the family.
std::vector<Tile> coverFamily(const Points& points, const Family& family, double cell);

// A tile with finer cells that holds every shape that may have caused the peak.
Tile tileAround(const Family& family, const Peak& peak);

// The points of non-zero weight within `depth` of a shape, and a few more.
std::vector<int> pointsNear(const Points& points, const Family& family, const Shape& shape,
                            double depth);

// The most memory that counting a tile takes.
size_t tableBytes(const Family& family, const Tile& tile);

// Counts tiles, one at a time, in tables of its own.
class TileCounter
{
public:
    TileCounter(const Points& swept, const Family& wanted) : points(swept), family(wanted) {}

    void findPeaks(const Tile& tile, const Weights& weights, Peaks& peaks);

private:
    struct Table
    {
        float *sums, *spare;
    };

    Table sum(const Tile& tile, const Weights& weights, bool squared);
    void prepareShifts(const Tile& tile);
    BinFactors prepareFactors(const Tile& tile);
    Shape shapeAt(const Tile& tile, int row, int bin) const;

    const Points& points;
    const Family& family;
    TableLayout layout{};
    Buffer<float> memory[2];
    std::vector<float> factors, rowPeaks;
    std::vector<int> shifts;
    Vec3d shiftsKey; // the size, stride and radius that `shifts` were made for
};

} // namespace cv::incidence::sweep

#endif
