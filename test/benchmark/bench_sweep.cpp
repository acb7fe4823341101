// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// needle/NAME        the sweep on one faint shape, beside RANSAC in vector registers
// share/SHAPE/SHARE  the same on 100,000 points for many shares, and RANSAC on the search too
// growth/SHAPE       the time for ten times the points, at one resolution
// contract           how often a shape of 6 or 8 sqrt(b) points is found, and stray points give one
//
// RANSAC draws 4.6 / w^s samples, and counts each on 30 / w of the points. Only its counting is
// timed, on a share of the samples, and scaled up. Everything runs on one thread.

#include "../../modules/incidence/test/test_sweep_scenes.hpp"
#include "brute_force.hpp"
#include "timing.hpp"

namespace bench {
namespace {

using namespace cv;
using namespace cv::incidence;
using namespace needles;

struct Job
{
    const char* name;
    int type, points;
    double share, eps;

    Needle draw(int seed) const
    {
        RNG rng(seed * 7919 + 1);
        return {rng, type, points, cvRound(points * share), eps, seed % 2 == 1};
    }
};

// Shapes like those through minimal samples.
Mat hypotheses(int type, int count)
{
    RNG rng;
    Mat_<float> shapes(count, type == SHAPE_PLANE ? 4 : 3);
    for (int i = 0; i < count; i++)
        std::copy_n(Vec4f(randomShape(rng, type, 0.35)).val, shapes.cols, shapes[i]);
    return shapes;
}

void compare(benchmark::State& state, const Job& job, int draws)
{
    SweepParams params;
    params.eps = job.eps;
    const Needle needle = job.draw(0);
    const double samples = 4.6 / std::pow(job.share, job.type == SHAPE_LINE_2D ? 2 : 3);
    Mat subset, counts;
    needle.points.rowRange(0, std::min(job.points, cvCeil(30 / job.share)))
        .convertTo(subset, CV_32F);
    const Mat batch = hypotheses(job.type, cvCeil(std::min(samples, 1e5)));
    const Mat few = batch.rowRange(0, std::min(batch.rows, 1000000000 / subset.rows));
    const auto eps = static_cast<float>(job.eps);
    std::vector<double> seconds = race(
        state, {[&] { sweepShapes(needle.points, job.type, noArray(), params); },
                [&] { benchmark::DoNotOptimize(countByVectorLoop(subset, few, job.type, eps)); },
                [&] { countIncidences(subset, batch, job.type, eps, counts); }});
    seconds[1] *= samples / few.rows;
    seconds[2] *= samples / batch.rows;
    state.counters["vector_ransac_s"] = seconds[1];
    state.counters["search_ransac_s"] = seconds[2];
    state.counters["speedup"] = seconds[1] / seconds[0];

    // Half of the draws have an uneven background.
    int found = 0;
    for (int seed = 0; seed < draws; seed++)
    {
        const Needle drawn = job.draw(seed);
        found += drawn.isRow(sweepShapes(drawn.points, job.type, noArray(), params).shapes, 0);
    }
    state.counters["found"] = found;
    state.counters["draws"] = draws;
}

void grow(benchmark::State& state, const Job& job, int resolution)
{
    SweepParams params;
    params.eps = job.eps;
    params.resolution = resolution;
    params.maxShapes = 1; // or only the stronger shape would be followed by a second sweep
    Job larger = job;
    larger.points *= 10;
    const Mat few = job.draw(0).points, many = larger.draw(0).points;
    const auto seconds = race(state, {[&] { sweepShapes(many, job.type, noArray(), params); },
                                      [&] { sweepShapes(few, job.type, noArray(), params); }});
    state.counters["over_a_tenth"] = seconds[0] / seconds[1];
}

void checkContract(benchmark::State& state)
{
    RNG rng(99);
    SweepParams one;
    one.maxShapes = 1;
    const auto trial = [&](int type, int size, bool uneven) {
        const Mat_<double> background = strays(rng, type, size, uneven);
        const SweepResult chance = sweepShapes(background, type);
        state.counters["draws"] += 1;
        state.counters["false_alarms"] += !chance.shapes.empty();
        const Vec4d shape = randomShape(rng, type, 0.1);
        const double root = std::sqrt(countWithin(type, shape.val, background, chance.cellSize));
        const double noise = chance.cellSize / 10;
        for (const int roots : {6, 8})
        {
            const Mat own = pointsOn(rng, type, shape, std::max(50, cvCeil(roots * root)), noise);
            Mat points;
            vconcat(background, own, points);
            const Mat found = sweepShapes(points, type, noArray(), one).shapes;
            state.counters[format("found_at_%d", roots)] +=
                !found.empty() &&
                countWithin(type, found.ptr<double>(), own, 3 * noise) >= 0.8 * own.rows;
        }
    };
    while (state.KeepRunning())
        for (const int type : {SHAPE_LINE_2D, SHAPE_CIRCLE_2D, SHAPE_PLANE})
            for (const int size : {300, 1000, 3000, 20000})
                for (int draw = 0; draw < (size > 5000 ? 40 : 200); draw++)
                    trial(type, size, draw % 2 == 1);
}
BENCHMARK(checkContract)->Name("contract")->Iterations(1)->Unit(benchmark::kSecond);

[[maybe_unused]] const bool registered = [] {
    const Job line{"line", SHAPE_LINE_2D, 100000, 0.001, 1e-4};
    const Job million{"million", SHAPE_LINE_2D, 1000000, 0.0003, 1e-4};
    const Job circle{"circle", SHAPE_CIRCLE_2D, 100000, 0.005, 1e-4};
    const Job plane{"plane", SHAPE_PLANE, 100000, 0.004, 1e-3};
    for (const Job& job : {line, million, circle, plane})
        add(format("needle/%s", job.name), compare, job, 20);
    for (Job job : {line, circle, plane})
    {
        add(format("growth/%s", job.name), grow, job,
            job.type == SHAPE_LINE_2D ? 1024
            : job.type == SHAPE_PLANE ? 96
                                      : 200);
        for (const double share : {0.0005, 0.001, 0.002, 0.004, 0.01, 0.03, 0.1, 0.3})
        {
            job.share = share;
            add(format("share/%s/%g", job.name, share), compare, job, 4);
        }
    }
    return true;
}();

} // namespace
} // namespace bench
