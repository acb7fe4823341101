// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SWEEP_SUMS_HPP
#define OPENCV_INCIDENCE_SEARCH_SWEEP_SUMS_HPP

// The sweep's vector kernels. A table has a row for each part of a shape, or later for each tilt,
// and a bin in each row for each depth. All arithmetic is lane by lane and unfused, so every
// instruction set gives the same bits.

namespace cv::incidence::sweep {

constexpr int BLOCK = 16; // floats in the widest vector

// The strip at bin k is bins k - 1 and k. Each of its sides is this many bins.
constexpr int SIDE_BINS = 4;
constexpr int REACH = SIDE_BINS + 1;

// Rows of `bins` floats, `stride` apart. Both are multiples of BLOCK, and shifted reads fall into
// the gap between rows, of which there is one before the first row too.
struct TableLayout
{
    int bins, stride;
};

// Where points fall in a table.
struct Binning
{
    const float *u, *v, *z; // a line has no v, and a circle no z
    const float* weight;
    // Flat: the bin is gain (z - a u - b v) + offset, and the row is given by u uScale and v
    // vScale, which run over `parts` about 0. Round: it is gain |(u - a, v - b)| + offset, and the
    // row is one of `parts` sectors.
    float a, b, gain, offset, uScale, vScale;
    int parts;
    float lowest, highest; // bins outside are dropped
    int stride;
};

// Adds the weights of points [begin, end), or their squares, to `table`.
void binPoints(const Binning& binning, int begin, int end, bool squared, float* table);

// Lists those of them that would be added, and returns their number.
int listPoints(const Binning& binning, int begin, int end, int* indices);

// The dyadic Radon transform along one or two axes of `parts` rows each: row s becomes the sum over
// all rows, each shifted in proportion to its place and to s - (parts - 1) / 2. Returns whichever
// of the two tables holds the result.
float* sumSlopes(float* table, float* spare, const TableLayout& layout, int parts, int axes);

// How it shifts the two halves of `parts` rows for a slope. The odd bin goes to either half in
// turn, which keeps a bin near the depth at the middle. Static: each instruction set has a copy.
struct HalfShifts
{
    int first, second;
};
static inline HalfShifts halfShifts(int parts, int slope)
{
    const int step = (slope + 1) / 2 - parts / 4;
    const int first = -((step + parts + ((parts & 0x5555) != 0)) / 2 - parts / 2);
    return {first, first + step};
}

// Row i of `sums` becomes the sum of `terms` stretches of `table`, which begin at
// starts[i * terms + j].
void sumShifted(const float* table, const int* starts, int terms, int rows,
                const TableLayout& layout, float* sums);

// For each bin, the factors that scale its two sides to the area of its strip, and 1 or 0 for
// whether it is wanted.
struct BinFactors
{
    const float *below, *above, *wanted;
};

// Writes each strip's strength: the signed square of its excess over the fuller side, in standard
// deviations. Writes each row's greatest to `peaks`.
void rateStrips(const float* sums, const float* squares, int rows, const TableLayout& layout,
                const BinFactors& factors, float* strengths, float* peaks);

} // namespace cv::incidence::sweep

#endif
