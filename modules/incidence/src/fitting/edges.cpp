// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "opencv2/imgproc.hpp"
#include "opencv2/incidence/fitting.hpp"

#include <algorithm>
#include <optional>

namespace cv::incidence {
namespace {

// What the 3 x 3 Sobel filter gives on a slope of one grey level per pixel.
constexpr double SOBEL_GAIN = 8;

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

// The values as CV_8U, the lowest finite one at 0 and the highest at 255.
Mat stretch(const Mat& image)
{
    const Mat values = image.reshape(1);
    Mat finite;
    if (image.depth() >= CV_32F)
        inRange(values, -FLT_MAX, FLT_MAX, finite);
    double low = 0, high = 0;
    minMaxIdx(values, &low, &high, nullptr, nullptr, finite);
    if (image.depth() == CV_8U && low == 0 && high == 255)
        return image;
    // An odd scale keeps whole numbers off the halves, which instruction sets round differently.
    const double scale = high > low ? 255.0625 / (high - low) : 0;
    Mat stretched;
    values.convertTo(stretched, CV_8U, scale, -low * scale);
    if (!finite.empty())
        stretched.setTo(0, ~finite);
    return stretched.reshape(image.channels());
}

// Lays the image over black or white, whichever is farther from its visible part.
Mat overBackdrop(const Mat& grey, const Mat& alpha)
{
    double least = 0, most = 0;
    minMaxIdx(alpha, &least, &most);
    if (least == most)
        return grey;
    const Mat opacity = stretch(alpha);
    const bool onWhite = mean(grey, opacity)[0] < 128;
    Mat blended;
    multiply(onWhite ? Mat(~grey) : grey, opacity, blended, 1.0 / 255);
    return onWhite ? Mat(~blended) : blended;
}

Mat luminance(const Mat& image)
{
    if (image.channels() == 1)
        return stretch(image);
    if (image.channels() == 3)
    {
        Mat grey;
        cvtColor(image.depth() == CV_8U ? image : stretch(image), grey, COLOR_BGR2GRAY);
        return stretch(grey);
    }
    std::vector<Mat> planes;
    split(image, planes);
    const Mat alpha = planes.back();
    planes.pop_back();
    Mat colour;
    merge(planes, colour);
    return overBackdrop(luminance(colour), alpha);
}

struct Gradient
{
    float magnitude(int x, int y) const
    {
        const int u = dx(y, x), v = dy(y, x);
        return std::sqrt(static_cast<float>(u * u + v * v));
    }

    Mat_<short> dx, dy;
};

// Noise alone gives gradients of a Rayleigh distribution, which practically never exceed 10 times
// their lowest quartile. In a picture that quartile comes from its plain parts. The limits are for
// pictures without noise, and without plain parts.
double thresholdAboveNoise(const Gradient& gradient)
{
    const int stride = std::max(1, cvRound(std::sqrt(gradient.dx.total() / 4096.0)));
    std::vector<float> magnitudes;
    for (int y = 0; y < gradient.dx.rows; y += stride)
        for (int x = 0; x < gradient.dx.cols; x += stride)
            magnitudes.push_back(gradient.magnitude(x, y));
    const auto quartile = magnitudes.begin() + magnitudes.size() / 4;
    std::nth_element(magnitudes.begin(), quartile, magnitudes.end());
    return std::clamp(10 * *quartile / SOBEL_GAIN, 5.0, 20.0);
}

// The top of a parabola through the magnitudes across the edge, along the nearer axis. On a slanted
// edge Canny also marks pixels beside the top, which would only repeat their neighbours, less
// precisely.
std::optional<Point2f> subPixel(const Gradient& gradient, int x, int y)
{
    const int alongX = std::abs(gradient.dx(y, x)) >= std::abs(gradient.dy(y, x));
    const int alongY = 1 - alongX;
    const float here = gradient.magnitude(x, y);
    const float rise = here - gradient.magnitude(x - alongX, y - alongY);
    const float fall = here - gradient.magnitude(x + alongX, y + alongY);
    if (rise <= 0 || fall < 0)
        return std::nullopt;
    const float shift = (rise - fall) / (2 * (rise + fall));
    return Point2f(x + shift * alongX, y + shift * alongY);
}

} // namespace

EdgeParams::EdgeParams() : sigma(0.8), threshold(0) {}

void extractEdgePoints(InputArray image, OutputArray points, OutputArray normals,
                       const EdgeParams& params)
{
    requireArgument(params.sigma >= 0 && params.sigma <= 100, "sigma", "from 0 to 100",
                    params.sigma);
    requireNonNegative(params.threshold, "threshold");
    const Mat source = image.getMat();
    checkImage(source);

    // Isolated, so that a part of a larger image gives what a copy of it would.
    const int border = BORDER_REPLICATE | BORDER_ISOLATED;
    const Mat grey = luminance(source);
    Mat smooth;
    if (params.sigma > 0)
        GaussianBlur(grey, smooth, Size(), params.sigma, params.sigma, border);
    else
        smooth = grey.clone();
    Gradient gradient;
    spatialGradient(smooth, gradient.dx, gradient.dy, 3, BORDER_REPLICATE);
    const double threshold =
        SOBEL_GAIN * (params.threshold > 0 ? params.threshold : thresholdAboveNoise(gradient));
    Mat edges;
    Canny(gradient.dx, gradient.dy, edges, threshold / 2, threshold, true);

    Mat_<float> found(countNonZero(edges), 2), directions(found.size());
    int count = 0;
    std::vector<int> columns(edges.cols);
    for (int y = 1; y < edges.rows - 1; y++)
    {
        const uchar* isEdge = edges.ptr(y);
        int inRow = 0;
        for (int x = 1; x < edges.cols - 1; x++)
        {
            columns[inRow] = x;
            inRow += isEdge[x] & 1;
        }
        for (int k = 0; k < inRow; k++)
        {
            const int x = columns[k];
            const std::optional<Point2f> point = subPixel(gradient, x, y);
            if (!point)
                continue;
            *found.ptr<Point2f>(count) = *point;
            *directions.ptr<Point2f>(count++) =
                Point2f(gradient.dx(y, x), gradient.dy(y, x)) / gradient.magnitude(x, y);
        }
    }
    writeRows(count > 0 ? found.rowRange(0, count) : Mat(0, 2, CV_32F), points);
    writeRows(count > 0 ? directions.rowRange(0, count) : Mat(0, 2, CV_32F), normals);
}

} // namespace cv::incidence
