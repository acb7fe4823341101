// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/sites/point_set.hpp"

namespace cv::incidence {

PointSet::PointSet(const Mat& points, const Mat& pointNormals, bool manyQueries)
    : rows(points), normals(pointNormals), reused(manyQueries)
{
    // Each site costs a pass over the shapes. Past this many, the rest share frames and doubts.
    constexpr size_t MOST_TIGHT_SITES = 16;
    for (RowList rest{nullptr, rows.rows}; rest.count > 0;)
    {
        auto site = std::make_unique<Site>();
        std::vector<int> left;
        site->assign(rows, normals, rest, fitFrame(rows, rest, sites.size() >= MOST_TIGHT_SITES),
                     left);
        CV_Assert(static_cast<int>(left.size()) < rest.count); // a frame reaches its own core
        if (site->size() > 0)
            sites.push_back(std::move(site));
        rest = {left.data(), static_cast<int>(left.size())};
        if (rest.count > 0)
            leftovers.push_back(std::move(left));
    }
}

} // namespace cv::incidence
