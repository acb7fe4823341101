// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SITES_POINT_SET_HPP
#define OPENCV_INCIDENCE_SEARCH_SITES_POINT_SET_HPP

#include "search/sites/site.hpp"

namespace cv::incidence {

// A structure that is built for an index is taken to serve this many queries.
constexpr double QUERIES_PER_INDEX = 3;

// Points ready for any number of searches, from any number of threads.
class PointSet
{
public:
    // Both arrays, as viewRows returns them, are shared, not copied. With normals, the set is for
    // oriented searches only, as it leaves out the points that have none.
    explicit PointSet(const Mat& points, const Mat& pointNormals = Mat(), bool manyQueries = false);

    const Mat rows, normals;
    const bool reused;                        // so that a grid need not repay itself in one search
    std::vector<std::unique_ptr<Site>> sites; // none is empty

private:
    void addSite(const RowList& candidates, const Frame& frame, std::vector<int>& left);

    std::vector<std::vector<int>> rowLists; // that the sites refer to
};

} // namespace cv::incidence

#endif
