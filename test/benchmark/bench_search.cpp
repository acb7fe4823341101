// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// GROUP/SHAPE/DATA/POINTSxSHAPES, where the group is
//   count     the speed of SEARCH_AUTO, and of a scalar loop, over the vector brute force
//   methods   the same with every forced method
//   slack, threads, memory   the job at a slack of 5, on two threads, and its footprint
//   oriented  the speed of an oriented count over the plain one
//   layouts   the time on uneven layouts over that on even data
//
// Every job starts from CV_32F rows, on one thread, with eps 0.001 of the extent.

#include "brute_force.hpp"
#include "search_scenes.hpp"
#include "timing.hpp"

#include <fstream>

namespace bench {
namespace {

using namespace cv;
using namespace cv::incidence;

constexpr float EPS = 0.001f;

struct Job
{
    const ShapeKind& kind;
    bool real;
    int points, shapes;

    std::string name() const
    {
        return format("%s/%s/%dx%d", kind.name, real ? "real" : "uniform", points, shapes);
    }
    Scene scene() const { return makeScene(kind, real, points, shapes); }

    // The first shapes, enough for about `tests` tests. A loop over all pairs is timed on those and
    // scaled up.
    Mat share(const Scene& scene, double tests) const
    {
        return scene.shapes.rowRange(
            0, static_cast<int>(std::min<double>(shapes, std::max(tests / points, 64.0))));
    }
};

std::function<void()> counting(const Scene& scene, int type, Mat& counts, int method = SEARCH_AUTO,
                               double slack = 1, double eps = EPS)
{
    SearchParams params;
    params.method = method;
    params.slack = slack;
    return [=, &counts] { countIncidences(scene.points, scene.shapes, type, eps, counts, params); };
}

void compareMethods(benchmark::State& state, const Job& job, bool forced)
{
    const Scene scene = job.scene();
    const int type = job.kind.type;
    const Mat vectorShare = job.share(scene, 4e9), scalarShare = job.share(scene, 2e7);
    Mat counts, unused;
    std::vector<int> rivalCounts;
    std::vector<std::function<void()>> runs{
        counting(scene, type, counts),
        [&] { rivalCounts = countByVectorLoop(scene.points, vectorShare, type, EPS); },
        [&] {
            if (type <= SHAPE_CIRCLE_3D)
                benchmark::DoNotOptimize(countByScalarLoop(scene.points, scalarShare, type, EPS));
        }};
    const char* names[] = {"brute", "primal", "dual", "primal_dual", "sectors"};
    const int methods = !forced ? 0 : job.kind.congruent ? 5 : 4;
    for (int i = 0; i < methods; i++)
        runs.push_back(counting(i == 0 ? Scene{scene.points, vectorShare} : scene, type, unused,
                                SEARCH_BRUTE_FORCE + i));

    std::vector<double> seconds =
        race(state, runs, job.points + job.shapes > 1.5e6 ? (forced ? 1 : 2) : 3);
    seconds[1] *= 1.0 * job.shapes / vectorShare.rows;
    seconds[2] *= 1.0 * job.shapes / scalarShare.rows;
    state.counters["speedup"] = seconds[1] / seconds[0];
    if (type <= SHAPE_CIRCLE_3D)
        state.counters["scalar"] = seconds[1] / seconds[2];
    state.counters["rival_tests_per_ns"] = 1e-9 * job.points * job.shapes / seconds[1];
    if (forced)
    {
        seconds[3] *= 1.0 * job.shapes / vectorShare.rows;
        for (int i = 0; i < methods; i++)
            state.counters[names[i]] = seconds[1] / seconds[3 + i];
        state.counters["auto_over_best"] =
            seconds[0] / *std::min_element(seconds.begin() + 3, seconds.end());
    }

    // The rival rounds in float, so it only nearly agrees.
    const Mat exact = counts.rowRange(0, vectorShare.rows);
    if (norm(exact, Mat(rivalCounts), NORM_L1) > 0.01 * sum(exact)[0] + 5)
        state.SkipWithError("the search and the vector brute force disagree");
}

void compareSlack(benchmark::State& state, const Job& job, double eps)
{
    const Scene scene = job.scene();
    Mat loose, exact;
    const auto seconds = race(state, {counting(scene, job.kind.type, loose, SEARCH_AUTO, 5, eps),
                                      counting(scene, job.kind.type, exact, SEARCH_AUTO, 1, eps)});
    state.counters["speedup_over_exact"] = seconds[1] / seconds[0];
    state.counters["counted_over_true"] = sum(loose)[0] / sum(exact)[0];
}

void compareOriented(benchmark::State& state, const Job& job)
{
    const Scene scene = job.scene();
    const Mat normals = makeNormals(job.kind.dims, job.points);
    Mat counts;
    const int degrees[] = {15, 30, 60};
    std::vector<std::function<void()>> runs;
    for (const int angle : degrees)
        runs.emplace_back([&, angle] {
            countIncidences(scene.points, normals, scene.shapes, job.kind.type, EPS,
                            angle * CV_PI / 180, counts);
        });
    runs.push_back(counting(scene, job.kind.type, counts));
    const auto seconds = race(state, runs);
    for (int i = 0; i < 3; i++)
        state.counters[format("at_%d", degrees[i])] = seconds.back() / seconds[i];
}

void compareLayouts(benchmark::State& state, const Job& job)
{
    Mat counts;
    std::vector<std::function<void()>> runs{counting(job.scene(), job.kind.type, counts)};
    for (const Layout& layout : LAYOUTS)
    {
        Scene scene = job.scene();
        layout.apply(scene, job.kind);
        runs.push_back(counting(scene, job.kind.type, counts));
    }
    const auto seconds = race(state, runs);
    for (size_t i = 1; i < seconds.size(); i++)
        state.counters[LAYOUTS[i - 1].name] = seconds[i] / seconds[0];
}

void compareThreads(benchmark::State& state, const Job& job)
{
    Mat counts;
    const auto count = counting(job.scene(), job.kind.type, counts);
    const auto onThreads = [&](int threads) {
        return [&count, threads] {
            setNumThreads(threads);
            count();
        };
    };
    const auto seconds = race(state, {onThreads(2), onThreads(1)});
    state.counters["speedup_over_one"] = seconds[1] / seconds[0];
}

double megabytesOf(const std::string& field)
{
    std::ifstream status("/proc/self/status");
    std::string word;
    double kilobytes = NAN;
    while (status >> word)
        if (word == field)
            status >> kilobytes;
    return kilobytes / 1024;
}

// Run it alone: memory that earlier jobs left to the process would hide some.
void measureMemory(benchmark::State& state, const Job& job)
{
    Mat counts;
    const auto count = counting(job.scene(), job.kind.type, counts);
    std::ofstream("/proc/self/clear_refs") << 5; // resets the peak
    const double before = megabytesOf("VmRSS:");
    race(state, {count}, 1);
    state.counters["peak_MB"] = megabytesOf("VmHWM:") - before;
}

[[maybe_unused]] const bool registered = [] {
    for (const ShapeKind& kind : SHAPE_KINDS)
        for (const bool real : {false, true})
        {
            std::vector<Size> sizes{{100, 100},        {2000, 2000},   {1000, 100000},
                                    {100000, 1000},    {20000, 40000}, {100000, 100000},
                                    {1000000, 1000000}};
            if (kind.type == SHAPE_LINE_2D)
                sizes.insert(sizes.end(),
                             {{100, 1000000}, {1000000, 100}, {10000, 1000000}, {1000000, 10000}});
            for (const Size& size : sizes)
            {
                const Job job{kind, real, size.width, size.height};
                add("count/" + job.name(), compareMethods, job, false);
                add("methods/" + job.name(), compareMethods, job, true);
                add("oriented/" + job.name(), compareOriented, job);
                if (kind.type == SHAPE_LINE_2D)
                    add("slack/" + job.name(), compareSlack, job, 0.001);
            }
            for (const Job& job : {Job{kind, real, 200000, 150}, Job{kind, real, 30000, 20000}})
                if (!real && !kind.congruent && kind.type <= SHAPE_SPHERE)
                    add("layouts/" + job.name(), compareLayouts, job);
            const Job medium{kind, real, 100000, 100000}, large{kind, real, 1000000, 1000000};
            add("threads/" + medium.name(), compareThreads, medium);
            add("threads/" + large.name(), compareThreads, large);
            add("memory/" + large.name(), measureMemory, large);
            for (const double eps : {0.004, 0.016, 0.064})
                if (kind.type == SHAPE_LINE_2D)
                    add(format("slack/%s/eps:%g", large.name().c_str(), eps), compareSlack, large,
                        eps);
        }
    return true;
}();

} // namespace
} // namespace bench
