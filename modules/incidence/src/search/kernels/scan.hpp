// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_SCAN_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_SCAN_HPP

// The unit of work, one bucket of shapes against one cell of points, as the vector code sees it.
// Nothing here has inline code, which could leak from one instruction set into another.

#include "opencv2/incidence/search.hpp"

namespace cv::incidence {

// Columns are followed by this many readable floats, NaN after a column of points.
constexpr int PADDING = 32;
// A sorted column is followed by this many NaN.
constexpr int LONGEST_OVERRUN = 4 * PADDING;

// Points as columns, relative to the centre of their cell.
struct PointColumns
{
    float* axis[3];
    float* squaredNorm; // for round shapes
    int* index;
};

struct Cell
{
    PointColumns points;
    int size;
    float centre[3], halfSide[3];
    float radius;     // of the ball around the box
    float centreNorm; // rounding grows with the distance from the frame's origin
};

// A lifted shape is a zero set of f(p), or of f(p) and g(p); see lifting.hpp.
struct ShapeColumns
{
    const float* position[3]; // flat: the unit normal; round: the centre
    const float* offset;      // flat: f(0); round: the radius

    const float* plane[4]; // curves only: g
    const int* index;
};

// Takes the incidences that a scan does not merely count. Shapes and points are the caller's rows.
class ScanSink
{
public:
    virtual ~ScanSink();
    // order[begin] to order[end - 1], found without a test. `order` is the same for a whole scan.
    virtual void addRun(int shape, const int* order, int begin, int end) = 0;
    virtual void addPoints(int shape, const int* points, int count) = 0;
    virtual void addPairs(const int* shapes, const int* points, int count) = 0;
    // A pair too close to eps for floats to decide.
    virtual void addDoubt(int shape, int point) = 0;
};

struct Scan
{
    ShapeType type;
    float eps, slackEps, noise; // in the points' frame

    const Cell* cell;
    ShapeColumns shapes;
    int firstShape, endShape;
    float reference[3]; // a position typical of the shapes

    bool cull;        // skip shapes that miss the cell's box
    bool skipCertain; // take the sure middle of a window without testing it
    int leastMiddle;  // points, unless it is the whole window
    int bins;         // of the dual column; with 1 the cell is not sorted

    // Scratch memory for sorting: room for the cell and its padding, and for bins + 1 starts.
    PointColumns sorted;
    int *binOfPoint, *rankInBin, *binStart;

    int* counts; // by position in the bucket; null if the sink is to get every incidence
    ScanSink* sink;
};

struct ScanKernel
{
    void (*run)(const Scan&);
    int lanes;
};

// The kernel for the widest instruction set that the processor has.
ScanKernel chooseScanKernel();

} // namespace cv::incidence

#endif
