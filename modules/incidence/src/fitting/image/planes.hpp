// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_PLANES_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_PLANES_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence::fitting {

// An image as the edge tracer reads it: luminance, or luminance and two colour differences, in
// units where the image's range is 255.
struct Planes
{
    // Checks any image that the API takes. Without `colour` only its luminance is kept.
    static Planes of(const Mat& image, bool colour);

    // With a Gaussian blur of `sigma` pixels.
    Planes blurred(double sigma) const;

    Size size() const { return bytes.empty() ? floats[0].size() : bytes.size(); }
    int count() const { return bytes.empty() ? static_cast<int>(floats.size()) : bytes.channels(); }

    // Writes one row of each plane, `stride` floats apart.
    void readRow(int y, float* rows, int stride) const;

    // Either a grey or BGR image of 8 bits, which is converted as it is read, or the planes.
    Mat bytes;
    float gain = 1; // of the bytes
    std::vector<Mat_<float>> floats;
};

} // namespace cv::incidence::fitting

#endif
