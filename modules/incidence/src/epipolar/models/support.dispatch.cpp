// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/models/support.hpp"
#include "runtime/parallel.hpp"

#include "epipolar/models/support.simd.hpp"
#include "epipolar/models/support.simd_declarations.hpp"

namespace cv::incidence::epipolar {
namespace {

constexpr int BLOCK = 16;                  // matrices: the lanes of the widest vector
constexpr double FLOAT_RESOLUTION = 1e-6;  // in a frame whose points are about 1 from the origin
constexpr double NANOSECONDS_A_TEST = 0.1; // with AVX-512; slower machines gain more from threads

void sumSupport(int equations, const float* matrices, const float* matches, int matchCount,
                float reach, float* sums)
{
    CV_CPU_DISPATCH(sumGains, (equations, matrices, BLOCK, matches, matchCount, reach, sums),
                    CV_CPU_DISPATCH_MODES_ALL);
}

} // namespace

BatchSupport::BatchSupport(const Model& kind, const Matches& matches, double reach)
    : model(kind), sampsonReach(static_cast<float>(std::max(reach, FLOAT_RESOLUTION)))
{
    rows.reserve(matches.size());
    for (const Match& match : matches)
        rows.emplace_back(Vec<double, 5>(match.first[0], match.first[1], match.second[0],
                                         match.second[1], match.weight));
}

void BatchSupport::score(const std::vector<Matx33d>& batch, std::vector<double>& scores) const
{
    const int size = static_cast<int>(batch.size()), matchCount = static_cast<int>(rows.size());
    scores.resize(size);
    const auto scoreBlocks = [&](const Range& blocks) {
        for (int first = blocks.start * BLOCK; first < blocks.end * BLOCK; first += BLOCK)
        {
            const int count = std::min(BLOCK, size - first);
            float matrices[9][BLOCK] = {}, sums[BLOCK];
            for (int i = 0; i < count; i++)
                for (int k = 0; k < 9; k++)
                    matrices[k][i] = static_cast<float>(batch[first + i].val[k]);
            sumSupport(model.equations, matrices[0], rows[0].val, matchCount, sampsonReach, sums);
            std::copy_n(sums, count, scores.begin() + first);
        }
    };
    forRanges(divUp(size, BLOCK), NANOSECONDS_A_TEST * size * matchCount, scoreBlocks);
}

} // namespace cv::incidence::epipolar
