// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/dense_icp.hpp"

#include "registration/icp.hpp"

namespace cv::incidence {
namespace {

constexpr int MAX_STEPS = 20;
constexpr size_t MOVING_POINTS = 4000;
constexpr float SPACINGS_TO_NEIGHBOUR = 2.5f; // reaches 99% of the points of a random sampling

struct Side
{
    const Cloud& cloud;
    const Surface& surface;
    float pointSpacing;
};

struct OrientedPoint
{
    Point3f point, normal;
};

// Points of `moving` in the overlap, each with the normal that the two surfaces have there.
std::vector<OrientedPoint> pickOverlap(const Side& moving, const Side& fixed, const Motion& motion)
{
    const Motion back = motion.inverse();
    std::vector<Point3f> normals(moving.surface.size());
    Contact contact{};
    size_t shared = 1;
    for (int i = 0; i < moving.surface.size(); i++)
        if (findContact(moving.surface, i, motion, fixed.surface, contact) &&
            std::abs(contact.gap) < 0.5f * fixed.surface.spacing)
        {
            normals[i] = back.turn(contact.normal);
            shared++;
        }
    std::vector<OrientedPoint> picked;
    for (const Point3f& point :
         evenSample(moving.cloud, static_cast<int>(MOVING_POINTS * normals.size() / shared)))
    {
        const int voxel = moving.surface.lookup(point);
        if (voxel >= 0 && squared(normals[voxel]) > 0 &&
            squared(moving.surface.points[voxel] - point) < squared(moving.surface.spacing))
            picked.push_back({point, normals[voxel]});
    }
    return picked;
}

// Returns the median distance between neighbours in the overlap.
float alignOnto(const Side& moving, const Side& fixed, RigidMotion<double>& exact)
{
    const std::vector<OrientedPoint> points = pickOverlap(moving, fixed, exact.as<float>());
    const float nearby = SPACINGS_TO_NEIGHBOUR * fixed.pointSpacing;
    float reach = std::max(nearby, 0.4f * fixed.surface.spacing), typicalDistance = 0;
    std::vector<int> nearest(points.size());
    for (int step = 0; step < MAX_STEPS; step++)
    {
        const Motion motion = exact.as<float>();
        forEachIndex(static_cast<int>(points.size()), [&](int i) {
            nearest[i] = fixed.cloud.tree.nearest(motion(points[i].point), reach);
        });
        std::vector<Contact> contacts;
        std::vector<float> gaps, distances;
        for (size_t i = 0; i < points.size(); i++)
        {
            if (nearest[i] < 0)
                continue;
            const Point3f point = motion(points[i].point), normal = motion.turn(points[i].normal);
            const Point3f offset = point - fixed.cloud[nearest[i]];
            contacts.push_back({point, normal, offset.dot(normal), nearest[i]});
            gaps.push_back(std::abs(offset.dot(normal)));
            distances.push_back(std::sqrt(squared(offset)));
        }
        if (contacts.size() < 12)
            break;
        const float typicalGap = quantile(gaps, 0.5) + FLT_EPSILON;
        typicalDistance = quantile(distances, 0.5);
        // Pairs further apart reach over the edge of the overlap.
        reach = std::min(reach, std::max(nearby, 4 * typicalDistance));

        PlaneEquations equations(contacts[0].point);
        for (const Contact& contact : contacts)
            equations.add(contact, robustWeight(contact.gap, 7 * typicalGap)); // 4.7 sigma
        const Motion update = equations.solve();
        exact = update.as<double>().after(exact);
        if (separation(exact.as<float>(), motion, moving.surface.points) <
            0.1f * typicalGap + FLT_EPSILON)
            break;
    }
    return typicalDistance;
}

} // namespace

float alignDensely(const CloudPair& clouds, const SurfacePair& surfaces,
                   RigidMotion<double>& motion)
{
    float spacings[2];
    forEachIndex(2, [&](int i) { spacings[i] = pointSpacing(clouds[i]); });
    const Side source{clouds[0], surfaces[0], spacings[0]},
        target{clouds[1], surfaces[1], spacings[1]};

    // The sparser cloud moves, since its points have the nearer neighbours.
    const bool targetMoves = target.pointSpacing > source.pointSpacing;
    RigidMotion<double> moved = targetMoves ? motion.inverse() : motion;
    const float distance =
        targetMoves ? alignOnto(target, source, moved) : alignOnto(source, target, moved);
    moved.rotation = nearestRotation(moved.rotation, source.cloud.dims());
    motion = targetMoves ? moved.inverse() : moved;
    return std::max(SPACINGS_TO_NEIGHBOUR * target.pointSpacing, 3 * distance);
}

} // namespace cv::incidence
