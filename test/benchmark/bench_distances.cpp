// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Pairs at a distance and congruent triangles on a 40,000-point range scan, listed in full, beside
// a kd-tree. Both sides build their own index. eps is 0.001 of the extent.

#include "search_scenes.hpp"
#include "timing.hpp"

#include <nanoflann.hpp>

namespace bench {
namespace {

using namespace cv;
using namespace cv::incidence;

constexpr float EPS = 0.001f;

class KdTree
{
public:
    explicit KdTree(const Mat& rows)
        : cloud{rows.ptr<Vec3f>(), static_cast<size_t>(rows.rows)}, tree(3, cloud, {32})
    {}

    // Calls visit(index, squared distance) for the points within `radius`, as the tree meets them.
    template <class Visit>
    void search(const Vec3f& centre, float radius, Visit visit) const
    {
        Results<Visit> results{radius * radius, visit};
        tree.findNeighbors(results, centre.val, {});
    }

private:
    // The names are nanoflann's.
    struct Cloud
    {
        size_t kdtree_get_point_count() const { return count; }
        float kdtree_get_pt(size_t index, size_t axis) const { return points[index].val[axis]; }
        template <class Box>
        bool kdtree_get_bbox(Box&) const
        {
            return false;
        }

        const Vec3f* points;
        size_t count;
    };

    template <class Visit>
    struct Results
    {
        bool full() const { return true; }
        float worstDist() const { return squaredRadius; }
        void sort() {}
        bool addPoint(float squared, size_t index)
        {
            visit(static_cast<int>(index), squared);
            return true;
        }

        float squaredRadius;
        Visit visit;
    };

    Cloud cloud;
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Cloud>, Cloud, 3> tree;
};

struct Shell
{
    explicit Shell(double radius) : outer(static_cast<float>(radius) + EPS), inner(outer - 2 * EPS)
    {}
    bool holds(float squared) const
    {
        return std::abs(squared - (outer * outer + inner * inner) / 2) <=
               (outer * outer - inner * inner) / 2;
    }

    float outer, inner;
};

void report(benchmark::State& state, const std::vector<double>& seconds, int ours, size_t theirs)
{
    state.counters["speedup"] = seconds[1] / seconds[0];
    state.counters["results"] = ours;
    if (std::abs(ours - static_cast<double>(theirs)) > 0.002 * ours) // the tree rounds in float
        state.SkipWithError("the search and the kd-tree disagree");
}

void comparePairs(benchmark::State& state, double distance)
{
    const Mat points = makePoints(3, true, 40000);
    Mat ours;
    std::vector<Vec2i> theirs;
    const auto byTree = [&] {
        const KdTree tree(points);
        const Shell shell(distance);
        theirs = std::vector<Vec2i>();
        for (int p = 0; p < points.rows; p++)
            tree.search(*points.ptr<Vec3f>(p), shell.outer, [&](int q, float squared) {
                if (shell.holds(squared))
                    theirs.emplace_back(p, q);
            });
    };
    const auto seconds = race(state,
                              {[&] {
                                   ours.release();
                                   findPairsAtDistance(points, points, distance, EPS, ours);
                               },
                               byTree},
                              2);
    report(state, seconds, ours.rows, theirs.size());
}

// The tree finds the two shells around each first vertex in one search; their points are then
// paired.
void compareTriangles(benchmark::State& state, double size)
{
    const Mat points = makePoints(3, true, 40000);
    const Vec3d b(size, 0, 0), c(0.4 * size, 0.7 * size, 0);
    Mat ours;
    std::vector<Vec3i> theirs;
    const auto byTree = [&] {
        const KdTree tree(points);
        const Shell ab(norm(b)), ac(norm(c)), bc(norm(b - c));
        const Vec3f* cloud = points.ptr<Vec3f>();
        theirs = std::vector<Vec3i>();
        std::vector<int> seconds, thirds;
        for (int p = 0; p < points.rows; p++)
        {
            seconds.clear();
            thirds.clear();
            tree.search(cloud[p], ab.outer, [&](int q, float squared) {
                if (ab.holds(squared))
                    seconds.push_back(q);
                if (ac.holds(squared))
                    thirds.push_back(q);
            });
            for (const int q : seconds)
                for (const int o : thirds)
                    if (bc.holds((cloud[q] - cloud[o]).dot(cloud[q] - cloud[o])))
                        theirs.emplace_back(p, q, o);
        }
    };
    const auto bySearch = [&] {
        ours.release();
        findCongruentTriangles(points, std::vector<Vec3d>{{}, b, c}, EPS, ours);
    };
    const auto seconds = race(state, {bySearch, byTree}, 2);
    report(state, seconds, ours.rows, theirs.size());
}

[[maybe_unused]] const bool registered = [] {
    for (const double length : {0.1, 0.25, 0.5})
    {
        add(format("pairs/distance:%g", length), comparePairs, length);
        add(format("triangles/side:%g", length), compareTriangles, length);
    }
    return true;
}();

} // namespace
} // namespace bench
