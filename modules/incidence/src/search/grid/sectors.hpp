// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_SECTORS_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_SECTORS_HPP

// Sections 4.1, 6 and 8: congruent circles and spheres are cut into canonical arcs and caps, by the
// direction from their centre. Pieces of one direction are translates of each other, so those that
// meet a cell share one order of its points: they are a bucket, for that cell only.

#include "search/grid/bucket.hpp"

namespace cv::incidence {

// Throws unless the shapes are circles or spheres of one radius.
void requireCongruent(const Shapes& shapes);

// The shapes of `bucket` that come near `cell`, as rows of the lifted table, grouped by the sector
// that faces the cell. Sectors are the squares of a grid of `perSide` on each face of a cube.
Groups groupBySector(const Bucket& bucket, int dims, const Cell& cell, float margin, int perSide);

} // namespace cv::incidence

#endif
