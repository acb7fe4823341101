// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_PLANES_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_PLANES_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence::fitting {

// What holds for the whole of an image, in the units of its planes.
struct Grain
{
    double quantum = 0; // the step that its values are rounded to
    double noise = 0;   // the standard deviation of the part that differs from pixel to pixel
    double spread = 0;  // from the first to the last percentile of its values
};

// An image as it is traced and measured: luminance, or luminance and two colour differences, in
// units where the image's range is 255. Missing pixels are filled in smoothly, so that filters can
// run over them.
struct Planes
{
    // Checks any image and mask that the API takes.
    static void check(const Mat& image, const Mat& mask);

    // Without `colour` only the luminance is kept.
    static Planes of(const Mat& image, const Mat& mask, bool colour);

    // With a Gaussian blur of `sigma` pixels.
    Planes blurred(double sigma) const;

    // The next level of a pyramid, with its floats still to be written.
    Planes halfSized() const;

    Size size() const { return bytes.data ? bytes.size() : floats[0].size(); }
    int count() const { return bytes.data ? bytes.channels() : static_cast<int>(floats.size()); }

    // Whether the gradient at a pixel rests on data. The row along a straight border does not.
    bool has(const Point& pixel) const { return !presence.data || presence(pixel) > 255 * 3 / 4; }

    Point2d toImage(const Point2d& place) const { return place * scale + origin; }
    Point2d fromImage(const Point2d& place) const { return (place - origin) / scale; }

    // Writes one row of each plane, `stride` floats apart.
    void readRow(int y, float* rows, int stride) const;

    // Adds `count` interpolated values of a plane to `sums`, from `first` on in steps of `step`.
    // Beyond the frame its outermost pixels go on.
    void addSamples(int plane, Point2f first, Point2f step, int count, float* sums) const;

    // Either a grey or BGR image of 8 bits, which is converted as it is read, or the planes.
    Mat bytes;
    std::vector<Mat_<float>> floats;
    Mat_<uchar> presence; // the share of data around each pixel, of 255; empty if none is missing
    double gain = 1;      // these units in one of the image's
    double scale = 1;     // the image's pixels in one of these
    Point2d origin;       // the centre of the first of these, in the image
    Grain grain;
};

} // namespace cv::incidence::fitting

#endif
