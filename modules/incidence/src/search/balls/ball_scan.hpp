// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_BALLS_BALL_SCAN_HPP
#define OPENCV_INCIDENCE_SEARCH_BALLS_BALL_SCAN_HPP

// The ball tree's unit of work, one bucket of shapes against one cell, as the vector code sees it.
// Nothing here has inline code, which could leak from one instruction set into another.

#include "opencv2/incidence/search.hpp"
#include "search/columns.hpp"

namespace cv::incidence {

// A leaf has this many points, and a node this many leaves: one of the widest vectors.
constexpr int FAN = 16;
constexpr int MOST_NODES = 2 * FAN; // in a cell

struct Balls
{
    float *centre[3], *radius;
};

// Leaf i holds the points from FAN * i on, and node i the leaves from FAN * i on. The columns are
// readable up to a multiple of FAN, and hold NaN past their ends.
struct BallCell
{
    PointColumns points; // in the site's frame
    int size;
    float centre[3], radius;
    Balls nodes, leaves; // null for brute force
};

// A shape is stored as the map into coordinates of its own, each a unit vector and an offset, and
// as its lengths there. A shape of revolution has its axis along H, and U across z. An ellipse has
// its long axis along U, and no H.
enum ShapeColumn
{
    U_AXIS = 0,
    V_AXIS = 4,
    H_AXIS = 8,
    ELLIPSE_RATIO = H_AXIS, // (b / a)^2
    FIRST_SIZE = 12,        // the radius; a cone's cosine; an ellipse's long semi-axis
    SECOND_SIZE = 13,       // a cone's sine; an ellipse's short semi-axis
    DISTANCE_ERROR = 14,
    SHAPE_COLUMNS = 15
};

// As many shapes as stay in the first-level cache. The columns hold NaN past the last shape.
struct ShapeBlock
{
    static constexpr int SIZE = 256;
    float columns[SHAPE_COLUMNS][SIZE + FAN]; // the spare line keeps them out of each other's sets
};

struct BallScan
{
    ShapeType type;
    bool oriented;
    AngleLimit angle;
    float eps, slackEps; // in the site's frame
    bool skipCertain;    // take a ball that lies within slackEps without testing it

    const BallCell* cell;
    const ShapeBlock* shapes;
    int firstShape, shapeCount; // the caller's rows

    int* counts; // by position in the bucket; null if the sink is to get every incidence
    ScanSink* sink;
};

// Runs the kernel for the widest instruction set that the processor has.
void scanBalls(const BallScan& scan);

} // namespace cv::incidence

#endif
