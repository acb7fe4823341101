// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../modules/incidence/test/test_fitting_scanners.hpp"
#include "common/files.hpp"
#include "timing.hpp"

#include <benchmark/benchmark.h>
#include <opencv2/imgproc.hpp>
#include <opencv2/incidence.hpp>

namespace bench {
namespace {

using namespace cv::incidence;

// 100,000 points in the unit square. One in a hundred lies on a line across it, with noise.
struct FaintLine
{
    static constexpr double EPS = 0.002;

    explicit FaintLine(int seed) : points(100000)
    {
        cv::RNG rng((seed + 1) * 0x9E3779B97F4A7C15ULL);
        rng.fill(points, cv::RNG::UNIFORM, 0, 1);
        from = {0, rng.uniform(0.0, 1.0)};
        to = {1, rng.uniform(0.0, 1.0)};
        for (size_t i = 0; i < points.size(); i += 100)
        {
            points[i] = from + (to - from) * points[i].x;
            points[i].x += rng.gaussian(EPS / 3);
            points[i].y += rng.gaussian(EPS / 3);
        }
        params.eps = EPS;
        params.maxModels = 1;
        params.seed = seed;
    }

    bool isFound(SearchMethod method)
    {
        params.search.method = method;
        const cv::Mat_<double> line = fitLines(points, cv::noArray(), params).models;
        const auto passes = [&line](const cv::Point2d& end) {
            return std::abs(line(0) * end.x + line(1) * end.y + line(2)) <= EPS / 2;
        };
        return !line.empty() && passes(from) && passes(to);
    }

    std::vector<cv::Point2d> points;
    cv::Point2d from, to;
    FitParams params;
};

// `found` counts 100 seeds. Every tenth is also timed beside the same fit scored by brute force.
void faintLine(benchmark::State& state)
{
    int found = 0;
    double grid = 0, bruteForce = 0;
    for ([[maybe_unused]] auto once : state)
        for (int seed = 0; seed < 100; seed++)
        {
            FaintLine scene(seed);
            found += scene.isFound(SEARCH_AUTO);
            if (seed % 10 != 0)
                continue;
            const std::vector<double> seconds = race(
                {[&] { scene.isFound(SEARCH_AUTO); }, [&] { scene.isFound(SEARCH_BRUTE_FORCE); }},
                0);
            grid += seconds[0] / 10;
            bruteForce += seconds[1] / 10;
        }
    state.counters = {{"found", found},
                      {"ms", 1e3 * grid},
                      {"brute_ms", 1e3 * bruteForce},
                      {"ratio", bruteForce / grid}};
}
BENCHMARK(faintLine)->Name("fitting/faint_line")->Iterations(1)->Unit(benchmark::kMillisecond);

// `right` counts the draws, of 50, in which every clear thing is found and nothing else.
void scans(benchmark::State& state)
{
    const auto type = static_cast<int>(state.range(0));
    const auto fit = type == SHAPE_PLANE ? fitPlanes : type == SHAPE_CONE ? fitCones : fitCylinders;
    int right = 0;
    cv::TickMeter clock;
    for ([[maybe_unused]] auto once : state)
        for (int seed = 1000; seed < 1050; seed++)
        {
            const opencv_test::fitting_scenes::Scan scan(seed);
            clock.start();
            const FitResult result = fit(scan.points, cv::noArray(), FitParams());
            clock.stop();
            right += scan.faultsOf(result, type).empty();
        }
    state.counters = {{"right", right}, {"ms", clock.getAvgTimeMilli()}};
}
BENCHMARK(scans)
    ->Name("fitting/scans")
    ->Arg(SHAPE_PLANE)
    ->Arg(SHAPE_CYLINDER)
    ->Arg(SHAPE_CONE)
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

// Five noisy circles, and as many outliers.
std::vector<cv::Point2d> fiveCircles(int count)
{
    cv::RNG rng(1);
    std::vector<cv::Point2d> points(count);
    rng.fill(points, cv::RNG::UNIFORM, 0, 1);
    for (int i = 0; i < count / 2; i++)
    {
        const double turn = points[i].x * CV_2PI;
        const double radius = 0.1 + 0.02 * (i % 5) + rng.gaussian(0.001);
        points[i] = cv::Point2d(0.15 * (1 + i % 5), 0.3 + 0.4 * (i % 5 % 2)) +
                    cv::Point2d(std::cos(turn), std::sin(turn)) * radius;
    }
    return points;
}

// The time of fitEllipses, and of ten times the points, over that of fitCircles.
void scaling(benchmark::State& state)
{
    const auto count = static_cast<int>(state.range(0));
    const std::vector<cv::Point2d> points = fiveCircles(count), more = fiveCircles(10 * count);
    std::vector<double> seconds;
    for ([[maybe_unused]] auto once : state)
        seconds = race(
            {[&] { fitCircles(points); }, [&] { fitEllipses(points); }, [&] { fitCircles(more); }});
    state.counters = {{"ms", 1e3 * seconds[0]},
                      {"ellipses", seconds[1] / seconds[0]},
                      {"tenfold", seconds[2] / seconds[0]}};
}
BENCHMARK(scaling)
    ->Name("fitting/scaling")
    ->Arg(1000)
    ->Arg(10000)
    ->Arg(100000)
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

// From a photo to its shapes, beside OpenCV's Hough transform with its own edge detection.
void raceHough(benchmark::State& state, const std::string& name,
               const std::function<void(const cv::Mat&, const cv::Mat&)>& fit,
               const std::function<void(const cv::Mat&)>& hough)
{
    const cv::Mat photo =
        samples::toGrey8(samples::readImage(INCIDENCE_OPENCV_DOC "/data/" + name));
    const auto findEdgesAndFit = [&] {
        cv::Mat points, normals;
        extractEdgePoints(photo, points, normals);
        fit(points, normals);
    };
    const auto blurAndHough = [&] {
        cv::Mat smooth;
        cv::GaussianBlur(photo, smooth, cv::Size(), 1);
        hough(smooth);
    };
    std::vector<double> seconds;
    for ([[maybe_unused]] auto once : state)
        seconds = race({findEdgesAndFit, blurAndHough});
    state.counters = {{"ms", 1e3 * seconds[0]},
                      {"hough_ms", 1e3 * seconds[1]},
                      {"ratio", seconds[1] / seconds[0]}};
}

FitParams forEdges()
{
    FitParams params;
    params.eps = 0.75;
    params.maxModels = 50;
    params.minRadius = 15;
    params.maxRadius = 120;
    return params;
}

void photoLines(benchmark::State& state)
{
    raceHough(
        state, "building.jpg",
        [](const cv::Mat& points, const cv::Mat& normals) {
            fitLines(points, normals, forEdges());
        },
        [](const cv::Mat& smooth) {
            cv::Mat edges, lines;
            cv::Canny(smooth, edges, 40, 120);
            cv::HoughLines(edges, lines, 1, CV_PI / 360, 40);
        });
}
BENCHMARK(photoLines)->Name("fitting/photo_lines")->Iterations(1)->Unit(benchmark::kMillisecond);

void photoCircles(benchmark::State& state)
{
    raceHough(
        state, "board.jpg",
        [](const cv::Mat& points, const cv::Mat& normals) {
            fitCircles(points, normals, forEdges());
        },
        [](const cv::Mat& smooth) {
            std::vector<cv::Vec3f> circles;
            cv::HoughCircles(smooth, circles, cv::HOUGH_GRADIENT_ALT, 1.5, 10, 300, 0.7, 15, 120);
        });
}
BENCHMARK(photoCircles)
    ->Name("fitting/photo_circles")
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

} // namespace
} // namespace bench
