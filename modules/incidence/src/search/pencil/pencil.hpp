// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_PENCIL_PENCIL_HPP
#define OPENCV_INCIDENCE_SEARCH_PENCIL_PENCIL_HPP

#include "search/distance.hpp"
#include "search/pencil/pencil_points.hpp"

#include <functional>
#include <vector>

namespace cv::incidence {

// The contract's test. A line without a direction, or with a NaN, is incident to nothing.
inline bool isIncident(const Vec2d& point, const Vec3d& line, double eps)
{
    return distanceToShape(SHAPE_LINE_2D, point.val, line.val) <= eps;
}

// The search for lines through one point, the apex, which may be at infinity. Their dual has one
// dimension: once they are sorted by angle, the lines within eps of a point are one run, and only
// its two ends need testing. Counting takes linear time however many incidences there are.
//
// Results are exact for any lines: those that miss the apex go to the general search.
// One object serves one thread, and keeps its buffers from one set of lines to the next.
class Pencil
{
public:
    // Gets a row of the points and the indices of some lines within eps of that point.
    using Visitor = std::function<void(int point, const int* lines, int count)>;

    // The points must outlive the pencil.
    explicit Pencil(const PencilPoints& prepared) : points(prepared) {}

    // Sorts lines `a b c` for searches of up to `largestEps`. They must outlive those searches.
    void assign(const std::vector<Vec3d>& newLines, double largestEps);

    // For each line, the points within eps of it, among every stride-th point.
    void count(double eps, std::vector<int>& counts, int stride = 1);

    // Visits each incidence once, in order of angle, so that successive points share most of their
    // lines. The incidences are split into `parts`, which several threads may visit at once.
    void visit(double eps, int part, int parts, const Visitor& visitor) const;

private:
    // Positions in `sorted`: the lines of [begin, end) may be incident, and of those the lines of
    // [sureBegin, sureEnd) are.
    struct Run
    {
        int begin, sureBegin, sureEnd, end;
    };

    Vec3d inFrame(const Vec3d& line) const;
    void findApex();
    int startOf(int bucket) const;
    // Calls use(point, run) for every stride-th point from `first` on, and flush() after each
    // block.
    template <class Use, class Flush>
    void forEachRun(int first, int stride, double eps, Use use, Flush flush) const;
    void visitStrays(double eps, int part, int parts, const Visitor& visitor) const;

    const PencilPoints& points;
    const std::vector<Vec3d>* lines = nullptr;

    // In the points' frame the apex is (r * direction, w), with r^2 + w^2 = 1.
    Vec2d direction;
    double r = 1, w = 0;
    double error = 0; // of a distance that is taken from a line's angle, in the points' frame

    int buckets = 0;
    std::vector<int> starts; // of the buckets in `sorted`
    std::vector<int> sorted; // line indices, twice over, since angles wrap around
    std::vector<int> strays;
    std::vector<int> scratch;
};

} // namespace cv::incidence

#endif
