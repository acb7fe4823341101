// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_FORM_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_FORM_HPP

#include "search/kernels/lanes.hpp"
#include "search/kernels/scan.hpp"

namespace cv::incidence {
namespace {

// The kind of lifted shape, for which a scan is compiled; see lifting.hpp.
template <int Dims, bool Round, bool Oriented>
struct Form
{
    static constexpr int dims = Dims, slopes = Round ? Dims : Dims - 1; // see Visits
    static constexpr bool round = Round, oriented = Oriented;
};

constexpr int STEP = 2 * LANES; // a window is a whole number of these
static_assert(PADDING % STEP == 0, "a step must stay inside the padding");

} // namespace
} // namespace cv::incidence

#endif
