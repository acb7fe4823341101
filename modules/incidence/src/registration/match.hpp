// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_MATCH_HPP
#define OPENCV_INCIDENCE_REGISTRATION_MATCH_HPP

#include "consensus/loop.hpp"
#include "opencv2/incidence/registration.hpp"
#include "registration/surface.hpp"

namespace cv::incidence {

constexpr int MAX_PATTERN_POINTS = 100000;

// What a search for the pose ends with. Lengths here and in `params` are in the working frame.
struct Alignment
{
    std::optional<RigidMotion<double>> motion; // the best, if chance does not explain it
    bool ambiguous = false;
    double eps = 0; // suits the data under `motion`
    ConsensusReport report{0, STOP_TOO_FEW_DATA};
};

Alignment matchSurfaces(const CloudPair& clouds, const SurfacePair& surfaces,
                        const RegistrationParams& params);
Alignment matchPatterns(const CloudPair& clouds, const RegistrationParams& params);

// Bases are costly, so batches are small: enough to share among threads, and to stop soon after.
inline ConsensusOptions samplingOptions(const RegistrationParams& params, int defaultSamples,
                                        int firstBatch)
{
    ConsensusOptions options{params.seed, params.confidence,
                             params.maxSamples > 0 ? params.maxSamples : defaultSamples};
    options.firstBatch = firstBatch;
    options.largestBatch = 256;
    return options;
}

// The match of the clouds in the other order.
inline Alignment reversed(Alignment match)
{
    if (match.motion)
        match.motion = match.motion->inverse();
    return match;
}

// The poses that were refined, best first.
class PoseRanking
{
public:
    struct Pose
    {
        Motion motion;
        double evidence;
        double overlap; // the share of the source
    };

    // Two poses are one if they put the points less than `resolution` apart.
    PoseRanking(const std::vector<Point3f>& source, float resolution)
        : points(source), sameWithin(resolution)
    {}

    bool isSame(const Motion& a, const Motion& b) const
    {
        return separation(a, b, points) < sameWithin;
    }

    void add(const Pose& pose)
    {
        const auto better = [&](const Pose& other) { return other.evidence >= pose.evidence; };
        poses.insert(std::find_if_not(poses.begin(), poses.end(), better), pose);
    }

    const Pose* best() const { return poses.empty() ? nullptr : poses.data(); }

    // The evidence of the best pose that is not the best one over again.
    double rivalEvidence() const
    {
        for (const Pose& pose : poses)
            if (!isSame(pose.motion, poses[0].motion))
                return pose.evidence;
        return -DBL_MAX;
    }

private:
    const std::vector<Point3f>& points;
    float sameWithin;
    std::vector<Pose> poses;
};

} // namespace cv::incidence

#endif
