// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/caliper.hpp"
#include "opencv2/imgproc.hpp"
#include "opencv2/incidence/sweep.hpp"
#include "runtime/progress.hpp"

#include <algorithm>
#include <cfloat>

namespace cv::incidence::fitting {
namespace {

// The sweep counts about this many shapes for each pixel of the image, or the least number if that
// is more.
constexpr double SHAPES_PER_PIXEL = 0.3, FEWEST_SHAPES = 1e5;

constexpr int PROPOSALS = 4; // of each sign

// The weights are a pixel's excess over its surroundings, in the usual excess around there. Those
// below the least add more time than evidence; those above the most are stars.
constexpr int SURROUNDINGS = 5; // pixels across
constexpr float LEAST_WEIGHT = 1.5F, MOST_WEIGHT = 4;

// A proposal is within this many pixels of its edge, since a step has its ridges beside it. A
// traced edge shows in the sums twice as far.
constexpr int REACH = 2;

// A line that is traced with less than this many thresholds comes in pieces too short to count.
constexpr float STRONG = 2.5F;

// Where more than this share of the pixels at half size are edges, as in most photos of streets and
// rooms, too little of any curve is left to sum along.
constexpr double BUSY = 0.08;

int levelFor(const std::vector<EdgeMap>& levels, const Findings& findings)
{
    const FitParams& params = findings.params;
    // Who asks for any shape, however weak, has no quicker way to it.
    const double effort = params.falseAlarms > 1 ? 16 : 1;
    const double budget =
        effort * std::max<double>(SHAPES_PER_PIXEL * levels[0].size.area(), FEWEST_SHAPES);
    const auto affordable = [&](const EdgeMap& level) {
        const double side = std::max(level.size.width, level.size.height);
        const double radii =
            (std::min(findings.largestRadius, side * level.scale / 2) - params.minRadius) /
            level.scale;
        return side <= 2048 &&
               level.size.area() * (findings.kind.flat ? 4 : std::max(radii, 4.0)) <= budget;
    };
    return static_cast<int>(std::find_if(levels.begin(), levels.end() - 1, affordable) -
                            levels.begin());
}

// A level's planes, with what is traced or found as missing data, since that has been judged more
// closely.
class OpenGround
{
public:
    explicit OpenGround(const Planes& all) : planes(all), whole(all), taken(all.size(), 0) {}

    // Takes edges of this level or of a finer one.
    void markTraced(const EdgeMap& edges)
    {
        const int halvings = std::ilogb(whole.scale / edges.scale);
        for (const int index : edges.chains.members)
        {
            const EdgePoint& point = edges.points[index];
            taken(std::min(point.pixel.y >> halvings, taken.rows - 1),
                  std::min(point.pixel.x >> halvings, taken.cols - 1)) |=
                point.strength > STRONG * edges.thresholds.at(point.pixel);
        }
    }

    // Takes the inliers that are new since the last call, and leaves out all that is taken and its
    // halo.
    void update(const Cloud& inliers)
    {
        for (; marked < inliers.size(); marked++)
            if (const Point pixel = whole.fromImage({inliers[marked][0], inliers[marked][1]});
                Rect({}, taken.size()).contains(pixel))
                taken(pixel) = 1;
        Mat near;
        dilate(taken, near, Mat::ones(4 * REACH + 1, 4 * REACH + 1, CV_8U));
        planes.presence =
            whole.presence.empty() ? Mat(near == 0) : Mat((near == 0) & whole.presence);
    }

    Planes planes;

private:
    const Planes& whole;
    Mat_<uchar> taken;
    size_t marked = 0;
};

Mat_<float> weightsOf(const Planes& planes)
{
    Mat_<float> rows(planes.size().height, planes.count() * planes.size().width), excess, usual;
    for (int y = 0; y < rows.rows; y++)
        planes.readRow(y, rows[y], planes.size().width);
    const Mat luminance = rows.colRange(0, planes.size().width);
    const Size around(SURROUNDINGS, SURROUNDINGS);
    blur(luminance, excess, around, {-1, -1}, BORDER_REFLECT | BORDER_ISOLATED);
    subtract(luminance, excess, excess);
    // A geometric mean, which a star hardly raises.
    log(abs(excess) + planes.grain.quantum / planes.scale / 4, usual);
    blur(usual, usual, around);
    exp(usual, usual);
    return excess / usual;
}

// The lines, or the circles, along which the grey values stand out most.
std::vector<Curve> sweptCurves(const Planes& planes, const Findings& findings)
{
    const FitParams& params = findings.params;
    const bool straight = findings.kind.flat;
    const Size size = planes.size();
    SweepParams sweep;
    sweep.eps = 1;
    sweep.maxShapes = PROPOSALS;
    sweep.minScore = std::min(-1.0, -std::log10(std::min(params.falseAlarms, DBL_MAX)));
    sweep.resolution = std::max(size.width, size.height);
    sweep.minRadius = params.minRadius / planes.scale;
    sweep.maxRadius = std::min<double>(params.maxRadius / planes.scale, 2 * sweep.resolution);
    sweep.axis = straight ? params.axis : Vec3d();
    sweep.axisAngle = params.axisAngle;
    sweep.acrossAxis = params.acrossAxis;
    std::vector<Curve> curves;
    if (sweep.minRadius > sweep.resolution || std::min(size.width, size.height) < 16 ||
        sweep.resolution > 2048 || !reportProgress("summing along curves", 0))
        return curves;

    const Mat_<float> weights = weightsOf(planes);
    for (const float sign : {1.F, -1.F})
    {
        std::vector<Point2f> points;
        std::vector<float> heights;
        for (int y = 0; y < weights.rows; y++)
            for (int x = 0; x < weights.cols; x++)
                if (sign * weights(y, x) > LEAST_WEIGHT && planes.has({x, y}))
                {
                    points.emplace_back(Point(x, y));
                    heights.push_back(std::min(sign * weights(y, x), MOST_WEIGHT));
                }
        if (points.empty())
            continue;
        const Mat_<double> rows =
            sweepShapes(points, straight ? SHAPE_LINE_2D : SHAPE_CIRCLE_2D, heights, sweep).shapes;
        for (int k = 0; k < rows.rows; k++)
        {
            const Point2d first(rows(k, 0), rows(k, 1));
            const Point2d centre = planes.toImage(straight ? first * -rows(k, 2) : first);
            const double radius = rows(k, 2) * planes.scale;
            curves.push_back(straight ? Curve::line(centre, {first.y, -first.x})
                                      : Curve::rim({centre.x, centre.y, radius, radius},
                                                   findings.kind.radius != NONE));
        }
    }
    return curves;
}

} // namespace

void findFaint(const std::vector<EdgeMap>& levels, Findings& findings,
               const std::function<void(const std::vector<Curve>&, int)>& tryOnEdges)
{
    const FitParams& params = findings.params;
    const EdgeMap& half = levels[std::min<size_t>(1, levels.size() - 1)];
    if (!findings.seeksFaint || findings.full() ||
        (params.falseAlarms <= 1 && half.chains.members.size() > BUSY * half.size.area()))
        return;
    const int level = levelFor(levels, findings);
    const EdgeMap& map = levels[level];
    OpenGround open(map.planes);
    open.update(findings.points);
    const std::vector<Curve> curves = sweptCurves(open.planes, findings);
    findings.hypotheses += static_cast<int>(curves.size());
    if (curves.empty())
        return;
    if (tryOnEdges)
        tryOnEdges(curves, level);
    if (params.falseAlarms <= 1)
        // The finer level has the print and the patterns that this one has smoothed.
        for (int finer = std::max(0, level - 1); finer <= level; finer++)
            open.markTraced(levels[finer]);
    open.update(findings.points);

    const auto sight = [&](Curve curve) {
        const Span span = curve.clipTo(Rect2d(Point2d(), Size2d(map.size) * map.scale));
        // Each proposal stands for all the curves of the sweep.
        const double tests =
            map.size.area() * (curve.straight() ? 1 : curve.radius / map.scale) / (2 * REACH + 1);
        return seekEdge(open.planes, curve, span, REACH, tests, params);
    };
    std::vector<std::pair<double, size_t>> order;
    for (size_t k = 0; k < curves.size(); k++)
        if (const auto sighting = sight(curves[k]))
            order.emplace_back(-sighting->score, k);
    std::sort(order.begin(), order.end());
    for (size_t k = 0; k < order.size() && !findings.full(); k++)
        if (const auto sighting = sight(curves[order[k].second]);
            sighting && offerSighting(open.planes, *sighting, findings))
            open.update(findings.points);
}

} // namespace cv::incidence::fitting
