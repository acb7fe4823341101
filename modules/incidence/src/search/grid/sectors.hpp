// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_SECTORS_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_SECTORS_HPP

// Sections 4.1, 6 and 8: congruent circles and spheres are cut into canonical arcs and caps, by the
// direction from their centre. Pieces of one direction are translates of each other, so those that
// meet a cell share one order of its points: they are a bucket, for that cell only.

#include "search/grid/bucket.hpp"
#include "search/grid/partition.hpp"

namespace cv::incidence {

// Throws unless the shapes are circles or spheres of one radius.
void requireCongruent(const Shapes& shapes);

// Those of a bucket's `members` that come near `cell`, grouped by the sector
// that faces the cell. Sectors are the squares of a grid of `perSide` on each face of a cube.
Partition partitionBySector(const Bucket& bucket, const int* members, const LiftedShapes& lifted,
                            const Cell& cell, int perSide);

} // namespace cv::incidence

#endif
