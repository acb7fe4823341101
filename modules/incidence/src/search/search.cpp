// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "search/grid/snapping.hpp"
#include "search/output/blocks.hpp"
#include "search/output/pairs.hpp"
#include "search/triangles/triangles.hpp"

namespace cv::incidence {
namespace {

void countIn(const Query& query, OutputArray counts, const SearchParams& params)
{
    const auto snapped = countBySnapping(query, params);
    writeRows(snapped ? *snapped : Search(query, params, Goal::COUNT).count(), counts);
}

void findIn(const Query& query, OutputArray pairs, const SearchParams& params,
            PairOrder order = PairOrder::POINT_SHAPE)
{
    writeRows(listPairs(Search(query, params, Goal::LIST), order, params.maxResults), pairs);
}

double checkedAngle(double maxAngle)
{
    // A right angle that was rounded to a float is a little larger.
    requireArgument(maxAngle >= 0 && maxAngle <= static_cast<float>(CV_PI / 2), "maxAngle",
                    "from 0 to pi / 2 radians", maxAngle);
    return maxAngle;
}

Mat readPointsFor(int shapeType, InputArray points)
{
    return viewRows(points, layoutOf(shapeType).dims, "points");
}

} // namespace

SearchParams::SearchParams() : method(SEARCH_AUTO), slack(1), maxResults(100000000) {}

void countIncidences(InputArray points, InputArray shapes, int shapeType, double eps,
                     OutputArray counts, const SearchParams& params)
{
    countIn({PointSet(readPointsFor(shapeType, points)), readShapes(shapes, shapeType), eps},
            counts, params);
}

void findIncidences(InputArray points, InputArray shapes, int shapeType, double eps,
                    OutputArray pairs, const SearchParams& params)
{
    findIn({PointSet(readPointsFor(shapeType, points)), readShapes(shapes, shapeType), eps}, pairs,
           params);
}

void countIncidences(InputArray points, InputArray normals, InputArray shapes, int shapeType,
                     double eps, double maxAngle, OutputArray counts, const SearchParams& params)
{
    const Mat rows = readPointsFor(shapeType, points);
    const PointSet pointSet(rows, viewNormals(normals, rows));
    countIn({pointSet, readShapes(shapes, shapeType), eps, checkedAngle(maxAngle)}, counts, params);
}

void findIncidences(InputArray points, InputArray normals, InputArray shapes, int shapeType,
                    double eps, double maxAngle, OutputArray pairs, const SearchParams& params)
{
    const Mat rows = readPointsFor(shapeType, points);
    const PointSet pointSet(rows, viewNormals(normals, rows));
    findIn({pointSet, readShapes(shapes, shapeType), eps, checkedAngle(maxAngle)}, pairs, params);
}

void findPairsAtDistance(InputArray first, InputArray second, double distance, double eps,
                         OutputArray pairs, const SearchParams& params)
{
    requireNonNegative(distance, "distance");
    const Mat centres = viewPoints(first, "first");
    const Mat others =
        centres.empty() ? viewPoints(second, "second") : viewRows(second, centres.cols, "second");
    checkSearchArguments(eps, params);
    if (centres.empty())
        return writeRows(Mat_<int>(0, 2), pairs);
    findIn({PointSet(others), shellsAround(centres, distance), eps}, pairs, params,
           PairOrder::SHAPE_POINT);
}

void findCongruentTriangles(InputArray points, InputArray triangle, double eps, OutputArray triples,
                            const SearchParams& params)
{
    const Mat cloud = viewPoints(points, "points");
    const Mat_<double> corners = cloud.empty() ? readPoints(triangle, "triangle")
                                               : readRows(triangle, cloud.cols, "triangle");
    requireArgument(corners.rows == 3, "triangle", "3 points", corners.rows);
    const auto side = [&corners](int from, int to) {
        double squared = 0;
        for (int axis = 0; axis < corners.cols; axis++)
            squared += (corners(from, axis) - corners(to, axis)) *
                       (corners(from, axis) - corners(to, axis));
        requireNonNegative(std::sqrt(squared), "triangle's sides");
        return std::sqrt(squared);
    };
    checkSearchArguments(eps, params);
    writeRows(listTriangles(PointSet(cloud), {side(0, 1), side(0, 2), side(1, 2)}, eps, params),
              triples);
}

void findIncidenceBlocks(InputArray points, InputArray shapes, int shapeType, double eps,
                         OutputArray blocks, OutputArray pointIndices, OutputArray shapeIndices,
                         const SearchParams& params)
{
    const PointSet pointSet(readPointsFor(shapeType, points));
    const Shapes shapeSet = readShapes(shapes, shapeType);
    const Blocks found =
        listBlocks(Search({pointSet, shapeSet, eps}, params, Goal::BLOCKS), params.maxResults);
    writeRows(found.ranges, blocks);
    writeRows(found.points, pointIndices);
    writeRows(found.shapes, shapeIndices);
}

struct IncidenceIndex::Impl
{
    explicit Impl(const Mat& points) : plain(points.clone(), Mat(), true) {}

    const PointSet& withNormals() const
    {
        if (!oriented)
            CV_Error(Error::StsBadArg, "an oriented query needs an index that was given normals");
        return *oriented;
    }

    PointSet plain;
    std::optional<PointSet> oriented;
};

IncidenceIndex::IncidenceIndex(InputArray points)
    : impl(makePtr<Impl>(viewPoints(points, "points")))
{}

IncidenceIndex::IncidenceIndex(InputArray points, InputArray normals)
{
    auto made = makePtr<Impl>(viewPoints(points, "points"));
    made->oriented.emplace(made->plain.rows, viewNormals(normals, made->plain.rows).clone(), true);
    impl = made;
}

int IncidenceIndex::size() const
{
    return impl->plain.rows.rows;
}

void IncidenceIndex::count(InputArray shapes, int shapeType, double eps, OutputArray counts,
                           const SearchParams& params) const
{
    countIn({impl->plain, readShapes(shapes, shapeType), eps}, counts, params);
}

void IncidenceIndex::find(InputArray shapes, int shapeType, double eps, OutputArray pairs,
                          const SearchParams& params) const
{
    findIn({impl->plain, readShapes(shapes, shapeType), eps}, pairs, params);
}

void IncidenceIndex::count(InputArray shapes, int shapeType, double eps, double maxAngle,
                           OutputArray counts, const SearchParams& params) const
{
    countIn({impl->withNormals(), readShapes(shapes, shapeType), eps, checkedAngle(maxAngle)},
            counts, params);
}

void IncidenceIndex::find(InputArray shapes, int shapeType, double eps, double maxAngle,
                          OutputArray pairs, const SearchParams& params) const
{
    findIn({impl->withNormals(), readShapes(shapes, shapeType), eps, checkedAngle(maxAngle)}, pairs,
           params);
}

} // namespace cv::incidence
