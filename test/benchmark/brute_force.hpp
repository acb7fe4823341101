// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_BENCHMARK_BRUTE_FORCE_HPP
#define INCIDENCE_BENCHMARK_BRUTE_FORCE_HPP

// The rivals of the search: every point against every shape, in float, with no recheck of near
// ties. Both take rows of CV_32F and use one thread.

#include <opencv2/core.hpp>

#include <vector>

namespace bench {

// One pair at a time, for the shapes up to SHAPE_CIRCLE_3D.
std::vector<int> countByScalarLoop(const cv::Mat& points, const cv::Mat& shapes, int shapeType,
                                   float eps);

// In the widest vectors: points in tiles that fit the first-level cache, several shapes in
// registers.
std::vector<int> countByVectorLoop(const cv::Mat& points, const cv::Mat& shapes, int shapeType,
                                   float eps);

} // namespace bench

#endif
