// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "input/shapes.hpp"

namespace cv::incidence {
namespace {

[[noreturn]] void refuseRow(int row, const ShapeLayout& layout, const char* fault)
{
    CV_Error_(Error::StsBadArg, ("shapes row %d is a degenerate %s: %s", row, layout.name, fault));
}

// Checks a row and returns the largest component of its direction, or 1 if it has none.
double checkRow(const double* shape, int row, const ShapeLayout& layout)
{
    double zero = 0;
    for (int i = 0; i < layout.width; i++)
        zero += shape[i] * 0;
    if (zero != 0)
        refuseRow(row, layout, "it holds a NaN or an infinity");
    if (layout.radius >= 0 && shape[layout.radius] < 0)
        refuseRow(row, layout, "its radius is negative");
    if (layout.direction < 0)
        return 1;

    double largest = 0;
    for (int i = 0; i < layout.dims; i++)
        largest = std::max(largest, std::abs(shape[layout.direction + i]));
    if (largest == 0)
        refuseRow(row, layout, "its normal or direction is zero");
    return largest;
}

} // namespace

const ShapeLayout& layoutOf(int shapeType)
{
    static const ShapeLayout layouts[] = {{"2D line", 2, 3, 0, -1}, {"2D circle", 2, 3, -1, 2},
                                          {"plane", 3, 4, 0, -1},   {"sphere", 3, 4, -1, 3},
                                          {"3D line", 3, 6, 0, -1}, {"3D circle", 3, 7, 3, 6}};
    requireArgument(shapeType >= SHAPE_LINE_2D && shapeType <= SHAPE_CIRCLE_3D, "shapeType",
                    "one of ShapeType", shapeType);
    return layouts[shapeType];
}

Shapes readShapes(InputArray shapes, int shapeType)
{
    const ShapeLayout& layout = layoutOf(shapeType);
    Mat_<double> rows = readRows(shapes, layout.width, "shapes");
    const bool homogeneous = shapeType == SHAPE_LINE_2D || shapeType == SHAPE_PLANE;
    bool copied = false;
    for (int row = 0; row < rows.rows; row++)
    {
        const double largest = checkRow(rows[row], row, layout);
        if (largest > 1e-30 && largest < 1e30)
            continue;
        // A power of two keeps the squares in range and changes no distance.
        if (!copied)
            rows = rows.clone();
        copied = true;
        double* scaled = rows[row] + layout.direction;
        for (int i = 0; i < layout.dims + (homogeneous ? 1 : 0); i++)
            scaled[i] = std::ldexp(scaled[i], -std::ilogb(largest));
    }
    return {static_cast<ShapeType>(shapeType), rows};
}

Shapes shellsAround(const Mat_<double>& centres, double radius)
{
    Mat_<double> rows(centres.rows, centres.cols + 1);
    for (int row = 0; row < centres.rows; row++)
        *std::copy_n(centres[row], centres.cols, rows[row]) = radius;
    return {centres.cols == 2 ? SHAPE_CIRCLE_2D : SHAPE_SPHERE, rows};
}

} // namespace cv::incidence
