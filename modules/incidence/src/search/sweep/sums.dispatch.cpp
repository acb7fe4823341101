// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/sweep/sums.simd.hpp"
#include "search/sweep/sums.simd_declarations.hpp"

namespace cv::incidence::sweep {

void binPoints(const Binning& binning, int begin, int end, bool squared, float* table)
{
    CV_CPU_DISPATCH(addToBins, (binning, begin, end, squared, table), CV_CPU_DISPATCH_MODES_ALL);
}

int listPoints(const Binning& binning, int begin, int end, int* indices)
{
    CV_CPU_DISPATCH(listBinned, (binning, begin, end, indices), CV_CPU_DISPATCH_MODES_ALL);
}

float* sumSlopes(float* table, float* spare, const TableLayout& layout, int parts, int axes)
{
    CV_CPU_DISPATCH(addSlopes, (table, spare, layout, parts, axes), CV_CPU_DISPATCH_MODES_ALL);
}

void sumShifted(const float* table, const int* starts, int terms, int rows,
                const TableLayout& layout, float* sums)
{
    CV_CPU_DISPATCH(addShifted, (table, starts, terms, rows, layout, sums),
                    CV_CPU_DISPATCH_MODES_ALL);
}

void rateStrips(const float* sums, const float* squares, int rows, const TableLayout& layout,
                const BinFactors& factors, float* strengths, float* peaks)
{
    CV_CPU_DISPATCH(rateRows, (sums, squares, rows, layout, factors, strengths, peaks),
                    CV_CPU_DISPATCH_MODES_ALL);
}

} // namespace cv::incidence::sweep
