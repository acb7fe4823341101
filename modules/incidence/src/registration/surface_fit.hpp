// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_SURFACE_FIT_HPP
#define OPENCV_INCIDENCE_REGISTRATION_SURFACE_FIT_HPP

#include "registration/surface.hpp"

namespace cv::incidence {

// How two surfaces meet under a motion. Areas are in voxels.
struct SurfaceFit
{
    double shared = 0;    // the area where they coincide
    double tight = 0;     // the part of it where the gap is tiny
    double planes = 0;    // how many different planes coincide: a whole wall counts as 1
    double conflict = 0;  // the area where they run side by side, but apart
    double intruders = 0; // the area that lies where the other scan saw nothing
    double grip = 0;      // PlaneEquations::grip of the shared area

    // Whether the surfaces are free to slide on each other.
    bool canSlide() const { return grip < 0.001 * shared; }

    // Roughly the log of the odds that the motion is the true one.
    double evidence() const;
};

// From the source's side only, and without `intruders` and `grip`: enough to rank poses.
SurfaceFit measureContact(const Surface& source, const Surface& target, const Motion& motion);

SurfaceFit measureFit(const Surface& source, const Surface& target, const Motion& motion);

} // namespace cv::incidence

#endif
