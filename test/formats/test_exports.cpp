// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What particular programs write, and what they can read.

#include "fixture.hpp"

#include <opencv2/imgcodecs.hpp>

#include <cstdint>

namespace samples {
namespace {

using Export = FileTest;

constexpr const char* POINTS = "[[1.5, 2, 3], [4, 5.5, 6], [7, 8, 9.5]]";

TEST_F(Export, TablesAreRead)
{
    for (const char* text :
         {"2\n1.5 2 3 17\n4 5.5 6 17\n1\n7 8 9.5 17\n",
          "intensity,\"Points_m_XYZ:0\",\"Points_m_XYZ:1\",\"Points_m_XYZ:2\"\n9,1.5,2,3\n9,4,5.5,"
          "6\n9,7,8,9.5\n",
          "Points_m_XYZ:0,Points_m_XYZ:1,Points_m_XYZ:2,X,Y,Z,intensity\n1.5,2,3,1.5,2,3,9\n4,5.5,"
          "6,4,5.5,6,9\n7,8,9.5,7,8,9.5,9\n",
          "x,y,z,note\r\n1.5,2,3,\"was \"\"at\"\"\r\n0,0,0,once\"\r\n4,5.5,6,\r\n7,8,9.5,\r\n",
          "\"long\nnote\",x,y,z\n\"a\n\nb\",1.5,2,3\nc,4,5.5,6\nd,7,8,9.5\n",
          "# \"\nx,y,z,pipe\n1.5,2,3,5\"\n4,5.5,6,6\"\n7,8,9.5,\"open\n"})
        EXPECT_EQ(shown(readCloud(file("a.csv", text)).points), POINTS) << text;
    EXPECT_TRUE(
        refuses(readCloud, file("a.pts", "2\n1 2 3\n4 5 6\n2\n7 8 9\n"), "line 4: 2 is neither"));
    EXPECT_TRUE(
        refuses(readCloud, file("a.csv", "x,y,z,n\n1,2,3,\"a\nb\"\n4,5,6,c\n4,?,6,c\n"), "line 5"));
}

TEST_F(Export, DepthHolesAreZeroOrTheLargestValue)
{
    const std::pair<const char*, cv::Mat> images[] = {
        {"a.png", cv::Mat(cv::Matx<uint16_t, 1, 3>(0, 2000, 65535))},
        {"a.tiff", cv::Mat(cv::Matx<int16_t, 1, 3>(-1, 2000, 32767))},
        {"b.tiff", cv::Mat(cv::Matx13f(0, 2000, INFINITY))}};
    for (const auto& [name, image] : images)
    {
        ASSERT_TRUE(cv::imwrite(folder / name, image));
        const DepthImage read = readDepthImage(folder / name);
        EXPECT_EQ(shown(read.depths), "[[null, 2000, null]]");
        EXPECT_EQ(read.isInteger, image.depth() != CV_32F);
    }
}

uint32_t crc32(const std::string& bytes)
{
    uint32_t crc = ~0U;
    for (const unsigned char byte : bytes)
    {
        crc ^= byte;
        for (int bit = 0; bit < 8; ++bit)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    return ~crc;
}

TEST_F(Export, APngIsTurnedUpright)
{
    std::vector<uchar> encoded;
    cv::imencode(".png", cv::Mat(cv::Matx<uchar, 2, 3>(1, 2, 3, 4, 5, 6)), encoded);
    const char* const upright[] = {"[[1, 2, 3], [4, 5, 6]]",   "[[3, 2, 1], [6, 5, 4]]",
                                   "[[6, 5, 4], [3, 2, 1]]",   "[[4, 5, 6], [1, 2, 3]]",
                                   "[[1, 4], [2, 5], [3, 6]]", "[[4, 1], [5, 2], [6, 3]]",
                                   "[[6, 3], [5, 2], [4, 1]]", "[[3, 6], [2, 5], [1, 4]]"};
    for (uint16_t orientation = 1; orientation <= 8; ++orientation)
    {
        const bool big = orientation % 2 == 0;
        const std::string chunk =
            (big ? "eXIfMM" : "eXIfII") + packed(big, uint16_t(42), 8, uint16_t(1), uint16_t(0x112),
                                                 uint16_t(3), 1, orientation, uint16_t(0), 0);
        std::string png(encoded.begin(), encoded.end());
        png.insert(33,
                   packed(true, uint32_t(chunk.size() - 4)) + chunk + packed(true, crc32(chunk)));
        EXPECT_EQ(shown(readImage(file("a.png", png))), upright[orientation - 1]);
    }
}

TEST_F(Export, APlyHasFloatsUnlessTheyLosePrecision)
{
    cv::Mat points(100, 3, CV_64F);
    cv::RNG().fill(points, cv::RNG::UNIFORM, -50, 50);
    for (const double offset : {0., 5e6})
    {
        const Cloud cloud{points + offset, {}};
        const std::string bytes = encodeCloud("a.ply", cloud);
        EXPECT_NE(bytes.find(offset == 0 ? "property float x" : "property double x"),
                  std::string::npos);
        EXPECT_LE(cv::norm(readCloud(file("a.ply", bytes)).points, cloud.points, cv::NORM_INF),
                  offset == 0 ? 2e-6 : 0);
    }
}

} // namespace
} // namespace samples
