// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "records.hpp"

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <cfloat>
#include <climits>
#include <cmath>
#include <cstdio>

#include <unistd.h>

namespace samples {
namespace {

// While it lives, takes what is written to stderr: the codecs report there and nowhere else.
class CapturedStderr
{
public:
    CapturedStderr() : file(std::tmpfile()), original(file ? dup(STDERR_FILENO) : -1)
    {
        if (original >= 0)
            dup2(fileno(file), STDERR_FILENO);
    }

    CapturedStderr(const CapturedStderr&) = delete;
    CapturedStderr& operator=(const CapturedStderr&) = delete;

    ~CapturedStderr()
    {
        if (original >= 0)
        {
            dup2(original, STDERR_FILENO);
            close(original);
        }
        if (file)
            std::fclose(file);
    }

    bool holds(const char* words) const
    {
        char start[1024];
        const ssize_t size = file ? pread(fileno(file), start, sizeof start, 0) : 0;
        return size > 0 && std::string_view(start, size).find(words) != std::string_view::npos;
    }

private:
    std::FILE* file;
    int original;
};

// OpenCV fills in the missing part of a JPEG without a word. The segments are walked up to the
// first scan, since a thumbnail has an end marker of its own.
bool hasJpegEnd(std::string_view bytes)
{
    const auto byteAt = [&](size_t at) -> size_t { return static_cast<unsigned char>(bytes[at]); };
    constexpr size_t START_OF_SCAN = 0xDA;
    size_t at = 2;
    while (at + 3 < bytes.size() && byteAt(at) == 0xFF && byteAt(at + 1) != START_OF_SCAN)
        at += byteAt(at + 1) == 0xFF ? 1 : 2 + (byteAt(at + 2) << 8 | byteAt(at + 3));
    return bytes.find("\xFF\xD9", at) != std::string_view::npos;
}

// A few hot or dead pixels would leave the rest of the picture one grey.
void clipStrayValues(cv::Mat& values, const cv::Mat& finite)
{
    constexpr size_t ONE_STRAY_IN = 1000;
    constexpr float LEAST_GAIN = 4; // in contrast, that is worth the clipping
    std::vector<float> known;
    for (size_t i = 0; i < values.total(); ++i)
        if (finite.data[i] != 0)
            known.push_back(values.ptr<float>()[i]);
    const size_t strays = known.size() / ONE_STRAY_IN;
    if (strays == 0)
        return;
    const auto ranked = [&](size_t rank) {
        std::nth_element(known.begin(), known.begin() + rank, known.end());
        return known[rank];
    };
    const float low = ranked(strays), high = ranked(known.size() - 1 - strays);
    const auto [least, most] = std::minmax_element(known.begin(), known.end());
    if (low < high && LEAST_GAIN * (high - low) < *most - *least)
        values = cv::min(cv::max(values, low), high);
}

cv::Mat stretchTo8Bits(const cv::Mat& image)
{
    if (image.depth() == CV_8U)
        return image;
    cv::Mat values;
    image.reshape(1).convertTo(values, CV_32F);
    cv::patchNaNs(values, INFINITY);
    const cv::Mat finite = cv::abs(values) <= FLT_MAX;
    clipStrayValues(values, finite);
    cv::Mat stretched = cv::Mat::zeros(values.size(), CV_8U);
    cv::normalize(values, stretched, 0, 255, cv::NORM_MINMAX, CV_8U, finite);
    return stretched.reshape(image.channels());
}

// Dark content goes over white and light content over black, so that its outline stays an edge.
cv::Mat layOverBackground(const cv::Mat& bgra)
{
    cv::Mat colour, opacity;
    cv::cvtColor(bgra, colour, cv::COLOR_BGRA2BGR);
    colour = stretchTo8Bits(colour);
    cv::extractChannel(bgra, opacity, 3);
    opacity.convertTo(opacity, CV_32F);
    cv::patchNaNs(opacity);
    const double greatest = cv::norm(opacity, cv::NORM_INF);
    if (greatest == 0) // an unused channel
        return colour;
    opacity /= greatest;

    const cv::Scalar mean = cv::mean(colour, opacity > 0.5);
    const bool light = mean[0] + mean[1] + mean[2] > 3 * 128;
    const cv::Mat background(colour.size(), CV_8UC3, cv::Scalar::all(light ? 0 : 255));
    cv::Mat blended;
    cv::blendLinear(colour, background, opacity, 1 - opacity, blended);
    return blended;
}

cv::Mat to8Bits(const cv::Mat& image, int channels)
{
    cv::Mat plain = image.channels() == 4 ? layOverBackground(image) : stretchTo8Bits(image);
    if (plain.channels() != channels)
        cv::cvtColor(plain, plain, channels == 1 ? cv::COLOR_BGR2GRAY : cv::COLOR_GRAY2BGR);
    return plain;
}

// From 1, upright, to 8. OpenCV applies it only where it also drops the alpha channel.
size_t pngOrientation(std::string_view bytes)
{
    constexpr size_t SIGNATURE = 8, CHUNK_FRAME = 12, ENTRY = 12, ORIENTATION = 0x112;
    const auto whole = [](std::string_view data, size_t at, size_t size, Encoding order) {
        return at + size > data.size()
                   ? 0
                   : static_cast<size_t>(decodeValue(&data[at], {'u', size}, order));
    };
    for (size_t at = SIGNATURE, size = 0; at + CHUNK_FRAME <= bytes.size();
         at += size + CHUNK_FRAME)
    {
        size = whole(bytes, at, 4, Encoding::BigEndian);
        if (bytes.substr(at + 4, 4) != "eXIf")
            continue;
        const std::string_view exif = bytes.substr(at + 8, size);
        const Encoding order =
            startsWith(exif, "MM") ? Encoding::BigEndian : Encoding::LittleEndian;
        const size_t directory = whole(exif, 4, 4, order);
        for (size_t i = 0; i < whole(exif, directory, 2, order); ++i)
            if (const size_t entry = directory + 2 + i * ENTRY;
                whole(exif, entry, 2, order) == ORIENTATION)
                return whole(exif, entry + 8, 2, order);
        break;
    }
    return 1;
}

cv::Mat upright(cv::Mat image, size_t orientation)
{
    if (orientation < 2 || orientation > 8)
        return image;
    if (orientation > 4)
        image = image.t();
    constexpr int FLIPS[] = {1, -1, 0}; // left to right, both ways, top to bottom
    if (const size_t flip = (orientation - 1) % 4; flip > 0)
        cv::flip(image, image, FLIPS[flip - 1]);
    return image;
}

cv::Mat decodeImage(std::string_view bytes)
{
    const bool jpeg = startsWith(bytes, "\xFF\xD8\xFF");
    if (jpeg && !hasJpegEnd(bytes))
        fail("truncated: the JPEG ends at byte ", bytes.size(), ", before its end marker");

    const CapturedStderr messages;
    cv::Mat image;
    try
    {
        // IMREAD_UNCHANGED keeps alpha, which a JPEG lacks, but ignores a camera's orientation.
        image = cv::imdecode(cv::_InputArray(reinterpret_cast<const uchar*>(bytes.data()),
                                             static_cast<int>(bytes.size())),
                             jpeg ? cv::IMREAD_ANYCOLOR : cv::IMREAD_UNCHANGED);
    }
    catch (const cv::Exception& error)
    {
        fail("OpenCV refuses the image: ", error.err);
    }
    if (image.empty() || messages.holds("premature end") || messages.holds("bad Huffman"))
        fail("not an image in a known format, or a corrupt or truncated one");
    return startsWith(bytes, "\x89PNG") ? upright(image, pngOrientation(bytes)) : image;
}

} // namespace

DepthImage parseDepthImage(std::string_view bytes)
{
    const cv::Mat image = decodeImage(bytes);
    if (image.channels() != 1 || image.elemSize() == 1)
        fail("a depth image has one channel of 16 bits or of floats");
    // Cameras mark a hole with 0, or with the largest value that the type has.
    const int type = image.depth();
    const double largest = type == CV_16U   ? USHRT_MAX
                           : type == CV_16S ? SHRT_MAX
                           : type == CV_32S ? INT_MAX
                                            : double{FLT_MAX};
    cv::Mat_<double> depths;
    image.convertTo(depths, CV_64F);
    for (double& depth : depths)
        if (!(depth > 0 && depth < largest))
            depth = NAN;
    return {depths, largest < FLT_MAX};
}

cv::Mat parseImage(std::string_view bytes)
{
    cv::Mat image = decodeImage(bytes);
    if (image.channels() == 2) // grey and alpha
    {
        cv::Mat bgra(image.size(), CV_MAKETYPE(image.depth(), 4));
        cv::mixChannels(image, bgra, std::vector<int>{0, 0, 0, 1, 0, 2, 1, 3});
        image = bgra;
    }
    if (image.depth() != CV_8U && image.depth() != CV_16U)
        image.convertTo(image, CV_32F);
    return image;
}

cv::Mat toGrey8(const cv::Mat& image)
{
    return to8Bits(image, 1);
}

cv::Mat toBgr8(const cv::Mat& image)
{
    return to8Bits(image, 3).clone(); // it is drawn on
}

} // namespace samples
