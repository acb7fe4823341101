// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_GAUGE_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_GAUGE_HPP

#include "fitting/image/profiles.hpp"
#include "fitting/result.hpp"

namespace cv::incidence::fitting {

// What the grey values say of a curve.
struct Reading
{
    // The edge's place in one sector.
    struct Mark
    {
        Span span;
        double offset; // from the curve, in the image's pixels
    };

    // Sets the row, its errors, the contrast and the polarity.
    void describe(Model& model) const;

    Curve curve;
    Matx<double, 5, 5> covariance; // of its motions; 0 if the sectors are too few
    Contrast contrast;
    double blur = 0;         // the variance of the blur, in the image's pixels
    std::vector<Mark> marks; // of the sectors that agree with it
};

// How far inside a rim its slope peaks, under a blur that is measured to have this variance.
double shrinkage(double variance, double curvature);

// Moves a curve that is within about a pixel of the planes onto the edge that they show, free of
// the shrinking by blur. A mean radius beyond the limits of `params` is held at them.
Reading gauge(const Planes& planes, Target target, const FitParams& params);

} // namespace cv::incidence::fitting

#endif
