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

// loadFiniteRow, unrolled for the widths that the search loads every row of.
template <int Width>
bool loadFinite(const Mat& rows, int row, double* values)
{
    if (rows.depth() == CV_32F)
        std::copy_n(rows.ptr<float>(row), Width, values);
    else
        std::copy_n(rows.ptr<double>(row), Width, values);
    bool finite = true;
    for (int i = 0; i < Width; i++)
        finite &= std::isfinite(values[i]);
    return finite;
}

} // namespace

const ShapeLayout& layoutOf(int shapeType)
{
    static constexpr ShapeLayout layouts[] = {
        {"2D line", 2, 3, 0, -1},  {"2D circle", 2, 3, -1, 2}, {"plane", 3, 4, 0, -1},
        {"sphere", 3, 4, -1, 3},   {"3D line", 3, 6, 0, -1},   {"3D circle", 3, 7, 3, 6},
        {"ellipse", 2, 5, -1, -1}, {"cylinder", 3, 7, 0, 6},   {"cone", 3, 7, 0, -1}};
    requireArgument(shapeType >= SHAPE_LINE_2D && shapeType <= SHAPE_CONE, "shapeType",
                    "one of ShapeType", shapeType);
    return layouts[shapeType];
}

bool Shapes::load(int row, double* shape) const
{
    const ShapeLayout& layout = layoutOf(type);
    if (!(rows.cols == 6   ? loadFinite<6>(rows, row, shape)
          : rows.cols == 7 ? loadFinite<7>(rows, row, shape)
                           : loadFiniteRow(rows, row, shape)))
    {
        if (hasHoles)
            return false;
        refuseRow(row, layout, "it holds a NaN or an infinity");
    }
    if (layout.radius >= 0 && shape[layout.radius] < 0)
        refuseRow(row, layout, "its radius is negative");
    if (type == SHAPE_ELLIPSE_2D && std::min(shape[2], shape[3]) <= 0)
        refuseRow(row, layout, "a semi-axis is zero or negative");
    if (type == SHAPE_CONE && (shape[6] <= 0 || shape[6] >= CV_PI / 2))
        refuseRow(row, layout, "its half-angle is not between 0 and pi / 2 radians");
    if (layout.direction < 0)
        return true;

    double* direction = shape + layout.direction;
    double largest = 0;
    for (int i = 0; i < layout.dims; i++)
        largest = std::max(largest, std::abs(direction[i]));
    if (largest == 0)
        refuseRow(row, layout, "its normal or direction is zero");
    if (largest < LEAST_DIRECTION || largest > GREATEST_DIRECTION)
    {
        const bool homogeneous = type == SHAPE_LINE_2D || type == SHAPE_PLANE;
        for (int i = 0; i < layout.dims + (homogeneous ? 1 : 0);
             i++) // a power of two rounds nothing
            direction[i] = std::ldexp(direction[i], -std::ilogb(largest));
    }
    return true;
}

void Shapes::check() const
{
    double shape[WIDEST_SHAPE];
    for (int row = 0; row < rows.rows; row++)
        load(row, shape);
}

Shapes readShapes(InputArray shapes, int shapeType)
{
    const int width = layoutOf(shapeType).width;
    return {static_cast<ShapeType>(shapeType), viewRows(shapes, width, "shapes")};
}

Shapes shellsAround(const Mat& centres, double radius)
{
    Mat_<double> rows(centres.rows, centres.cols + 1);
    for (int row = 0; row < centres.rows; row++)
    {
        loadRow(centres, row, rows[row]);
        rows(row, centres.cols) = radius;
    }
    return {centres.cols == 2 ? SHAPE_CIRCLE_2D : SHAPE_SPHERE, rows, true};
}

} // namespace cv::incidence
