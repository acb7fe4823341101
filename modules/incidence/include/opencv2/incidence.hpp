// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_HPP
#define OPENCV_INCIDENCE_HPP

#include "opencv2/incidence/consensus.hpp"
#include "opencv2/incidence/epipolar.hpp"
#include "opencv2/incidence/fitting.hpp"
#include "opencv2/incidence/images.hpp"
#include "opencv2/incidence/meshes.hpp"
#include "opencv2/incidence/registration.hpp"
#include "opencv2/incidence/search.hpp"
#include "opencv2/incidence/sweep.hpp"
#include "opencv2/incidence/triangles.hpp"

/** @defgroup incidence Approximate incidences

Which points lie within eps of which shapes, for whole batches at once, and robust estimators
built on that search. The method is that of @cite Aiger2017Incidences.

Points come as a vector of Point, Point2f, Point2d, Point3f or Point3d, or as a Mat of depth
CV_32S, CV_32F or CV_64F: N x k, or any size with k channels, which is read row by row. Shapes
come the same way, one a row. Units are the caller's. A point with a NaN or infinite coordinate
is incident to nothing and keeps its index.

@{
    @defgroup incidence_search Search
    @defgroup incidence_fitting Model fitting
    @defgroup incidence_epipolar Epipolar geometry
    @defgroup incidence_registration Rigid registration
@}
*/

#endif
