// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/support.hpp"
#include "runtime/parallel.hpp"

#include "epipolar/support.simd.hpp"
#include "epipolar/support.simd_declarations.hpp"

namespace cv::incidence {
namespace {

constexpr int BLOCK = 16;

void sumBlock(const float* matrices, const float* matches, int matchCount, float reach, float* sums)
{
    CV_CPU_DISPATCH(sumSupport, (matrices, BLOCK, matches, matchCount, reach, sums),
                    CV_CPU_DISPATCH_MODES_ALL);
}

} // namespace

BatchSupport::BatchSupport(const std::vector<Match>& matches, double reach)
    : sampsonReach(static_cast<float>(std::clamp(reach, 1e-6, 1e6))) // what a float can tell apart
{
    for (const Match& match : matches)
        rows.emplace_back(Vec<double, 5>(match.first[0], match.first[1], match.second[0],
                                         match.second[1], match.weight));
}

void BatchSupport::score(const std::vector<Matx33d>& batch, std::vector<double>& scores) const
{
    const int size = static_cast<int>(batch.size());
    scores.resize(size);
    const auto scoreBlocks = [&](const Range& blocks) {
        for (int first = blocks.start * BLOCK; first < blocks.end * BLOCK; first += BLOCK)
        {
            const int count = std::min(BLOCK, size - first);
            float matrices[9][BLOCK] = {}, sums[BLOCK];
            for (int i = 0; i < count; i++)
                for (int k = 0; k < 9; k++)
                    matrices[k][i] = static_cast<float>(batch[first + i].val[k]);
            sumBlock(matrices[0], rows[0].val, static_cast<int>(rows.size()), sampsonReach, sums);
            std::copy_n(sums, count, scores.begin() + first);
        }
    };
    forRanges(divUp(size, BLOCK), 0.1 * size * static_cast<double>(rows.size()), scoreBlocks);
}

} // namespace cv::incidence
