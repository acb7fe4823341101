// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_BENCHMARK_TIMING_HPP
#define INCIDENCE_BENCHMARK_TIMING_HPP

#include <opencv2/core/utility.hpp>

#include <algorithm>
#include <cfloat>
#include <functional>
#include <vector>

namespace bench {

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

} // namespace bench

#endif
