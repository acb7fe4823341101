// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_INPUT_ARGUMENTS_HPP
#define OPENCV_INCIDENCE_INPUT_ARGUMENTS_HPP

#include "opencv2/core.hpp"

#include <cmath>

namespace cv::incidence {

// Throws "<name> must be <requirement>, not <value>" unless `holds`.
inline void requireArgument(bool holds, const char* name, const char* requirement, double value)
{
    if (!holds)
        CV_Error_(Error::StsOutOfRange, ("%s must be %s, not %g", name, requirement, value));
}

inline void requireNonNegative(double value, const char* name)
{
    requireArgument(std::isfinite(value) && value >= 0, name, "finite and 0 or more", value);
}

inline void requirePositive(double value, const char* name)
{
    requireArgument(std::isfinite(value) && value > 0, name, "finite and above 0", value);
}

} // namespace cv::incidence

#endif
