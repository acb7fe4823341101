// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SHAPE_KIND_HPP
#define OPENCV_INCIDENCE_FITTING_SHAPE_KIND_HPP

#include "opencv2/incidence/search.hpp"

#include <algorithm>
#include <optional>
#include <vector>

namespace cv::incidence::fitting {

// A shape, laid out as its ShapeType says and padded with zeros.
struct Row : Vec<double, 8>
{
    using Vec::Vec;
    Row() = default;
    Row(const Vec& numbers) : Vec(numbers) {}
    // Vec's own leaves the rest unset.
    Row(std::initializer_list<double> numbers) { std::copy(numbers.begin(), numbers.end(), val); }
};

// Points in 2D have z = 0.
using Cloud = std::vector<Vec3d>;

constexpr int NONE = -1;
constexpr int LARGEST_SAMPLE = 8;

struct ShapeTraits
{
    int type = NONE; // a ShapeType. A kind that the search lacks is scored by a plain loop
    int dims = 3;    // of the points
    int span = 2;    // 1 for a curve, 2 for a surface
    int width = 0;   // of its row
    int freedom = 0;
    int sample = 0; // the points in a minimal sample
    int effort = 1; // the time that a sample takes, in those of a plane
    bool flat = false;
    int direction = NONE; // the column where its axis, or a flat shape's normal, starts
    int radius = NONE;    // the column of its radius, if it has just one
};

// All that fitting knows of a kind of shape. shapes/kind_of.hpp makes one from a small class.
class ShapeKind : public ShapeTraits
{
public:
    explicit ShapeKind(const ShapeTraits& traits) : ShapeTraits(traits) {}
    virtual ~ShapeKind() = default;

    // 1 if the shape has two sides; 2 for a curve in space.
    int codim() const { return dims - span; }

    // A shape through a minimal sample.
    virtual std::optional<Row> through(const Vec3d* points) const = 0;

    // A start for `refit`, from more points than a minimal sample, most of them on the shape.
    virtual std::optional<Row> guess(const Cloud& points) const = 0;

    // For each of `count` points, picked by `indices` unless that is null: its distance, which has
    // a sign if the shape has two sides. Unless `normals` is null, also the shape's unit normal at
    // the nearest place; for a curve in space, the unit tangent.
    virtual void measure(const Row& row, const Vec3d* points, const int* indices, int count,
                         double* offsets, Vec3d* normals = nullptr) const = 0;

    // The shape near `start` with the least sum of squared distances.
    virtual Row refit(const Row& start, const Cloud& points, bool holdRadius = false) const = 0;

    // The standard error of each number of moved(row, origin, unit), if `row` is that fit.
    virtual Row errors(const Row& row, const Cloud& points, bool holdRadius, const Vec3d& origin,
                       double unit) const = 0;

    // The same shape, with unit directions, where each point p has become origin + unit * p.
    virtual Row moved(const Row& row, const Vec3d& origin, double unit) const = 0;

    // The least and the greatest radius, which the limits on the radius apply to. None: 0, 0.
    virtual Vec2d radii(const Row& row) const = 0;

    // How far along a line or an axis a point lies; on a closed curve, an angle from -pi to pi.
    // 0 for a shape that has neither.
    virtual double position(const Row& row, const Vec3d& point) const = 0;

    // Coordinates along the shape that keep lengths, or on a surface areas. They are 0 at `middle`,
    // and a closed shape is cut open opposite to it. On a curve the second is 0.
    virtual void unroll(const Row& row, const Vec3d& middle, const Vec3d* points,
                        const int* indices, int count, Vec2f* places) const = 0;

    double offset(const Row& row, const Vec3d& point) const
    {
        double result = 0;
        measure(row, &point, nullptr, 1, &result);
        return result;
    }
};

// One for each file in shapes/.
CV_EXPORTS const ShapeKind& lineKind();
CV_EXPORTS const ShapeKind& planeKind();
CV_EXPORTS const ShapeKind& circleKind();
CV_EXPORTS const ShapeKind& sphereKind();
CV_EXPORTS const ShapeKind& line3DKind();
CV_EXPORTS const ShapeKind& circle3DKind();
CV_EXPORTS const ShapeKind& ellipseKind();
CV_EXPORTS const ShapeKind& cylinderKind();
CV_EXPORTS const ShapeKind& coneKind();

} // namespace cv::incidence::fitting

#endif
