// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_TASK_HPP
#define OPENCV_INCIDENCE_FITTING_TASK_HPP

#include "fitting/scene.hpp"

namespace cv::incidence::fitting {

using Kinds = std::vector<const ShapeKind*>;

// A tolerance is this many times the noise, which leaves out 1 point in 2,000.
constexpr double TOLERANCE_PER_NOISE = 3.5;
// A given eps is this many times the least noise that a model is credited with.
constexpr double EPS_PER_NOISE = 3;

// Of the scene's size: beyond it, rounding hides the distances from a shape.
constexpr double LARGEST_RADIUS = 1e6;
inline bool isResolved(const Row& row)
{
    return row.dot(row) < LARGEST_RADIUS * LARGEST_RADIUS;
}

// What the caller asks for, in the scene's units.
struct Task
{
    Task(const Scene& scene, const FitParams& options, Kinds wantedKinds);

    bool wants(const ShapeKind& kind) const;

    // Whether a shape is of a wanted kind, with an allowed radius and direction. A radius may be
    // past a limit by `slack`.
    bool allows(const ShapeKind& kind, const Row& row, double slack) const;

    // The least squares fit. A radius that ends within `slack` past a limit is held at that limit.
    Row refit(const ShapeKind& kind, const Row& start, const Cloud& points, double slack) const;

    double toleranceFor(double noise) const { return eps > 0 ? eps : TOLERANCE_PER_NOISE * noise; }

    // Whether a given normal agrees with what ShapeKind::measure gives, and the chance of that.
    bool agrees(const ShapeKind& kind, const Vec3d& given, const Vec3d& measured) const
    {
        const double cosine = std::abs(given.dot(measured));
        return kind.codim() == 1 ? cosine >= leastCosine : cosine <= greatestSine;
    }

    double chanceToAgree(const ShapeKind& kind) const;

    // The nats that a model must save. Chance saves g nats with a probability of e^-g at most.
    double leastSaving() const { return -std::log(params.falseAlarms); }

    const FitParams& params;
    Kinds wanted;
    Kinds kinds; // those and the kinds that may explain points better, the simplest first
    double eps;  // 0 if none is given
    double leastNoise, mostNoise;
    double warpPerSpread; // the most that a surface may be warped for free
    double minRadius, maxRadius, minLength;
    double leastCosine, greatestSine;
};

// A view of some rows for the search.
Mat shapesOf(const std::vector<Row>& rows, const ShapeKind& kind);

std::vector<double> offsetsOf(const ShapeKind& kind, const Row& row, const Cloud& points);

} // namespace cv::incidence::fitting

#endif
