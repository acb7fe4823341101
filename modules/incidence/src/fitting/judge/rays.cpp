// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/judge/rays.hpp"
#include "geometry/least_squares.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// The sine of the angle under which rays graze a plane. A road is often seen under little more, but
// most of a real pole faces a scanner whose rings could make a false one.
constexpr double GRAZING = 0.05, GRAZING_ROUND = 0.4;
// Neighbours in a scan line are at the same range to within this share.
constexpr double SAME_RANGE = 0.02;
// Points of one ring have the same sine of their elevation, but for rounding.
constexpr double SAME_TILT = 1e-4;
// A majority of this many tests is seldom wrong.
constexpr int TESTS = 32;
// A piece of a ring is this many neighbours, sought among this many along the Z curve.
constexpr int PIECE = 6, SOUGHT = 48;
// Its breadth, which is noise along the rays, is this many times its thickness or more.
constexpr double FLATNESS = 10;
// Its plane misses the scanner by less than this angle.
constexpr double AIM = 0.02;

struct Piece
{
    bool aimsAt(const Vec3d& place) const
    {
        return std::abs(normal.dot(place - middle)) < AIM * norm(place - middle);
    }

    Vec3d middle, normal;
    double breadth;
};

// Whether most points are at a few elevations from the origin.
bool liesOnRingsAboutOrigin(const Scene& scene)
{
    std::vector<double> tilts = pickEvenly(scene.points.size(), MEASURED_POINTS, [&](size_t k) {
        return normalize(Vec3d(scene.points[k] - scene.callersOrigin()))[2];
    });
    std::sort(tilts.begin(), tilts.end());
    size_t onRings = 0;
    for (size_t first = 0, end = 1; end <= tilts.size(); end++)
        if (end == tilts.size() || tilts[end] - tilts[first] > SAME_TILT)
        {
            // One elevation with many more points is a plane through the origin.
            onRings += end - first >= 3 && (end - first) * PIECE < tilts.size() ? end - first : 0;
            first = end;
        }
    return 2 * onRings > tilts.size() &&
           tilts[tilts.size() * 3 / 4] - tilts[tilts.size() / 4] > GRAZING;
}

// Neighbourhoods that are long, narrow and very flat.
std::vector<Piece> piecesOfRings(const Scene& scene)
{
    std::vector<Piece> pieces;
    for (int first = 0; first + SOUGHT < scene.size();
         first += std::max(SOUGHT, scene.size() / (PIECE * SOUGHT)))
    {
        Cloud near(&scene.points[first], &scene.points[first + SOUGHT]);
        const Vec3d middle = near[SOUGHT / 2];
        std::sort(near.begin(), near.end(), [&](const Vec3d& a, const Vec3d& b) {
            return (a - middle).dot(a - middle) < (b - middle).dot(b - middle);
        });
        const auto isNarrow = [](const geometry::PrincipalAxes<3>& axes) {
            return 4 * axes.variances[1] < axes.variances[2];
        };
        const geometry::PrincipalAxes<3> axes =
            geometry::principalAxes(Cloud(near.begin(), near.begin() + PIECE));
        const geometry::PrincipalAxes<3> around =
            geometry::principalAxes(Cloud(near.begin(), near.begin() + SOUGHT / 2));
        // A piece of a surface has the plane of what is around it.
        if (isNarrow(axes) && axes.variances[1] > geometry::square(FLATNESS) * axes.variances[0] &&
            (isNarrow(around) || norm(axes.normal().cross(around.normal())) > GRAZING_ROUND))
            pieces.push_back({axes.mean, axes.normal(), std::sqrt(axes.variances[1])});
    }
    return pieces;
}

Vec3d meetingOf(const std::vector<Piece>& pieces)
{
    geometry::NormalEquations<3> equations;
    for (const Piece& piece : pieces)
        equations.add(piece.normal, -piece.normal.dot(piece.middle));
    return equations.step();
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

template <class Test>
bool holdsMostly(const Cloud& points, Test test)
{
    const Cloud tested = spread(points, TESTS);
    return 2 * std::count_if(tested.begin(), tested.end(), test) > static_cast<int>(tested.size());
}

} // namespace

// Noise along the rays keeps each piece of a ring in a plane through the scanner.
void findScanner(Scene& scene)
{
    if (scene.size() < MEASURED_POINTS)
        return;
    const std::vector<Piece> pieces = piecesOfRings(scene);
    // Chance gives a few in any cloud.
    const int count =
        static_cast<int>(pieces.size()) * PIECE > std::min(PIECE * SOUGHT, scene.size() / SOUGHT)
            ? static_cast<int>(pieces.size())
            : 0;
    RNG rng;
    std::vector<Piece> best;
    for (int trial = 0; trial < TESTS && count >= TESTS; trial++)
    {
        const std::vector<Piece> three =
            pickEvenly(3, 3, [&](size_t) { return pieces[rng.uniform(0, count)]; });
        const Vec3d place = meetingOf(three);
        // Exact faces and rims meet somewhere too, but many of their pieces have one plane.
        std::vector<Piece> aiming;
        std::copy_if(pieces.begin(), pieces.end(), std::back_inserter(aiming),
                     [&](const Piece& piece) {
                         return piece.aimsAt(place) &&
                                std::none_of(three.begin(), three.end(), [&](const Piece& other) {
                                    return norm(piece.normal.cross(other.normal)) < AIM / FLATNESS;
                                });
                     });
        if (aiming.size() > best.size() && norm(place) < scene.side)
            best = std::move(aiming);
    }
    if (liesOnRingsAboutOrigin(scene))
        scene.scanner = scene.callersOrigin();
    else if (3 * static_cast<int>(best.size()) > 2 * count)
        scene.scanner = meetingOf(best);
    // A surface that rays graze shows less of their noise, but is no better known for that.
    if (scene.scanner && count >= TESTS)
        scene.noise = geometry::median(
            pickEvenly(pieces.size(), INT_MAX, [&](size_t k) { return pieces[k].breadth; }));
}

bool isSeenEdgeOn(const Scene& scene, const Component& surface)
{
    if (!scene.pixels.empty())
        return coversNoArea(scene, surface);
    if (surface.kind->span != 2 || 2 * surface.size() > scene.size())
        return false;
    const Vec3d eye = scene.scanner.value_or(scene.callersOrigin());
    const Cloud points = pickEvenly(surface.members.size(), MEASURED_POINTS, [&](size_t k) {
        return scene.points[surface.members[k].point];
    });
    const auto isGrazed = [&](const Vec3d& point) {
        double offset = 0;
        Vec3d normal;
        surface.kind->measure(surface.row, &point, nullptr, 1, &offset, &normal);
        return std::abs(normal.dot(point - eye)) <
               (scene.scanner && !surface.kind->flat ? GRAZING_ROUND : GRAZING) * norm(point - eye);
    };
    if (!holdsMostly(points, isGrazed))
        return false;
    // Any other cloud may have been seen from the origin, or only have a surface through it. That
    // has many ranges in each direction, and a scan line has one.
    const double size = std::sqrt(geometry::principalAxes(points).variances[2]);
    return scene.scanner || holdsMostly(points, [&](const Vec3d& point) {
               double nearest = 0, range = 0;
               for (const Vec3d& other : points)
                   if (const double cosine = (other - eye).dot(point - eye) / norm(other - eye);
                       cosine > nearest && other != point)
                   {
                       nearest = cosine;
                       range = norm(other - eye);
                   }
               return std::abs(range - norm(point - eye)) < std::min(SAME_RANGE * range, size / 3);
           });
}

} // namespace cv::incidence::fitting
