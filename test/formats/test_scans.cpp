// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// LAS, OFF and KITTI files.

#include "fixture.hpp"

#include <cstdint>

namespace samples {
namespace {

using ScanFile = FileTest;

constexpr const char* POINTS = "[[1.5, -2, 3], [4, 5, 250]]";
constexpr int RECORD_SIZES[] = {20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};

template <class... Values>
std::string patched(std::string bytes, size_t at, Values... values)
{
    const std::string patch = packed(false, values...);
    return bytes.replace(at, patch.size(), patch);
}

// Two points far from the origin, after a gap for variable length records.
std::string las(int minor, int format, int extraBytes = 0)
{
    const int headerSize = minor >= 4 ? 375 : minor == 3 ? 235 : 227;
    const int recordSize = RECORD_SIZES[format] + extraBytes;
    std::string bytes = "LASF" + std::string(headerSize - 4, 0) + std::string(60, '\xFF');
    bytes = patched(bytes, 24, uint8_t(1), uint8_t(minor));
    bytes = patched(bytes, 94, uint16_t(headerSize), headerSize + 60, 1, uint8_t(format),
                    uint16_t(recordSize), format < 6 ? 2 : 0);
    bytes = patched(bytes, 131, 1.0 / 1024, 0.5, 0.25, 6e8, 0.0, -1.0);
    if (minor >= 4)
        bytes = patched(bytes, 247, uint64_t(2));
    const std::string rest(recordSize - 12, '\x7B'); // all but the flag of withheld points
    return bytes + packed(false, 1, -4, 16) + rest + packed(false, -512, INT32_MAX, 0) + rest;
}

TEST_F(ScanFile, EveryLasVersionAndPointFormatIsReadInDoublePrecision)
{
    const int lastFormat[] = {1, 1, 3, 5, 10};
    for (int minor = 0; minor <= 4; ++minor)
        for (int format = 0; format <= lastFormat[minor]; ++format)
        {
            const cv::Mat points = readCloud(file("scan", las(minor, format, format % 3))).points;
            ASSERT_EQ(points.rows, 2);
            EXPECT_EQ(points.at<cv::Vec3d>(0), cv::Vec3d(6e8 + 1.0 / 1024, -2, 3));
            EXPECT_EQ(points.at<cv::Vec3d>(1), cv::Vec3d(6e8 - 0.5, INT32_MAX / 2.0, -1));
        }
}

TEST_F(ScanFile, FaultsOfALasFileAreNamed)
{
    const std::string old = las(2, 3), recent = las(4, 6);
    const std::string extended = patched(recent + std::string(90, 0), 235, recent.size(), 1);
    const std::pair<std::string, const char*> cases[] = {
        {patched(old, 104, uint8_t(0x83)), "laszip"},
        {patched(old, 24, uint8_t(2)), "LAS 2.2"},
        {patched(old, 104, uint8_t(11)), "no point format 11"},
        {patched(old, 105, uint16_t(0)), "needs 34 bytes"},
        {patched(old, 96, 100), "points from byte 100"},
        {patched(old, 96, -1), "room for 0"},
        {patched(old, 107, -1), "claims 4294967295 points"},
        {patched(old, 107, 0), "no points"},
        {patched(old, 139, 0.0), "y has the scale 0"},
        {patched(recent, 247, UINT64_MAX), "room for 2"},
        {patched(extended, 247, uint64_t(3)), "room for 2"},
    };
    for (const auto& [contents, words] : cases)
        EXPECT_TRUE(refuses(readCloud, file("scan.laz", contents), words));
    EXPECT_EQ(readCloud(file("scan", extended)).points.rows, 2);
    for (size_t size = 4; size < recent.size(); size += 7)
        EXPECT_TRUE(refuses(readCloud, file("scan", recent.substr(0, size)), "truncated")) << size;
}

TEST_F(ScanFile, EveryKindOfOffIsRead)
{
    const std::string files[] = {
        "OFF\n2 1 0\n1.5 -2 3\n4 5 250\n3 0 1 0 255 0 0\n",
        "# mesh\r\nOFF # keyword\r\n\r\n2 0\r\n1.5 -2 3# first\r\n# gap\r\n4\t5\t250",
        "OFF2 0 0\n1.5 -2 3\n4 5 250\n",
        "2 0 0\n1.5 -2 3\n4 5 250\n",
        "STCOFF\n2 0 0\n1.5 -2 3 9 9 9 0 1\n4 5 250 9 9 9 9 0 1\n",
        "4nOFF\n3\n2 0 0\n3 -4 6 2\n4 5 250 1\n",
        "OFF BINARY\n" + packed(true, 2, 1, 0, 1.5F, -2.F, 3.F, 4.F, 5.F, 250.F, 2, 0, 1, 1, 0.F)};
    for (const std::string& contents : files)
        EXPECT_EQ(shown(readCloud(file("mesh.off", contents)).points), POINTS) << contents;
    EXPECT_EQ(shown(readCloud(file("mesh", "CNOFF\n1 0 0\n1 2 3 0 1 0 9 9 9\n")).normals),
              "[[0, 1, 0]]");
}

TEST_F(ScanFile, FaultsOfAnOffFileAreNamed)
{
    const std::pair<const char*, const char*> cases[] = {
        {"OFF\n", "ends in its header"},
        {"OFF\n4000000000 0 0\n1 2 3\n", "claims 4000000000 vertices"},
        {"OFF\n2 0 0\n1 2 3\n", "ends in its vertices"},
        {"OFF\n2 1 0\n1 2 3\n3 0 0 1\n", "ends in its faces"},
        {"OFF\n1 1 0\n1 2 3\n1.5 2 3\n3 0 1 0\n", "line 4: '1.5' is not a count"},
        {"OFF\n1 1 0\n1 2 3\n3 0 0 1\n", "the corner 1"},
        {"OFF\n1 0 0\n1 2\n", "line 3: a number is missing"},
        {"nOFF\n5\n1 0 0\n1 2 3 4 5\n", "5 dimensions"},
    };
    for (const auto& [contents, words] : cases)
        EXPECT_TRUE(refuses(readCloud, file("mesh", contents), words));
}

TEST_F(ScanFile, KittiIsReadAndOtherBinFilesAreNot)
{
    const std::string scan = packed(false, 1.5F, -2.F, 3.F, 0.5F, 4.F, 5.F, 250.F, 0.F);
    EXPECT_EQ(shown(readCloud(file("0.bin", scan)).points), POINTS);
    const std::string likeUtf16 = patched(scan, 0, uint16_t(0xFEFF));
    EXPECT_EQ(readCloud(file("0.bin", likeUtf16)).points.at<double>(1, 2), 250);
    EXPECT_EQ(shown(readCloud(file("0.bin", "1.5 -2 3\n4 5 250")).points), POINTS);

    for (const std::string& other : {scan + packed(false, 1.F, 1.F), patched(scan, 28, -7.F),
                                     packed(false, 0.3, 0.7, 1.1, 2.2)})
        EXPECT_TRUE(refuses(readCloud, file("0.bin", other), "not a KITTI scan"));
}

TEST_F(ScanFile, TheValuesTellHowManyFloatsAPointHas)
{
    constexpr int COUNT = 240; // the size then allows any width
    cv::RNG rng;
    const auto scan = [&](int width, float offset) {
        std::string bytes;
        for (int i = 0; i < COUNT * width; ++i)
            bytes += packed(false, rng.uniform(0.F, 1.F) + (i % width == 2 ? offset : 0));
        return file("0.bin", bytes);
    };
    for (const int width : {3, 4})
    {
        const cv::Mat points = readCloud(scan(width, 2)).points;
        EXPECT_EQ(points.rows, COUNT);
        EXPECT_TRUE(cv::checkRange(points.col(2), true, nullptr, 2, 3));
    }
    EXPECT_TRUE(refuses(readCloud, scan(5, 2), "every 5 floats"));
    EXPECT_TRUE(refuses(readCloud, scan(3, 0), "neither the size nor the values tell"));
}

TEST_F(ScanFile, WithheldLasPointsAreHoles)
{
    for (const auto& [minor, format, bit] : {std::tuple(2, 1, 0x80), {4, 6, 0x04}, {5, 7, 0x04}})
    {
        std::string bytes = las(minor, format);
        const size_t last = bytes.size() - RECORD_SIZES[format];
        bytes[last - RECORD_SIZES[format] + 15] = static_cast<char>(~bit);
        bytes[last + 15] = static_cast<char>(bit);
        const cv::Mat points = readCloud(file("a.las", bytes)).points;
        EXPECT_EQ(points.rows, 2);
        EXPECT_TRUE(cv::checkRange(points.row(0)));
        EXPECT_EQ(extentOf(points).points, 1);
    }
}

} // namespace
} // namespace samples
