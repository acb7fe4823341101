// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_BENCHMARK_TIMING_HPP
#define INCIDENCE_BENCHMARK_TIMING_HPP

#include <benchmark/benchmark.h>
#include <opencv2/core/utility.hpp>

#include <algorithm>
#include <cfloat>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

namespace bench {

// Its namespace depends on the version of Google Benchmark.
using Benchmark = std::remove_pointer_t<decltype(benchmark::RegisterBenchmark(
    "", std::declval<void (*)(benchmark::State&)>()))>;

// The fastest time of each job, in seconds. The jobs take turns for about `seconds`, and at least
// `rounds` times, so that a busy spell of the machine hits them alike.
inline std::vector<double> race(const std::vector<std::function<void()>>& jobs,
                                double seconds = 0.4, int rounds = 2)
{
    std::vector<double> fastest(jobs.size(), DBL_MAX);
    for (double spent = 0; spent < seconds || rounds > 0; rounds--)
        for (size_t i = 0; i < jobs.size(); i++)
        {
            cv::TickMeter clock;
            clock.start();
            jobs[i]();
            clock.stop();
            fastest[i] = std::min(fastest[i], clock.getTimeSec());
            spent += clock.getTimeSec();
        }
    return fastest;
}

// A race as a benchmark's one iteration, whose time is the first job's.
inline std::vector<double> race(benchmark::State& state,
                                const std::vector<std::function<void()>>& jobs, int rounds = 3)
{
    std::vector<double> fastest;
    while (state.KeepRunning())
    {
        fastest = race(jobs, 0.3, rounds);
        state.SetIterationTime(fastest[0]);
    }
    return fastest;
}

// Registers a benchmark that holds a race.
template <class Function, class... Arguments>
void add(const std::string& name, Function function, const Arguments&... arguments)
{
    benchmark::RegisterBenchmark(name.c_str(), function, arguments...)
        ->Iterations(1)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
}

} // namespace bench

#endif
