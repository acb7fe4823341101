// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_HPP
#define OPENCV_INCIDENCE_SEARCH_HPP

#include "opencv2/core.hpp"

namespace cv {
namespace incidence {

//! @addtogroup incidence_search
//! @{

//! The kind of shape, and the layout of its row.
enum ShapeType
{
    SHAPE_LINE_2D = 0,   //!< `a b c` of the line ax + by + c = 0, at any scale
    SHAPE_CIRCLE_2D = 1, //!< `cx cy r`
    SHAPE_PLANE = 2,     //!< `a b c d` of the plane ax + by + cz + d = 0, at any scale
    SHAPE_SPHERE = 3,    //!< `cx cy cz r`
    SHAPE_LINE_3D = 4,   //!< `vx vy vz x0 y0 z0`, as cv::fitLine returns it
    SHAPE_CIRCLE_3D = 5, //!< `cx cy cz nx ny nz r`, with a normal of any length
    //! `cx cy a b angle`: the semi-axes, either of which may be the longer, and the angle of `a`
    //! in radians
    SHAPE_ELLIPSE_2D = 6,
    //! `vx vy vz x0 y0 z0 r`: the unbounded surface around an axis that is given as a 3D line
    SHAPE_CYLINDER = 7,
    //! `vx vy vz x0 y0 z0 halfAngle`: one unbounded nappe, by the way it opens, its apex, and its
    //! half-angle in radians, above 0 and below pi / 2
    SHAPE_CONE = 8
};

//! How the search is done. At a slack of 1 all methods return the same result.
enum SearchMethod
{
    SEARCH_AUTO = 0,        //!< the method that a cost model expects to be fastest
    SEARCH_BRUTE_FORCE = 1, //!< every pair is tested, in vector registers
    SEARCH_PRIMAL = 2,      //!< points are put in cells; a shape tests the cells that it crosses
    SEARCH_DUAL = 3,        //!< shapes are put in buckets; each bucket sorts all the points
    SEARCH_PRIMAL_DUAL = 4, //!< cells of points, and in each cell buckets of similar shapes
    SEARCH_SECTORS = 5      //!< arcs and caps; only for circles or spheres of one radius
};

//! Options of a search.
struct CV_EXPORTS_W_SIMPLE SearchParams
{
    //! Sets the defaults: cv::incidence::SEARCH_AUTO, a slack of 1, 100 million results.
    CV_WRAP SearchParams();

    //! One of cv::incidence::SearchMethod.
    CV_PROP_RW int method;
    //! At 1 the result is exact. Above 1 it may also hold pairs up to `slack * eps` apart;
    //! which of those it holds depends on the call, so a count and a list need not agree.
    CV_PROP_RW double slack;
    //! A longer list of results is refused with a cv::Exception before it is allocated.
    CV_PROP_RW int maxResults;
};

/** @brief Counts, for each shape, the points within eps of it.

@param points m points, 2D or 3D as the shape type needs.
@param shapes n shapes, one a row.
@param shapeType One of cv::incidence::ShapeType.
@param eps The largest Euclidean distance that counts; 0 or more.
@param counts Output, n x 1, CV_32S.
@param params Method and slack.
*/
CV_EXPORTS_W void countIncidences(InputArray points, InputArray shapes, int shapeType, double eps,
                                  OutputArray counts, const SearchParams& params = SearchParams());

/** @brief Lists the pairs of a point and a shape that are at most eps apart.

@param points m points, 2D or 3D as the shape type needs.
@param shapes n shapes, one a row.
@param shapeType One of cv::incidence::ShapeType.
@param eps The largest Euclidean distance that counts; 0 or more.
@param pairs Output, k x 2, CV_32S: point index, shape index. Sorted by shape, then by point.
@param params Method, slack and the limit on k.
*/
CV_EXPORTS_W void findIncidences(InputArray points, InputArray shapes, int shapeType, double eps,
                                 OutputArray pairs, const SearchParams& params = SearchParams());

/** @brief Counts, for each shape, the points that are within eps of it and oriented as it is.

A point's normal, of either sign, must be within `maxAngle` of the shape's normal at the nearest
place. For a 3D line or circle it must be that close to perpendicular to the tangent. The result is
exact at any slack.

@param points m points, 2D or 3D as the shape type needs.
@param normals m vectors of any length. A point whose normal is zero or not finite is incident to
nothing.
@param shapes n shapes, one a row.
@param shapeType One of cv::incidence::ShapeType.
@param eps The largest Euclidean distance that counts; 0 or more.
@param maxAngle The largest angle that counts, in radians, from 0 to pi / 2.
@param counts Output, n x 1, CV_32S.
@param params The method.
*/
CV_EXPORTS_AS(countOrientedIncidences)
void countIncidences(InputArray points, InputArray normals, InputArray shapes, int shapeType,
                     double eps, double maxAngle, OutputArray counts,
                     const SearchParams& params = SearchParams());

/** @brief Lists the pairs that the oriented cv::incidence::countIncidences counts.

@param points m points, 2D or 3D as the shape type needs.
@param normals m vectors of any length and either sign.
@param shapes n shapes, one a row.
@param shapeType One of cv::incidence::ShapeType.
@param eps The largest Euclidean distance that counts; 0 or more.
@param maxAngle The largest angle that counts, in radians, from 0 to pi / 2.
@param pairs Output, k x 2, CV_32S: point index, shape index. Sorted by shape, then by point.
@param params The method and the limit on k.
*/
CV_EXPORTS_AS(findOrientedIncidences)
void findIncidences(InputArray points, InputArray normals, InputArray shapes, int shapeType,
                    double eps, double maxAngle, OutputArray pairs,
                    const SearchParams& params = SearchParams());

/** @brief Lists the pairs of points whose distance is within eps of a given one.

@param first 2D or 3D points.
@param second Points of the same dimension. It may be the same array as `first`.
@param distance The distance sought; 0 or more.
@param eps The largest difference from it that counts; 0 or more.
@param pairs Output, k x 2, CV_32S: index into `first`, index into `second`. Sorted by the first
column, then by the second.
@param params Method, slack and the limit on k.
*/
CV_EXPORTS_W void findPairsAtDistance(InputArray first, InputArray second, double distance,
                                      double eps, OutputArray pairs,
                                      const SearchParams& params = SearchParams());

/** @brief Lists the triples of points that span a triangle nearly congruent to a given one.

A triple (p, q, o) matches the triangle (a, b, c) if each of |pq| - |ab|, |po| - |ac| and
|qo| - |bc| lies within eps of 0. The triangle may be thin or collinear. Where one of its sides is
no longer than eps, a point may appear twice in a triple.

@param points 2D or 3D points.
@param triangle Three points of the same dimension: a, b and c.
@param eps The largest difference in the length of a side; 0 or more.
@param triples Output, k x 3, CV_32S: the indices of p, q and o, sorted in that order.
@param params Method, slack and the limit on k.
*/
CV_EXPORTS_W void findCongruentTriangles(InputArray points, InputArray triangle, double eps,
                                         OutputArray triples,
                                         const SearchParams& params = SearchParams());

/** @brief Gives the incidences as blocks, in each of which every point is incident to every shape.

Each incidence is in exactly one block. The blocks take far less memory than the pairs when shapes
have many points each, and least with a slack above 1.

@param points m points, 2D or 3D as the shape type needs.
@param shapes n shapes, one a row.
@param shapeType One of cv::incidence::ShapeType.
@param eps The largest Euclidean distance that counts; 0 or more.
@param blocks Output, k x 4, CV_32S: the start and end of a range in `pointIndices`, then of a range
in `shapeIndices`. Ends are exclusive, and the ranges of different blocks may overlap.
@param pointIndices Output, a column of CV_32S.
@param shapeIndices Output, a column of CV_32S.
@param params Method, slack and the limit on the rows of each output.
*/
CV_EXPORTS_W void findIncidenceBlocks(InputArray points, InputArray shapes, int shapeType,
                                      double eps, OutputArray blocks, OutputArray pointIndices,
                                      OutputArray shapeIndices,
                                      const SearchParams& params = SearchParams());

/** @brief Points prepared once for many batches of shapes, as a RANSAC loop needs them.

The index keeps its own copy of the points. Copies of an index share that data, and any number of
threads may query one at the same time.
*/
class CV_EXPORTS_W IncidenceIndex
{
public:
    /** @brief Prepares the points.
    @param points 2D or 3D points.
    */
    CV_WRAP explicit IncidenceIndex(InputArray points);

    /** @brief Prepares points with normals, for plain and for oriented queries.
    @param points 2D or 3D points.
    @param normals A vector for each point, of any length and either sign.
    */
    CV_WRAP IncidenceIndex(InputArray points, InputArray normals);

    //! The number of points, those with a NaN or infinite coordinate included.
    CV_WRAP int size() const;

    /** @brief Does what cv::incidence::countIncidences does, on the prepared points.
    @param shapes n shapes, one a row.
    @param shapeType One of cv::incidence::ShapeType.
    @param eps The largest Euclidean distance that counts; 0 or more.
    @param counts Output, n x 1, CV_32S.
    @param params Method and slack.
    */
    CV_WRAP void count(InputArray shapes, int shapeType, double eps, OutputArray counts,
                       const SearchParams& params = SearchParams()) const;

    /** @brief Does what cv::incidence::findIncidences does, on the prepared points.
    @param shapes n shapes, one a row.
    @param shapeType One of cv::incidence::ShapeType.
    @param eps The largest Euclidean distance that counts; 0 or more.
    @param pairs Output, k x 2, CV_32S: point index, shape index. Sorted by shape, then by point.
    @param params Method, slack and the limit on k.
    */
    CV_WRAP void find(InputArray shapes, int shapeType, double eps, OutputArray pairs,
                      const SearchParams& params = SearchParams()) const;

    /** @brief Counts oriented incidences. The index must have been given normals.
    @param shapes n shapes, one a row.
    @param shapeType One of cv::incidence::ShapeType.
    @param eps The largest Euclidean distance that counts; 0 or more.
    @param maxAngle The largest angle that counts, in radians, from 0 to pi / 2.
    @param counts Output, n x 1, CV_32S.
    @param params The method.
    */
    CV_WRAP_AS(countOriented)
    void count(InputArray shapes, int shapeType, double eps, double maxAngle, OutputArray counts,
               const SearchParams& params = SearchParams()) const;

    /** @brief Lists oriented incidences. The index must have been given normals.
    @param shapes n shapes, one a row.
    @param shapeType One of cv::incidence::ShapeType.
    @param eps The largest Euclidean distance that counts; 0 or more.
    @param maxAngle The largest angle that counts, in radians, from 0 to pi / 2.
    @param pairs Output, k x 2, CV_32S: point index, shape index. Sorted by shape, then by point.
    @param params The method and the limit on k.
    */
    CV_WRAP_AS(findOriented)
    void find(InputArray shapes, int shapeType, double eps, double maxAngle, OutputArray pairs,
              const SearchParams& params = SearchParams()) const;

private:
    struct Impl;
    Ptr<const Impl> impl;
};

//! @}

} // namespace incidence
} // namespace cv

#endif
