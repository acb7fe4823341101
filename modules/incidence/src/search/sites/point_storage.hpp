// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SITES_POINT_STORAGE_HPP
#define OPENCV_INCIDENCE_SEARCH_SITES_POINT_STORAGE_HPP

#include "search/sites/table.hpp"

namespace cv::incidence {

// Names the columns of a table of points, from entry `first` on. They get no index.
PointColumns pointColumnsOf(const Table& table, size_t first = 0);

// Room for points in an order of their own, with their index.
class PointStorage
{
public:
    const PointColumns& reserve(int count, int dims, bool withNormals)
    {
        table.reset({nullptr, count}, dims, withNormals ? 2 * dims : dims);
        index.reserve(columnStride(count));
        return columns = from(0);
    }

    PointColumns from(int first) const
    {
        PointColumns points = pointColumnsOf(table, first);
        points.index = index.data() + first;
        return points;
    }

    PointColumns columns{};

private:
    Table table;
    Buffer<int> index;
};

} // namespace cv::incidence

#endif
