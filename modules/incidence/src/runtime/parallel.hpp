// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_RUNTIME_PARALLEL_HPP
#define OPENCV_INCIDENCE_RUNTIME_PARALLEL_HPP

#include "opencv2/core/utility.hpp"

#include <algorithm>
#include <utility>

namespace cv::incidence {

// Less work than this does not repay handing it to another thread.
constexpr double NANOSECONDS_PER_STRIPE = 100e3;

// Calls body(Range) over [0, count), on several threads only if the work, which is expected to take
// `nanoseconds` in all, repays waking them.
template <class Body>
void forRanges(int count, double nanoseconds, const Body& body)
{
    const double stripes = std::min<double>(count, nanoseconds / NANOSECONDS_PER_STRIPE);
    if (stripes < 2 || getNumThreads() < 2)
        body(Range(0, count));
    else
        parallel_for_(Range(0, count), body, std::min(stripes, 16.0 * getNumThreads()));
}

// Adds to `total` and returns its old value, atomically only if other threads share it.
inline int fetchAdd(int& total, int amount, bool shared)
{
    return shared ? CV_XADD(&total, amount) : std::exchange(total, total + amount);
}

} // namespace cv::incidence

#endif
