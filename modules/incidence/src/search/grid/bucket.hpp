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

    // Takes a stretch of the lifted table where it lies, for brute force.
    void assignRange(int first, int count);

    // Takes these entries of the table, in the order given; nearCell() then returns them all.
    void assign(const int* members, int count);

    // The same, sorted by offset.
    void assignSorted(const int* members, int count);

    // The shapes that may have an incidence in the cell.
    Range nearCell(const Cell& cell) const;

    // In the cell, the direction of a shape's normal is that of the reference's, plus a vector no
    // longer than this. The reference's is its position if flat, and p - position if round.
    float normalPlay(const Cell& cell) const;

    // Whether no normal in the cell can agree with any shape's.
    bool facesAway(const Cell& cell) const;

    int size = 0;
    ShapeColumns columns{};
    Vec3f reference; // a typical position

private:
    void findReference();
    int binOf(float offset) const;

    const LiftedShapes& lifted;
    Table gathered;
    Buffer<float> offsets;
    Buffer<int> rows, order;

    float positionRadius = 0; // about the reference; for oriented searches
    Vec3f centre, halfSide;   // of the positions' box
    float leastOffset = 0, greatestOffset = 0;
    float firstOffset = 0, binsPerUnit = 0, lastBin = 0;
    std::vector<int> binStart; // empty unless sorted
};

} // namespace cv::incidence

#endif
