// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/grid/cells.hpp"
#include "search/triangles/subset.hpp"

namespace cv::incidence {

bool SubsetScanner::run(const RowList& shapes, const RowList& points, const Frame& frame,
                        Collector& collector)
{
    if (!frame.servesFloats())
        return false;
    std::vector<int> beyondFloats;
    site.assign(query.points.rows, query.points.normals, points, frame, beyondFloats);
    lifted.assign({query, site, SEARCH_BRUTE_FORCE, 1, Goal::LIST}, shapes, beyondFloats);
    if (!beyondFloats.empty())
        return false;
    bucket.assignRange(0, lifted.table.size());

    const Cell cell = tileOf(site, 0, site.size());
    Scan scan = lifted.bruteForceScan();
    scan.cell = &cell;
    scan.shapes = bucket.columns;
    scan.endShape = bucket.size;
    scan.squaredNorms = squaredNorms.reserve(columnStride(cell.size));
    scan.sink = &collector;
    kernel.run(scan);
    collector.settleDoubts();
    return true;
}

} // namespace cv::incidence
