// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_BUCKET_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_BUCKET_HPP

// The dual side: shapes of nearby position, sorted by offset, so that those which may cross a cell
// are one range.

#include "search/grid/lifting.hpp"

namespace cv::incidence {

// The entries of the lifted table, sorted at once by bucket and by bins of their offsets.
class BucketOrder
{
public:
    BucketOrder() = default;
    // The order of the offsets only serves to skip cells, so one cell has no use for it.
    BucketOrder(const LiftedShapes& lifted, int depth, bool byOffset);

    int count() const { return static_cast<int>(labels.size()); }
    const int* members(int bucket) const { return entries.data() + binStarts(bucket)[0]; }
    int size(int bucket) const { return binStarts(bucket)[bins] - binStarts(bucket)[0]; }

    // The members whose offsets may be from `least` to `greatest`.
    Range between(int bucket, float least, float greatest) const;

private:
    const int* binStarts(int bucket) const
    {
        return &starts[static_cast<size_t>(labels[bucket]) * bins];
    }
    int binOf(float offset) const;

    Buffer<int> entries;
    std::vector<int> starts, labels; // of the bins, and of the buckets that are not empty
    int bins = 1;
    float firstOffset = 0, binsPerUnit = 0;
};

class Bucket
{
public:
    explicit Bucket(const LiftedShapes& liftedShapes) : lifted(liftedShapes) {}

    // Takes a stretch of the lifted table where it lies, for brute force.
    void assignRange(int first, int count);

    // Takes these entries of the table, in the order given; nearCell() then returns them all.
    void assign(const int* members, int count);

    // Takes one bucket of an order, which must outlive its use.
    void assignSorted(const BucketOrder& bucketOrder, int bucket);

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

    const LiftedShapes& lifted;
    Table gathered;
    Buffer<int> rows;

    float positionRadius = 0; // about the reference; for oriented searches
    Vec3f centre, halfSide;   // of the positions' box
    float leastOffset = 0, greatestOffset = 0;
    const BucketOrder* order = nullptr; // null unless sorted
    int placeInOrder = 0;
};

} // namespace cv::incidence

#endif
