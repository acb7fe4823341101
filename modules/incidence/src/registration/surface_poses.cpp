// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/surface_poses.hpp"

#include "consensus/sampling.hpp"
#include "registration/icp.hpp"

namespace cv::incidence::registration {
namespace {

// Lengths are in voxels. The two clouds are sampled at different places, half a voxel apart.
constexpr float LENGTH_TOLERANCE = 0.55f, BASE_LENGTH_TOLERANCE = 0.25f;
// Measured: a quarter shorter or longer finds fewer poses a second. Less of an object is in view.
constexpr float SHORT_LEG = 3.5f, MIDDLE_LEG = 5, LONG_LEG = 8;
constexpr float SHORTEST_LEG = 2;       // a shorter one has no direction to speak of
constexpr int ANGLE_TOLERANCE = 5;      // 12.5 degrees
constexpr float SAME_NORMAL = 0.92f;    // 23 degrees: the errors of a normal and of the pose
constexpr float THINNEST_APEX = 0.8f;   // 37 degrees; a thinner triangle fixes no rotation
constexpr double LEAST_DISTINCT = 0.05; // normals 10 degrees apart
constexpr float STEEPEST = 1.1f;        // a sum of two sines: a chord of 70 degrees of arc
constexpr int APEXES = 8, CHOICES = 12; // tried for a base, and bases tried at each
// The most poses that a base tries, by the target's size. Half of the triangles fail on normals.
constexpr size_t POINTS_PER_POSE = 8, BARE_POSES_PER_POINT = 100;
constexpr size_t PROBES = 48;
constexpr size_t POSES_KEPT = 2, POSES_PER_KEPT = 64; // aligning one costs as much as probing 64
// Pairs of legs for each target point. A base that fits nearly everywhere says little, so a rare
// one is sought; on gentle surfaces there is none, and only a part of the legs is tried.
constexpr double RARE = 10;
constexpr size_t MAX_TRIALS_PER_POINT = 30;
// Each leg length costs a search, so the first is used alone for as long as easy pairs take.
constexpr size_t DRAWS_BEFORE_NEXT_SCALE = 128, DRAWS_ON_CURVES = 4;

Triangle triangleOf(const Surface& surface, const Vec3i& corners)
{
    return {surface.points[corners[0]], surface.points[corners[1]], surface.points[corners[2]]};
}

inline EdgeAngles anglesOf(const Surface& surface, int from, int to)
{
    return {unit(surface.points[to] - surface.points[from]), surface.normals[from],
            surface.normals[to]};
}

// In a base's own frame. In the plane it is a half turn in space.
Motion mirror(bool mirrored, int dims)
{
    const float side = mirrored ? -1 : 1;
    return {Matx33f::diag({1, side, dims == 2 ? side : 1}), {}};
}

// Keeps at most `count` of the items, spread evenly.
template <class Item>
void thinOut(std::vector<Item>& items, size_t count)
{
    if (items.size() <= count)
        return;
    for (size_t i = 0; i < count; i++)
        items[i] = items[uint64{i} * items.size() / count];
    items.resize(count);
}

} // namespace

SurfacePoses::SurfacePoses(const Surface& sourceSurface, const Surface& targetSurface,
                           const Task& wanted)
    : source(sourceSurface), target(targetSurface), task(wanted),
      byPairs(source.dims == 2 || task.isUpright)
{
    const float voxel = source.spacing;
    if (task.params.baseLength > 0)
        legLengths = {std::max(SHORTEST_LEG * voxel, static_cast<float>(task.params.baseLength))};
    else if (source.dims == 2)
        legLengths = {LONG_LEG * voxel, 2 * LONG_LEG * voxel, MIDDLE_LEG * voxel};
    else if (source.oriented == 0)
        legLengths = {LONG_LEG * voxel};
    else if (!source.isOneSided() && target.isOneSided())
        legLengths = {SHORT_LEG * voxel, MIDDLE_LEG * voxel};
    else
        legLengths = {MIDDLE_LEG * voxel, LONG_LEG * voxel, SHORT_LEG * voxel};
}

void SurfacePoses::addScale()
{
    const float length = legLengths[scales.size()];
    std::vector<Vec2i> sourceLegs;
    Mat targetLegs;
    findPairsAtDistance(source.points, source.points, length,
                        BASE_LENGTH_TOLERANCE * source.spacing, sourceLegs, task.params.search);
    findPairsAtDistance(target.points, target.points, length, LENGTH_TOLERANCE * target.spacing,
                        targetLegs, task.params.search);
    scales.push_back({length, std::move(sourceLegs), {targetLegs, [&](int from, int to) {
                                                          return anglesOf(target, from, to);
                                                      }}});
}

// Normals that differ leave few congruent bases, and pin the pose down.
double SurfacePoses::distinctness(const Vec3i& corners) const
{
    const Triangle t = triangleOf(source, corners);
    const Vec3f leg = unit(t[1] - t[0]);
    if (std::abs(byPairs ? leg[2] : leg.dot(unit(t[2] - t[0]))) > THINNEST_APEX)
        return 0;
    if (source.oriented == 0)
        return 1;
    const Vec3f &a = source.normals[corners[0]], &b = source.normals[corners[1]],
                &c = source.normals[corners[2]];
    const Vec3f across = a.cross(b);
    if (byPairs)
    {
        const bool isBare = !source.hasNormal(corners[0]) || !source.hasNormal(corners[1]);
        return isBare && source.dims == 2 ? 2 * LEAST_DISTINCT
                                          : squaredLength(across) + 2 * std::abs(across[2]);
    }
    if (!source.hasNormal(corners[0]) || !source.hasNormal(corners[1]) ||
        !source.hasNormal(corners[2]))
        return 0;
    // A scan shows one side of a whole object, so no side of the base may go through it.
    if (!source.isOneSided() && target.isOneSided())
        for (int i = 0; i < 3; i++)
        {
            const Vec3f side = unit(t[(i + 1) % 3] - t[i]);
            if (std::abs(side.dot(source.normals[corners[i]])) +
                    std::abs(side.dot(source.normals[corners[(i + 1) % 3]])) >
                STEEPEST)
                return 0;
        }
    return squaredLength(across) + squaredLength(a.cross(c)) + squaredLength(b.cross(c)) +
           2 * std::abs(across.dot(c));
}

// The pairs of legs that the target has for a base, for each of its points.
double SurfacePoses::commonness(const Base& base) const
{
    const auto perPoint = [&](int end) {
        return scales[base.scale].targetLegs.estimateCount(
                   anglesOf(source, base.corners[0], base.corners[end]), ANGLE_TOLERANCE) /
               target.size();
    };
    if (source.dims == 2 || source.oriented == 0)
        return 0;
    return perPoint(1) * (byPairs ? RARE : perPoint(2));
}

std::optional<SurfacePoses::Base> SurfacePoses::drawAt(RNG& rng, int scale, bool mirrored) const
{
    // The apex may be anywhere, but is more often among the telling points, which come first.
    const Vec2i apex(drawIndex(rng, 1 + drawIndex(rng, source.size())), 0);
    const std::vector<Vec2i>& legs = scales[scale].sourceLegs;
    const auto [begin, end] = std::equal_range(
        legs.begin(), legs.end(), apex, [](const Vec2i& a, const Vec2i& b) { return a[0] < b[0]; });
    const int count = static_cast<int>(end - begin);
    std::optional<Base> base;
    double best = LEAST_DISTINCT;
    for (int i = 0; i < std::min(CHOICES, divUp(count, 2)); i++)
    {
        const Vec3i corners{apex[0], begin[drawIndex(rng, count)][1],
                            begin[drawIndex(rng, count)][1]};
        if (const double value = distinctness(corners); value > best)
        {
            best = value;
            base = Base{scale, corners, mirrored};
        }
    }
    return base;
}

std::optional<SurfacePoses::Base> SurfacePoses::draw(RNG& rng, bool mirrored)
{
    const size_t wait = source.dims == 2
                            ? DRAWS_ON_CURVES
                            : DRAWS_BEFORE_NEXT_SCALE * divUp(target.size(), 3 * source.size());
    if (draws++ % wait == 0 && scales.size() < legLengths.size())
        addScale();
    const int scale = drawIndex(rng, static_cast<int>(scales.size()));
    const double rareEnough = RARE * std::sqrt(std::min(1., 2. * source.size() / target.size()));
    std::optional<Base> rarest;
    double least = DBL_MAX;
    for (int place = 0; place < APEXES && least > rareEnough; place++)
        if (const std::optional<Base> base = drawAt(rng, scale, mirrored))
            if (const double value = commonness(*base); value < least)
            {
                least = value;
                rarest = base;
            }
    return rarest;
}

// Angles alone do not tell a normal from its mirror image in the plane of the base.
bool SurfacePoses::normalsAgree(const Motion& pose, int sourcePoint, int targetPoint) const
{
    const Vec3f& own = source.normals[sourcePoint];
    return std::abs(pose.turn(own).dot(target.normals[targetPoint])) >=
           SAME_NORMAL * squaredLength(own);
}

std::vector<Motion> SurfacePoses::posesOfPair(const Base& base) const
{
    const int a = base.corners[0], b = base.corners[1];
    const Motion back = mirror(base.mirrored, source.dims)
                            .after(frameOf(source.points[a], source.points[b]).inverse());
    const float rise = source.points[b][2] - source.points[a][2];
    std::vector<Motion> poses;
    for (const Vec2i& pair :
         scales[base.scale].targetLegs.select(anglesOf(source, a, b), ANGLE_TOLERANCE))
    {
        const Vec3f &from = target.points[pair[0]], &to = target.points[pair[1]];
        if (std::abs(to[2] - from[2] - rise) > LENGTH_TOLERANCE * target.spacing)
            continue;
        const Motion pose = frameOf(from, to).after(back);
        if (normalsAgree(pose, a, pair[0]) && normalsAgree(pose, b, pair[1]))
            poses.push_back(pose);
    }
    if (source.dims == 3 && source.oriented > 0)
        thinOut(poses, target.size() / POINTS_PER_POSE);
    return poses;
}

std::vector<Motion> SurfacePoses::posesOfTriangle(const Base& base) const
{
    const int a = base.corners[0], b = base.corners[1], c = base.corners[2];
    const OrientedPairs& legs = scales[base.scale].targetLegs;
    std::vector<Vec2i> first = legs.select(anglesOf(source, a, b), ANGLE_TOLERANCE);
    const std::vector<Vec2i> second = legs.select(anglesOf(source, a, c), ANGLE_TOLERANCE);
    const size_t size = target.size();
    const bool isBare = source.oriented == 0;
    if (!isBare)
        thinOut(first, MAX_TRIALS_PER_POINT * size * size / (second.size() + 1));

    const float side = std::sqrt(squaredLength(source.points[c] - source.points[b])),
                tolerance = LENGTH_TOLERANCE * target.spacing;
    const float least = square(std::max(0.f, side - tolerance)), most = square(side + tolerance);
    const EdgeAngles third = anglesOf(source, b, c);
    std::vector<Vec3i> triples;
    joinLegs(
        first, second,
        [&](int q, int o) {
            const float length = squaredLength(target.points[o] - target.points[q]);
            return static_cast<int>(length >= least) & static_cast<int>(length <= most);
        },
        [&](int p, int q, int o) { triples.emplace_back(p, q, o); });
    size_t kept = 0;
    for (const Vec3i& triple : triples)
    {
        triples[kept] = triple;
        kept += third.admits(anglesOf(target, triple[1], triple[2]), ANGLE_TOLERANCE);
    }
    triples.resize(kept);
    thinOut(triples, isBare ? BARE_POSES_PER_POINT * size : 2 * size / POINTS_PER_POSE);

    Motion back = frameOf(triangleOf(source, base.corners)).inverse();
    if (base.mirrored)
        back = Motion{Matx33f::diag({1, 1, -1}), {}}.after(back);
    std::vector<Motion> poses;
    for (const Vec3i& triple : triples)
    {
        const Motion pose = frameOf(triangleOf(target, triple)).after(back);
        if (normalsAgree(pose, a, triple[0]) && normalsAgree(pose, b, triple[1]) &&
            normalsAgree(pose, c, triple[2]))
            poses.push_back(pose);
    }
    return poses;
}

// If the base lies in the overlap, then so do most points near it, however small the overlap is.
// The reach grows where the source is sparse.
std::vector<int> SurfacePoses::probesAround(const Base& base) const
{
    const Triangle t = triangleOf(source, base.corners);
    const Vec3f centre = byPairs ? (t[0] + t[1]) / 2 : (t[0] + t[1] + t[2]) / 3;
    std::vector<int> probes;
    const size_t enough = std::min<size_t>(PROBES, source.size()) * 2 / 3;
    constexpr float FIRST_REACH = 1.2f, GROWTH = 1.5f; // in legs
    for (float reach = FIRST_REACH * scales[base.scale].legLength; probes.size() < enough;
         reach *= GROWTH)
    {
        probes.clear();
        for (int i = 0; i < source.size() && probes.size() < PROBES; i++)
            if (squaredLength(source.points[i] - centre) < square(reach))
                probes.push_back(i);
    }
    return probes;
}

// The number of probes that fit, less those with a wide gap. Gives up on a pose that lags. Most of
// the search is spent here, so it is findContact() in short and without branches.
float SurfacePoses::probe(const Motion& motion, const std::vector<int>& probes) const
{
    constexpr size_t ROUND = 4;
    constexpr float WIDE_GAP = 0.8f, PENALTY = 0.7f, HEAD_START = 0.9f;
    // A source without normals can only be found if it nearly all overlaps.
    constexpr float PACE = 0.1f, BARE_PACE = 0.35f;
    const float pace = source.oriented == 0 ? BARE_PACE : PACE;
    const float perArea = 1 / square(target.spacing);
    float score = 0;
    for (size_t first = 0; first + ROUND <= probes.size(); first += ROUND)
    {
        float heights[ROUND], distances[ROUND], alignments[ROUND];
        for (size_t i = 0; i < ROUND; i++)
        {
            const Vec3f point = motion(source.points[probes[first + i]]),
                        own = motion.turn(source.normals[probes[first + i]]);
            const int nearest = std::max(0, target.lookup(point));
            const Vec3f offset = point - target.points[nearest], &normal = target.normals[nearest];
            const float isOriented = squaredLength(normal);
            distances[i] = squaredLength(offset);
            heights[i] = square(offset.dot(normal)) + (1 - isOriented) * distances[i];
            alignments[i] =
                square(own.dot(normal)) - square(PARALLEL) * isOriented * squaredLength(own);
        }
        for (size_t i = 0; i < ROUND; i++)
        {
            const float height = heights[i] * perArea, aside = distances[i] * perArea - height;
            const int touches = static_cast<int>(aside < square(ASIDE)) &
                                static_cast<int>(height < square(ABOVE)) &
                                static_cast<int>(alignments[i] >= 0);
            const float fit = 1 - height / square(WIDE_GAP);
            score += static_cast<float>(touches) *
                     ((1 + PENALTY) * square((fit + std::abs(fit)) / 2) - PENALTY);
        }
        if (score < pace * static_cast<float>(first + ROUND) - HEAD_START)
            return 0;
    }
    return score;
}

std::vector<Motion> SurfacePoses::propose(const Base& base) const
{
    const std::vector<Motion> poses = byPairs ? posesOfPair(base) : posesOfTriangle(base);
    if (poses.empty())
        return {};
    const std::vector<int> probes = probesAround(base);
    std::vector<std::pair<float, int>> passed;
    for (size_t i = 0; i < poses.size(); i++)
        if (const float score = task.allows(poses[i]) ? probe(poses[i], probes) : 0; score > 0)
            passed.emplace_back(-score, static_cast<int>(i));
    std::sort(passed.begin(), passed.end());

    std::vector<Motion> best;
    for (size_t i = 0;
         i < passed.size() && best.size() < POSES_KEPT + poses.size() / POSES_PER_KEPT; i++)
    {
        const Motion& pose = poses[passed[i].second];
        if (std::none_of(best.begin(), best.end(), [&](const Motion& kept) {
                return separation(kept, pose, source.points) < 3 * source.spacing;
            }))
            best.push_back(pose);
    }
    for (Motion& pose : best)
        if (const Motion aligned = Icp{source, target}.align(
                pose, {1}, static_cast<int>(probes.size()), probes.data());
            task.allows(aligned))
            pose = aligned;
    return best;
}

} // namespace cv::incidence::registration
