// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/balls/ball_scan.simd.hpp"
#include "search/balls/ball_scan.simd_declarations.hpp"

namespace cv::incidence {

void scanBalls(const BallScan& scan)
{
    CV_CPU_DISPATCH(runBallScan, (scan), CV_CPU_DISPATCH_MODES_ALL);
}

} // namespace cv::incidence
