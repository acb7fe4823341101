// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/icp.hpp"

#include <utility>

namespace cv::incidence::registration {

using geometry::tukeyWeight;

void PlaneEquations::add(const Contact& contact, float weight)
{
    const Vec3f offset = contact.point - pivot, n = contact.normal, lever = offset.cross(n);
    equations.add({lever[0], lever[1], lever[2], n[0], n[1], n[2]}, contact.gap, weight);
    offsets += Vec3d(offset * weight);
    squaredOffsets += weight * squaredLength(offset);
    total += weight;
}

ExactMotion PlaneEquations::solve() const
{
    constexpr double STIFFNESS = 1e-4; // as if each contact had a weak spring to where it is
    geometry::NormalEquations<6> damped = equations;
    for (int i = 0; i < 6; i++)
        damped.matrix(i, i) += STIFFNESS * (i < 3 ? squaredOffsets : total);
    if (dims == 2)
        for (const int outOfPlane : {0, 1, 5})
            damped.hold(outOfPlane);
    const Vec6d step = damped.step();
    const Matx33d rotation = geometry::rotationBy(Vec3d(step.val));
    return {rotation, Vec3d(pivot) - rotation * Vec3d(pivot) + Vec3d(step.val + 3)};
}

PlaneEquations::Slide PlaneEquations::easiestSlide() const
{
    const Vec3d mean = offsets / total;
    const double variance = squaredOffsets / total - mean.dot(mean);
    if (!(variance > 0))
        return {};
    // Turns are taken about the contacts' centre, in a unit that moves them as far as a shift.
    const double scale = 1 / std::sqrt(variance);
    const Matx33d lever = geometry::crossMatrix(mean * -scale);
    Matx66d change = Matx66d::diag({scale, scale, scale, 1, 1, 1}), full = equations.matrix;
    for (int i = 0; i < 9; i++)
        change(i / 3, 3 + i % 3) = lever.val[i];
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < i; j++)
            full(j, i) = full(i, j);
    full = change * full * change.t();
    if (dims == 2)
        for (const int outOfPlane : {0, 1, 5})
            full(outOfPlane, outOfPlane) += 2 * total;
    const geometry::Eigensystem<6> system = geometry::symmetricEigen(full);
    const double* easiest = system.vectors[0].val;
    return {Vec3d(pivot) + mean, Vec3d(easiest) * scale, Vec3d(easiest + 3)};
}

Motion PlaneEquations::Slide::by(float distance) const
{
    const Matx33d rotation = geometry::rotationBy(turn * distance);
    return ExactMotion{rotation, centre - rotation * centre + shift * distance}.as<float>();
}

PlaneEquations equationsOf(const Surface& moving, const Surface& fixed, const Motion& motion,
                           float limit, int count, const int* chosen)
{
    const float widest = limit * moving.spacing;
    PlaneEquations equations(motion(moving.points[chosen ? chosen[0] : 0]), moving.dims);
    Contact contact{};
    for (int i = 0; i < std::min(count, moving.size()); i++)
        if (findContact(moving, chosen ? chosen[i] : i, motion, fixed, contact) &&
            contact.isParallel && std::abs(contact.gap) < widest)
            equations.add(contact, tukeyWeight(contact.gap, widest));
    return equations;
}

Motion align(const Surface& moving, const Surface& fixed, Motion motion,
             std::initializer_list<float> limits, int count, const int* chosen)
{
    for (const float limit : limits)
        motion = equationsOf(moving, fixed, motion, limit, count, chosen)
                     .solve()
                     .as<float>()
                     .after(motion);
    return motion;
}

Motion settle(const Surface& moving, const Surface& fixed, Motion motion, float limit)
{
    constexpr int MAX_STEPS = 16;
    constexpr float AT_REST = 0.02f; // in voxels
    for (int step = 0; step < MAX_STEPS; step++)
    {
        const Motion before =
            std::exchange(motion, align(moving, fixed, motion, {limit}, moving.size()));
        if (separation(before, motion, moving.points) < AT_REST * moving.spacing)
            break;
    }
    return motion;
}

Motion approach(const Surface& moving, const Cloud& fixedCloud, const Surface& fixed, Motion motion)
{
    constexpr int POINT_COUNT = 400, STEPS = 20;
    constexpr float FIRST_REACH = 8, SHRINK = 0.9f; // in voxels; the last reach is about 1
    float reach = FIRST_REACH * moving.spacing;
    for (int step = 0; step < STEPS; step++, reach *= SHRINK)
    {
        PlaneEquations equations(motion.shift, moving.dims);
        for (int i = 0; i < std::min(POINT_COUNT, moving.size()); i++)
        {
            const Vec3f point = motion(moving.points[i]), own = motion.turn(moving.normals[i]);
            const PointIndex::Neighbor nearest = fixedCloud.index.nearest(point, reach);
            const int voxel = nearest.place < 0 ? -1 : fixed.lookup(fixedCloud[nearest.place]);
            if (voxel < 0)
                continue;
            const Vec3f& normal = fixed.normals[voxel];
            const float facing = moving.hasNormal(i) ? square(own.dot(normal)) : 1;
            equations.add({point, normal, normal.dot(point - fixed.points[voxel]), voxel, true},
                          facing * tukeyWeight(std::sqrt(nearest.squaredDistance), reach));
        }
        motion = equations.solve().as<float>().after(motion);
    }
    return motion;
}

namespace {

constexpr int MAX_DENSE_STEPS = 20;
constexpr int DENSE_POINTS = 4000;           // leave an error of a twentieth of the noise
constexpr float SPACINGS_TO_NEIGHBOR = 2.5f; // reaches 99% of the points of a random sampling
constexpr float TUKEY_LIMIT = 4.685f;        // in standard deviations: 95% efficient

struct Side
{
    const Cloud& cloud;
    const Surface& surface;
    float pointSpacing;
};

struct OrientedPoint
{
    Vec3f point, normal;
};

// Points of `moving` in the overlap, each with the normal that the two surfaces have there. No
// voxel gives more than its share, so that what is next to a scanner does not outvote the rest.
std::vector<OrientedPoint> pickOverlap(const Side& moving, const Side& fixed, const Motion& motion)
{
    const Surface& surface = moving.surface;
    const Motion back = motion.inverse();
    Points normals(surface.size());
    Contact contact{};
    int shared = 1;
    for (int i = 0; i < surface.size(); i++)
        if (findContact(surface, i, motion, fixed.surface, contact) && contact.isParallel &&
            std::abs(contact.gap) < surface.spacing / 2 &&
            (surface.hasNormal(i) || fixed.surface.hasNormal(contact.other)))
        {
            normals[i] = back.turn(contact.normal);
            shared++;
        }
    std::vector<OrientedPoint> picked;
    std::vector<int> room(surface.size(), 2 * DENSE_POINTS / shared + 1);
    for (const Vec3f& point : evenSample(moving.cloud, DENSE_POINTS * surface.size() / shared))
    {
        const int voxel = surface.lookup(point);
        if (voxel >= 0 && squaredLength(normals[voxel]) > 0 &&
            squaredLength(surface.points[voxel] - point) < square(surface.spacing) &&
            room[voxel]-- > 0)
            picked.push_back({point, normals[voxel]});
    }
    return picked;
}

// Returns the median distance between neighbours in the overlap.
float alignOnto(const Side& moving, const Side& fixed, ExactMotion& exact)
{
    const std::vector<OrientedPoint> points = pickOverlap(moving, fixed, exact.as<float>());
    const float nearby = SPACINGS_TO_NEIGHBOR * fixed.pointSpacing;
    float reach = std::max(nearby, fixed.surface.spacing / 2), typicalDistance = 0;
    std::vector<int> nearest(points.size());
    for (int step = 0; step < MAX_DENSE_STEPS; step++)
    {
        const Motion motion = exact.as<float>();
        forEachIndex(static_cast<int>(points.size()), 200, [&](int i) {
            nearest[i] = fixed.cloud.index.nearest(motion(points[i].point), reach).place;
        });
        std::vector<Contact> contacts;
        std::vector<float> gaps, distances;
        for (size_t i = 0; i < points.size(); i++)
        {
            if (nearest[i] < 0)
                continue;
            const Vec3f point = motion(points[i].point), normal = motion.turn(points[i].normal);
            const Vec3f offset = point - fixed.cloud[nearest[i]];
            contacts.push_back({point, normal, offset.dot(normal), nearest[i], true});
            gaps.push_back(offset.dot(normal));
            distances.push_back(std::sqrt(squaredLength(offset)));
        }
        if (contacts.size() < 12) // twice the unknowns
            break;
        const float noise = static_cast<float>(geometry::robustScale(gaps)) + FLT_EPSILON;
        typicalDistance = geometry::median(distances);
        // Pairs further apart reach over the edge of the overlap.
        reach = std::min(reach, std::max(nearby, 4 * typicalDistance));

        PlaneEquations equations(contacts[0].point, moving.surface.dims);
        for (const Contact& contact : contacts)
            equations.add(contact, tukeyWeight(contact.gap, TUKEY_LIMIT * noise));
        exact = equations.solve().after(exact);
        if (separation(exact.as<float>(), motion, moving.surface.points) < noise / 10 + FLT_EPSILON)
            break;
    }
    return typicalDistance;
}

} // namespace

float alignDensely(const CloudPair& clouds, const SurfacePair& surfaces, ExactMotion& motion)
{
    const Side source{clouds[0], surfaces[0], pointSpacing(clouds[0])},
        target{clouds[1], surfaces[1], pointSpacing(clouds[1])};

    // The sparser cloud moves, since its points have the nearer neighbours.
    const bool targetMoves = target.pointSpacing > source.pointSpacing;
    ExactMotion moved = targetMoves ? motion.inverse() : motion;
    const float distance =
        targetMoves ? alignOnto(target, source, moved) : alignOnto(source, target, moved);
    moved.rotation = geometry::nearestRotation(moved.rotation, source.cloud.dims());
    motion = targetMoves ? moved.inverse() : moved;
    return std::max(SPACINGS_TO_NEIGHBOR * target.pointSpacing, 3 * distance);
}

} // namespace cv::incidence::registration
