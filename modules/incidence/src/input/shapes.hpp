// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_INPUT_SHAPES_HPP
#define OPENCV_INCIDENCE_INPUT_SHAPES_HPP

#include "opencv2/incidence/search.hpp"

namespace cv::incidence {

// Where the parts of a shape lie in its row; -1 for a part that it lacks.
struct ShapeLayout
{
    const char* name;
    int dims;
    int width;
    int direction; // the normal, or the direction of a 3D line or of an axis
    int radius;
};

// Throws if `shapeType` is no ShapeType.
const ShapeLayout& layoutOf(int shapeType);

constexpr int WIDEST_SHAPE = 7;

// The squares of a direction's components stay well inside a float's range between these sizes.
constexpr double LEAST_DIRECTION = 1e-15, GREATEST_DIRECTION = 1e15;

struct Shapes
{
    // Loads a row with its direction scaled into range. Throws an error that names the row if the
    // shape is degenerate; returns false for a hole.
    bool load(int row, double* shape) const;

    // Throws for the first row that is degenerate.
    void check() const;

    ShapeType type;
    Mat rows;              // as viewRows returns them, not yet checked
    bool hasHoles = false; // whether a row that is not finite is merely incident to nothing
};

Shapes readShapes(InputArray shapes, int shapeType);

// Circles or spheres of one radius around points, which may have holes.
Shapes shellsAround(const Mat& centres, double radius);

} // namespace cv::incidence

#endif
