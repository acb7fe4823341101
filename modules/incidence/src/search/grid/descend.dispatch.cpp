// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/grid/descend.simd.hpp"
#include "search/grid/descend.simd_declarations.hpp"

namespace cv::incidence {

void labelLeaves(const SplitTree& tree, const float* const* columns, int begin, int end,
                 int* labels)
{
    CV_CPU_DISPATCH(descendTree, (tree, columns, begin, end, labels), CV_CPU_DISPATCH_MODES_ALL);
}

} // namespace cv::incidence
