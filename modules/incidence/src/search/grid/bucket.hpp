// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_BUCKET_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_BUCKET_HPP

// The dual side: shapes of nearby position, sorted by offset, so that those which may cross a cell
// are one range.

#include "search/grid/lifting.hpp"

namespace cv::incidence {

class Bucket
{
public:
    explicit Bucket(const LiftedShapes& liftedShapes) : lifted(liftedShapes) {}

    // Takes these rows of the lifted table, in the order given; nearCell() then returns them all.
    // `members` must outlive their use.
    void assign(const int* members, int count);

    // The same, sorted by offset.
    void assignSorted(const int* members, int count);

    // The shapes that may have an incidence in the cell.
    Range nearCell(const Cell& cell) const;

    // A typical position.
    Vec3f reference() const;

    int size = 0;
    ShapeColumns columns{};

private:
    int binOf(float offset) const;

    const LiftedShapes& lifted;
    Buffer<float> values, offsets;
    Buffer<int> indices;

    Vec3f centre, halfSide; // of the positions' box
    float leastOffset = 0, greatestOffset = 0;
    float firstOffset = 0, binsPerUnit = 0, lastBin = 0;
    std::vector<int> binStart; // empty unless sorted
};

} // namespace cv::incidence

#endif
