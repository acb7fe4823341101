// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_PATTERN_FIT_HPP
#define OPENCV_INCIDENCE_REGISTRATION_PATTERN_FIT_HPP

#include "registration/lookup_grid.hpp"
#include "registration/pose_equations.hpp"

namespace cv::incidence::registration {

constexpr float MATCH_REACH = 0.7f; // points further apart, in spacings of the target, never match

// A cloud as the target of a pattern.
struct Landmarks
{
    explicit Landmarks(const Cloud& cloud);

    Points points; // by place
    float spacing;
    std::optional<LookupGrid> lookup;
    int spanned;                  // the dimensions that it fills around a typical point
    std::vector<float> densities; // a ball of radius r at each point holds this * r^spanned
};

struct PatternFit
{
    ExactMotion motion;
    double evidence = -DBL_MAX;      // -ln of how many motions chance would fit as well
    double overlap = 0;              // the share of the source that matches
    float eps = 0;                   // the largest distance of a match
    std::vector<Vec2i> matches = {}; // places in the source and in the target
};

// Refines motions between sets of landmarks. It needs no tolerance: the matches are the closest
// pairs, and as many of them as are least likely to be that close by chance.
class PatternFitter
{
public:
    PatternFitter(const Cloud& sourceCloud, const Cloud& targetCloud,
                  const Landmarks& targetLandmarks, const ScaleRange& allowed)
        : source(sourceCloud), target(targetCloud), landmarks(targetLandmarks), scales(allowed),
          reach(MATCH_REACH * landmarks.spacing)
    {}

    // From a motion that is right only near `anchor`, on a sample of the source.
    PatternFit grow(const Motion& motion, const Vec3f& anchor) const;

    // On all of the source.
    Fit finish(const Motion& motion) const;

private:
    PatternFit refit(const ExactMotion& motion, const std::vector<int>& points) const;

    const Cloud &source, &target;
    const Landmarks& landmarks;
    ScaleRange scales;
    float reach;
};

} // namespace cv::incidence::registration

#endif
