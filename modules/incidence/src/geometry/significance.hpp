// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_SIGNIFICANCE_HPP
#define OPENCV_INCIDENCE_GEOMETRY_SIGNIFICANCE_HPP

#include <algorithm>
#include <cmath>
#include <limits>

namespace cv::incidence {

// -ln of the chance of `hits` or more in `trials`, when each succeeds with `chance`. A model is
// significant when this exceeds the ln of the number of models that could have been tried.
//
// The tail is bounded by a geometric series on its first term, and that term by Stirling's
// formula, so the result errs on the low side, by a fraction of 1 in the far tail. It is 0 up to
// the mean. The counts need not be whole.
inline double binomialSurprise(double hits, double trials, double chance)
{
    if (!(hits > trials * chance) || !(trials > 0))
        return 0;
    if (!(chance > 0))
        return std::numeric_limits<double>::infinity();
    const double misses = trials - hits;
    if (misses <= 0)
        return -trials * std::log(chance);
    const double chernoff = hits * std::log(hits / (trials * chance)) +
                            misses * std::log(misses / (trials * (1 - chance)));
    const double ratio = misses * chance / ((hits + 1) * (1 - chance));
    const double twoPi = 6.283185307179586;
    const double series = 0.5 * std::log(twoPi * hits * misses / trials) + std::log1p(-ratio);
    return chernoff + std::max(0.0, series);
}

} // namespace cv::incidence

#endif
