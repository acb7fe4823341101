// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_TASK_HPP
#define OPENCV_INCIDENCE_FITTING_TASK_HPP

#include "consensus/loop.hpp"
#include "fitting/scene.hpp"

namespace cv::incidence::fitting {

using Kinds = std::vector<const ShapeKind*>;

// A tolerance is this many times the noise, which leaves out 1 point in 2,000.
constexpr double TOLERANCE_PER_NOISE = 3.5;
// A shape's residuals must be less than this share of those of the next simpler thing: of a flat
// shape for a round one, of a line for a plane, of a point for a line. Noise that fills a square or
// a cube reaches 0.48; half a rough tree stem has 0.3.
constexpr double THICKEST = 0.36;

// Two shapes tie unless one has this many times less noise, or explains this many times more.
constexpr double CHALLENGE = 1.2;

// Of the scene's size: beyond it, rounding hides the distances from a shape.
constexpr double LARGEST_RADIUS = 1e6;
inline bool isResolved(const Row& row)
{
    return row.dot(row) < LARGEST_RADIUS * LARGEST_RADIUS;
}

// A spot with more than this many times the points of the usual one is a clump.
constexpr int DENSEST_SPOT = 4;

// A model while it is sought, in the scene's coordinates.
struct Candidate : Model
{
    int size() const { return static_cast<int>(inliers.size()); }

    double noise = 0;
    bool scattered = false; // its inliers need not be connected
};

// What the caller asks for, in the scene's units, and the rules that every stage shares.
struct Task
{
    Task(const Scene& fitted, const FitParams& options, Kinds wantedKinds, Kinds rivals);

    bool wants(const ShapeKind& kind) const;

    // Whether a simpler kind loses a tie against a freer one. A narrow band of a cylinder or a cone
    // is a band of a sphere too, and is then what was asked for.
    bool yields(const ShapeKind& simpler, const ShapeKind& freer) const
    {
        return !simpler.flat && !simpler.needsNormals && !wants(simpler) && wants(freer);
    }

    // Whether a model is of a wanted kind, with an allowed radius and direction. A radius may be
    // past a limit by the tolerance.
    bool allows(const ShapeKind& kind, const Row& row, double tolerance) const;

    // The same, with the limits that depend on its inliers: the arc, and a cone's widest radius.
    bool allows(const Model& model, const Cloud& points) const;

    // The least squares fit. A radius that ends just past a limit is held at that limit.
    Row refit(const Model& model, const Cloud& points) const;

    // The tolerance for this much noise. With a given eps it is at least eps, and up to a few times
    // more, so that the fringe of a model is not found again. Inliers are cut to eps at the end.
    double toleranceFor(double noise) const;

    // See Scene::leastTolerance.
    double leastTolerance(const Model& model, const Vec3d& place) const;

    // A model's residuals at these points, beside those of the next simpler thing.
    double thickness(const Model& model, const Cloud& points) const;

    // Whether most of the points are of the next simpler shape, which the model only touches or
    // holds. For a line that is one spot, or two, and for an ellipse one line or two.
    static bool isMostlySimpler(const Model& model, const Cloud& points);

    // Sets a model's score from its surprise and the ln of the number of models that could have
    // been tried. Returns whether it is significant.
    bool judge(Model& model, double surprise, double logTests) const;
    double neededSurprise(double logTests) const;
    bool testsSignificance() const { return std::isfinite(params.falseAlarms); }

    // Whether a given normal agrees with what ShapeKind::measure gives.
    bool agrees(const ShapeKind& kind, const Vec3d& given, const Vec3d& measured) const
    {
        const double cosine = std::abs(given.dot(measured));
        return kind.codim() == 1 ? cosine >= leastCosine : cosine <= greatestSine;
    }

    // The chance of that for a random normal.
    double chanceToAgree(const ShapeKind& kind) const
    {
        return kind.dims == 2   ? params.maxAngle / (CV_PI / 2)
               : kind.span == 2 ? 1 - leastCosine
                                : greatestSine;
    }

    ConsensusOptions consensusOptions(int samples) const;

    const Scene& scene;
    const FitParams& params;
    Kinds wanted;
    Kinds kinds; // those and their rivals, the simplest first
    double eps;  // 0 if none is given
    double minRadius, maxRadius;
    double widestTolerance; // at which strips beside a shape still lie among the points
    double leastCosine, greatestSine;
};

struct Spot
{
    bool holds(const Vec3d& point) const { return norm(point - middle) <= radius; }

    Vec3d middle;
    double radius;
};

// Where most of some points are, if they are no farther apart than a shape's noise.
std::optional<Spot> dominantSpot(const Cloud& points, double noise);

std::vector<double> offsetsOf(const Model& model, const Cloud& points);
double rootMeanSquare(const Model& model, const Cloud& points);
Vec3d normalAt(const Model& model, const Vec3d& point);

// Of `trials` shapes through random samples of the points, that with the least median distance.
// `normals` may be empty unless the kind needs them.
std::optional<Row> leastMedianShape(const ShapeKind& kind, const Cloud& points,
                                    const Cloud& normals, int trials);

// The points near each row by the search, of those whose normals agree if there are any.
class Counter
{
public:
    Counter(const Task& job, const Cloud& counted, const Cloud& normals, double angle);
    std::vector<int> count(const ShapeKind& kind, const std::vector<Row>& rows, double eps) const;

private:
    const Task& task;
    Cloud points;
    double maxAngle; // 0 without normals
    IncidenceIndex index;
};

} // namespace cv::incidence::fitting

#endif
