// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/features/descriptors.hpp"
#include "input/arguments.hpp"

#include "epipolar/features/descriptors.simd.hpp"
#include "epipolar/features/descriptors.simd_declarations.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cv::incidence::epipolar {
namespace {

constexpr int MAX_COLUMNS = 1 << 16;
// Rows no longer than this many steps keep a difference in a short and a cost in an int.
constexpr double MAX_STEPS = 16000;

Mat readDescriptors(InputArray array, int points, const char* name)
{
    if (array.isMatVector() || array.isUMatVector() ||
        array.kind() == _InputArray::STD_VECTOR_VECTOR)
        CV_Error_(Error::StsBadArg, ("%s must be one array, not a vector of arrays", name));
    Mat mat = array.empty() ? Mat() : array.getMat();
    if (mat.dims > 2 || mat.rows != points)
        CV_Error_(Error::StsBadSize, ("%s must have one row for each of the %d points, not %d",
                                      name, points, mat.rows));
    if (points > 0 && mat.type() != CV_32FC1 && mat.type() != CV_8UC1)
        CV_Error_(Error::StsUnsupportedFormat, ("%s must have type CV_32FC1 or CV_8UC1, not %s",
                                                name, typeToString(mat.type()).c_str()));
    if (mat.cols > MAX_COLUMNS)
        CV_Error_(Error::StsOutOfRange,
                  ("%s has %d columns; the limit is %d", name, mat.cols, MAX_COLUMNS));
    return mat;
}

// The length of the longest row, which cv::norm would round by the vector width.
template <class Number>
double longestRow(const Mat_<Number>& descriptors, const char* name)
{
    double longest = 0;
    for (int i = 0; i < descriptors.rows; i++)
    {
        const Number* row = descriptors[i];
        double sums[8] = {}; // several, so that the additions overlap
        int k = 0;
        for (; k + 8 <= descriptors.cols; k += 8)
            for (int lane = 0; lane < 8; lane++)
                sums[lane] += 1.0 * row[k + lane] * row[k + lane];
        for (; k < descriptors.cols; k++)
            sums[0] += 1.0 * row[k] * row[k];
        const double squared = std::accumulate(sums, sums + 8, 0.0);
        if (!std::isfinite(squared))
            CV_Error_(Error::StsBadArg, ("%s has a NaN or infinite value in row %d", name, i));
        longest = std::max(longest, squared);
    }
    return std::sqrt(longest);
}

Mat_<short> packNumbers(const Mat& descriptors, double step)
{
    Mat_<short> packed = Mat_<short>::zeros(descriptors.rows, alignSize(descriptors.cols, 32));
    descriptors.convertTo(packed.colRange(0, descriptors.cols), CV_16S, 1 / step);
    return packed;
}

// NORM_HAMMING2 counts the pairs of bits that differ. With one bit in four set for each pair, that
// is half the Hamming distance.
Mat_<short> packBits(const Mat& descriptors, bool inPairs)
{
    const int width = inPairs ? descriptors.cols : (descriptors.cols + 1) / 2;
    Mat_<short> packed = Mat_<short>::zeros(descriptors.rows, alignSize(width, 4));
    for (int i = 0; i < descriptors.rows; i++)
    {
        const uchar* bytes = descriptors.ptr(i);
        if (!inPairs)
            std::copy_n(bytes, descriptors.cols, packed.ptr(i));
        else
            for (int k = 0; k < width; k++)
                for (int pair = 0; pair < 4; pair++)
                    packed.ptr<ushort>(i)[k] |= 1 << (4 * pair + ((bytes[k] >> (2 * pair)) & 3));
    }
    return packed;
}

} // namespace

DescriptorPair::DescriptorPair(InputArray descriptors1, int points1, InputArray descriptors2,
                               int points2, int normType)
{
    requireArgument(normType == 0 || normType == NORM_L2 || normType == NORM_HAMMING ||
                        normType == NORM_HAMMING2,
                    "normType", "0, NORM_L2, NORM_HAMMING or NORM_HAMMING2", normType);
    const Mat a = readDescriptors(descriptors1, points1, "descriptors1");
    const Mat b = readDescriptors(descriptors2, points2, "descriptors2");
    if (a.empty() || b.empty())
        return;
    if (a.cols != b.cols || a.type() != b.type())
        CV_Error_(Error::StsUnmatchedFormats,
                  ("descriptors1 and descriptors2 must be alike, not %d columns of %s and %d of %s",
                   a.cols, depthToString(a.depth()), b.cols, depthToString(b.depth())));
    binary = normType == 0 ? a.depth() == CV_8U : normType != NORM_L2;
    requireArgument(!binary || a.depth() == CV_8U, "normType",
                    "0 or NORM_L2 for descriptors of CV_32F", normType);

    if (binary)
    {
        step = normType == NORM_HAMMING2 ? 0.5 : 1;
        first = packBits(a, normType == NORM_HAMMING2);
        second = packBits(b, normType == NORM_HAMMING2);
        return;
    }
    // A step that is a power of two leaves whole numbers exact.
    const auto longestOf = [](const Mat& rows, const char* name) {
        return rows.depth() == CV_8U ? longestRow<uchar>(rows, name)
                                     : longestRow<float>(rows, name);
    };
    int exponent = 0;
    std::frexp(std::max(longestOf(a, "descriptors1"), longestOf(b, "descriptors2")) / MAX_STEPS,
               &exponent);
    step = std::ldexp(1.0, std::max(exponent, -126));
    first = packNumbers(a, step);
    second = packNumbers(b, step);
}

void DescriptorPair::measure(const short* query, const Mat_<short>& table, const int* rows,
                             int count, int* costs) const
{
    if (binary)
    {
        CV_CPU_DISPATCH(hammingDistances, (query, table[0], table.cols, rows, count, costs),
                        CV_CPU_DISPATCH_MODES_ALL);
    }
    CV_CPU_DISPATCH(squaredDistances, (query, table[0], table.cols, rows, count, costs),
                    CV_CPU_DISPATCH_MODES_ALL);
}

float DescriptorPair::distanceOf(int cost) const
{
    return static_cast<float>(step * (binary ? cost : std::sqrt(cost)));
}

} // namespace cv::incidence::epipolar
