// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_CURVE_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_CURVE_HPP

#include "fitting/shape_kind.hpp"

namespace cv::incidence::fitting {

// From one position along a curve to a later one.
struct Span
{
    double from, to;
};

constexpr Span ALL_ROUND{0, 2 * CV_PI};

// A line, a circle or an ellipse in the image's pixels, as something to walk along and to move.
// A position on a line is a length from its centre; on a rim it is the parameter, in radians.
class Curve
{
public:
    // Of a line: its offset and its turn. Of a rim: its centre, its mean radius, and two parts of
    // its stretch, which unlike a and b and the angle are smooth where it is a circle.
    using Motion = Vec<double, 5>;
    static constexpr int RADIUS = 2;

    struct Station
    {
        Point2d place, normal; // the latter outwards
        double curvature;
        Motion lever; // how far each part of a motion moves it along the normal
    };

    static Curve line(const Point2d& centre, const Point2d& direction);
    // From `cx cy a b angle`. A round one stays a circle as it moves.
    static Curve rim(const Row& ellipse, bool round);

    bool straight() const { return freedom == 2; }
    // Whether it has not shrunk or been flattened to nothing.
    bool isProper() const { return straight() || radius > norm(stretch); }
    // About the length of a unit of position.
    double speed() const { return straight() ? 1 : radius; }
    Station at(double position) const;
    void move(const Motion& motion);
    // All of a rim, or the part of a line that is in a frame, whose middle becomes its centre.
    Span clipTo(const Rect2d& frame);

    // As a row of `kind`, which for an ellipse may be that of circles.
    Row row(const ShapeKind& kind) const;
    // The standard errors of that row.
    Row sigmas(const ShapeKind& kind, const Matx<double, 5, 5>& covariance) const;

    int freedom = 2;
    Point2d centre;
    Point2d direction; // of a line
    double radius = 0;
    Point2d stretch; // (a - b) / 2, at twice the angle
};

} // namespace cv::incidence::fitting

#endif
