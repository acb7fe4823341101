// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_MATCH_HPP
#define OPENCV_INCIDENCE_REGISTRATION_MATCH_HPP

#include "registration/search.hpp"
#include "registration/surface.hpp"

namespace cv::incidence::registration {

// What the caller asks for, in the caller's frames.
struct Request
{
    RegistrationParams params;
    std::optional<ExactMotion> guess = {};
    bool mayHaveCopies = false;
};

// An alignment, and the working frames that it is in.
struct Match
{
    // From the caller's source to the caller's target.
    ExactMotion motion() const { return toCallersFrame(clouds, alignment.fit->motion); }

    CloudPair clouds;
    Alignment alignment;
};

// The best pose at any scale that the request allows.
Match matchInputs(const Input& source, const Input& target, const Request& request);

// At about one scale: as surfaces or as patterns, whichever the task and the data call for.
Alignment matchClouds(const CloudPair& clouds, const Task& task);

// In these two the source is the smaller.
Alignment matchSurfaces(const CloudPair& clouds, const SurfacePair& surfaces, const Task& task);
Alignment matchPatterns(const CloudPair& clouds, const Task& task);

} // namespace cv::incidence::registration

#endif
