// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// STL files, and the faces of the other mesh formats.

#include "fixture.hpp"

#include <cmath>
#include <cstdint>

namespace samples {
namespace {

using MeshFile = FileTest;

constexpr const char* SQUARE = "[[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]]";
constexpr const char* HALVES = "[[0, 1, 2], [0, 2, 3]]";

std::string binaryStl(std::string header = "solid square", uint32_t count = 2, float x = 2)
{
    header.resize(80, ' ');
    const std::string normal = packed(false, 0.F, 0.F, 1.F), attribute(2, '\0');
    return header + packed(false, count) + normal +
           packed(false, 0.F, 0.F, 0.F, x, 0.F, 0.F, 2.F, 2.F, 0.F) + attribute + normal +
           packed(false, 0.F, -0.F, 0.F, 2.F, 2.F, 0.F, 0.F, 2.F, 0.F) + attribute;
}

std::string textStl()
{
    return "solid a square\n facet normal 0 0 1\n outer loop\n vertex 0 0 0\n vertex 2 0 0\n "
           "vertex 2 2 0\n endloop\n endfacet\nendsolid a\n"
           "SOLID\r\nFACET NORMAL -1.#IND 0 0 OUTER LOOP VERTEX 0 0 0 VERTEX 2e0 2 0 VERTEX 0 +2 0 "
           "ENDLOOP ENDFACET\r\nENDSOLID";
}

std::string plyHeader(const std::string& format)
{
    return "ply\nformat " + format +
           " 1.0\nelement face 1\nproperty list uchar int vertex_indices\n"
           "element vertex 4\nproperty uchar x\nproperty uchar y\nproperty uchar z\nend_header\n";
}

TEST_F(MeshFile, EveryFormatGivesTheSameSquare)
{
    const std::pair<const char*, std::string> files[] = {
        {"a.stl", binaryStl()},
        {"a.stl", binaryStl("\xFF\xFE")},
        {"no_extension", binaryStl()},
        {"a.stl", textStl()},
        {"no_extension", textStl()},
        {"a.obj", "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1/1/1 2//1 \\\n -2 4/2 # a quad\n"},
        {"a.off", "OFF\n4 1 0\n0 0 0\n2 0 0\n2 2 0\n0 2 0\n4 0 1 2 3 255 0 0\n"},
        {"a.off", "OFF 4 1 0 0 0 0 2 0 0\n2 2\n0 0 2 0 4 0 1\n2 3\n"},
        {"a.ply", plyHeader("ascii") + "4 0 1 2 3\n0 0 0\n2 0 0\n2 2 0\n0 2 0\n"},
        {"a.ply", plyHeader("ascii") + "4 0 1 2 3 0 0 0 2 0\n0 2 2 0 0 2\n0\n"},
        {"a.ply", plyHeader("binary_big_endian") + packed(true, uint8_t(4), 0, 1, 2, 3) +
                      std::string("\0\0\0\2\0\0\2\2\0\0\2\0", 12)}};
    for (const auto& [name, contents] : files)
    {
        const Cloud mesh = readCloud(file(name, contents));
        EXPECT_EQ(shown(mesh.points), SQUARE) << contents;
        EXPECT_EQ(shown(mesh.triangles), HALVES) << contents;
        EXPECT_TRUE(needsFaces(mesh));
    }
}

TEST_F(MeshFile, AConcaveFaceKeepsItsNotch)
{
    const std::string corners =
        "v 0 0 1\nv 3 0 1\nv 3 3 1\nv 2 3 1\nv 2 1 1\nv 1 1 1\nv 1 3 1\nv 0 3 1\n";
    for (const char* face : {"f 1 2 3 4 5 6 7 8", "f 5 6 7 8 1 2 3 4", "f 4 3 2 1 8 7 6 5"})
    {
        const Cloud mesh = readCloud(file("u.obj", corners + face));
        double area = 0;
        for (int row = 0; row < mesh.triangles.rows; ++row)
        {
            const auto at = [&](int i) {
                return cv::Vec3d(mesh.points.ptr<double>(mesh.triangles.at<int>(row, i)));
            };
            area += cv::norm((at(1) - at(0)).cross(at(2) - at(0))) / 2;
        }
        EXPECT_EQ(area, 7) << face;
    }
}

TEST_F(MeshFile, DenseVerticesNeedNoFaces)
{
    constexpr int SIDE = 80;
    std::string text;
    for (int i = 0; i < SIDE * SIDE; ++i)
    {
        text += concat("v ", i % SIDE, ' ', i / SIDE, " 0\n");
        if (i % SIDE > 0 && i > SIDE)
            text += concat("f -1 -2 ", -SIDE - 2, ' ', -SIDE - 1, '\n');
    }
    EXPECT_FALSE(needsFaces(readCloud(file("grid.obj", text))));
    EXPECT_TRUE(needsFaces(readCloud(file("grid.obj", text + "v 0 0 50\nf 1 80 -1\n"))));
}

TEST_F(MeshFile, BrokenMeshesAreRefused)
{
    const std::string text = textStl(), triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
    const std::tuple<const char*, std::string, const char*> files[] = {
        {"a.stl", binaryStl().substr(0, 150), "truncated: the STL header claims 2 facets"},
        {"a.stl", binaryStl("", 0xFFFFFFFF), "truncated"},
        {"a.stl", binaryStl("", 1), "corrupt"},
        {"a.stl", binaryStl("", 2, NAN), "facet 1 has a corner that is NaN"},
        {"a.stl", text.substr(0, text.find("endsolid")), "ends before 'endsolid'"},
        {"a.stl", text.substr(0, text.find(" vertex 2 2")), "truncated"},
        {"a.stl", std::string(text).insert(text.find(" endloop"), "vertex 1 1 1\n"),
         "line 7: 'vertex' stands where 'endloop'"},
        {"a.stl", "solid\nendsolid\n", "no points"},
        {"a.obj", triangle + "f 1 2 4", "the corner 4, of 3 vertices"},
        {"a.obj", triangle + "f 0 1 2", "line 4: the corner '0' names no vertex"},
        {"a.obj", triangle + "f 1 2 x", "line 4"},
        {"a.ply", plyHeader("ascii") + "3 0 1 4\n0 0 0\n2 0 0\n2 2 0\n0 2 0\n",
         "the corner 4, of 4 vertices"},
        {"a.ply", plyHeader("ascii") + "3 0 1 2 0 0 0 2 0 0 2 2 0 0 2 0 7\n", "truncated"}};
    for (const auto& [name, contents, words] : files)
        EXPECT_TRUE(refuses(readCloud, file(name, contents), words));
}

} // namespace
} // namespace samples
