// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_CALIPER_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_CALIPER_HPP

#include "fitting/image/findings.hpp"

#include <optional>

namespace cv::incidence::fitting {

// An edge that shows in the sums of the grey values along a curve, if in no one place.
struct Sighting
{
    Target target;
    double score; // as in FitResult
};

// The clearest step or stroke of a polarity, or of either if that is 0, within `reach` pixels of
// the planes of a span of a curve. `tests` counts the other places where it might have been sought.
// Nothing unless it is significant at `params.falseAlarms`.
std::optional<Sighting> seekEdge(const Planes& planes, const Curve& curve, Span span, int reach,
                                 double tests, const FitParams& params);

// Gauges a sighting, and offers it with a point for each pixel of the planes along it.
bool offerSighting(const Planes& planes, const Sighting& sighting, Findings& findings);

} // namespace cv::incidence::fitting

#endif
