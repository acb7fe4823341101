// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/pencil/pencil_arcs.simd.hpp"
#include "search/pencil/pencil_arcs.simd_declarations.hpp"

namespace cv::incidence {

void findArcs(const PencilOffsets& offsets, double w, double radius, int buckets, PencilArcs& arcs)
{
    CV_CPU_DISPATCH(computeArcs, (offsets, w, radius, buckets, arcs), CV_CPU_DISPATCH_MODES_ALL);
}

} // namespace cv::incidence
