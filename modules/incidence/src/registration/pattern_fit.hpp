// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_PATTERN_FIT_HPP
#define OPENCV_INCIDENCE_REGISTRATION_PATTERN_FIT_HPP

#include "registration/cloud.hpp"

namespace cv::incidence::registration {

struct PatternFit
{
    ExactMotion motion;
    double evidence = -DBL_MAX; // -ln of how many motions chance would fit as well
    double overlap = 0;         // the share of the source that matches
    float eps = 0;              // the largest distance of a match
};

// Refines motions between sets of landmarks. It needs no tolerance: the matches are the closest
// pairs, and as many of them as are least likely to be that close by chance.
class PatternFitter
{
public:
    // Points further apart than `maxDistance` never match.
    PatternFitter(const Cloud& sourceCloud, const Cloud& targetCloud, float maxDistance);

    // From a motion that is right only near `anchor`, on a sample of the source.
    PatternFit grow(const Motion& motion, const Vec3f& anchor) const;

    // On all of the source.
    PatternFit finish(const Motion& motion) const;

private:
    PatternFit refit(const ExactMotion& motion, const std::vector<int>& points) const;

    const Cloud &source, &target;
    float reach;
    int spanned = 0;              // the dimensions that the target fills around a typical point
    std::vector<float> densities; // a ball of radius r at each target point holds this * r^spanned
};

} // namespace cv::incidence::registration

#endif
