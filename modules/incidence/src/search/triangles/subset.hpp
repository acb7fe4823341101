// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_TRIANGLES_SUBSET_HPP
#define OPENCV_INCIDENCE_SEARCH_TRIANGLES_SUBSET_HPP

#include "search/grid/bucket.hpp"

namespace cv::incidence {

// Brute force between a few of a query's shapes, which must be lifted ones, and a few of its
// points, as one scan with nothing to plan. One object serves one thread.
class SubsetScanner
{
public:
    explicit SubsetScanner(const Query& asked) : query(asked) {}

    // Does nothing, and returns false, unless floats serve all of them in the frame.
    bool run(const RowList& shapes, const RowList& points, const Frame& frame,
             Collector& collector);

private:
    const Query& query;
    const ScanKernel kernel = chooseScanKernel();
    Site site;
    LiftedShapes lifted;
    Bucket bucket{lifted};
    Buffer<float> squaredNorms;
};

} // namespace cv::incidence

#endif
