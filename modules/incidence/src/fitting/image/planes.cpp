// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/planes.hpp"

#include "fitting/image/row_filters.hpp"
#include "geometry/statistics.hpp"
#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "opencv2/imgproc.hpp"

#include <algorithm>
#include <cfloat>

namespace cv::incidence::fitting {
namespace {

// Stray values are looked for, and left out of the range, only if they widen it this many times.
constexpr double STRAY_WIDENING = 4;

// Strays are cut off here, so that squares of gradients stay finite.
constexpr double LARGEST_VALUE = 1e6;

void checkImage(const Mat& image)
{
    if (image.empty())
        CV_Error(Error::StsBadArg, "image must not be empty");
    if (image.dims > 2 || image.channels() > 4)
        CV_Error_(Error::StsBadSize,
                  ("image must have 2 dimensions and 1 to 4 channels, not %d and %d", image.dims,
                   image.channels()));
    const int depth = image.depth();
    if (depth != CV_8U && depth != CV_16U && depth != CV_16S && depth != CV_32F && depth != CV_64F)
        CV_Error_(Error::StsUnsupportedFormat,
                  ("image must have depth CV_8U, CV_16U, CV_16S, CV_32F or CV_64F, not %s",
                   depthToString(depth)));
    requireArgument(image.total() <= MAX_ROWS, "the number of pixels in image", "at most 2^29",
                    static_cast<double>(image.total()));
}

struct Levels
{
    explicit Levels(const Mat& image) { minMaxIdx(image.reshape(1), &low, &high); }

    double width() const { return high - low; }
    double gain() const { return high > low ? 255 / width() : 0; }

    double low = 0, high = 0;
};

// With the lowest finite value in the place of NaN and infinity.
Mat withoutHoles(const Mat& image)
{
    if (image.depth() < CV_32F)
        return image;
    Mat finite;
    inRange(image.reshape(1), -FLT_MAX, FLT_MAX, finite);
    double low = 0;
    minMaxIdx(image.reshape(1), &low, nullptr, nullptr, nullptr, finite);
    Mat filled = image.clone();
    filled.reshape(1).setTo(low, ~finite);
    return filled;
}

// From the first to the last percentile of a few thousand pixels.
double usualWidth(const Mat& image)
{
    Mat few;
    resize(image, few, Size(32, 32), 0, 0, INTER_NEAREST);
    std::vector<double> values;
    few.reshape(1, 1).convertTo(values, CV_64F);
    return geometry::quantile(values, 0.99) - geometry::quantile(values, 0.01);
}

// The range of the values, without hot and dead pixels. Percentiles would also leave out a thin
// line or a few dots on a plain ground, so a value counts if one of its 8 neighbours reaches it.
Levels levelsOf(const Mat& image)
{
    const Levels all(image);
    if (all.width() <= STRAY_WIDENING * usualWidth(image))
        return all;
    const Matx<uchar, 3, 3> around(1, 1, 1, 1, 0, 1, 1, 1, 1);
    const int border = BORDER_REFLECT_101 | BORDER_ISOLATED;
    Mat lowest, highest;
    erode(image, lowest, around, Point(-1, -1), 1, border);
    dilate(image, highest, around, Point(-1, -1), 1, border);
    cv::max(image, lowest, lowest);
    cv::min(lowest, highest, lowest);
    const Levels shared(lowest);
    return shared.width() > 0 && all.width() > STRAY_WIDENING * shared.width() ? shared : all;
}

Mat stretched(const Mat& image)
{
    const Levels levels = levelsOf(image);
    Mat values;
    image.reshape(1).convertTo(values, CV_32F, levels.gain(), -levels.low * levels.gain());
    cv::min(values, LARGEST_VALUE, values);
    cv::max(values, -LARGEST_VALUE, values);
    return values.reshape(image.channels());
}

// Lays the image over black or white, whichever is farther from its visible part.
void addBackdrop(std::vector<Mat_<float>>& planes, const Mat& alpha)
{
    const Mat opacity = stretched(alpha) / 255;
    const double backdrop = planes[0].dot(opacity) < 128 * sum(opacity)[0] ? 255 : 0;
    planes[0] -= backdrop;
    for (Mat_<float>& plane : planes)
        multiply(plane, opacity, plane);
    planes[0] += backdrop;
}

} // namespace

Planes Planes::of(const Mat& image, bool colour)
{
    checkImage(image);
    Mat values = withoutHoles(image), alpha;
    if (image.channels() % 2 == 0)
    {
        std::vector<Mat> channels;
        split(values, channels);
        if (Levels(channels.back()).width() > 0)
            alpha = channels.back();
        channels.pop_back();
        values.release();
        merge(channels, values);
    }
    if (!colour && values.channels() == 3)
        cvtColor(values.depth() == CV_8U ? Mat(values) : stretched(values), values, COLOR_BGR2GRAY);

    Planes planes;
    if (values.depth() == CV_8U && alpha.empty())
    {
        planes.bytes = values;
        planes.gain = static_cast<float>(levelsOf(values).gain());
        return planes;
    }
    values = stretched(values);
    if (values.channels() == 3)
        cvtColor(values, values, COLOR_BGR2YCrCb);
    planes.floats.resize(values.channels());
    for (int c = 0; c < values.channels(); c++)
        extractChannel(values, planes.floats[c], c);
    if (!alpha.empty())
        addBackdrop(planes.floats, alpha);
    return planes;
}

Planes Planes::blurred(double sigma) const
{
    const int width = size().width;
    Mat_<float> rows(size().height, count() * width);
    for (int y = 0; y < rows.rows; y++)
        readRow(y, rows[y], width);
    Planes result;
    for (int c = 0; c < count(); c++)
    {
        result.floats.emplace_back();
        GaussianBlur(rows.colRange(c * width, (c + 1) * width), result.floats.back(), Size(), sigma,
                     sigma, BORDER_REPLICATE | BORDER_ISOLATED);
    }
    return result;
}

void Planes::readRow(int y, float* rows, int stride) const
{
    if (!bytes.empty())
        convertRow(bytes.ptr(y), bytes.cols, bytes.channels(), gain, rows, stride);
    for (size_t c = 0; c < floats.size(); c++)
        std::copy_n(floats[c][y], floats[c].cols, rows + c * stride);
}

} // namespace cv::incidence::fitting
