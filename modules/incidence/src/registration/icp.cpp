// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/icp.hpp"

namespace cv::incidence {

void PlaneEquations::add(const Contact& contact, float weight)
{
    const Point3f offset = contact.point - pivot, n = contact.normal, lever = offset.cross(n);
    const float row[8] = {lever.x, lever.y, lever.z, n.x, n.y, n.z, contact.gap, 0};
    for (int i = 0; i < 6; i++)
    {
        const float weighted = weight * row[i];
        for (int j = 0; j < 8; j++)
            sums(i, j) += weighted * row[j];
    }
    offsets += weight * offset;
    squaredOffsets += weight * squared(offset);
}

Motion PlaneEquations::solve() const
{
    Matx66d matrix = sums.get_minor<6, 6>(0, 0);
    Matx61d step = -sums.col(6);
    for (int i = 0; i < 6; i++)
        matrix(i, i) += 1e-4 * (i < 3 ? squaredOffsets : totalWeight());
    if (!Cholesky(matrix.val, 6 * sizeof(double), 6, step.val, sizeof(double), 1))
        return {};
    // Cayley's formula gives an exact rotation with no trigonometry.
    const Vec3d half(step(0) / 2, step(1) / 2, step(2) / 2);
    const Matx33d cross(0, -half[2], half[1], half[2], 0, -half[0], -half[1], half[0], 0);
    Motion motion{Matx33d::eye() + (cross + cross * cross) * (2 / (1 + half.dot(half))), {}};
    motion.shift = pivot - motion.turn(pivot) + Point3f(Point3d(step(3), step(4), step(5)));
    return motion;
}

double PlaneEquations::grip(int dims) const
{
    const double total = totalWeight();
    const Point3d m = Point3d(offsets) / total;
    const double variance = squaredOffsets / total - m.dot(m);
    if (!(variance > 0))
        return 0;
    // Turns are taken about the contacts' centre, in a unit that moves them as far as a shift.
    const double s = 1 / std::sqrt(variance);
    const Point3d c = m * s;
    const double change[] = {s, 0, 0, 0, c.z, -c.y, 0, s, 0, -c.z, 0, c.x, 0, 0, s, c.y, -c.x, 0,
                             0, 0, 0, 1, 0,   0,    0, 0, 0, 0,    1, 0,   0, 0, 0, 0,   0,    1};
    const Matx66d matrix =
        Matx66d(change) * Matx66d(sums.get_minor<6, 6>(0, 0)) * Matx66d(change).t();
    Matx61d values;
    eigen(matrix, values);
    return std::max(0., values(dims == 3 ? 5 : 2));
}

Motion stepTowards(const Surface& source, int count, const Surface& target, const Motion& motion,
                   float limit)
{
    PlaneEquations equations(motion.shift);
    Contact contact{};
    for (int i = 0; i < std::min(count, source.size()); i++)
        if (findContact(source, i, motion, target, contact) && std::abs(contact.gap) < limit)
            equations.add(contact, robustWeight(contact.gap, limit));
    return equations.solve().after(motion);
}

} // namespace cv::incidence
