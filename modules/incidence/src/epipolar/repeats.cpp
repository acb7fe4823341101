// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/sampling.hpp"
#include "epipolar/area.hpp"
#include "epipolar/chance.hpp"
#include "epipolar/matrices.hpp"
#include "epipolar/models/homography.hpp"
#include "epipolar/repeats.hpp"
#include "geometry/neighbor_index.hpp"

namespace cv::incidence::epipolar {
namespace {

// In eps: a wall has some relief. On real pairs 1 and 4 are nearly as good.
constexpr double WALL_THICKNESS = 2;
// A wall has this share of the weight, and twice the matches that fit any homography.
constexpr double WALL_SHARE = 0.15;
constexpr int WALL_MATCHES = 8;
// It is sought among this many matches, and its extent is known by as many.
constexpr int OUTLINE_MATCHES = 256;
// A match passes over the wall if a part of it is within this share of its shift from the middle of
// that shift. At a half the two would exchange their order, which no one surface does.
constexpr double SHADOW = 0.6;
// In the frame's units, about 2% of the view. Shorter shifts are relief.
constexpr double LEAST_SHIFT = 0.05;
// A fifth of an ordinary match. At 0.35 repeated windows begin to bend real poses.
constexpr double REPEAT_WEIGHT = 0.2;

// A period is sought from this many pairs, among this many matches. One pair in twenty gives it if
// the shifts are spread over a few of its multiples, of which there are fewer than MAX_PERIODS.
constexpr int PERIOD_SAMPLES = 128;
constexpr int PERIOD_MATCHES = 128;
constexpr double MAX_PERIODS = 8;
// If repeats made the epipole they are nearly all of its support. Real depths can bunch up too, but
// not so many of them.
constexpr double PERIODIC_SHARE = 2.0 / 3;

// A match off a backdrop: its second point is `image` plus a multiple of the epipole.
struct Shift
{
    Shift(const Matx33d& H, const Vec3d& epipole, const Match& match)
        : image(H * homogeneous(match.first))
    {
        const Vec3d second = homogeneous(match.second), line = second.cross(epipole);
        multiple = image.cross(second).dot(line) / line.dot(line);
        rate = std::sqrt(line[0] * line[0] + line[1] * line[1]) /
               std::abs(image[2] + multiple * epipole[2]);
    }

    // Under a period, which as a plane is seen in perspective is linear in the image.
    bool repeats(const Vec3d& period, double tolerance) const
    {
        const double step = period.dot(image), steps = multiple / step;
        return std::abs(steps) < MAX_PERIODS &&
               std::abs(multiple - cvRound(steps) * step) * rate <= tolerance;
    }
    double chanceToRepeat(const Vec3d& period, double tolerance) const
    {
        return std::min(1.0, 2 * tolerance / std::abs(period.dot(image) * rate));
    }

    Vec3d image;
    double multiple;
    double rate; // the distance in the second image for a unit of the multiple
};

// The period by which two matches are both shifted once. At the vanishing point it is zero.
Vec3d periodOf(const Shift& a, const Shift& b, const Vec3d& epipole)
{
    const Vec3d notB = b.image.cross(epipole), notA = epipole.cross(a.image);
    return (notB * a.multiple + notA * b.multiple) / a.image.dot(notB);
}

} // namespace

Wall::Wall(const Task& task)
{
    if (!task.model.withoutParallax())
        return;
    const Matches some = weighedByArea(thinned(task.matches, OUTLINE_MATCHES));
    plane = findBackdrop(std::make_shared<Homography>(task.model.frame), some, WALL_SHARE,
                         WALL_THICKNESS * task.eps, task.options.seed);
    if (plane)
        members = thinned(plane->on(thinned(task.matches, RANKING_MATCHES)), OUTLINE_MATCHES);
}

void Wall::discountRepeats(Matches& matches) const
{
    if (static_cast<int>(members.size()) < WALL_MATCHES)
        return;
    const geometry::NeighborIndex<double, 2> index(pointsOf(members, &Match::second));
    for (Match& match : matches)
    {
        const Vec2d expected = plane->transfer(match.first);
        const double shift = norm(match.second - expected);
        match.overWall = shift > std::max(LEAST_SHIFT, 2 * plane->tolerance) &&
                         index.nearest((expected + match.second) / 2, SHADOW * shift).place >= 0;
        match.weight = match.overWall ? REPEAT_WEIGHT : match.weight;
    }
}

void pardonInliers(Task& task, const Matx33d& M)
{
    const std::vector<double> squares = task.model.measure(M, task.matches);
    for (size_t i = 0; i < squares.size(); i++)
        if (task.matches[i].overWall && squares[i] <= task.eps * task.eps)
            task.matches[i].weight = 1;
}

Matches withoutRepeats(const Task& task, const Matx33d& M, const Backdrop& backdrop, Matches off)
{
    const Vec3d epipole = secondEpipole(M);
    std::vector<Shift> shifts, suspects;
    for (const Match& match : thinned(task.model.inliersOf(M, off, task.eps), PERIOD_MATCHES))
    {
        shifts.emplace_back(backdrop.H, epipole, match);
        if (match.overWall)
            suspects.push_back(shifts.back());
    }
    if (suspects.empty() || shifts.size() < 2)
        return off;

    RNG rng;
    Vec3d best;
    double highest = 0;
    const auto trials = static_cast<double>(shifts.size());
    for (int sample = 0; sample < PERIOD_SAMPLES; sample++)
    {
        const Shift& suspect = suspects[drawIndex(rng, static_cast<int>(suspects.size()))];
        const Shift& other = shifts[drawIndex(rng, static_cast<int>(shifts.size()))];
        const Vec3d period = periodOf(suspect, other, epipole);
        double hits = 0, expected = 0;
        for (const Shift& shift : shifts)
        {
            hits += shift.repeats(period, backdrop.tolerance);
            expected += shift.chanceToRepeat(period, backdrop.tolerance);
        }
        if (const double level = significanceOf(hits, trials, 2, expected / trials);
            level > highest && hits >= PERIODIC_SHARE * trials)
        {
            best = period;
            highest = level;
        }
    }
    if (highest == 0)
        return off;
    // A period from two matches is less exact than the backdrop.
    return matchesWhere(off, [&](const Match& match) {
        return !Shift(backdrop.H, epipole, match).repeats(best, 2 * backdrop.tolerance);
    });
}

} // namespace cv::incidence::epipolar
