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
    int direction; // the normal, or the direction of a 3D line
    int radius;
};

// Throws if `shapeType` is no ShapeType.
const ShapeLayout& layoutOf(int shapeType);

// Shapes that are finite and not degenerate, as readRows returns them.
struct Shapes
{
    ShapeType type;
    Mat_<double> rows;
};

// Throws an error that names the row of a degenerate shape.
Shapes readShapes(InputArray shapes, int shapeType);

// Circles or spheres of one radius around `centres`. A centre that is not finite stays so, and its
// shape is incident to nothing.
Shapes shellsAround(const Mat_<double>& centres, double radius);

} // namespace cv::incidence

#endif
