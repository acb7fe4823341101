// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/grid/lift_rows.simd.hpp"
#include "search/grid/lift_rows.simd_declarations.hpp"

namespace cv::incidence {

bool liftEntries(const LiftJob& job, int begin, int end)
{
    CV_CPU_DISPATCH(liftRows, (job, begin, end), CV_CPU_DISPATCH_MODES_ALL);
}

} // namespace cv::incidence
