// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_JUDGE_EXTENT_HPP
#define OPENCV_INCIDENCE_FITTING_JUDGE_EXTENT_HPP

#include "fitting/judge/halving.hpp"

namespace cv::incidence::fitting {

// No cell of an extent is narrower than this many times the noise. That tells shapes from clumps: a
// round clump pays 1.2 nats a point for each direction in which it poses as a shape. Of the limits
// that were tried on random scenes, it ranked the truth first most often.
constexpr double LEAST_CELL = 14;

// Where on a shape its points lie, coded by halving their box in the shape's unrolled coordinates.
class Extent
{
public:
    struct Entry
    {
        Vec2f place;
        int weight; // one without weight has no say, but is sorted into its cell
        int index;
    };

    // A range of the entries, in which they are strewn evenly.
    struct Cell
    {
        int begin, end;
        int64 weight;
        double size; // a length or an area
    };

    // Sorts `entries` by cell, and drops those outside the box. Returns the cost, which is 0 if
    // none has weight.
    double describe(int span, double noise);

    std::vector<Entry> entries;
    std::vector<Cell> cells;

private:
    struct Box;
    struct Bins;

    void turnToFit();
    double halve(const Cell& cell, const Box& box);
    double join(const Bins& bins, int first, int count, const Box& box);

    const HalvingCode& code = HalvingCode::instance();
    std::vector<Entry> spare;
    std::vector<uchar> keys;
    float leastSide = 0;
    int64 leastWeight = 0;
};

} // namespace cv::incidence::fitting

#endif
