// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_CLOUD_HPP
#define OPENCV_INCIDENCE_REGISTRATION_CLOUD_HPP

#include "registration/kd_tree.hpp"
#include "registration/motion.hpp"

#include <algorithm>

namespace cv::incidence {

// Points further out than this, in the working frame, are left out like NaN points. Together with
// MIN_SPACING it keeps every cell number within an int.
constexpr double MAX_COORDINATE = 1e4;
constexpr float MIN_SPACING = 1e-4f;

// One input in its working frame: centred on its median, in a unit that both inputs share and
// that is about the radius of the larger. Floats are accurate there.
struct Cloud
{
    Mat_<double> rows;    // n x dims
    Mat_<double> normals; // n x dims, or empty
    Point3d centre;
    double unitLength = 1;
    KdTree tree; // the distinct points

    int dims() const { return rows.cols; }
    int size() const { return tree.size(); }
    const Point3f& operator[](int i) const { return tree[i].point; }

    // A row in the working frame.
    Point3d exactPoint(int row) const;
    // Of unit length, or zero if none is given.
    Point3f givenNormal(int row) const;
};

using CloudPair = std::array<Cloud, 2>; // source, target

inline bool isUsable(const Point3d& p)
{
    return std::abs(p.x) < MAX_COORDINATE && std::abs(p.y) < MAX_COORDINATE &&
           std::abs(p.z) < MAX_COORDINATE;
}

// Fills in the frames and trees of two clouds whose rows are set.
void prepareClouds(CloudPair& clouds);

// At most `count` points, spread evenly.
std::vector<Point3f> evenSample(const Cloud& cloud, int count);

// The median distance from a point to the next; the cloud has two points or more.
float pointSpacing(const Cloud& cloud);

// The value that this share of the values, of which there is at least one, does not exceed.
template <class Value>
Value quantile(std::vector<Value> values, double share)
{
    const auto place =
        values.begin() + cvFloor(share * static_cast<double>(values.size() - 1) + 0.5);
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

// Calls work(0) ... work(count - 1) on OpenCV's threads.
template <class Work>
void forEachIndex(int count, Work work)
{
    parallel_for_(
        Range(0, count),
        [&](const Range& range) {
            for (int i = range.start; i < range.end; i++)
                work(i);
        },
        std::min(count, 256));
}

} // namespace cv::incidence

#endif
