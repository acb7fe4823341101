// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_CLOUD_HPP
#define OPENCV_INCIDENCE_REGISTRATION_CLOUD_HPP

#include "geometry/motion.hpp"
#include "geometry/neighbor_index.hpp"
#include "geometry/statistics.hpp"
#include "runtime/parallel.hpp"

#include <array>
#include <cfloat>

namespace cv::incidence::registration {

using geometry::square;
using Motion = geometry::RigidMotion<float>;
using ExactMotion = geometry::RigidMotion<double>;
using Points = std::vector<Vec3f>;
using PointIndex = geometry::NeighborIndex<float, 3>;
using Triangle = std::array<Vec3f, 3>;

// Points further out than this, in the working frame, are left out like NaN points. Together with
// MIN_SPACING it keeps every cell number within an int.
constexpr double MAX_COORDINATE = 1e4;
constexpr float MIN_SPACING = 1e-4f;

// One input in its working frame: centred on its median, in a unit that both inputs share and
// that is about the radius of the larger. Floats are accurate there. Gravity, or else the normal
// of flat data, is along z.
struct Cloud
{
    int dims() const { return rows.cols; }
    int size() const { return index.size(); }
    const Vec3f& operator[](int place) const { return index[place]; }

    // A row in the working frame.
    Vec3d exactPoint(int row) const;
    // Of unit length, or zero if none is given.
    Vec3f givenNormal(int row) const;
    // The caller's origin in the working frame.
    Vec3d origin() const { return axes * centre * (-1 / unitLength); }

    Mat_<double> rows;    // n x dims
    Mat_<double> normals; // n x dims, or empty
    Vec3d centre;
    Matx33d axes = Matx33d::eye();
    double radius = 0, unitLength = 1; // in the caller's unit
    bool isFlat = false;               // both clouds lie in the plane z = 0
    PointIndex index;                  // the distinct points
};

using CloudPair = std::array<Cloud, 2>; // source, target

// Fills in the frames and indices of two clouds whose rows are set. `up` is zero if unknown.
void prepareClouds(CloudPair& clouds, const Vec3d& up);

ExactMotion toCallersFrame(const CloudPair& clouds, const ExactMotion& motion);
ExactMotion toWorkingFrame(const CloudPair& clouds, const ExactMotion& motion);

// At most `count` points, spread evenly.
Points evenSample(const Cloud& cloud, int count);

// The median distance from a point to the next; the cloud has two points or more.
float pointSpacing(const Cloud& cloud);

// The root mean square distance between where two motions put a few of the points.
float separation(const Motion& a, const Motion& b, const Points& points);

inline bool isUsable(const Vec3d& p)
{
    return std::abs(p[0]) < MAX_COORDINATE && std::abs(p[1]) < MAX_COORDINATE &&
           std::abs(p[2]) < MAX_COORDINATE;
}

inline float squaredLength(const Vec3f& v)
{
    return v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
}

inline Vec3f unit(const Vec3f& v)
{
    return v * (1 / std::sqrt(squaredLength(v) + FLT_MIN));
}

// The motion from a triangle's own coordinates to the world's. The motion between two congruent
// triangles is frameOf(to).after(frameOf(from).inverse()).
inline Motion frameOf(const Triangle& t)
{
    const Vec3f x = unit(t[1] - t[0]);
    const Vec3f z = unit(x.cross(t[2] - t[0]));
    const Vec3f y = z.cross(x);
    return {{x[0], y[0], z[0], x[1], y[1], z[1], x[2], y[2], z[2]},
            (t[0] + t[1] + t[2]) * (1.f / 3)};
}

// The same for a segment, by a turn about z.
inline Motion frameOf(const Vec3f& a, const Vec3f& b)
{
    const Vec3f x = unit({b[0] - a[0], b[1] - a[1], 0});
    return {{x[0], -x[1], 0, x[1], x[0], 0, 0, 0, 1}, (a + b) * 0.5f};
}

// Calls work(0) ... work(count - 1), each of which takes about `nanoseconds`.
template <class Work>
void forEachIndex(int count, double nanoseconds, Work work)
{
    forRanges(count, count * nanoseconds, [&](const Range& range) {
        for (int i = range.start; i < range.end; i++)
            work(i);
    });
}

// Calls work(0) and work(1), for the source and the target.
template <class Work>
void forBoth(Work work)
{
    forEachIndex(2, 1e6, work);
}

} // namespace cv::incidence::registration

#endif
