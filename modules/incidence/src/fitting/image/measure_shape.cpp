// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "opencv2/incidence/images.hpp"

#include "fitting/fit_shapes.hpp"
#include "fitting/image/caliper.hpp"
#include "input/arguments.hpp"

#include <algorithm>

namespace cv::incidence {
namespace {

using namespace fitting;

constexpr double MOST_REACH = 20; // the work grows with its cube
constexpr double MARGIN = 16;     // pixels beyond the reach that filters and the gauge read

struct Guess
{
    Curve curve;
    Span span;
};

Guess guessOf(const Mat& shape, const ShapeKind& kind, Size frame)
{
    const int count = static_cast<int>(shape.total()) * shape.channels();
    const bool segment = kind.flat && count == 4;
    if (count != kind.width && !segment)
        CV_Error_(Error::StsBadSize, ("shape must have %d%s numbers, not %d", kind.width,
                                      kind.flat ? " or 4" : "", count));
    Row row;
    Mat numbers(1, count, CV_64F, row.val);
    shape.clone().reshape(1, 1).convertTo(numbers, CV_64F);
    // Floats place a sample to a pixel up to here.
    if (!checkRange(numbers, true, nullptr, -1e7, 1e7))
        CV_Error(Error::StsOutOfRange, "shape must be finite, with no number beyond 1e7");
    const Point2d first(row[0], row[1]), chord = Point2d(row[2], row[3]) - first;
    if (!kind.flat)
    {
        const double other = row[kind.radius == NONE ? 3 : 2];
        const double diagonal = std::hypot(frame.width, frame.height);
        requireArgument(std::min(row[2], other) >= 1, "each radius of shape", "at least 1",
                        std::min(row[2], other));
        requireArgument(std::max(row[2], other) <= 16 * diagonal, "each radius of shape",
                        "at most 16 times the image's diagonal", std::max(row[2], other));
        return {Curve::rim({row[0], row[1], row[2], other, row[4]}, kind.radius != NONE),
                ALL_ROUND};
    }
    const double length = segment ? norm(chord) : std::hypot(first.x, first.y);
    requireArgument(length > 0, segment ? "the length of shape" : "the normal of shape", "above 0",
                    length);
    Curve line = segment ? Curve::line(first, chord / length)
                         : Curve::line(first * (-row[2] / length / length),
                                       Point2d(first.y, -first.x) / length);
    if (!(norm(line.centre) < 1e8)) // a normal of almost no length puts it anywhere
        return {Curve::line({}, {1, 0}), {0, 0}};
    Rect2d box(Point2d(), frame);
    if (segment) // a hair wider, for one that runs along an axis
        box &= Rect2d(first, first + chord) + Size2d(2e-3, 2e-3) - Point2d(1e-3, 1e-3);
    const Span span = line.clipTo(box);
    return {line, span};
}

Rect boundsOf(const Guess& guess, double margin, Size frame)
{
    const Curve& curve = guess.curve;
    const Point2d end = curve.direction * guess.span.to;
    const double around = curve.radius + norm(curve.stretch) + margin;
    const Point2d half(std::abs(end.x) + around, std::abs(end.y) + around);
    return Rect(Rect2d(curve.centre - half, curve.centre + half) & Rect2d(Point2d(), frame)) &
           Rect({}, frame);
}

} // namespace

FitResult measureShape(InputArray image, int shapeType, InputArray shape, double reach,
                       const FitParams& params, InputArray mask)
{
    const ShapeKind& kind = imageKindOf(shapeType);
    checkParams(params);
    requireArgument(reach >= 0 && reach <= MOST_REACH, "reach", "from 0 to 20", reach);
    const Mat pixels = image.getMat(), known = mask.getMat();
    Planes::check(pixels, known);
    const Guess guess = guessOf(shape.getMat(), kind, pixels.size());

    Findings findings(kind, params, pixels.size());
    findings.hypotheses = 1;
    if (const Rect bounds = boundsOf(guess, reach + MARGIN, pixels.size()); !bounds.empty())
    {
        Planes planes = Planes::of(pixels(bounds), known.empty() ? known : known(bounds), true);
        planes.origin = bounds.tl();
        if (const auto sighting =
                seekEdge(planes, guess.curve, guess.span, cvCeil(reach), 1, params))
            offerSighting(planes, *sighting, findings);
    }
    return findings.result(noArray(), noArray());
}

} // namespace cv::incidence
