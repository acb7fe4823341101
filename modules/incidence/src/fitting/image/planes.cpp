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

// Larger values mark missing data, as FLT_MAX does in many rasters.
constexpr double LARGEST_DATUM = 1e30;

// The grain is measured on this many pixels down and across.
constexpr int GRAIN_SAMPLE = 48;

struct Levels
{
    explicit Levels(const Mat& image) { minMaxIdx(image.reshape(1), &low, &high); }

    double width() const { return high - low; }
    double gain() const { return high > low ? 255 / width() : 0; }

    double low = 0, high = 0;
};

// Non-zero where a pixel counts. Empty if all do.
Mat knownPixels(const Mat& image, const Mat& mask)
{
    Mat known;
    if (image.depth() >= CV_32F)
        inRange(image, Scalar::all(-LARGEST_DATUM), Scalar::all(LARGEST_DATUM), known);
    if (!mask.empty())
        known = known.empty() ? Mat(mask != 0) : Mat(known & (mask != 0));
    return known.empty() || countNonZero(known) == known.size().area() ? Mat() : known;
}

// Gives each pixel that is not known the mean of the nearest that are.
void fillGaps(Mat& image, const Mat& known)
{
    const Mat gaps = known == 0;
    image.setTo(0, gaps);
    if (image.total() == 1 || countNonZero(gaps) == 0)
        return;
    const Size half((image.cols + 1) / 2, (image.rows + 1) / 2);
    Mat coarse, weight, weights;
    pyrDown(image, coarse, half);
    known.convertTo(weight, image.depth(), 1 / 255.0);
    pyrDown(weight, weight, half);
    merge(std::vector<Mat>(image.channels(), weight), weights);
    coarse /= weights;
    fillGaps(coarse, weight > 0);
    pyrUp(coarse, weights, half * 2);
    weights(Rect({}, image.size())).copyTo(image, gaps);
}

// Erodes a share of data by the blur that the values get.
Mat softened(const Mat& presence, int width)
{
    Mat soft;
    GaussianBlur(presence, soft, Size(width, width), 0);
    return cv::min(soft, presence);
}

// In the image's own units, from its middle channel. The quantum is 0 if few neighbours differ, as
// in a drawing, whose steps are no sign of rounding.
Grain grainOf(const Mat& image, const Mat& known)
{
    std::vector<double> values, twists;
    double quantum = DBL_MAX;
    size_t uneven = 0;
    Mat_<double> rows;
    const int channels = image.channels(), rowStep = divUp(image.rows, GRAIN_SAMPLE);
    const int columnStep = divUp(image.cols, GRAIN_SAMPLE);
    for (int y = 0; y + 1 < image.rows; y += rowStep)
    {
        image.rowRange(y, y + 2).reshape(1).convertTo(rows, CV_64F);
        for (int x = y / rowStep % columnStep; x + 1 < image.cols; x += columnStep)
        {
            if (!known.empty() && !(known.at<uchar>(y, x) && known.at<uchar>(y + 1, x + 1)))
                continue;
            const double *upper = &rows(0, x * channels + channels / 2), *lower = upper + rows.cols;
            const double step = upper[0] - lower[channels];
            values.push_back(upper[0]);
            twists.push_back(std::abs(upper[0] - upper[channels] - lower[0] + lower[channels]) / 2);
            uneven += step != 0;
            quantum = step != 0 ? std::min(quantum, std::abs(step)) : quantum;
        }
    }
    if (values.empty())
        return {};
    constexpr double SIGMA_PER_QUARTILE = 3.14; // of the size of a normal variable
    return {3 * uneven > values.size() ? quantum : 0,
            SIGMA_PER_QUARTILE * geometry::quantile(twists, 0.25),
            geometry::quantile(values, 0.99) - geometry::quantile(values, 0.01)};
}

// The range of the values, without hot and dead pixels. Percentiles would also leave out a thin
// line or a few dots on a plain ground, so a value counts if one of its 8 neighbours reaches it.
Levels levelsOf(const Mat& image, double spread)
{
    const Levels all(image);
    if (all.width() <= STRAY_WIDENING * spread)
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

Mat stretched(const Mat& image, const Levels& levels)
{
    Mat values;
    image.reshape(1).convertTo(values, CV_32F, levels.gain(), -levels.low * levels.gain());
    cv::min(values, LARGEST_VALUE, values);
    cv::max(values, -LARGEST_VALUE, values);
    return values.reshape(image.channels());
}

// Lays the image over black or white, whichever is farther from its visible part.
void addBackdrop(std::vector<Mat_<float>>& planes, const Mat& alpha)
{
    const Mat opacity = stretched(alpha, Levels(alpha)) / 255;
    const double backdrop = planes[0].dot(opacity) < 128 * sum(opacity)[0] ? 255 : 0;
    planes[0] -= backdrop;
    for (Mat_<float>& plane : planes)
        multiply(plane, opacity, plane);
    planes[0] += backdrop;
}

template <class Pixel>
void interpolate(Size size, Point2f first, Point2f step, int count, float* sums, Pixel pixel)
{
    const Point2f last = first + step * (count - 1);
    const Rect2f inner(0.5F, 0.5F, size.width - 2.F, size.height - 2.F);
    const auto add = [&](auto column, auto row) {
        for (int k = 0; k < count; k++)
        {
            const float u = column(first.x + step.x * k), v = row(first.y + step.y * k);
            const int x = static_cast<int>(u), y = static_cast<int>(v);
            const int right = column(x + 1), below = row(y + 1);
            const float a = pixel(x, y), b = pixel(right, y);
            const float c = pixel(x, below), d = pixel(right, below);
            const float upper = a + (u - x) * (b - a), lower = c + (u - x) * (d - c);
            sums[k] += upper + (v - y) * (lower - upper);
        }
    };
    const auto same = [](auto value) { return value; };
    const auto within = [](int length) {
        return [length](auto value) {
            using Number = decltype(value);
            return std::clamp<Number>(value, 0, static_cast<Number>(length - 1));
        };
    };
    if (inner.contains(first) && inner.contains(last))
        add(same, same);
    else
        add(within(size.width), within(size.height));
}

} // namespace

void Planes::check(const Mat& image, const Mat& mask)
{
    if (image.empty())
        CV_Error(Error::StsBadArg, "image must not be empty");
    if (image.dims > 2 || image.channels() > 4)
        CV_Error_(Error::StsBadSize,
                  ("image must have 2 dimensions and 1 to 4 channels, not %d and %d", image.dims,
                   image.channels()));
    if (image.depth() == CV_8S || image.depth() > CV_64F)
        CV_Error_(Error::StsUnsupportedFormat,
                  ("image must have depth CV_8U, CV_16U, CV_16S, CV_32S, CV_32F or CV_64F, not %s",
                   depthToString(image.depth())));
    requireArgument(image.total() <= MAX_ROWS, "the number of pixels in image", "at most 2^29",
                    static_cast<double>(image.total()));
    if (!mask.empty() && (mask.type() != CV_8U || mask.size != image.size))
        CV_Error_(Error::StsBadMask,
                  ("mask must be CV_8UC1 and %d x %d, as image is, not %s and %d x %d", image.cols,
                   image.rows, typeToString(mask.type()).c_str(), mask.cols, mask.rows));
}

Planes Planes::of(const Mat& image, const Mat& mask, bool colour)
{
    check(image, mask);
    Planes planes;
    const Mat known = knownPixels(image, mask);
    Mat values = image, alpha;
    if (!known.empty() || image.depth() == CV_32S)
    {
        values = Mat();
        image.convertTo(values, image.elemSize1() < 4 ? CV_32F : CV_64F);
    }
    if (!known.empty())
    {
        fillGaps(values, known);
        planes.presence = softened(known, 5);
        if (image.depth() == CV_8U)
            values.convertTo(values, CV_8U);
    }
    if (image.channels() % 2 == 0)
    {
        std::vector<Mat> channels;
        split(values, channels);
        if (const Levels opacity(channels.back());
            opacity.width() > FLT_EPSILON * 255 * opacity.high)
            alpha = channels.back();
        channels.pop_back();
        values.release();
        merge(channels, values);
    }

    const Grain grain = grainOf(values, known);
    const Levels levels = levelsOf(values, grain.spread);
    planes.gain = levels.gain();
    // Whole numbers are rounded, unless they are so few that they must be labels. Floats are too.
    constexpr double FEWEST_LEVELS = 32, FLOAT_QUANTUM = 255 * 8 * FLT_EPSILON;
    const double whole = image.depth() < CV_32F ? std::min(planes.gain, 255 / FEWEST_LEVELS) : 0;
    planes.grain = {std::max({whole, std::min(1.0, grain.quantum * planes.gain), FLOAT_QUANTUM}),
                    grain.noise * planes.gain, grain.spread * planes.gain};
    if (values.depth() == CV_8U && alpha.empty())
    {
        if (!colour && values.channels() == 3)
            cvtColor(Mat(values), values, COLOR_BGR2GRAY);
        planes.bytes = values;
        return planes;
    }
    values = stretched(values, levels);
    if (values.channels() == 3)
        cvtColor(values, values, colour ? COLOR_BGR2YCrCb : COLOR_BGR2GRAY);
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
    Planes result{{}, {}, presence, gain, scale, origin, grain};
    for (int c = 0; c < count(); c++)
    {
        result.floats.emplace_back();
        GaussianBlur(rows.colRange(c * width, (c + 1) * width), result.floats.back(), Size(), sigma,
                     sigma, BORDER_REPLICATE | BORDER_ISOLATED);
    }
    return result;
}

Planes Planes::halfSized() const
{
    Planes half{{}, {}, {}, gain, 2 * scale, toImage({0.5, 0.5}), grain};
    half.grain.noise /= 2;
    const Size halved = size() / 2;
    for (int c = 0; c < count(); c++)
        half.floats.emplace_back(halved);
    if (!presence.empty() && !halved.empty())
    {
        resize(presence(Rect({}, halved * 2)), half.presence, halved, 0, 0, INTER_AREA);
        half.presence = softened(half.presence, 3);
    }
    return half;
}

void Planes::addSamples(int plane, Point2f first, Point2f step, int count, float* sums) const
{
    const auto add = [&](auto pixel) { interpolate(size(), first, step, count, sums, pixel); };
    const auto factor = static_cast<float>(gain);
    const uchar* const data = bytes.data;
    const size_t row = bytes.step[0];
    if (!data)
        add([&values = floats[plane]](int x, int y) { return values(y, x); });
    else if (bytes.channels() == 1)
        add([=](int x, int y) { return factor * data[y * row + x]; });
    else
        add([=, weights = Vec3f(YCRCB_OF_BGR[plane]) * factor](int x, int y) {
            const uchar* bgr = data + y * row + 3 * static_cast<size_t>(x);
            return weights[0] * bgr[0] + weights[1] * bgr[1] + weights[2] * bgr[2];
        });
}

void Planes::readRow(int y, float* rows, int stride) const
{
    if (!bytes.empty())
        convertRow(bytes.ptr(y), bytes.cols, bytes.channels(), static_cast<float>(gain), rows,
                   stride);
    for (size_t c = 0; c < floats.size(); c++)
        std::copy_n(floats[c][y], floats[c].cols, rows + c * stride);
}

} // namespace cv::incidence::fitting
