// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_MATCH_HPP
#define OPENCV_INCIDENCE_REGISTRATION_MATCH_HPP

#include "consensus/loop.hpp"
#include "opencv2/incidence/registration.hpp"
#include "registration/surface.hpp"
#include "registration/verdict.hpp"

namespace cv::incidence::registration {

// What the caller asks for, in the working frame.
struct Task
{
    // Whether a pose of the smaller cloud agrees with what the caller knows.
    bool allows(const Motion& pose) const;

    // Whether the caller wants a leader with this verdict.
    bool wouldReturn(const Verdict& verdict) const;

    // The task for the clouds in the other order.
    Task reversed() const;

    // Bases are costly, so batches are small: enough to share among threads, and to stop soon
    // after.
    ConsensusOptions sampling(int defaultSamples, int firstBatch) const;

    RegistrationParams params;
    bool isUpright = false; // motions turn about z
    std::optional<Motion> guess;
    float slack = 0; // how far the guess may misplace the centre of the smaller cloud
};

// What a search for the pose ends with.
struct Alignment
{
    std::optional<ExactMotion> motion; // the leader, however weak
    Verdict verdict;
    int mode = REGISTRATION_PATTERN;
    float voxelSize = 0;
    double eps = 0; // suits the data under `motion`
    ConsensusReport report{0, STOP_TOO_FEW_DATA};
};

// By so much that a failure is put down to different units.
bool differInSize(const CloudPair& clouds);

// As surfaces or as patterns, whichever the task and the data call for.
Alignment matchClouds(const CloudPair& clouds, const Task& task);

Alignment matchSurfaces(const CloudPair& clouds, const SurfacePair& surfaces, const Task& task);

Alignment matchPatterns(const CloudPair& clouds, const Task& task);

// The match of the clouds in the other order.
inline Alignment reversed(Alignment match)
{
    if (match.motion)
        match.motion = match.motion->inverse();
    return match;
}

} // namespace cv::incidence::registration

#endif
