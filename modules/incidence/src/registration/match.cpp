// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/match.hpp"

#include "consensus/progress.hpp"

namespace cv::incidence::registration {
namespace {

// Cosines: of 10 degrees, about three times the tilt that bases allow for, and of 40 degrees, which
// is less than half of a box's symmetry.
constexpr float UPRIGHT = 0.985f, NEAR_GUESS = 0.766f;

// Surfaces that fix no pose may be the same points twice. A few bases find that, but each costs a
// search of the whole cloud. Scanners repeat their pattern on walls, so nearly all must match.
constexpr int MAX_COPY_POINTS = 5000, COPY_SAMPLES = 2;
constexpr double COPY_OVERLAP = 0.9;

constexpr int PLANE_POINTS = 500; // more points in one plane are taken for samples of it
// Metres and millimetres, allowing for a part that is a few times smaller than the whole.
constexpr double OTHER_UNIT = 200;
constexpr float FAR_DENSER = 30;

} // namespace

bool Task::allows(const Motion& pose) const
{
    if (isUpright && pose.rotation(2, 2) < UPRIGHT)
        return false;
    return !guess || (pose.rotation.dot(guess->rotation) > 1 + 2 * NEAR_GUESS &&
                      squaredLength(pose.shift - guess->shift) < square(slack));
}

bool Task::wouldReturn(const Verdict& verdict) const
{
    return verdict.refusal == REGISTRATION_ACCEPTED || params.bestEffort ||
           (params.allowAmbiguous && verdict.isAmbiguous());
}

Task Task::reversed() const
{
    Task task = *this;
    if (guess)
        task.guess = guess->inverse();
    return task;
}

ConsensusOptions Task::sampling(int defaultSamples, int firstBatch) const
{
    ConsensusOptions options;
    options.seed = params.seed;
    options.confidence = params.confidence;
    options.maxSamples = params.maxSamples > 0 ? params.maxSamples : defaultSamples;
    options.firstBatch = firstBatch;
    options.largestBatch = 8 * firstBatch;
    return options;
}

bool differInSize(const CloudPair& clouds)
{
    const auto [least, most] = std::minmax(clouds[0].radius, clouds[1].radius);
    return least > 0 && most > OTHER_UNIT * least;
}

Alignment matchClouds(const CloudPair& clouds, const Task& task)
{
    const int mode = task.params.mode, fewer = std::min(clouds[0].size(), clouds[1].size());
    if (fewer > 2 && differInSize(clouds))
    {
        // A small part of a large cloud has its spacing. One that is far denser cannot match.
        const int part = clouds[1].radius < clouds[0].radius;
        if (pointSpacing(clouds[part]) * FAR_DENSER < pointSpacing(clouds[1 - part]))
            return {{}, {-HUGE_VAL, REGISTRATION_OTHER_UNIT}};
    }
    if (mode == REGISTRATION_PATTERN)
        return matchPatterns(clouds, task);

    Alignment match;
    match.mode = REGISTRATION_SURFACE;
    const bool isFlat = clouds[0].isFlat;
    const std::optional<SurfacePair> surfaces =
        sampleSurfaces(clouds, isFlat ? 2 : 3, static_cast<float>(task.params.voxelSize));
    if (surfaces)
        match = matchSurfaces(clouds, *surfaces, task);
    if (mode == REGISTRATION_SURFACE || match.verdict.refusal == REGISTRATION_ACCEPTED ||
        cancelRequested())
        return match;

    if (!surfaces)
    {
        Alignment pattern = matchPatterns(clouds, task);
        const bool arePlanes = isFlat && clouds[0].dims() == 3 && fewer >= PLANE_POINTS;
        if (arePlanes && pattern.verdict.refusal == REGISTRATION_NO_OVERLAP)
            pattern.verdict.refusal = REGISTRATION_SLIDING;
        return pattern;
    }
    if (std::max(clouds[0].size(), clouds[1].size()) > MAX_COPY_POINTS)
        return match;
    Task brief = task;
    brief.params.maxSamples = COPY_SAMPLES;
    const Alignment copy = matchPatterns(clouds, brief);
    return copy.verdict.refusal == REGISTRATION_ACCEPTED && copy.verdict.overlap >= COPY_OVERLAP
               ? copy
               : match;
}

} // namespace cv::incidence::registration
