// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_CONSENSUS_SAMPLING_HPP
#define OPENCV_INCIDENCE_CONSENSUS_SAMPLING_HPP

#include "opencv2/core.hpp"

#include <algorithm>
#include <array>

namespace cv::incidence {

// An index below `count`. A multiplication takes the place of RNG::uniform's division.
inline int drawIndex(RNG& rng, int count)
{
    return static_cast<int>((static_cast<uint64>(rng.next()) * static_cast<uint64>(count)) >> 32);
}

// Size different indices below `count`, which must be Size or more.
template <int Size>
std::array<int, Size> drawDistinct(RNG& rng, int count)
{
    CV_DbgAssert(count >= Size);
    std::array<int, Size> indices{};
    for (auto next = indices.begin(); next != indices.end();)
    {
        *next = drawIndex(rng, count);
        if (std::find(indices.begin(), next, *next) == next)
            ++next;
    }
    return indices;
}

} // namespace cv::incidence

#endif
