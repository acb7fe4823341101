// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_MESHES_HPP
#define OPENCV_INCIDENCE_MESHES_HPP

#include "opencv2/core.hpp"

namespace cv {
namespace incidence {

//! @addtogroup incidence_registration
//! @{

/** @brief Spreads points evenly over a triangle mesh.

A CAD model has vertices only at its corners. Registration and fitting need its faces, as points.
Each triangle gets its share by area, to within one point, and the result is the same every time.

@param vertices 3D points.
@param triangles m x 3, CV_32S: indices of vertices. A triangle with no area, or with a NaN or
infinite corner, gets no points. It is an error if that leaves none.
@param count The number of points; from 1 to 50 million. Some 20,000 suit most parts.
@param points Output, count x 3, CV_64F.
@param normals Output, count x 3, CV_64F, of unit length, on the side from which the triangle's
corners run counter-clockwise. May be noArray().
*/
CV_EXPORTS_W void sampleMesh(InputArray vertices, InputArray triangles, int count,
                             OutputArray points, OutputArray normals = noArray());

//! @}

} // namespace incidence
} // namespace cv

#endif
