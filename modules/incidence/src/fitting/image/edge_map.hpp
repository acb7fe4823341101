// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_EDGE_MAP_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_EDGE_MAP_HPP

#include "fitting/image/planes.hpp"
#include "geometry/groups.hpp"

#include <array>
#include <vector>

namespace cv::incidence::fitting {

struct EdgePoint
{
    Point2f place;
    Point2f normal; // from dark to bright
    Point pixel;    // where it was found: at most MAX_SHIFT from its place
    float slope;    // in grey levels per pixel
    float strength; // the slope, or less if the edge is too blurred for this level
};

// Two opposite edges up to this many pixels apart are one stroke. The blur spreads the sides of a
// stroke 1 or 2 pixels wide to 2.2 or 2.4, and a lens to about 2.8.
constexpr float STROKE_WIDTH = 3;
constexpr int MAX_SHIFT = 2; // half of that, and half a pixel

// The points of a clean edge lie within this many pixels of its line or arc. Joining and growing
// mend a chain that is cut too often, but nothing mends a piece that is bent.
constexpr float STRAIGHTNESS = 0.75F;

// Of the binomial blur and the differences that edges are traced with, less that of interpolation.
constexpr double TRACING_VARIANCE = 1 / 2.0 + 1 / 3.0 - 1 / 6.0;

constexpr int TILE = 32; // pixels

// The gradient that an edge must reach somewhere, for each square tile of an image.
struct Thresholds
{
    float at(const Point& pixel) const { return tiles(pixel.y / TILE, pixel.x / TILE); }

    Mat_<float> tiles;
};

// The edges of an image at one scale, in that scale's pixels.
class EdgeMap
{
public:
    // `withStrokes` moves both sides of each thin stroke to its middle.
    EdgeMap(Planes source, std::vector<EdgePoint> inRowOrder, Thresholds seeds, bool withStrokes);

    // The index of the first point at or after a pixel, in row order. x may be the width.
    int firstFrom(int x, int y) const
    {
        const Cell& cell = cells[y * cellsInRow + (x >> 3)];
        return cell.first + BIT_COUNTS[cell.taken & ((1 << (x & 7)) - 1)];
    }

    Point2d toImage(const Point2d& place) const { return planes.toImage(place); }

    // A point's strength, in thresholds.
    float contrastOf(const EdgePoint& point) const
    {
        return point.strength / thresholds.at(point.pixel);
    }

    // Whether an edge is so wide, or so faint beside the noise, that no finer level would show it.
    bool isFinestFor(const EdgePoint& point) const
    {
        constexpr float UNBROKEN = 2; // nearer to its threshold, noise breaks an edge up
        return 2 * point.strength < point.slope ||
               (scale > 1 && point.slope < UNBROKEN * finerThresholds.at(point.pixel * 2));
    }

    Planes planes;
    Size size;
    double scale; // image pixels in one of this map's
    Thresholds thresholds, finerThresholds;
    std::vector<EdgePoint> points;
    std::vector<uchar> onStroke; // for each point, once strokes are centred
    geometry::Groups chains;     // each in its order along the edge

private:
    // Eight pixels of a row.
    struct Cell
    {
        int first = 0;
        uchar taken = 0;
    };

    static const std::array<uchar, 256> BIT_COUNTS;

    void linkChains(std::vector<int> previous);
    void centreStrokes(const std::vector<Vec2f>& middles, int ink);

    int cellsInRow;
    std::vector<Cell> cells;
};

// Canny's edges of the planes as they are. A threshold of 0 is chosen above the noise.
EdgeMap traceEdges(const Planes& planes, double threshold);

// Noise alone gives slopes of a Rayleigh distribution, which practically never exceed this many
// times their lowest quartile.
constexpr float NOISE_PEAK = 10;

// The edges at full size, half size and so on. An edge appears from the first level on that is
// coarse enough to place it, and thin strokes appear by their middles. `finest` takes the
// place of NOISE_PEAK at full size.
std::vector<EdgeMap> traceEdgePyramid(const Planes& planes, double threshold, float finest);

} // namespace cv::incidence::fitting

#endif
