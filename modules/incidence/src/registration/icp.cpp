// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/icp.hpp"

#include <utility>

namespace cv::incidence::registration {

using geometry::tukeyWeight;

PoseEquations Icp::equations(const Motion& motion, float limit, int count, const int* chosen) const
{
    const float widest = limit * moving.spacing;
    PoseEquations result(motion(moving.points[chosen ? chosen[0] : 0]), moving.dims);
    Contact contact{};
    for (int i = 0; i < std::min(count, moving.size()); i++)
        if (findContact(moving, chosen ? chosen[i] : i, motion, fixed, contact) &&
            contact.isParallel && std::abs(contact.gap) < widest)
            result.add(contact, tukeyWeight(contact.gap, widest));
    return result;
}

Motion Icp::align(Motion motion, Schedule limits, int count, const int* chosen) const
{
    for (const float limit : limits)
        motion = equations(motion, limit, count, chosen)
                     .improve(motion.as<double>(), scales)
                     .as<float>();
    return motion;
}

Motion Icp::settle(Motion motion, float limit) const
{
    constexpr int MAX_STEPS = 16;
    constexpr float STILL = 0.02f; // in voxels
    for (int step = 0; step < MAX_STEPS; step++)
    {
        const Motion before = std::exchange(motion, align(motion, {limit}, moving.size()));
        if (separation(before, motion, moving.points) < STILL * moving.spacing)
            break;
    }
    return motion;
}

Motion Icp::approach(const Cloud& fixedCloud, Motion motion) const
{
    constexpr int POINT_COUNT = 400, STEPS = 20;
    constexpr float FIRST_REACH = 8, SHRINK = 0.9f; // in voxels; the last reach is about 1
    float reach = FIRST_REACH * moving.spacing;
    for (int step = 0; step < STEPS; step++, reach *= SHRINK)
    {
        PoseEquations system(motion.shift, moving.dims);
        for (int i = 0; i < std::min(POINT_COUNT, moving.size()); i++)
        {
            const Vec3f point = motion(moving.points[i]), own = motion.turn(moving.normals[i]);
            const PointIndex::Neighbor nearest = fixedCloud.index.nearest(point, reach);
            const int voxel = nearest.place < 0 ? -1 : fixed.lookup(fixedCloud[nearest.place]);
            if (voxel < 0)
                continue;
            const Vec3f& normal = fixed.normals[voxel];
            const float facing = moving.hasNormal(i) ? square(own.dot(normal)) : 1;
            system.add({point, normal, normal.dot(point - fixed.points[voxel])},
                       facing * tukeyWeight(std::sqrt(nearest.squaredDistance), reach));
        }
        motion = system.improve(motion.as<double>(), scales).as<float>();
    }
    return motion;
}

namespace {

constexpr int MAX_DENSE_STEPS = 20;
constexpr int DENSE_POINTS = 4000;    // leave an error of a twentieth of the noise
constexpr float AT_REST = 0.1f;       // of the noise
constexpr float OVER_THE_EDGE = 4;    // in median distances: such a pair reaches out of the overlap
constexpr float TUKEY_LIMIT = 4.685f; // in standard deviations: 95% efficient

struct Side
{
    const Cloud& cloud;
    const Surface& surface;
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

// Neighbours err alike, by the scanner's distortion and by how a curved surface is sampled. So the
// variance comes from how far whole regions pull apart, as in a cluster-robust standard error.
Matx66d informationOf(const std::vector<Residual>& residuals, float noise, const Side& moving,
                      const ScaleRange& scales)
{
    constexpr size_t REGIONS = 32; // several for each unknown
    const int dims = moving.surface.dims, unknowns = 3 * (dims - 1);
    const PoseEquations none(residuals[0].point, dims);
    PoseEquations all = none;
    std::vector<PoseEquations> regions(REGIONS, none);
    for (size_t i = 0; i < residuals.size(); i++)
    {
        const float weight = tukeyWeight(residuals[i].gap, TUKEY_LIMIT * noise);
        all.add(residuals[i], weight);
        regions[i * REGIONS / residuals.size()].add(residuals[i], weight);
        if (dims < moving.cloud.dims()) // flat clouds share their plane
            all.add({residuals[i].point, {0, 0, 1}, 0}, weight);
    }
    double pull = 0;
    for (const PoseEquations& region : regions)
        pull += all.pullOf(region);
    const double variance = pull / unknowns * REGIONS / static_cast<double>(REGIONS - unknowns);
    return all.information(scales) * (1 / std::max<double>(variance, square(noise)));
}

Fit alignOnto(const Side& moving, const Side& fixed, ExactMotion exact, const ScaleRange& scales)
{
    const std::vector<OrientedPoint> points = pickOverlap(moving, fixed, exact.as<float>());
    const float nearby = SPACINGS_TO_NEIGHBOR * fixed.cloud.pointSpacing;
    float reach = std::max(nearby, fixed.surface.spacing / 2), typicalDistance = 0;
    std::vector<int> nearest(points.size());
    std::vector<Residual> residuals;
    float noise = 0;
    for (int step = 0; step < MAX_DENSE_STEPS; step++)
    {
        const Motion motion = exact.as<float>();
        forEachIndex(static_cast<int>(points.size()), NANOSECONDS_PER_QUERY, [&](int i) {
            nearest[i] = fixed.cloud.index.nearest(motion(points[i].point), reach).place;
        });
        residuals.clear();
        std::vector<float> gaps, distances;
        for (size_t i = 0; i < points.size(); i++)
        {
            if (nearest[i] < 0)
                continue;
            const Vec3f point = motion(points[i].point), normal = motion.turn(points[i].normal);
            const Vec3f offset = point - fixed.cloud[nearest[i]];
            residuals.push_back({point, normal, offset.dot(normal)});
            gaps.push_back(offset.dot(normal));
            distances.push_back(std::sqrt(squaredLength(offset)));
        }
        if (residuals.size() < size_t{2} * TWIST)
            return {exact};
        noise = static_cast<float>(geometry::robustScale(gaps)) + FLT_EPSILON;
        typicalDistance = geometry::median(distances);
        reach = std::min(reach, std::max(nearby, OVER_THE_EDGE * typicalDistance));

        PoseEquations equations(residuals[0].point, moving.surface.dims);
        for (const Residual& residual : residuals)
            equations.add(residual, tukeyWeight(residual.gap, TUKEY_LIMIT * noise));
        exact = equations.improve(exact, scales);
        if (separation(exact.as<float>(), motion, moving.surface.points) <
            AT_REST * noise + FLT_EPSILON)
            break;
    }
    return {exact, informationOf(residuals, noise, moving, scales), 3 * typicalDistance};
}

} // namespace

Fit alignDensely(const CloudPair& clouds, const SurfacePair& surfaces, const ExactMotion& motion,
                 const ScaleRange& scales)
{
    const Side source{clouds[0], surfaces[0]}, target{clouds[1], surfaces[1]};
    // The sparser cloud moves, since its points have the nearer neighbours.
    return target.cloud.pointSpacing > source.cloud.pointSpacing
               ? alignOnto(target, source, motion.inverse(), scales.inverse()).reversed()
               : alignOnto(source, target, motion, scales);
}

} // namespace cv::incidence::registration
