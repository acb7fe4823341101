// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "fixture.hpp"

#include <opencv2/imgcodecs.hpp>

namespace samples {
namespace {

using ImageFile = FileTest;

cv::Mat noise(int type)
{
    cv::Mat image(48, 64, type);
    cv::RNG(1).fill(image, cv::RNG::UNIFORM, 0, CV_MAT_DEPTH(type) == CV_8U ? 256 : 65536);
    return image;
}

std::string encoded(const std::string& extension, const cv::Mat& image)
{
    std::vector<uchar> bytes;
    cv::imencode(extension, image, bytes);
    return {bytes.begin(), bytes.end()};
}

TEST_F(ImageFile, DepthAndAlphaAreKept)
{
    for (const int type : {CV_8UC1, CV_8UC3, CV_8UC4, CV_16UC1, CV_16UC4})
    {
        const cv::Mat image = readImageOrPoints(file("image", encoded(".png", noise(type)))).image;
        ASSERT_EQ(image.type(), type);
        EXPECT_EQ(cv::norm(image, noise(type)), 0);
        EXPECT_EQ(toGrey8(image).type(), CV_8UC1);
        EXPECT_EQ(toBgr8(image).type(), CV_8UC3);
    }
}

TEST_F(ImageFile, AHotPixelDoesNotDarkenTheRest)
{
    cv::Mat_<ushort> image(100, 100, 500);
    image(0, 0) = 65535;
    EXPECT_EQ(cv::countNonZero(toGrey8(image)), 1);
    image.rowRange(50, 100) = 600;
    EXPECT_EQ(cv::countNonZero(toGrey8(image) == 255), 5001);
}

TEST_F(ImageFile, ATextImageIsNoTable)
{
    EXPECT_EQ(shown(readImageOrPoints(file("image", "P2\n2 1\n255\n7 9\n")).image), "[[7, 9]]");
}

TEST_F(ImageFile, ATruncatedImageIsRefusedWithoutNoise)
{
    for (const std::string extension : {".png", ".jpg", ".bmp", ".tif", ".ppm"})
    {
        const std::string whole = encoded(extension, noise(CV_8UC3));
        EXPECT_EQ(readImage(file("image" + extension, whole)).size(), cv::Size(64, 48));
        testing::internal::CaptureStderr();
        EXPECT_TRUE(refuses(readImage, file("image" + extension, whole.substr(0, whole.size() / 2)),
                            "truncated"));
        EXPECT_EQ(testing::internal::GetCapturedStderr(), "") << extension;
    }
    EXPECT_TRUE(refuses(readImageOrPoints, file("image.png", "1 2\n"), "not an image"));
    EXPECT_TRUE(refuses(readImage, file("image.pgm", "P5\n100000 100000\n255\n"), "PIXELS"));
}

TEST(EightBits, DeepImagesAreStretchedOverTheirFiniteRange)
{
    EXPECT_EQ(shown(toGrey8(cv::Mat_<ushort>({1, 3}, {1000, 1200, 2000}))), "[[0, 51, 255]]");
    EXPECT_EQ(shown(toGrey8(cv::Mat_<float>({1, 4}, {1, NAN, 2, INFINITY}))), "[[0, 0, 255, 0]]");
}

TEST(EightBits, ADrawingInTheAlphaChannelShows)
{
    const auto grey = [](uchar ink) {
        return shown(toGrey8(cv::Mat_<cv::Vec4b>(
            {1, 2}, {cv::Vec4b(ink, ink, ink, 255), cv::Vec4b(ink, ink, ink, 0)})));
    };
    EXPECT_EQ(grey(0), "[[0, 255]]");
    EXPECT_EQ(grey(255), "[[255, 0]]");
}

} // namespace
} // namespace samples
