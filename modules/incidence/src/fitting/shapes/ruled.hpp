// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SHAPES_RULED_HPP
#define OPENCV_INCIDENCE_FITTING_SHAPES_RULED_HPP

#include "fitting/shape_kind.hpp"

namespace cv::incidence::fitting {

// A straight line turned about an axis: a cylinder or a cone. Unlike an apex, these numbers stay
// small and independent as a cone narrows.
struct Ruled
{
    Vec3d axis;    // of unit length
    Vec3d anchor;  // on the axis
    double radius; // at the anchor
    double slant;  // the angle by which it widens along the axis
};

// A start for fitRuled, from the points alone.
Ruled guessRuled(const Cloud& points, bool holdSlant);

// The one near `start` with the least sum of squared distances, anchored amid the points.
Ruled fitRuled(Ruled start, const Cloud& points, bool holdSlant);

} // namespace cv::incidence::fitting

#endif
