// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_SCAN_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_SCAN_HPP

// The grids' unit of work, one bucket of shapes against one cell of points, as the vector code sees
// it. Nothing here has inline code, which could leak from one instruction set into another.

#include "opencv2/incidence/search.hpp"
#include "search/columns.hpp"

namespace cv::incidence {

struct Cell
{
    PointColumns points; // relative to the centre
    int size;
    float centre[3], halfSide[3];
    float radius;     // of the ball around the box
    float centreNorm; // rounding grows with the distance from the frame's origin

    // If the points are oriented, a cone that holds their normals.
    float normalAxis[3];
    AngleLimit normalSpread;
};

// A lifted shape is the zero set of f(p); see lifting.hpp.
struct ShapeColumns
{
    const float* position[3]; // flat: the unit normal; round: the centre
    const float* offset;      // flat: f(0); round: the radius
    const float* atAnchor;    // round: f at the place in the site's box nearest to the centre
    const int* index;         // the caller's rows
};

// A point is sorted as one vector of this many floats, and its normal as another.
constexpr int RECORD = 4;

struct Scan
{
    ShapeType type;
    bool oriented;
    AngleLimit angle;
    float eps, slackEps, noise, siteHalfSide[3]; // in the points' frame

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
    float* records;
    float* squaredNorms; // needed for round shapes even if the cell is not sorted
    int *binOfPoint, *binStart, *binCursor;

    int* counts; // by position in the bucket; null if the sink is to get every incidence
    ScanSink* sink;
};

struct ScanKernel
{
    void (*run)(const Scan&);
    // Copies the cell's points whose normals may agree with the bucket's, and returns their number.
    // See Bucket::normalPlay.
    int (*selectFacing)(const Scan&, float normalPlay, const PointColumns& selected);
    int lanes;
};

// The kernel for the widest instruction set that the processor has.
ScanKernel chooseScanKernel();

} // namespace cv::incidence

#endif
