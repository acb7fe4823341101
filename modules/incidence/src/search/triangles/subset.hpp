// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_TRIANGLES_SUBSET_HPP
#define OPENCV_INCIDENCE_SEARCH_TRIANGLES_SUBSET_HPP

#include "search/grid/bucket.hpp"
#include "search/output/collector.hpp"

namespace cv::incidence {

// Brute force between a few of a query's shapes and a few of its points, as one scan with nothing
// to plan. Neither may be strays. One object serves one thread.
class SubsetScanner
{
public:
    SubsetScanner(const Query& query, const LiftedShapes& liftedShapes);

    void run(const int* shapes, int shapeCount, const int* points, int pointCount,
             Collector& collector);

private:
    const Table table;
    const bool round;
    const ScanKernel kernel;
    Scan scan;
    Bucket bucket;
    Buffer<float> coordinates;
    Buffer<int> indices;
};

} // namespace cv::incidence

#endif
