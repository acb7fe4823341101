// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_ROW_FILTERS_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_ROW_FILTERS_HPP

#include "opencv2/core.hpp"

// The work that is done for every pixel, a row at a time so that it stays in the cache. The results
// are the same on every instruction set.
namespace cv::incidence::fitting {

// The floats that filters may touch before and after a row.
constexpr int ROW_MARGIN = 64;

constexpr float YCRCB_OF_BGR[3][3] = {
    {0.114F, 0.587F, 0.299F}, {-0.081F, -0.419F, 0.5F}, {0.5F, -0.331F, -0.169F}};

// Grey bytes to one row, or BGR to rows of Y, Cr and Cb that are `stride` apart.
void convertRow(const uchar* bytes, int width, int channels, float gain, float* rows, int stride);

// The 3 x 3 binomial blur of the middle one of three rows.
void blurRow(const float* const* rows, int width, float* blurred);

// The means of 2 x 2 pixels.
void halveRows(const float* upper, const float* lower, int halfWidth, float* halved);

// Sobel's gradient, per pixel, of whichever plane is steepest there: rows of dx, dy and magnitude.
// The planes of `rows`, and the three results, are `stride` apart.
void differentiateRow(const float* const* rows, int width, int planes, int stride, float* gradient);

struct Crests
{
    int* columns;
    float *shifts, *strengths; // by column: the top of a parabola across, and as in EdgePoint
};

// Lists the inner columns where the middle one of three such results is a maximum along the axis
// that is nearer to the gradient, and stronger than the row `least`. Returns their number.
int findCrests(const float* const* gradients, int width, int stride, const float* least,
               bool needsSharpness, const Crests& crests);

} // namespace cv::incidence::fitting

#endif
