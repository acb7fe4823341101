// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TRIANGLES_HPP
#define OPENCV_INCIDENCE_TRIANGLES_HPP

#include "opencv2/incidence/search.hpp"

namespace cv {
namespace incidence {

//! @addtogroup incidence_search
//! @{

/** @brief Lists the triples of points that are nearly congruent to a triangle, normals included.

A side has three angles that no rigid motion changes: between the side and the normal at each end,
and between the two normals. The normals' signs do not count, so each angle is from 0 to pi / 2. A
side of no length is at right angles to every normal.

A triple matches if it does so without normals, and each of its nine angles is within `maxAngle` of
the triangle's. So a mirror image matches too. The result is exact at any slack. In Python this is
`findOrientedTriangles`.

@param points 2D or 3D points.
@param normals One for each point, of any length. A point whose normal is zero, NaN or infinite is
in no triple.
@param triangle Three points of the same dimension: a, b and c.
@param triangleNormals Their normals, finite and not zero.
@param eps The largest difference in the length of a side; 0 or more.
@param maxAngle The largest difference in an angle, in radians, from 0 to pi / 2.
@param triples Output, k x 3, CV_32S: the indices of the points for a, b and c, sorted in that
order.
@param params Method and the limit on k.
*/
CV_EXPORTS_AS(findOrientedTriangles)
void findCongruentTriangles(InputArray points, InputArray normals, InputArray triangle,
                            InputArray triangleNormals, double eps, double maxAngle,
                            OutputArray triples, const SearchParams& params = SearchParams());

//! @}

} // namespace incidence
} // namespace cv

#endif
