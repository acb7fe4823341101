// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TEST_PRECOMP_HPP
#define OPENCV_INCIDENCE_TEST_PRECOMP_HPP

#ifdef INCIDENCE_STANDALONE
#include <gtest/gtest.h> // an installed OpenCV has no opencv_ts
// The GoogleTest inside opencv_ts knows only the name that newer ones deprecate.
#undef INSTANTIATE_TEST_CASE_P
#define INSTANTIATE_TEST_CASE_P INSTANTIATE_TEST_SUITE_P
#else
#include "opencv2/ts.hpp"
#endif

#include "opencv2/imgproc.hpp"
#include "opencv2/incidence.hpp"

#include <string>

namespace opencv_test {

using namespace cv;
using namespace cv::incidence;

// Succeeds if `call` throws a cv::Exception whose message holds `words`.
template <class Call>
testing::AssertionResult throwsWith(const std::string& words, Call call)
{
    try
    {
        call();
    }
    catch (const cv::Exception& error)
    {
        if (error.err.find(words) != std::string::npos)
            return testing::AssertionSuccess();
        return testing::AssertionFailure() << "'" << error.err << "' lacks '" << words << "'";
    }
    return testing::AssertionFailure() << "nothing was thrown";
}

// Sets OpenCV's thread count for a scope.
class ScopedThreads
{
public:
    explicit ScopedThreads(int count) : before(getNumThreads()) { setNumThreads(count); }
    ~ScopedThreads() { setNumThreads(before); }

private:
    int before;
};

} // namespace opencv_test

#endif
