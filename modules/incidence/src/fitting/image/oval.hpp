// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_OVAL_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_OVAL_HPP

#include "fitting/image/edge_map.hpp"
#include "fitting/shape_kind.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

namespace cv::incidence::fitting {

// A circle or an ellipse in the pixels of one level, for quick measurements close to its curve.
class Oval
{
public:
    struct Measure
    {
        float offset;   // to first order
        Point2f normal; // outwards
        Point2f turn;   // along the cosine and sine of the curve's parameter
    };

    // From `cx cy a b angle`, with a >= b.
    explicit Oval(const Row& row)
        : centre(Point2d(row[0], row[1])), a(static_cast<float>(row[2])),
          b(static_cast<float>(row[3])), angle(static_cast<float>(row[4])),
          major(std::cos(angle), std::sin(angle)), inverse(1 / a, 1 / b)
    {}

    // The row in pixels that are 1 / factor as large.
    Row enlarged(double factor) const
    {
        const double shift = (factor - 1) / 2;
        return {centre.x * factor + shift, centre.y * factor + shift, a * factor, b * factor,
                angle};
    }

    Measure measure(const Point2f& point) const
    {
        const Point2f p = point - centre;
        if (a == b)
        {
            const float spoke = std::sqrt(p.dot(p) + FLT_MIN);
            return {spoke - a, p * (1 / spoke), p};
        }
        const Point2f turn(major.dot(p) * inverse.x, (major.x * p.y - major.y * p.x) * inverse.y);
        const Point2f slope(turn.x * inverse.x, turn.y * inverse.y);
        const float size = std::sqrt(turn.dot(turn));
        const float unit = 1 / std::sqrt(slope.dot(slope) + FLT_MIN);
        return {size > 0 ? (size - 1) * size * unit : -b, rotated(slope * unit), turn};
    }

    float curvatureAt(const Measure& place) const
    {
        const float along = a * major.dot(place.normal),
                    across = b * (major.x * place.normal.y - major.y * place.normal.x);
        const float height = std::sqrt(along * along + across * across); // of the tangent
        return height * height * height / (a * a * b * b);
    }

    // At the cosine and sine of a parameter.
    Point2f at(const Point2f& turn) const { return centre + rotated({a * turn.x, b * turn.y}); }

    // Lists the edge points within `band` of the curve, and some more, at the start of `indices`,
    // which has room for all the level's and BATCH more. Returns their number.
    int pointsNear(const EdgeMap& level, float band, int* indices) const
    {
        const Outline outer(*this, band + MAX_SHIFT), inner(*this, -band - MAX_SHIFT);
        int count = 0;
        const auto listBetween = [&](float left, float right, int y) {
            const int first = level.firstFrom(within(centre.x + left, level.size.width), y);
            const int many = level.firstFrom(within(centre.x + right, level.size.width), y) - first;
            int listed = 0;
            do // there are seldom more than a batch, so the branch is foreseen
                std::iota(indices + count + listed, indices + count + listed + BATCH,
                          first + listed);
            while ((listed += BATCH) < many);
            count += std::max(many, 0);
        };
        const int bottom = within(centre.y + outer.height, level.size.height);
        for (int y = within(centre.y - outer.height, level.size.height); y < bottom; y++)
        {
            const Vec2f whole = outer.chord(y - centre.y), hole = inner.chord(y - centre.y);
            const float gapFrom = std::clamp(hole[0], whole[0], whole[1]);
            listBetween(whole[0], gapFrom, y);
            listBetween(std::max(gapFrom, hole[1]), whole[1], y);
        }
        return count;
    }

    static constexpr int BATCH = 8;

    Point2f centre;
    float a, b, angle;

private:
    // The oval with both semi-axes longer by `growth`, row by row about its centre.
    struct Outline
    {
        Outline(const Oval& oval, float growth)
        {
            const float p = oval.a + growth, q = oval.b + growth;
            if (q <= 0)
                return;
            const Point2f extent(p * oval.major.y, q * oval.major.x);
            const float squared = extent.dot(extent);
            height = std::sqrt(squared);
            shear = (p * p - q * q) * oval.major.x * oval.major.y / squared;
            aspect = p * q / squared;
        }

        Vec2f chord(float y) const
        {
            const float half = aspect * std::sqrt(std::max(0.F, height * height - y * y));
            return {shear * y - half, shear * y + half};
        }

        float height = 0, shear = 0, aspect = 0;
    };

    // The next whole number, from 0 to `limit`.
    static int within(float value, int limit)
    {
        return static_cast<int>(std::clamp(value + 1, 0.F, static_cast<float>(limit)));
    }

    Point2f rotated(const Point2f& p) const
    {
        return {major.x * p.x - major.y * p.y, major.y * p.x + major.x * p.y};
    }

    Point2f major, inverse;
};

} // namespace cv::incidence::fitting

#endif
