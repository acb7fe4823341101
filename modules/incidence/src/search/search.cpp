// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "opencv2/incidence/search.hpp"

namespace cv::incidence {
namespace {

double distance(int type, const double* p, const double* s)
{
    switch (type)
    {
    case SHAPE_LINE_2D:
        return std::abs(s[0] * p[0] + s[1] * p[1] + s[2]) / std::sqrt(s[0] * s[0] + s[1] * s[1]);
    case SHAPE_CIRCLE_2D:
        return std::abs(norm(Vec2d(p) - Vec2d(s)) - s[2]);
    case SHAPE_PLANE:
        return std::abs(Vec3d(s).dot(Vec3d(p)) + s[3]) / norm(Vec3d(s));
    case SHAPE_SPHERE:
        return std::abs(norm(Vec3d(p) - Vec3d(s)) - s[3]);
    case SHAPE_LINE_3D:
        return norm((Vec3d(p) - Vec3d(s + 3)).cross(Vec3d(s))) / norm(Vec3d(s));
    default:
        const Vec3d d = Vec3d(p) - Vec3d(s), n = normalize(Vec3d(s + 3));
        return std::hypot(d.dot(n), norm(d.cross(n)) - s[6]);
    }
}

template <class Visit>
void forEachIncidence(const Mat_<double>& points, const Mat_<double>& shapes, int type, double eps,
                      Visit visit)
{
    requireNonNegative(eps, "eps");
    for (int s = 0; s < shapes.rows; s++)
        for (int p = 0; p < points.rows; p++)
            if (distance(type, points[p], shapes[s]) <= eps)
                visit(p, s);
}

Mat_<double> readShapes(InputArray shapes, int type)
{
    const int widths[] = {3, 3, 4, 4, 6, 7};
    requireArgument(type >= 0 && type <= SHAPE_CIRCLE_3D, "shapeType", "a ShapeType", type);
    return readRows(shapes, widths[type], "shapes");
}

} // namespace

SearchParams::SearchParams() : method(SEARCH_AUTO), slack(1), maxResults(100000000) {}

struct IncidenceIndex::Impl
{
    Mat_<double> points;
};

IncidenceIndex::IncidenceIndex(InputArray points)
    : impl(makePtr<Impl>(Impl{readPoints(points, "points").clone()}))
{}

int IncidenceIndex::size() const
{
    return impl->points.rows;
}

void IncidenceIndex::count(InputArray shapes, int shapeType, double eps, OutputArray counts,
                           const SearchParams&) const
{
    const Mat_<double> rows = readShapes(shapes, shapeType);
    Mat_<int> result(rows.rows, 1, 0);
    forEachIncidence(impl->points, rows, shapeType, eps, [&](int, int s) { result(s)++; });
    writeRows(result, counts);
}

void IncidenceIndex::find(InputArray shapes, int shapeType, double eps, OutputArray pairs,
                          const SearchParams&) const
{
    std::vector<Vec2i> found;
    forEachIncidence(impl->points, readShapes(shapes, shapeType), shapeType, eps,
                     [&](int p, int s) { found.emplace_back(p, s); });
    writeRows(Mat(static_cast<int>(found.size()), 2, CV_32S, found.data()).clone(), pairs);
}

void countIncidences(InputArray points, InputArray shapes, int shapeType, double eps,
                     OutputArray counts, const SearchParams& params)
{
    IncidenceIndex(points).count(shapes, shapeType, eps, counts, params);
}

void findIncidences(InputArray points, InputArray shapes, int shapeType, double eps,
                    OutputArray pairs, const SearchParams& params)
{
    IncidenceIndex(points).find(shapes, shapeType, eps, pairs, params);
}

void findPairsAtDistance(InputArray first, InputArray second, double distance, double eps,
                         OutputArray pairs, const SearchParams& params)
{
    const Mat_<double> centres = readPoints(first, "first");
    Mat shapes, found;
    hconcat(centres, Mat_<double>(centres.rows, 1, distance), shapes);
    findIncidences(second, shapes, centres.cols == 2 ? SHAPE_CIRCLE_2D : SHAPE_SPHERE, eps, found,
                   params);
    if (!found.empty())
        flip(found, found, 1);
    writeRows(found, pairs);
}

} // namespace cv::incidence
