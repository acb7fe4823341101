// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_registration.hpp"

namespace opencv_test {
namespace {

const std::vector<Box> BRACKET = {
    {{0, 0, 0}, {80, 40, 8}}, {{0, 0, 0}, {8, 40, 50}}, {{50, 5, 4}, {15, 12, 16}}};

class Incidence_RegisterScenes : public testing::Test
{
protected:
    // Both scans are in their scanner's frame, and the first is turned in it.
    double errorOfScans(const std::vector<Box>& scene, const Vec3d& step, int rays, int rings)
    {
        const Vec3d eye(0, 0, 1);
        const Points source = moved(scan(rng, scene, eye, rays, rings), shiftBy(-step));
        const Registered result(source, scan(rng, scene, eye + step, rays, rings),
                                RegistrationParams(), motionOf({0, 0, 1}, 35, {}) * shiftBy(step));
        report = result.report;
        return result.error();
    }

    static Matx44d shiftBy(const Vec3d& shift) { return motionOf({0, 0, 1}, 0, shift); }

    // A road between two walls, with cars.
    std::vector<Box> street(int cars, double length)
    {
        std::vector<Box> boxes = {{{-length, -9, -1}, {2 * length, 19, 1}},
                                  {{-length, -9, 0}, {2 * length, 1, 8}},
                                  {{-length, 9, 0}, {2 * length, 1, 8}}};
        for (int i = 0; i < cars; i++)
            boxes.push_back({{rng.uniform(-length, length) / 5,
                              i % 2 ? -7 + rng.uniform(0., 2.) : 4 + rng.uniform(0., 2.), 0},
                             {4.3, 1.8, 1.5}});
        return boxes;
    }

    const std::vector<Box> room = {{{-4, -3, 0}, {10, 7, 2.8}},
                                   {{3, 2, 0}, {3, 2, 2}},
                                   {{-4, -3, 0}, {1, 2, 2}},
                                   {{1, -2, 0}, {0.5, 0.5, 2}}};
    RNG rng{11};
    RegistrationReport report;
};

TEST_F(Incidence_RegisterScenes, aSmallBlockTellsTheEndsOfALongBarApart)
{
    const std::vector<Box> bar = {{{0, 0, 0}, {400, 20, 12}}, {{30, 0, 0}, {25, 8, 30}}};
    const Points source = solid(rng, bar, 10000);
    EXPECT_LT(Registered(source, solid(rng, bar, 10000)).error(), 1);
}

TEST_F(Incidence_RegisterScenes, aScanTooSparseForNormalsFindsItsModel)
{
    const Points sparse = solid(rng, BRACKET, 200), model = solid(rng, BRACKET, 6000);
    EXPECT_LT(Registered(sparse, model).error(), 1.5);
}

TEST_F(Incidence_RegisterScenes, gentleGroundFitsTightlyInOnePlaceOnly)
{
    for (int variant = 0; variant < 2; variant++)
    {
        const auto ground = [&](double left) {
            Points points = terrain(rng, 6000, left, 1, variant);
            for (Point3d& point : points)
                point.z *= 0.25;
            return withNoise(rng, points, 0.0002);
        };
        const Points source = ground(0);
        EXPECT_LT(Registered(source, ground(0.2)).error(), 0.005) << variant;
    }
}

TEST_F(Incidence_RegisterScenes, laserScansOfFewRays)
{
    const Points source = scan(rng, room, {0, 0, 1}, 180),
                 target = scan(rng, room, {1.5, 1, 1}, 180);
    const Registered result(moved(source, shiftBy({-1.5, -1, 0})), target, 70.);
    EXPECT_LT(result.error(), 0.05);
    EXPECT_EQ(result.report.mode, REGISTRATION_SURFACE);
}

TEST_F(Incidence_RegisterScenes, laserScansInSpaceInAnyPlaneAndTurnedOver)
{
    EXPECT_LT(errorOfScans(room, {0.8, 0.4, 0}, 720, 1), 0.05);
    const Matx44d tilt = motionOf({1, 2, 0.5}, 50);
    const Points source = moved(scan(rng, room, {0, 0, 1}, 720), tilt),
                 target = moved(scan(rng, room, {0, 0, 1}, 500), tilt);
    for (const double degrees : {10., 180.})
        EXPECT_LT(Registered(source, target, {}, motionOf({1, -0.5, 0}, degrees)).error(), 0.05);
}

TEST_F(Incidence_RegisterScenes, lidarRingsInARoom)
{
    EXPECT_LT(errorOfScans(room, {0.8, 0.4, 0}, 900, 16), 0.05);
}

// The rings on the road and the walls coincide best if the scanner did not move.
TEST_F(Incidence_RegisterScenes, carsOutweighTheRingsOnAStreet)
{
    for (const double step : {2., 3., 6.})
        EXPECT_LT(errorOfScans(street(6, 100), {step, 0.3, 0}, 900, 16), 0.2) << step;
}

TEST_F(Incidence_RegisterScenes, anEmptyStreetSlides)
{
    EXPECT_EQ(errorOfScans(street(0, 100), {2, 0.3, 0}, 900, 16), HUGE_VAL);
    EXPECT_EQ(report.refusal, REGISTRATION_SLIDING);
}

TEST_F(Incidence_RegisterScenes, aScanFindsItsPlaceInAMapWithTrees)
{
    std::vector<Box> town = {{{-70, -70, -1}, {140, 140, 1}}};
    for (int i = 0; i < 40; i++)
    {
        const Vec3d corner(rng.uniform(-60., 50.), rng.uniform(-60., 50.), 0);
        if (cv::norm(corner + Vec3d(4, 4, 0)) > 12)
            town.push_back(
                {corner, {rng.uniform(2., 10.), rng.uniform(2., 10.), rng.uniform(2., 8.)}});
    }
    Points source = moved(scan(rng, town, {0, 0, 2}, 600, 24, 1.5, -5), shiftBy({0, 0, 2})), map;
    for (const Point3d& point : solid(rng, town, 200000))
        if (point.z >= 0)
            map.push_back(point);
    for (int tree = 0; tree < 40; tree++)
    {
        const Matx44d place = shiftBy({rng.uniform(-30., 30.), rng.uniform(-30., 30.), 3});
        for (Points* cloud : {&source, &map})
            *cloud = joined(*cloud, moved(scatter(rng, 200, {4, 4, 4}), place));
    }
    EXPECT_LT(Registered(source, map).error(), 0.3);
}

TEST_F(Incidence_RegisterScenes, aWholeObjectIsFoundInAViewOfClutter)
{
    const std::vector<Box> part = {
        {{2, 1, 0}, {2, 1.2, 0.5}}, {{3.4, 1, 0}, {0.6, 1.2, 1.3}}, {{2.3, 1, 0}, {0.6, 0.6, 0.9}}};
    std::vector<Box> scene = part;
    scene.push_back({{-7, -7, -1}, {14, 14, 1}});
    for (int i = 0; i < 14; i++)
        scene.push_back({{rng.uniform(-6., 4.), rng.uniform(-6., -2.), 0},
                         {rng.uniform(.4, 2.), rng.uniform(.4, 2.), rng.uniform(.3, 1.5)}});
    const Vec3d eye(0, -1, 4);
    EXPECT_LT(Registered(moved(solid(rng, part, 6000), shiftBy(-eye)),
                         scan(rng, scene, eye, 700, 70, 0.5, -48))
                  .error(),
              0.05);
}

} // namespace
} // namespace opencv_test
