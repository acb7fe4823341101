// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/surface_poses.hpp"

#include "consensus/sampling.hpp"
#include "registration/icp.hpp"

namespace cv::incidence {
namespace {

// Lengths are in voxels. The two clouds are sampled at different places, half a voxel apart.
constexpr float LENGTH_TOLERANCE = 0.55f;
constexpr float BASE_LENGTH_TOLERANCE = 0.25f;
constexpr int ANGLE_TOLERANCE = 4; // 10 degrees
constexpr size_t PROBES = 48;
constexpr size_t POSES_KEPT = 2;
constexpr size_t MAX_TRIALS_PER_POINT = 25;
constexpr size_t DRAWS_BEFORE_NEXT_SCALE = 256;

Triangle triangleOf(const Surface& surface, const Vec3i& corners)
{
    return {surface.points[corners[0]], surface.points[corners[1]], surface.points[corners[2]]};
}

EdgeShape edgeOf(const Surface& surface, int from, int to)
{
    return {surface.points[to] - surface.points[from], surface.normals[from], surface.normals[to]};
}

// Keeps at most `count` of the items, spread evenly.
template <class Item>
void thinOut(std::vector<Item>& items, size_t count)
{
    if (items.size() <= count)
        return;
    for (size_t i = 0; i < count; i++)
        items[i] = items[i * items.size() / count];
    items.resize(count);
}

} // namespace

SurfacePoses::SurfacePoses(const Surface& sourceSurface, const Surface& targetSurface,
                           std::vector<float> lengths, const SearchParams& params)
    : source(sourceSurface), target(targetSurface), legLengths(std::move(lengths)), search(params)
{}

void SurfacePoses::addScale()
{
    const float length = legLengths[scales.size()];
    std::vector<Vec2i> legs;
    findPairsAtDistance(source.points, source.points, length,
                        BASE_LENGTH_TOLERANCE * source.spacing, legs, search);
    scales.push_back({length,
                      std::move(legs),
                      {target.points, target.normals, length, LENGTH_TOLERANCE * target.spacing,
                       ANGLE_TOLERANCE, search}});
}

// Normals that differ leave few congruent triangles, and pin the pose down.
double SurfacePoses::distinctness(const Vec3i& corners) const
{
    const Point3f &a = source.normals[corners[0]], &b = source.normals[corners[1]],
                  &c = source.normals[corners[2]];
    if (source.dims == 2)
        return squared(a.cross(b));
    const Triangle t = triangleOf(source, corners);
    if (std::abs(unit(t[1] - t[0]).dot(unit(t[2] - t[0]))) > 0.8f) // too thin to fix a rotation
        return 0;
    return squared(a.cross(b)) + squared(a.cross(c)) + squared(b.cross(c)) +
           2 * std::abs(a.cross(b).dot(c));
}

std::optional<SurfacePoses::Base> SurfacePoses::draw(RNG& rng)
{
    if (draws++ % DRAWS_BEFORE_NEXT_SCALE == 0 && scales.size() < legLengths.size())
        addScale();
    const int scale = drawIndex(rng, static_cast<int>(scales.size()));
    const std::vector<Vec2i>& legs = scales[scale].sourceLegs;
    std::optional<Base> base;
    double best = 0.05;
    // The first corner is anywhere, so that no part of the source is passed over.
    for (int place = 0; place < 8 && !base; place++)
    {
        const Vec2i apex(drawIndex(rng, source.size()), 0);
        const auto [begin, end] =
            std::equal_range(legs.begin(), legs.end(), apex,
                             [](const Vec2i& a, const Vec2i& b) { return a[0] < b[0]; });
        const int count = static_cast<int>(end - begin);
        for (int i = 0; i < 6 && count > 0; i++)
        {
            const Vec3i corners{apex[0], begin[drawIndex(rng, count)][1],
                                begin[drawIndex(rng, count)][1]};
            if (const double value = distinctness(corners); value > best)
            {
                best = value;
                base = Base{scale, corners};
            }
        }
    }
    return base;
}

std::vector<Motion> SurfacePoses::congruentPoses(const Base& base, bool mirrored) const
{
    const OrientedTriangleSearch& congruent = scales[base.scale].targetSearch;
    const int a = base.corners[0], b = base.corners[1], c = base.corners[2];
    Motion flip;
    flip.rotation(source.dims - 1, source.dims - 1) = mirrored ? -1 : 1;
    std::vector<Motion> poses;
    if (source.dims == 2)
    {
        std::vector<Vec2i> pairs = congruent.findPairs(edgeOf(source, a, b));
        thinOut(pairs, target.size());
        const Motion back = flip.after(frameOf(source.points[a], source.points[b]).inverse());
        for (const Vec2i& pair : pairs)
            poses.push_back(frameOf(target.points[pair[0]], target.points[pair[1]]).after(back));
        return poses;
    }
    // A base that fits nearly everywhere says little, and is not worth its time. On gentle surfaces
    // all do, so those of the second scale, which only hard pairs reach, may take longer.
    const size_t maxTrials = (base.scale == 0 ? 1 : 5) * MAX_TRIALS_PER_POINT * target.size();
    std::vector<Vec3i> triples = congruent.findTriangles(
        {edgeOf(source, a, b), edgeOf(source, a, c), edgeOf(source, b, c)}, maxTrials);
    thinOut(triples, target.size() / 4);
    const Motion back = flip.after(frameOf(triangleOf(source, base.corners)).inverse());
    for (const Vec3i& triple : triples)
    {
        const Motion pose = frameOf(triangleOf(target, triple)).after(back);
        // Angles do not tell a normal from its mirror image in the triangle's plane.
        const auto parallel = [&](int k) {
            return std::abs(
                       pose.turn(source.normals[base.corners[k]]).dot(target.normals[triple[k]])) >
                   0.92f;
        };
        if (parallel(0) && parallel(1) && parallel(2))
            poses.push_back(pose);
    }
    return poses;
}

// If the base lies in the overlap, then so do most points near it, however small the overlap is.
// Few are taken from large planes, which fit in too many poses.
std::vector<int> SurfacePoses::probesAround(const Base& base) const
{
    const Triangle t = triangleOf(source, base.corners);
    const Point3f centre = source.dims == 2 ? (t[0] + t[1]) / 2 : (t[0] + t[1] + t[2]) / 3;
    const float reach = squared(1.2f * scales[base.scale].legLength);
    std::vector<int> probes;
    for (int i = 0; i < source.size() && probes.size() < PROBES; i++)
        if (squared(source.points[i] - centre) < reach &&
            i % cvCeil(source.planeSizes[i] / 20) == 0)
            probes.push_back(i);
    return probes;
}

float SurfacePoses::probe(const Motion& motion, const std::vector<int>& probes) const
{
    const float limit = 0.8f * target.spacing;
    float score = 0;
    Contact contact{};
    for (size_t i = 0; i < probes.size(); i++)
    {
        if (findContact(source, probes[i], motion, target, contact))
            score += 1.7f * robustWeight(contact.gap, limit) - 0.7f; // a wide gap counts against
        if (i % 8 == 7 && score < 0.25f * static_cast<float>(i) - 1.5f)
            return 0;
    }
    return score;
}

std::vector<Motion> SurfacePoses::propose(const Base& base, bool mirrored) const
{
    const std::vector<int> probes = probesAround(base);
    std::vector<std::pair<float, Motion>> passed;
    for (const Motion& pose : congruentPoses(base, mirrored))
        if (const float score = probe(pose, probes); score > 0)
            passed.emplace_back(score, pose);
    std::stable_sort(passed.begin(), passed.end(),
                     [](const auto& a, const auto& b) { return a.first > b.first; });

    std::vector<Motion> best;
    for (size_t i = 0; i < passed.size() && best.size() < POSES_KEPT; i++)
        if (std::none_of(best.begin(), best.end(), [&](const Motion& kept) {
                return separation(kept, passed[i].second, source.points) < 3 * source.spacing;
            }))
            best.push_back(passed[i].second);
    return best;
}

} // namespace cv::incidence
