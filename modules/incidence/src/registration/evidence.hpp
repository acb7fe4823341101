// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_EVIDENCE_HPP
#define OPENCV_INCIDENCE_REGISTRATION_EVIDENCE_HPP

#include "registration/icp.hpp"
#include "registration/verdict.hpp"

namespace cv::incidence::registration {

// In these functions the source is the smaller surface.

// A cheap score on the first `count` points of the source, to pick the poses worth weighing.
double quickScore(const Surface& source, const Surface& target, const Motion& motion, int count);

// How the two surfaces meet under a motion, and how likely that makes it.
Candidate weigh(const Surface& source, const Surface& target, const Motion& motion);

// The independent ways in which the shared part of the surfaces can move, the easiest first.
std::vector<Slide> slidesOf(const Surface& source, const Surface& target, const Motion& motion);

// Slide::resistance without the part that is due to noise. The errors of the two surfaces' normals
// are independent, so they cancel out of it.
double trueResistance(const Surface& source, const Surface& target, const Motion& motion,
                      const Slide& slide);

struct Comparison
{
    double vote;  // the log odds of the first pose against the second, from where they disagree
    double alike; // from 0 to 1: how far they rest on the same points
};

Comparison compare(const Candidate& first, const Candidate& second);

// The log of the odds of one pose against another.
double leadOnSurfaces(const Candidate& first, const Candidate& second);

} // namespace cv::incidence::registration

#endif
