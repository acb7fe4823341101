// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/triangles/subset.hpp"

#include <algorithm>

namespace cv::incidence {

SubsetScanner::SubsetScanner(const Query& query, const LiftedShapes& liftedShapes)
    : table(query.points.table()), round(liftedShapes.round), kernel(chooseScanKernel()),
      scan(liftedShapes.bruteForceScan()), bucket(liftedShapes)
{}

void SubsetScanner::run(const int* shapes, int shapeCount, const int* points, int pointCount,
                        Collector& collector)
{
    PointColumns columns =
        makeColumns(coordinates, alignSize(pointCount, PADDING), table.dims, round);
    std::copy_n(points, pointCount, columns.index = indices.reserve(pointCount));
    const Cell cell = makeCell(table, columns, pointCount);
    bucket.assign(shapes, shapeCount);

    int binStart[2];
    Scan whole = scan;
    whole.cell = &cell;
    whole.shapes = bucket.columns;
    whole.endShape = shapeCount;
    whole.binStart = binStart;
    whole.sink = &collector;
    kernel.run(whole);
    collector.settleDoubts();
}

} // namespace cv::incidence
