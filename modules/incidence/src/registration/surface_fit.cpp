// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/surface_fit.hpp"

#include "registration/icp.hpp"

namespace cv::incidence {
namespace {

// Gaps, in voxels.
constexpr float TIGHT_GAP = 0.07f;
constexpr float SHARED_GAP = 0.3f;
constexpr float CONFLICT_GAP = 0.5f;

// Without a viewpoint no intruder can be seen, which is no evidence that there is none.
constexpr double UNKNOWN_INTRUDERS = 30;

// A viewpoint that leaves more of its scan unseen than the likeliest one costs as much as
// intruders do, so the far side is chosen only where the scan is no guide.
double viewCost(const Surface& viewed, size_t view, const Surface& other, const Motion& toViewed)
{
    const std::vector<Viewpoint>& views = viewed.viewpoints;
    return views[view].countIntruders(other.points, toViewed) +
           1000. * (views[view].unseen() - views[0].unseen());
}

// The shared area that two scanners would have seen from opposite sides.
int countBackToBack(const std::vector<Contact>& shared, const Point3f& eye, const Point3f& otherEye)
{
    return static_cast<int>(std::count_if(shared.begin(), shared.end(), [&](const Contact& c) {
        return (eye - c.point).dot(c.normal) * (otherEye - c.point).dot(c.normal) < 0;
    }));
}

std::vector<Contact> sharedContacts(const Surface& source, const Surface& target,
                                    const Motion& motion)
{
    std::vector<Contact> shared;
    Contact contact{};
    for (int i = 0; i < source.size(); i++)
        if (findContact(source, i, motion, target, contact) &&
            std::abs(contact.gap) < SHARED_GAP * source.spacing)
            shared.push_back(contact);
    return shared;
}

// Under the viewpoints that are kindest to the motion.
double countIntruders(const Surface& source, const Surface& target, const Motion& motion,
                      const std::vector<Contact>& shared)
{
    double sourceCosts[2] = {}, targetCosts[2] = {};
    for (size_t i = 0; i < source.viewpoints.size(); i++)
        sourceCosts[i] = viewCost(source, i, target, motion.inverse());
    for (size_t i = 0; i < target.viewpoints.size(); i++)
        targetCosts[i] = viewCost(target, i, source, motion);
    if (source.viewpoints.empty() && target.viewpoints.empty())
        return UNKNOWN_INTRUDERS;
    if (source.viewpoints.empty() || target.viewpoints.empty())
        return std::min(sourceCosts[0], sourceCosts[1]) + std::min(targetCosts[0], targetCosts[1]);

    double least = DBL_MAX;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            least =
                std::min(least, sourceCosts[i] + targetCosts[j] +
                                    countBackToBack(shared, motion(source.viewpoints[i].position()),
                                                    target.viewpoints[j].position()));
    return least;
}

} // namespace

// The weights are rounded from a logistic regression on true and false poses of real and simulated
// scans; doc/benchmarks.md has the data.
double SurfaceFit::evidence() const
{
    return 4 * std::log(planes + 1) + 2 * std::log(tight + 1) + 1.5 * std::log(grip + 0.3) -
           2.3 * std::log(conflict + 10) - 2.6 * std::log(intruders + 10) + 1.2;
}

SurfaceFit measureContact(const Surface& source, const Surface& target, const Motion& motion)
{
    SurfaceFit fit;
    std::vector<uchar> explained(target.size(), 0);
    std::vector<int> apart;
    const float voxel = source.spacing;
    Contact contact{};
    for (int i = 0; i < source.size(); i++)
    {
        if (!findContact(source, i, motion, target, contact))
            continue;
        if (std::abs(contact.gap) > CONFLICT_GAP * voxel)
        {
            apart.push_back(contact.target);
            continue;
        }
        explained[contact.target] = 1;
        fit.shared += robustWeight(contact.gap, SHARED_GAP * voxel);
        fit.tight += robustWeight(contact.gap, TIGHT_GAP * voxel);
        fit.planes +=
            robustWeight(contact.gap, 2 * TIGHT_GAP * voxel) / target.planeSizes[contact.target];
    }
    // Behind a part that is shared lies the far side of a thin wall, which is no conflict.
    for (const int index : apart)
        fit.conflict += !explained[index];
    return fit;
}

SurfaceFit measureFit(const Surface& source, const Surface& target, const Motion& motion)
{
    const SurfaceFit a = measureContact(source, target, motion),
                     b = measureContact(target, source, motion.inverse());
    const std::vector<Contact> shared = sharedContacts(source, target, motion);
    PlaneEquations equations(motion.shift);
    for (const Contact& contact : shared)
        equations.add(contact, robustWeight(contact.gap, SHARED_GAP * source.spacing));
    return {(a.shared + b.shared) / 2,
            (a.tight + b.tight) / 2,
            (a.planes + b.planes) / 2,
            (a.conflict + b.conflict) / 2,
            countIntruders(source, target, motion, shared),
            equations.grip(source.dims)};
}

} // namespace cv::incidence
