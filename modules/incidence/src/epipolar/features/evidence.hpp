// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_FEATURES_EVIDENCE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_FEATURES_EVIDENCE_HPP

#include "epipolar/dominant_plane.hpp"
#include "epipolar/features/guided.hpp"

namespace cv::incidence::epipolar {

// Gathers the incidences that look alike under one matrix after another. A single band's matches
// favour the matrix that made them, and vary by chance; on all together rivals compete fairly.
class Evidence
{
public:
    Evidence(const GuidedMatcher& features, const Model& kind, const Matches& tentativeMatches,
             const Wall& largestPlane)
        : matcher(features), model(kind), tentative(tentativeMatches), wall(largestPlane)
    {}

    // Adds the guided matches of some matrices, and returns all there are, the tentative ones too.
    Matches gather(const std::vector<Matx33d>& matrices);

    // The guided matches whose Sampson distance from M is about eps or less.
    std::vector<DMatch> finalMatches(const Matx33d& M) const;

private:
    // Each keypoint's best partner within `band` pixels of where M puts it.
    std::vector<DMatch> bestWithin(const Matx33d& M, double band) const;

    const GuidedMatcher& matcher;
    const Model& model;
    const Matches& tentative;
    const Wall& wall;
    std::vector<DMatch> gathered;
};

} // namespace cv::incidence::epipolar

#endif
