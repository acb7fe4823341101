// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_STATISTICS_HPP
#define OPENCV_INCIDENCE_GEOMETRY_STATISTICS_HPP

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

// Robust statistics of one or more values, none of them NaN.
namespace cv::incidence::geometry {

// The standard deviation of a normal distribution, in median absolute deviations.
constexpr double SIGMA_PER_MAD = 1.4826;

template <class Real>
constexpr Real square(Real x)
{
    return x * x;
}

// The value whose rank is nearest to `share` of the way from the least to the greatest. Reorders
// the range.
template <class Iterator>
auto quantileInPlace(Iterator begin, Iterator end, double share)
{
    const auto last = static_cast<double>(std::distance(begin, end) - 1);
    const Iterator place = begin + static_cast<std::ptrdiff_t>(std::round(share * last));
    std::nth_element(begin, place, end);
    return *place;
}

template <class Value>
Value quantile(std::vector<Value> values, double share)
{
    return quantileInPlace(values.begin(), values.end(), share);
}

// Of an even number of values, the upper of the middle two.
template <class Value>
Value median(std::vector<Value> values)
{
    return quantileInPlace(values.begin(), values.end(), 0.5);
}

// The standard deviation about zero of normal residuals, of which up to half may be outliers.
template <class Value>
double robustScale(std::vector<Value> residuals)
{
    for (Value& residual : residuals)
        residual = std::abs(residual);
    return SIGMA_PER_MAD * median(std::move(residuals));
}

// Tukey's biweight: 1 at no residual, 0 from `limit` on.
template <class Real>
Real tukeyWeight(Real residual, Real limit)
{
    const Real rest = 1 - square(residual / limit);
    return rest > 0 ? rest * rest : 0;
}

} // namespace cv::incidence::geometry

#endif
