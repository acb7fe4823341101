// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_OUTPUT_BLOCKS_HPP
#define OPENCV_INCIDENCE_SEARCH_OUTPUT_BLOCKS_HPP

// Incidences as a union of complete bipartite graphs.

#include "search/engine.hpp"

namespace cv::incidence {

// The outputs of findIncidenceBlocks.
struct Blocks
{
    Mat_<int> ranges, points, shapes;
};

// The search's goal must be Goal::BLOCKS.
Blocks listBlocks(const Search& search, int maxResults);

} // namespace cv::incidence

#endif
