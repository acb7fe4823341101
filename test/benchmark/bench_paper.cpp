// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The experiment of the paper's section 10, which paper_experiment.py runs and plots. A counter
// "ms METHOD" is a time, and "inspected METHOD" the inspected pairs over the true ones.

#include "brute_force.hpp"
#include "paper_methods.hpp"
#include "timing.hpp"

#include <numeric>

namespace bench {
namespace {

using namespace cv;
using namespace cv::incidence;

struct Setting
{
    bool real, reporting;
    float eps;
    int points, lines;
};

class Field
{
public:
    explicit Field(const Setting& chosen)
        : setting(chosen),
          scene(makeScene(SHAPE_KINDS[0], setting.real, setting.points, setting.lines))
    {
        Mat counts;
        countIncidences(scene.points, scene.shapes, SHAPE_LINE_2D, setting.eps, counts);
        truePairs = sum(counts)[0];
    }

    void enterPaper(const char* name, PaperMethod method)
    {
        enter(name, [this, method] {
            Outcome outcome(scene, setting.reporting);
            method(scene, setting.eps, outcome);
            return setting.reporting
                       ? static_cast<double>(outcome.pairs.size())
                       : std::accumulate(outcome.inspected.begin(), outcome.inspected.end(), 0.0);
        });
    }

    void enterModule(const char* name, int method, double slack = 1)
    {
        SearchParams params;
        params.method = method;
        params.slack = slack;
        enter(name, [this, params] {
            Mat result;
            if (setting.reporting)
                findIncidences(scene.points, scene.shapes, SHAPE_LINE_2D, setting.eps, result,
                               params);
            else
                countIncidences(scene.points, scene.shapes, SHAPE_LINE_2D, setting.eps, result,
                                params);
            return setting.reporting ? result.rows : sum(result)[0];
        });
    }

    void enterBruteForce()
    {
        if (setting.reporting) // the benchmark's own loop only counts
            return enterModule("vector brute force", SEARCH_BRUTE_FORCE);
        enter("vector brute force", [this] {
            return sum(
                countByVectorLoop(scene.points, scene.shapes, SHAPE_LINE_2D, setting.eps))[0];
        });
    }

    void run(benchmark::State& state)
    {
        const std::vector<double> seconds = race(state, jobs, 2);
        for (size_t i = 0; i < jobs.size(); i++)
        {
            const double ratio = totals[i] / truePairs;
            state.counters["ms " + names[i]] = 1000 * seconds[i];
            if (!setting.reporting)
                state.counters["inspected " + names[i]] = ratio;
            if (ratio < 0.998 || (setting.reporting && ratio > 1.002)) // some round in float
                state.SkipWithError((names[i] + " found the wrong pairs").c_str());
        }
    }

private:
    // `job` returns the number of pairs that it counted or listed.
    void enter(const char* name, const std::function<double()>& job)
    {
        jobs.emplace_back([this, job, slot = totals.size()] { totals[slot] = job(); });
        names.emplace_back(name);
        totals.push_back(0);
    }

    const Setting setting;
    const Scene scene;
    double truePairs;
    std::vector<std::string> names;
    std::vector<std::function<void()>> jobs;
    std::vector<double> totals;
};

void runExperiment(benchmark::State& state, const Setting& setting)
{
    Field field(setting);
    field.enterModule("SEARCH_PRIMAL_DUAL", SEARCH_PRIMAL_DUAL);
    field.enterModule("SEARCH_PRIMAL", SEARCH_PRIMAL);
    field.enterModule("SEARCH_DUAL", SEARCH_DUAL);
    if (!setting.reporting)
        field.enterModule("SEARCH_AUTO, slack 5", SEARCH_AUTO, 5);
    field.enterPaper("Naive", naive);
    field.enterPaper("Naive-duality", naiveDuality);
    field.enterPaper("Large-n", largeN);
    field.enterPaper("Efficient-duality", efficientDuality);
    field.enterBruteForce();
    field.run(state);
}

// Where Large-n should be at its best: many more lines than representatives.
void challengeLargeN(benchmark::State& state, const Setting& setting)
{
    Field field(setting);
    field.enterModule("SEARCH_AUTO, slack 5", SEARCH_AUTO, 5);
    field.enterPaper("Large-n", largeN);
    field.run(state);
}

[[maybe_unused]] const bool registered = [] {
    for (const float eps : {0.001f, 0.002f, 0.004f})
    {
        for (const bool real : {false, true})
            for (const bool reporting : {false, true})
                for (const int lines : {1000, 5000, 20000, 40000})
                    add(format("paper/%s/%s/%g/%d", real ? "edges" : "random",
                               reporting ? "reporting" : "counting", eps, lines),
                        runExperiment, Setting{real, reporting, eps, real ? 20000 : lines, lines});
        for (const int lines : {400000, 4000000})
            add(format("large_n/%g/20000x%d", eps, lines), challengeLargeN,
                Setting{true, false, eps, 20000, lines});
    }
    return true;
}();

} // namespace
} // namespace bench
