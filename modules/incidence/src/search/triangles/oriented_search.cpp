// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "opencv2/incidence/triangles.hpp"

#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "search/triangles/oriented_triangles.hpp"

namespace cv::incidence {
namespace {

constexpr double PAIRS_AT_ONCE = 4e6; // bounds the memory that the legs take

Vec3d rowOf(const Mat_<double>& rows, int row)
{
    return {rows(row, 0), rows(row, 1), rows.cols == 3 ? rows(row, 2) : 0};
}

// Zero unless the vector is finite and has a length.
Vec3d unitOrZero(Vec3d v)
{
    const double longest = std::max({std::abs(v[0]), std::abs(v[1]), std::abs(v[2])});
    for (double& x : v.val)
        x /= longest;
    const double length = std::sqrt(v.dot(v));
    return std::isfinite(length) ? v / length : Vec3d();
}

struct OrientedPoints
{
    OrientedPoints(const Mat_<double>& pointRows, InputArray normalRows, const char* name)
        : rows(pointRows)
    {
        const Mat_<double> given =
            rows.empty() ? readPoints(normalRows, name) : readRows(normalRows, rows.cols, name);
        if (given.rows != rows.rows)
            CV_Error_(Error::StsUnmatchedSizes,
                      ("%s must have a row for each of the %d points, not %d rows", name, rows.rows,
                       given.rows));
        for (int row = 0; row < rows.rows; row++)
        {
            points.push_back(rowOf(rows, row));
            normals.push_back(unitOrZero(rowOf(given, row)));
        }
    }

    double length(int from, int to) const
    {
        const Vec3d side = points[to] - points[from];
        return std::sqrt(side.dot(side));
    }

    EdgeAngles roughAngles(int from, int to) const
    {
        return {unitOrZero(points[to] - points[from]), normals[from], normals[to]};
    }

    Vec3d angles(int from, int to) const
    {
        const auto between = [](const Vec3d& a, const Vec3d& b) {
            return std::acos(std::min(1.0, std::abs(a.dot(b))));
        };
        const Vec3d side = unitOrZero(points[to] - points[from]);
        return {between(side, normals[from]), between(side, normals[to]),
                between(normals[from], normals[to])};
    }

    Mat_<double> rows;
    std::vector<Vec3d> points, normals;
};

// One side of the triangle that is sought.
class Side
{
public:
    Side(const OrientedPoints& triangle, int from, int to, double maxAngle)
        : length(triangle.length(from, to)), rough(triangle.roughAngles(from, to)),
          exact(triangle.angles(from, to)), tolerance(maxAngle),
          // Both rough angles may be off by a step.
          steps(cvFloor(maxAngle / (CV_PI / 2) * EdgeAngles::RIGHT_ANGLE) + 2)
    {
        requireNonNegative(length, "triangle's sides");
    }

    bool hasAnglesOf(const OrientedPoints& cloud, int from, int to) const
    {
        const Vec3d difference = cloud.angles(from, to) - exact;
        return std::all_of(difference.val, difference.val + 3,
                           [&](double angle) { return std::abs(angle) <= tolerance; });
    }

    // The pairs that match it and start among `firsts`. Adds the number of its length to `seen`.
    std::vector<Vec2i> findPairs(const OrientedPoints& cloud, const Range& firsts, double eps,
                                 const SearchParams& params, double& seen) const
    {
        Mat pairs;
        findPairsAtDistance(cloud.rows.rowRange(firsts), cloud.rows, length, eps, pairs, params);
        seen += pairs.rows;
        const OrientedPairs index(
            pairs, [&](int from, int to) { return cloud.roughAngles(firsts.start + from, to); });
        std::vector<Vec2i> matching;
        for (const Vec2i& pair : index.select(rough, steps))
            if (hasAnglesOf(cloud, firsts.start + pair[0], pair[1]))
                matching.emplace_back(firsts.start + pair[0], pair[1]);
        return matching;
    }

    const double length;

private:
    EdgeAngles rough;
    Vec3d exact;
    double tolerance;
    int steps;
};

} // namespace

void findCongruentTriangles(InputArray points, InputArray normals, InputArray triangle,
                            InputArray triangleNormals, double eps, double maxAngle,
                            OutputArray triples, const SearchParams& params)
{
    const OrientedPoints cloud(readPoints(points, "points"), normals, "normals");
    const Mat_<double> corners = cloud.rows.empty()
                                     ? readPoints(triangle, "triangle")
                                     : readRows(triangle, cloud.rows.cols, "triangle");
    requireArgument(corners.rows == 3, "triangle", "3 points", corners.rows);
    const OrientedPoints sought(corners, triangleNormals, "triangleNormals");
    if (std::count(sought.normals.begin(), sought.normals.end(), Vec3d()) > 0)
        CV_Error(Error::StsBadArg, "triangleNormals has a row that is zero, NaN or infinite");
    requireArgument(maxAngle >= 0 && maxAngle <= CV_PI / 2, "maxAngle", "from 0 to pi / 2",
                    maxAngle);
    const Side ab(sought, 0, 1, maxAngle), ac(sought, 0, 2, maxAngle), bc(sought, 1, 2, maxAngle);
    findPairsAtDistance(Mat(), Mat(), 0, eps, noArray(), params); // the search knows its rules

    SearchParams exact = params;
    exact.slack = 1;
    exact.maxResults = INT_MAX;
    std::vector<Vec3i> found;
    const int count = cloud.rows.rows;
    double stretch = PAIRS_AT_ONCE / std::max(count, 1);
    for (Range firsts(0, 0); firsts.end < count;)
    {
        firsts = {firsts.end, static_cast<int>(std::min<double>(count, firsts.end + stretch + 1))};
        double seen = 1;
        const std::vector<Vec2i> first = ab.findPairs(cloud, firsts, eps, exact, seen),
                                 second = ac.findPairs(cloud, firsts, eps, exact, seen);
        joinLegs(
            first, second,
            [&](int b, int c) { return std::abs(cloud.length(b, c) - bc.length) <= eps; },
            [&](int a, int b, int c) {
                if (!bc.hasAnglesOf(cloud, b, c))
                    return;
                if (found.size() >= static_cast<size_t>(params.maxResults))
                    CV_Error_(Error::StsOutOfRange,
                              ("there are more than maxResults = %d triples", params.maxResults));
                found.emplace_back(a, b, c);
            });
        constexpr double GROWTH = 8; // later points may have more neighbours
        stretch = firsts.size() * std::min(GROWTH, PAIRS_AT_ONCE / seen);
    }
    Mat_<int> rows(static_cast<int>(found.size()), 3);
    std::copy(found.begin(), found.end(), rows.empty() ? nullptr : rows.ptr<Vec3i>());
    writeRows(rows, triples);
}

} // namespace cv::incidence
