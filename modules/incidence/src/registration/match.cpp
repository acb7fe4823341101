// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/match.hpp"

#include "registration/icp.hpp"
#include "runtime/progress.hpp"

namespace cv::incidence::registration {
namespace {

// Surfaces that fix no pose may be the same points twice. A few bases find that, but each costs a
// search of the whole cloud. Scanners repeat their pattern on walls, so nearly all must match.
constexpr int MAX_COPY_POINTS = 5000, COPY_SAMPLES = 2;
constexpr double COPY_OVERLAP = 0.9;

constexpr int PLANE_POINTS = 500; // more points in one plane are taken for samples of it
// Metres and millimetres, allowing for a part that is a few times smaller than the whole.
constexpr double OTHER_UNIT = 200;
constexpr float FAR_DENSER = 30;

// By so much that a failure is put down to different units.
bool differInSize(const CloudPair& clouds)
{
    const auto [least, most] = std::minmax(clouds[0].radius, clouds[1].radius);
    return least > 0 && most > OTHER_UNIT * least;
}

Alignment asPatterns(const CloudPair& clouds, const Task& task)
{
    return clouds[0].size() <= clouds[1].size()
               ? matchPatterns(clouds, task)
               : matchPatterns(clouds.swapped(), task.reversed()).reversed();
}

Alignment asSurfaces(const CloudPair& clouds, const SurfacePair& surfaces, const Task& task)
{
    Alignment match =
        smallerOf(surfaces) == 0
            ? matchSurfaces(clouds, surfaces, task)
            : matchSurfaces(clouds.swapped(), surfaces.swapped(), task.reversed()).reversed();
    if (match.fit)
        match.fit->distance =
            std::max(match.fit->distance, SPACINGS_TO_NEIGHBOR * clouds[1].pointSpacing);
    return match;
}

Alignment matchInSuitableMode(const CloudPair& clouds, const Task& task)
{
    const int mode = task.params.mode, fewer = std::min(clouds[0].size(), clouds[1].size());
    if (fewer > 2 && differInSize(clouds))
    {
        // A small part of a large cloud has its spacing. One that is far denser cannot match.
        const int part = clouds[1].radius < clouds[0].radius;
        if (clouds[part].pointSpacing * FAR_DENSER < clouds[1 - part].pointSpacing)
            return {{}, {-HUGE_VAL, REGISTRATION_OTHER_UNIT}};
    }
    if (mode == REGISTRATION_PATTERN)
        return asPatterns(clouds, task);

    Alignment match;
    match.mode = REGISTRATION_SURFACE;
    const bool isFlat = clouds[0].isFlat;
    const std::optional<SurfacePair> surfaces =
        sampleSurfaces(clouds, static_cast<float>(task.params.voxelSize), task.guess.has_value());
    if (surfaces)
        match = asSurfaces(clouds, *surfaces, task);
    if (mode == REGISTRATION_SURFACE || match.verdict.refusal == REGISTRATION_ACCEPTED ||
        cancelRequested())
        return match;

    if (!surfaces)
    {
        Alignment pattern = asPatterns(clouds, task);
        const bool arePlanes = isFlat && clouds[0].dims() == 3 && fewer >= PLANE_POINTS;
        if (arePlanes && pattern.verdict.refusal == REGISTRATION_NO_OVERLAP)
            pattern.verdict.refusal = REGISTRATION_SLIDING;
        return pattern;
    }
    if (std::max(clouds[0].size(), clouds[1].size()) > MAX_COPY_POINTS)
        return match;
    Task brief = task;
    brief.params.maxSamples = COPY_SAMPLES;
    const Alignment copy = asPatterns(clouds, brief);
    return copy.verdict.refusal == REGISTRATION_ACCEPTED && copy.verdict.overlap >= COPY_OVERLAP
               ? copy
               : match;
}

} // namespace

Alignment matchClouds(const CloudPair& clouds, const Task& task)
{
    Alignment match = matchInSuitableMode(clouds, task);
    if (match.verdict.refusal != REGISTRATION_ACCEPTED && differInSize(clouds))
    {
        match.verdict.refusal = REGISTRATION_OTHER_UNIT;
        match.verdict.otherScale = 0;
    }
    return match;
}

} // namespace cv::incidence::registration
