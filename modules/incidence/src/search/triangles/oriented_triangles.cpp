// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/triangles/oriented_triangles.hpp"

#include "opencv2/core/hal/hal.hpp"
#include "opencv2/core/hal/intrin.hpp"

namespace cv::incidence {

const std::array<uchar, EdgeAngles::COSINE_STEPS + 1> EdgeAngles::TABLE = [] {
    std::array<uchar, COSINE_STEPS + 1> table{};
    for (int i = 0; i <= COSINE_STEPS; i++)
        table[i] =
            saturate_cast<uchar>(std::acos(1. * i / COSINE_STEPS) * RIGHT_ANGLE / (CV_PI / 2));
    return table;
}();

void OrientedPairs::store(int word, const Word (&marks)[3][LEVELS])
{
    for (int k = 0; k < 3; k++)
    {
        Word sum = 0;
        for (int limit = 0; limit < LEVELS; limit++)
            below[levelStart(k, limit) + word] = sum |= marks[k][limit];
    }
}

int OrientedPairs::mark(const EdgeAngles& edge, int tolerance, int stride,
                        std::vector<Word>& bits) const
{
    const Word *low[3], *high[3]; // those below the window, and those not above it
    for (int k = 0; k < 3; k++)
    {
        const int angle = edge.steps[k];
        const bool isKnown = angle != EdgeAngles::UNKNOWN;
        low[k] = below.data() + levelStart(k, isKnown ? std::max(0, angle - tolerance) + 1 : 0);
        high[k] = below.data() +
                  levelStart(k, isKnown ? std::min(LEVELS - 1, angle + tolerance + 2) : LEVELS - 1);
    }
    const auto admitted = [&](size_t i) {
        return high[0][i] & high[1][i] & high[2][i] & ~(low[0][i] | low[1][i] | low[2][i]);
    };
    bits.resize(divUp(words, stride));
    if (stride == 1) // vectorises
        for (size_t i = 0; i < bits.size(); i++)
            bits[i] = admitted(i);
    else
        for (size_t i = 0; i < bits.size(); i++)
            bits[i] = admitted(i * stride);
    return hal::normHamming(reinterpret_cast<const uchar*>(bits.data()),
                            static_cast<int>(bits.size() * sizeof(Word)));
}

double OrientedPairs::estimateCount(const EdgeAngles& edge, int tolerance) const
{
    constexpr int SAMPLED_WORDS = 128;
    const int stride = 1 + words / SAMPLED_WORDS;
    std::vector<Word> bits;
    return static_cast<double>(stride) * mark(edge, tolerance, stride, bits);
}

std::vector<Vec2i> OrientedPairs::select(const EdgeAngles& edge, int tolerance) const
{
    std::vector<Word> bits;
    std::vector<Vec2i> selected(mark(edge, tolerance, 1, bits));
    if (selected.empty())
        return selected;
    Vec2i* next = selected.data();
    const Vec2i* all = pairs[0];
    for (size_t i = 0; i < bits.size(); i++)
        for (Word word = bits[i]; word != 0; word &= word - 1)
            *next++ = all[i * WORD_BITS + trailingZeros32(word)];
    return selected;
}

} // namespace cv::incidence
