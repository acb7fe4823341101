// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Whole registrations with the planner's choice of search, beside the same with brute force.

#include "../../modules/incidence/test/registration_scenes.hpp"
#include "common/files.hpp"
#include "timing.hpp"

#include <benchmark/benchmark.h>
#include <opencv2/incidence.hpp>

#include <filesystem>

namespace {

using namespace registration_scenes;
namespace ci = cv::incidence;

void compareSearches(benchmark::State& state, const cv::Mat& source, const cv::Mat& target)
{
    cv::Mat motions[2];
    const auto job = [&](int method, cv::Mat& motion) {
        return [&, method] {
            ci::RegistrationParams params;
            params.search.method = method;
            motion = source.cols == 2 ? ci::registerRigid2D(source, target, params)
                                      : ci::registerRigid3D(source, target, params);
        };
    };
    while (state.KeepRunning())
    {
        const std::vector<double> seconds = bench::race(
            {job(ci::SEARCH_AUTO, motions[0]), job(ci::SEARCH_BRUTE_FORCE, motions[1])});
        state.SetIterationTime(seconds[0]);
        state.counters["brute_force_ms"] = 1000 * seconds[1];
        state.counters["speedup"] = seconds[1] / seconds[0];
    }
    if (motions[0].empty() || motions[1].empty() || cv::norm(motions[0], motions[1]) != 0)
        state.SkipWithError("the two searches did not give one motion");
}

cv::Mat turned(const Points& points)
{
    return cv::Mat(moved(points, motionOf({1, 2, 3}, 130)), true);
}

void registerScans(benchmark::State& state)
{
    cv::RNG rng(1);
    const auto count = static_cast<int>(state.range(0));
    const cv::Mat source = turned(terrain(rng, count));
    compareSearches(state, source, cv::Mat(terrain(rng, count, 0.4)));
}

// The scene has 16 times the area of the part.
void registerPartInScene(benchmark::State& state)
{
    cv::RNG rng(1);
    const cv::Mat part = turned(terrain(rng, 10000, 0.5, 0.7));
    compareSearches(state, part, cv::Mat(terrain(rng, 160000, 0, 2.8)));
}

void registerParasaurolophus(benchmark::State& state)
{
    const std::string folder = INCIDENCE_OPENCV_DOC "/surface_matching/data/";
    if (!std::filesystem::exists(folder))
        return state.SkipWithError("needs OpenCV's sample data");
    compareSearches(state, samples::readCloud(folder + "parasaurolophus_6700.ply").points,
                    samples::readCloud(folder + "rs1_normals.ply").points);
}

// A tenth of the markers, among all of them.
void registerMarkers(benchmark::State& state)
{
    cv::RNG rng(1);
    const bool planar = state.range(0) == 2;
    const Points all = scatter(rng, static_cast<int>(state.range(1)), {1, 1, planar ? 0. : 1.});
    const Points some =
        moved(withNoise(rng, Points(all.begin(), all.begin() + state.range(1) / 10), 1e-5),
              motionOf({0, 0, 1}, 130));
    compareSearches(state, planar ? flat(some) : cv::Mat(some), planar ? flat(all) : cv::Mat(all));
}

void once(bench::Benchmark* benchmark)
{
    benchmark->UseManualTime()->Iterations(1)->Unit(benchmark::kMillisecond);
}

BENCHMARK(registerScans)->Arg(40000)->Arg(400000)->Apply(once);
BENCHMARK(registerPartInScene)->Apply(once);
BENCHMARK(registerParasaurolophus)->Apply(once);
BENCHMARK(registerMarkers)->ArgsProduct({{2, 3}, {500, 5000, 20000}})->Apply(once);

} // namespace
