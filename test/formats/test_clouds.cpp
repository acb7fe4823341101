// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "fixture.hpp"

#include <cstdint>

namespace samples {
namespace {

using CloudFile = FileTest;

constexpr const char* POINTS = "[[1.5, -2, 3], [4, 5, 250]]";

// Faces on both sides of the vertices, whose properties are out of order and of mixed types.
std::string plyHeader(const std::string& format, const std::string& vertices = "2",
                      const char* end = "\n")
{
    std::string header;
    for (const std::string& line : std::vector<std::string>{
             "ply", "format " + format + " 1.0", "comment end_header", "element face 1",
             "property list uchar int vertex_indices", "element vertex " + vertices,
             "property uint8 z", "property list ushort float uv", "property double x",
             "property short y", "element edge 1", "property int from", "end_header"})
        header += line + end;
    return header;
}

std::string plyBody(bool bigEndian)
{
    return packed(bigEndian, uint8_t(2), 0, 1, uint8_t(3), uint16_t(1), 0.5F, 1.5, int16_t(-2),
                  uint8_t(250), uint16_t(0), 4.0, int16_t(5), 7);
}

std::string pcdHeader(const std::string& storage, const std::string& points = "2")
{
    return "# .PCD v0.7\nVERSION 0.7\nFIELDS _ x y z\nSIZE 1 4 2 8\nTYPE U F I F\nCOUNT 6 1 1 1\n"
           "WIDTH 1\nHEIGHT 2\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS " +
           points + "\nDATA " + storage + "\n";
}

// One zero, a repetition of it 11 long, and 28 literals.
std::string compressedBody(uint8_t distance = 0)
{
    return packed(false, 34, 40, uint16_t(0), uint8_t(0xE0), uint8_t(2), distance, uint8_t(27),
                  1.5F, 4.0F, int16_t(-2), int16_t(5), 3.0, 250.0);
}

std::vector<std::string> binaryFiles()
{
    const std::string padding(6, 0);
    return {plyHeader("binary_little_endian") + plyBody(false),
            plyHeader("binary_big_endian", "2", "\r\n") + plyBody(true),
            pcdHeader("binary") + padding + packed(false, 1.5F, int16_t(-2), 3.0) + padding +
                packed(false, 4.0F, int16_t(5), 250.0),
            pcdHeader("binary_compressed") + compressedBody()};
}

TEST_F(CloudFile, EveryEncodingIsKnownByItsContents)
{
    std::vector<std::string> files = binaryFiles();
    files.push_back(plyHeader("ascii", "2", " \r\n") + "2 0\n1\n3 1 0.5 1.5 -2\n\n250 0 4 5\n7");
    files.push_back(pcdHeader("ascii") + "0 0 0 0 0 0 1.5 -2 3\n0 0 0 0 0 0 4 5 250\n");
    files.emplace_back("# mesh\no thing\nv 1.5 -2 3 1 0 0\nvt 0 1\nv  4 5 \\\n250\nf 1 2 1");
    for (const std::string& contents : files)
        EXPECT_EQ(shown(readCloud(file("cloud", contents)).points), POINTS) << contents;
}

TEST_F(CloudFile, ABinaryFileCutAnywhereIsRefused)
{
    for (const std::string& contents : binaryFiles())
        for (size_t size = 30; size < contents.size(); ++size)
            EXPECT_TRUE(refuses(readCloud, file("cloud", contents.substr(0, size)), "")) << size;
}

TEST_F(CloudFile, FaultsAreNamedWithTheirPlace)
{
    const std::string textBody = "2 0 1\n3 0 1.5 -2\n250 0 4 5\n7\n";
    const std::pair<std::string, const char*> cases[] = {
        {plyHeader("binary_little_endian", "4000000000") + plyBody(false),
         "claims 4000000000 'vertex'"},
        {plyHeader("ascii", "18446744073709551615") + textBody, "truncated"},
        {plyHeader("ascii", "-1") + textBody, "line 6: '-1' is not a count"},
        {plyHeader("ascii", "3") + textBody, "line 17: a count is missing"},
        {plyHeader("ascii") + "2 0 1\n3 0 1.5 -2\n", "'vertex' record 2 of 2"},
        {plyHeader("ascii") + "2 0 1\n3 0 1.5 y\n250 0 4 5\n7\n", "line 15: 'y' is not a number"},
        {plyHeader("ascii", "0") + "2 0 1\n7\n", "no points"},
        {plyHeader("utf8"), "line 2: 'utf8' is not a PLY format"},
        {"ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float "
         "y\nend_header\n1 2\n",
         "no z"},
        {pcdHeader("binary", "4000000000"), "claims 4000000000 'point'"},
        {pcdHeader("binary_compressed", "100000000") + packed(false, 0, 2000000000), "corrupt"},
        {pcdHeader("binary_compressed", "3") + compressedBody(), "not the 3 points"},
        {pcdHeader("binary_compressed") + compressedBody(1), "corrupt"},
        {"FIELDS x y z\nSIZE 4 4 3\n", "line 2: '3' is not valid for the field 'z'"},
        {"v 1 2 3\nv 4 5", "line 2: a number is missing"},
        {std::string("CCB2\0\0\1\2", 8), "not a PLY, PCD, LAS"},
        {std::string("ASTM-E57\1\0\0\0", 12), "pdal translate IN.e57"},
    };
    for (const auto& [contents, words] : cases)
        EXPECT_TRUE(refuses(readCloud, file("cloud", contents), words));
    EXPECT_TRUE(refuses(readCloud, file("mesh.VTK", "solid\nvertex 1 2 3\n"), "not a PLY"));
}

TEST_F(CloudFile, NormalsAreReadWhereTheyBelongToPoints)
{
    const auto normalsOf = [&](const char* text) {
        return shown(readCloud(file("cloud", text)).normals);
    };
    EXPECT_EQ(
        normalsOf("FIELDS normal_x normal_y normal_z x y z\nPOINTS 1\nDATA ascii\n0 1 0 1 2 3"),
        "[[0, 1, 0]]");
    EXPECT_EQ(normalsOf("vn 0 1 0\nv 1 2 3\n"), "[[0, 1, 0]]");
    EXPECT_EQ(normalsOf("vn 0 1 0\nv 1 2 3\nf 1//1 1//1 1//1\n"), "[]");
}

TEST_F(CloudFile, APcdIsOrganisedIfItsGridHoldsAllItsPoints)
{
    const std::string row = "0 0 0 0 0 0 1 2 3\n";
    EXPECT_EQ(readCloud(file("cloud", pcdHeader("ascii") + row + row)).height, 2);
    EXPECT_EQ(readCloud(file("cloud", pcdHeader("ascii", "1") + row)).height, 1);
}

TEST_F(CloudFile, ColoursAreWrittenRedFirst)
{
    Cloud cloud{cv::Mat_<double>({2, 3}, {1.5, -2, 3, 4, 5, 250}), {}};
    cloud.colors = cv::Mat(2, 1, CV_8UC3, cv::Scalar('b', 'g', 'r'));
    EXPECT_EQ(encodeCloud("a.csv", cloud), "1.5,-2,3,114,103,98\n4,5,250,114,103,98\n");
    const std::string ply = encodeCloud("a.ply", cloud);
    EXPECT_EQ(ply.substr(ply.size() - 3), "rgb");
    EXPECT_EQ(shown(readCloud(file("a.ply", ply)).points), POINTS);
}

TEST_F(CloudFile, WhatIsWrittenReadsBackExactly)
{
    const Cloud cloud{cv::Mat_<double>({2, 3}, {5e6 + 1e-3, 1.0 / 3, -1e-300, NAN, 0, 1e20}),
                      cv::Mat_<double>({2, 3}, {0, 0.6, -0.8, 1, 0, 0})};
    for (const char* name : {"a.PLY", "a.xyz", "a.csv"})
    {
        const Cloud again = readCloud(file(name, encodeCloud(name, cloud)));
        EXPECT_EQ(shown(again.points), shown(cloud.points)) << name;
        EXPECT_EQ(shown(again.normals), shown(cloud.normals)) << name;
    }
    const Cloud flat{cv::Mat_<double>({1, 2}, {1, 2}), {}};
    EXPECT_EQ(encodeCloud("a.txt", flat), "1 2\n");
    EXPECT_EQ(shown(readCloud(file("a.ply", encodeCloud("a.ply", flat))).points), "[[1, 2, 0]]");
    EXPECT_TRUE(refuses(checkCloudFormat, "a.las", ".ply"));
}

} // namespace
} // namespace samples
