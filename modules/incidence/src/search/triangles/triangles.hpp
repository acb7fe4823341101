// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_TRIANGLES_TRIANGLES_HPP
#define OPENCV_INCIDENCE_SEARCH_TRIANGLES_TRIANGLES_HPP

// Section 9: first the pairs (p, q) as long as ab, then the third vertices in the torus around
// each. That torus is where the shell of radius ac around p meets the shell of radius bc around q.
// All tori of one p lie in p's shell, so one search of its points serves them together, and unlike
// the paper's round tube it is exact for a triangle of any shape.

#include "search/query.hpp"

namespace cv::incidence {

struct TriangleSides
{
    double ab, ac, bc;
};

// k x 3, sorted.
Mat_<int> listTriangles(const PointSet& points, const TriangleSides& sides, double eps,
                        const SearchParams& params);

} // namespace cv::incidence

#endif
