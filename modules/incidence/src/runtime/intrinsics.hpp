// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_RUNTIME_INTRINSICS_HPP
#define OPENCV_INCIDENCE_RUNTIME_INTRINSICS_HPP

// Universal intrinsics under the names they have since OpenCV 4.8. Older versions have only
// operators and `nlanes`; 5 has neither. Include this from *.simd.hpp files only.

#include "opencv2/core/hal/intrin.hpp"

namespace cv::incidence {
namespace { // each instruction set gets its own copy

#if CV_VERSION_MAJOR == 4 && CV_VERSION_MINOR < 8

template <class Vector>
struct VTraits
{
    static constexpr int max_nlanes = Vector::nlanes;
    static constexpr int vlanes() { return Vector::nlanes; }
};

// NOLINTBEGIN(bugprone-macro-parentheses): `op` is an operator
#define INCIDENCE_NAME_OPERATOR(name, op)                                                          \
    template <class Vector>                                                                        \
    inline Vector name(const Vector& a, const Vector& b)                                           \
    {                                                                                              \
        return a op b;                                                                             \
    }
// NOLINTEND(bugprone-macro-parentheses)

INCIDENCE_NAME_OPERATOR(v_add, +)
INCIDENCE_NAME_OPERATOR(v_sub, -)
INCIDENCE_NAME_OPERATOR(v_mul, *)
INCIDENCE_NAME_OPERATOR(v_div, /)
INCIDENCE_NAME_OPERATOR(v_and, &)
INCIDENCE_NAME_OPERATOR(v_or, |)
INCIDENCE_NAME_OPERATOR(v_xor, ^)
INCIDENCE_NAME_OPERATOR(v_eq, ==)
INCIDENCE_NAME_OPERATOR(v_lt, <)
INCIDENCE_NAME_OPERATOR(v_le, <=)
INCIDENCE_NAME_OPERATOR(v_gt, >)
INCIDENCE_NAME_OPERATOR(v_ge, >=)

#undef INCIDENCE_NAME_OPERATOR

#endif

} // namespace
} // namespace cv::incidence

#endif
