// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/judge/rays.hpp"
#include "geometry/least_squares.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// The sine of the angle under which rays graze a plane. A road is often seen under little more, but
// most of a real pole faces a scanner whose rings could make a false one.
constexpr double GRAZING = 0.05, GRAZING_ROUND = 0.4;
// A majority of this many tests is seldom wrong.
constexpr int TESTS = 32;
// The returns that a scanner is sought from. Their neighbours are the nearest of a run of the Z
// curve.
constexpr int RETURNS = 384, NEIGHBORS = 5, RUN = 32;
// The sine of the angle within which a jitter points at the scanner. In space chance gives that to
// 1% of them, and in the real scans that were tried a third do.
constexpr double AIM = 0.15;
// The share that must, beyond those that miss by up to twice as much: 4 deviations of chance.
constexpr double LEAST_AIMING = 0.1;

// How far a return is from the middle of those before and after it. They are evenly spaced as the
// scanner sees them, so that is noise, along the ray.
struct Jitter
{
    // The squared sine of the angle by which it misses a place.
    double missOf(const Vec3d& place) const
    {
        const Vec3d ray = point - place;
        return 1 - geometry::square(ray.dot(direction)) / ray.dot(ray);
    }

    Vec3d point, direction;
    double length;
};

// Each of two turns has other returns.
std::vector<Jitter> jittersOf(const Cloud& points, int turn)
{
    const size_t stride = points.size() / RETURNS;
    std::vector<Jitter> jitters;
    for (size_t first = turn * stride / 2; first + RUN < points.size(); first += stride)
    {
        const Vec3d& point = points[first + RUN / 2];
        std::pair<double, const Vec3d*> near[RUN];
        for (int k = 0; k < RUN; k++)
            near[k] = {(points[first + k] - point).dot(points[first + k] - point),
                       &points[first + k]};
        std::partial_sort(near, near + NEIGHBORS + 1, near + RUN);
        Vec3d bend;
        double shortest = DBL_MAX;
        for (int i = 1; i <= NEIGHBORS; i++)
            for (int j = 1; j < i; j++)
            {
                const Vec3d &before = *near[i].second, &after = *near[j].second;
                if (const double path = norm(before + after - 2 * point) + norm(after - before);
                    path < shortest)
                {
                    shortest = path;
                    bend = before + after - 2 * point;
                }
            }
        // Neighbours on one side only show the lines of a grid, not noise.
        if (const double length = norm(bend); length > FLT_EPSILON && 2 * length < shortest)
            jitters.push_back({point, bend / length, length});
    }
    return jitters;
}

// The place nearest to their lines.
Vec3d meetingOf(const std::vector<Jitter>& jitters, const Vec3d& near)
{
    geometry::NormalEquations<3> equations;
    for (const Jitter& jitter : jitters)
    {
        const Vec3d ray = near - jitter.point;
        const Matx33d across = Matx33d::eye() - jitter.direction * jitter.direction.t();
        for (int axis = 0; axis < 3; axis++)
        {
            const Vec3d row(across.val + 3 * axis);
            equations.add(row, row.dot(ray), 1 / (ray.dot(ray) + FLT_EPSILON));
        }
    }
    return near + equations.step();
}

std::vector<Jitter> aimingAt(const Vec3d& place, std::vector<Jitter> jitters)
{
    const auto misses = [&](const Jitter& jitter) { return !(jitter.missOf(place) < AIM * AIM); };
    jitters.erase(std::remove_if(jitters.begin(), jitters.end(), misses), jitters.end());
    return jitters;
}

// The bends of an evenly sampled sphere meet too, but all point inwards. Noise goes both ways.
int evidenceFor(const Vec3d& scanner, const std::vector<Jitter>& jitters)
{
    int aiming[2] = {}, missing = 0;
    for (const Jitter& jitter : jitters)
    {
        const double miss = jitter.missOf(scanner) / (AIM * AIM);
        aiming[jitter.direction.dot(jitter.point - scanner) > 0] += miss < 1;
        missing += miss >= 1 && miss < 4;
    }
    return 2 * std::min(aiming[0], aiming[1]) - missing;
}

// In a map, most pixels of a surface have others of it all around.
bool coversNoArea(const Scene& scene, const Component& surface)
{
    std::vector<uchar> isMember(scene.map.area() + 2 * scene.map.width);
    uchar* const at = isMember.data() + scene.map.width;
    for (const Membership& member : surface.members)
        at[scene.pixels[member.point]] = 1;
    int inner = 0;
    for (const Membership& member : surface.members)
    {
        const uchar* pixel = at + scene.pixels[member.point];
        inner += pixel[-1] + pixel[1] + pixel[-scene.map.width] + pixel[scene.map.width] >= 3;
    }
    return inner < scene.mapFill * surface.size() / 2;
}

} // namespace

void findScanner(Scene& scene)
{
    if (scene.size() < RETURNS * NEIGHBORS)
        return;
    std::vector<Jitter> jitters = jittersOf(scene.points, 0);
    if (jitters.empty())
        return;
    RNG rng;
    Vec3d scanner = scene.callersOrigin();
    int most = evidenceFor(scanner, jitters);
    for (int trial = 0; trial < 2 * TESTS; trial++)
    {
        const auto any = [&](size_t) { return jitters[rng(jitters.size())]; };
        const Vec3d place = meetingOf(pickEvenly(2, 2, any), Vec3d());
        if (const int evidence = evidenceFor(place, jitters); evidence > most)
        {
            most = evidence;
            scanner = place;
        }
    }
    if (2 * most < LEAST_AIMING * RETURNS)
        return;
    scanner = meetingOf(aimingAt(scanner, jitters), scanner);
    scanner = meetingOf(aimingAt(scanner, jitters), scanner);
    // The best of many places flatters itself, so others are asked.
    jitters = jittersOf(scene.points, 1);
    if (evidenceFor(scanner, jitters) < LEAST_AIMING * RETURNS || norm(scanner) > scene.side)
        return;
    scene.scanner = scanner;
    const std::vector<Jitter> aiming = aimingAt(scanner, jitters);
    // A jitter has 6 times the variance of a range. A surface that rays graze shows less of that
    // noise, but is no better known than one at 45 degrees.
    scene.noise = geometry::robustScale(pickEvenly(aiming.size(), INT_MAX,
                                                   [&](size_t k) { return aiming[k].length; })) /
                  std::sqrt(6 * 2);
}

bool isSeenEdgeOn(const Scene& scene, const Component& surface)
{
    if (!scene.pixels.empty())
        return coversNoArea(scene, surface);
    if (!scene.scanner || 2 * surface.size() > scene.size())
        return false;
    const std::vector<int> grazed = pickEvenly(surface.members.size(), TESTS, [&](size_t k) -> int {
        const Vec3d& point = scene.points[surface.members[k].point];
        double offset = 0;
        Vec3d normal;
        surface.kind->measure(surface.row, &point, nullptr, 1, &offset, &normal);
        return std::abs(normal.dot(normalize(Vec3d(point - *scene.scanner)))) <
               (surface.kind->flat ? GRAZING : GRAZING_ROUND);
    });
    return geometry::median(grazed) != 0;
}

} // namespace cv::incidence::fitting
