// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

namespace opencv_test {
namespace {

// A square of side 2 at z = 0, a sliver of area 0.5 at x = 5, and two triangles of no area.
const std::vector<Point3d> VERTICES = {{0, 0, 0}, {2, 0, 0},   {2, 2, 0},  {0, 2, 0},
                                       {5, 0, 0}, {5, 0, 0.1}, {5, 10, 0}, {NAN, 0, 0}};
const std::vector<Vec3i> TRIANGLES = {{0, 1, 1}, {0, 1, 2}, {0, 2, 3}, {0, 1, 7}, {4, 5, 6}};

TEST(Incidence_SampleMesh, spreadsPointsEvenlyByArea)
{
    std::vector<Vec3d> points, normals;
    sampleMesh(VERTICES, TRIANGLES, 4500, points, normals);
    ASSERT_EQ(points.size(), 4500U);
    Mat_<int> cells(4, 4, 0);
    int onSliver = 0;
    for (size_t i = 0; i < points.size(); i++)
    {
        const Vec3d& p = points[i];
        if (p[0] == 5)
        {
            onSliver++;
            EXPECT_LE(p[1] / 10 + p[2] / 0.1, 1 + 1e-12);
            EXPECT_EQ(normals[i], Vec3d(-1, 0, 0));
            continue;
        }
        ASSERT_TRUE(p[0] >= 0 && p[0] < 2 && p[1] >= 0 && p[1] < 2 && p[2] == 0) << p;
        EXPECT_EQ(normals[i], Vec3d(0, 0, 1));
        cells(cvFloor(2 * p[0]), cvFloor(2 * p[1]))++;
    }
    EXPECT_NEAR(onSliver, 500, 1);
    for (const int count : cells)
        EXPECT_NEAR(count, 250, 8); // random points would scatter by 16
}

TEST(Incidence_SampleMesh, refusesBrokenMeshes)
{
    Mat points;
    for (const std::vector<Vec3i>& triangles :
         std::vector<std::vector<Vec3i>>{{}, {{0, 1, 8}}, {{0, 1, -1}}, {{0, 1, 1}}})
        EXPECT_THROW(sampleMesh(VERTICES, triangles, 10, points), Exception);
    EXPECT_THROW(sampleMesh(VERTICES, Mat::ones(2, 4, CV_32S), 10, points), Exception);
    EXPECT_THROW(sampleMesh(VERTICES, Mat::ones(2, 3, CV_32F), 10, points), Exception);
    EXPECT_THROW(sampleMesh(VERTICES, TRIANGLES, 0, points), Exception);
}

} // namespace
} // namespace opencv_test
