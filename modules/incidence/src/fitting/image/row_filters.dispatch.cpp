// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/row_filters.hpp"

#include "fitting/image/row_filters.simd.hpp"
#include "fitting/image/row_filters.simd_declarations.hpp"

namespace cv::incidence::fitting {

void convertRow(const uchar* bytes, int width, int channels, float gain, float* rows, int stride)
{
    CV_CPU_DISPATCH(convertRow, (bytes, width, channels, gain, rows, stride),
                    CV_CPU_DISPATCH_MODES_ALL);
}

void blurRow(const float* const* rows, int width, float* blurred)
{
    CV_CPU_DISPATCH(blurRow, (rows, width, blurred), CV_CPU_DISPATCH_MODES_ALL);
}

void halveRows(const float* upper, const float* lower, int halfWidth, float* halved)
{
    CV_CPU_DISPATCH(halveRows, (upper, lower, halfWidth, halved), CV_CPU_DISPATCH_MODES_ALL);
}

void differentiateRow(const float* const* rows, int width, int planes, int stride, float* gradient)
{
    CV_CPU_DISPATCH(differentiateRow, (rows, width, planes, stride, gradient),
                    CV_CPU_DISPATCH_MODES_ALL);
}

int findCrests(const float* const* gradients, int width, int stride, const float* least,
               bool needsSharpness, const Crests& crests)
{
    CV_CPU_DISPATCH(findCrests, (gradients, width, stride, least, needsSharpness, crests),
                    CV_CPU_DISPATCH_MODES_ALL);
}

} // namespace cv::incidence::fitting
