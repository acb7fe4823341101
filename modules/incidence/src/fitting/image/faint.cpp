// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/faint.hpp"

#include "fitting/image/caliper.hpp"
#include "opencv2/imgproc.hpp"
#include "opencv2/incidence/sweep.hpp"
#include "runtime/progress.hpp"

#include <algorithm>

namespace cv::incidence::fitting {
namespace {

// The sweep counts about this many shapes for each pixel of the image, or the least number if that
// is more.
constexpr double SHAPES_PER_PIXEL = 0.3, FEWEST_SHAPES = 1e5;

constexpr int PROPOSALS = 4; // of each sign

// The weights are a pixel's excess over its surroundings, in the usual excess around there. Those
// below the least add more time than evidence; those above the most are stars.
constexpr int SURROUNDINGS = 5, AROUND = 15; // pixels across
constexpr float LEAST_WEIGHT = 1.5F;
constexpr float MOST_WEIGHT = 4;

// A proposal is within this many pixels of its edge, since a step has its ridges beside it.
constexpr int REACH = 2;

// A line that is traced with less than this many thresholds comes in pieces too short to count.
constexpr float STRONG = 2.5F;

// A traced edge shows in the sums up to this many pixels beside it.
constexpr int HALO = 4;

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

// 0 within `halo` pixels of the marks and where data are missing, and elsewhere 255.
Mat_<uchar> apartFrom(const Mat& marks, int halo, const Planes& planes)
{
    Mat near;
    dilate(marks, near, Mat::ones(2 * halo + 1, 2 * halo + 1, CV_8U));
    return planes.presence.empty() ? Mat(~near) : Mat(~near & planes.presence);
}

Mat_<float> weightsOf(const Planes& planes)
{
    Mat_<float> rows(planes.size().height, planes.count() * planes.size().width), excess, usual;
    for (int y = 0; y < rows.rows; y++)
        planes.readRow(y, rows[y], planes.size().width);
    const Mat luminance = rows.colRange(0, planes.size().width);
    blur(luminance, excess, {SURROUNDINGS, SURROUNDINGS}, {-1, -1},
         BORDER_REFLECT | BORDER_ISOLATED);
    subtract(luminance, excess, excess);
    // A geometric mean, which a star hardly raises.
    log(abs(excess) + planes.grain.quantum / planes.scale / 4, usual);
    blur(usual, usual, {AROUND, AROUND});
    exp(usual, usual);
    return excess / usual;
}

} // namespace

FaintSearch::FaintSearch(const std::vector<EdgeMap>& levels, Findings& output)
    : level(levelFor(levels, output)), map(levels[level]), finer(levels[std::max(level - 1, 0)]),
      findings(output)
{
    const FitParams& params = findings.params;
    const bool straight = findings.kind.flat;
    SweepParams sweep;
    sweep.eps = 1;
    sweep.maxShapes = PROPOSALS;
    sweep.minScore = std::min(-1.0, -std::log10(std::min(params.falseAlarms, 1e300)));
    sweep.resolution = std::max({16, map.size.width, map.size.height});
    sweep.minRadius = params.minRadius / map.scale;
    sweep.maxRadius = std::min<double>(params.maxRadius / map.scale, 2 * sweep.resolution);
    sweep.axis = straight ? params.axis : Vec3d();
    sweep.axisAngle = params.axisAngle;
    sweep.acrossAxis = params.acrossAxis;
    if (!findings.seeksFaint || findings.full() || sweep.minRadius > sweep.resolution ||
        std::min(map.size.width, map.size.height) < AROUND || sweep.resolution > 2048 ||
        !reportProgress("summing along curves", 0))
        return;

    Mat_<uchar> found(map.size, 0);
    for (const Vec3d& point : findings.points)
        if (const Point pixel = map.planes.fromImage({point[0], point[1]});
            Rect({}, map.size).contains(pixel))
            found(pixel) = 255;
    Planes open = map.planes;
    open.presence = apartFrom(found, REACH, map.planes);
    const Mat_<float> weights = weightsOf(map.planes);
    for (const float sign : {1.F, -1.F})
    {
        std::vector<Point2f> points;
        std::vector<float> heights;
        for (int y = 0; y < weights.rows; y++)
            for (int x = 0; x < weights.cols; x++)
                if (sign * weights(y, x) > LEAST_WEIGHT && open.has({x, y}))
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
            const Point2d centre = map.toImage(straight ? first * -rows(k, 2) : first);
            const double radius = rows(k, 2) * map.scale;
            proposals.push_back(straight ? Curve::line(centre, {first.y, -first.x})
                                         : Curve::rim({centre.x, centre.y, radius, radius},
                                                      findings.kind.radius != NONE));
        }
    }
    findings.hypotheses += static_cast<int>(proposals.size());
}

void FaintSearch::offerUntraced(double falseAlarms)
{
    if (proposals.empty())
        return;
    // What is traced has been judged more closely, and so has what is found.
    Mat_<uchar> taken(map.size, 0);
    const auto markTraced = [&](const EdgeMap& edges) {
        const int shrink = cvRound(map.scale / edges.scale);
        for (const int index : edges.chains.members)
            if (const EdgePoint& point = edges.points[index];
                edges.contrastOf(point) > (findings.kind.flat || shrink > 1 ? STRONG : 0))
                taken(std::min(point.pixel.y / shrink, taken.rows - 1),
                      std::min(point.pixel.x / shrink, taken.cols - 1)) = 255;
    };
    if (falseAlarms <= 1)
    {
        markTraced(map);
        markTraced(finer); // for print and patterns, which the level has smoothed
    }
    Planes untraced = map.planes;
    size_t marked = 0;
    const auto markFindings = [&] {
        for (; marked < findings.points.size(); marked++)
            if (const Point pixel =
                    map.planes.fromImage({findings.points[marked][0], findings.points[marked][1]});
                Rect({}, map.size).contains(pixel))
                taken(pixel) = 255;
        untraced.presence = apartFrom(taken, HALO, map.planes);
    };
    const auto sight = [&](Curve curve) {
        const Span span = curve.clipTo(Rect2d(Point2d(), Size2d(map.size) * map.scale));
        // Each proposal stands for all the curves of the sweep.
        const double tests =
            map.size.area() * (curve.straight() ? 1 : curve.radius / map.scale) / (2 * REACH + 1);
        return seekEdge(untraced, curve, span, REACH, tests, findings.params);
    };
    const double least = -std::log10(falseAlarms);
    markFindings();
    std::vector<std::pair<double, int>> order;
    for (int k = 0; k < static_cast<int>(proposals.size()); k++)
        if (const auto sighting = sight(proposals[k]); sighting && sighting->score >= least)
            order.emplace_back(-sighting->score, k);
    std::sort(order.begin(), order.end());
    for (const auto& entry : order)
        if (const auto sighting = sight(proposals[entry.second]);
            !findings.full() && sighting && sighting->score >= least &&
            offerSighting(untraced, *sighting, findings))
            markFindings();
}

} // namespace cv::incidence::fitting
