// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_CLOUD_HPP
#define OPENCV_INCIDENCE_REGISTRATION_CLOUD_HPP

#include "geometry/motion.hpp"
#include "geometry/neighbor_index.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"
#include "geometry/voxel_surface.hpp"
#include "registration/memo.hpp"
#include "runtime/parallel.hpp"

#include <array>
#include <cfloat>
#include <optional>

namespace cv::incidence::registration {

using geometry::ScaleRange;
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
constexpr float FLOAT_ERROR = 1e-6f;          // of a moved point
constexpr double NANOSECONDS_PER_QUERY = 200; // of a PointIndex

struct Landmarks;
struct Surface;

// Of the source and of the target.
template <class Value>
struct Both
{
    const Value& operator[](int which) const { return *values[which]; }
    Both swapped() const { return {{values[1], values[0]}}; }

    std::array<std::shared_ptr<const Value>, 2> values;
};

// A working frame: centred on a cloud's median, in a unit that is about the radius of the larger
// cloud. Floats are accurate there. Gravity, or else the normal of flat data, is along z.
struct Frame
{
    bool operator==(const Frame& other) const
    {
        return centre == other.centre && axes == other.axes && unitLength == other.unitLength &&
               isFlat == other.isFlat;
    }

    // From the caller's frame.
    ExactMotion entry() const { return {axes, axes * centre * (-1 / unitLength), 1 / unitLength}; }

    Vec3d centre;
    Matx33d axes = Matx33d::eye();
    double unitLength = 1; // in the caller's unit
    bool isFlat = false;   // both clouds lie in the plane z = 0
};

class Input;

// One input in a working frame.
struct Cloud : Frame
{
    Cloud(const Input& input, const Frame& frame);

    int dims() const { return dimensions; }
    int size() const { return index.size(); }
    const Vec3f& operator[](int place) const { return index[place]; }

    // A row in the working frame.
    Vec3d exactPoint(int row) const;
    // Of unit length, or zero if none is given.
    Vec3f givenNormal(int row) const;

    Mat_<double> rows;    // n x dims
    Mat_<double> normals; // n x dims, or empty
    PointIndex index;     // the distinct points
    int dimensions;
    double radius;
    float pointSpacing = 0; // the median distance from a point to the next

    // What follows from this cloud alone. Surfaces are kept by their voxel size, and by whether
    // they are the smaller of a pair.
    static constexpr size_t VOXEL_SIZES = 8; // an octave either side of the usual one
    Memo<int, float, 1> voxelSizes;
    Memo<float, geometry::VoxelSurface, VOXEL_SIZES> thinnings;
    Memo<std::pair<float, bool>, Surface, VOXEL_SIZES> surfaces;
    Memo<int, Landmarks, 1> landmarks;
};

using CloudPair = Both<Cloud>;

// The caller's points, which keep the working frames that they were last put in.
class Input
{
public:
    Input(int dimensions, Mat_<double> points, Mat_<double> pointNormals);

    // `up` is zero if unknown.
    std::shared_ptr<const Cloud> inFrame(double unitLength, const Vec3d& up, bool isFlat) const;

    // Across `up`, if that is known.
    bool isFlat(const Vec3d& up) const;

    int dims;
    Mat_<double> rows, normals;
    double radius = 0; // outliers do not move it

private:
    Vec3d centre;
    std::optional<geometry::PrincipalAxes<3>> spread; // in radii from the centre
    Memo<Frame, Cloud, 2> clouds;
};

// The two in frames between which a motion is rigid if the caller's one scales by `factor`.
CloudPair prepareClouds(const Input& source, const Input& target, const Vec3d& up, double factor);

ExactMotion toCallersFrame(const CloudPair& clouds, const ExactMotion& motion);
ExactMotion toWorkingFrame(const CloudPair& clouds, const ExactMotion& motion);

// At most `count` points, spread evenly.
Points evenSample(const Cloud& cloud, int count);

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

// Around one point or more, with a margin.
struct Box
{
    Box(const Points& points, float margin);

    bool holds(const Vec3f& p) const
    {
        return p[0] >= low[0] && p[0] <= high[0] && p[1] >= low[1] && p[1] <= high[1] &&
               p[2] >= low[2] && p[2] <= high[2];
    }

    Vec3f low, high;
};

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

// Of make(0) and make(1), which run side by side.
template <class Value, class Make>
Both<Value> makeBoth(Make make)
{
    Both<Value> both;
    forEachIndex(2, NANOSECONDS_PER_STRIPE, [&](int i) { both.values[i] = make(i); });
    return both;
}

} // namespace cv::incidence::registration

#endif
