// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/chance.hpp"
#include "epipolar/refine.hpp"
#include "epipolar/repeats.hpp"
#include "epipolar/verdict.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::epipolar {
namespace {

using geometry::square;

// In the frame's units. A band this wide holds a third of the view.
constexpr double LARGEST_EPS = 0.25;
// A parallax of length p and random direction is within eps of a line with a chance of
// 2 / pi * asin(eps / p), which is below this times eps / p beyond a backdrop's tolerance.
constexpr double PARALLAX_CHANCE = 0.7;
// In eps: nearly all the noise of a point, and the error of a line through two.
constexpr double LINE_TOLERANCE = 3;

// A rival is a quite different answer from this separation on, about 15 degrees.
constexpr double RIVAL_ANGLE = 0.25;
// In eps. Beyond it a matrix does not fit a match at all.
constexpr double DISPUTED_BEYOND = 3;
// The leads that tell a matrix from its rival, in standard deviations. Noise gives the better of
// two equal fits the first about once in a hundred. Disputed matches are no noise: under the second
// one against none is a lead, and so are three against one, but two against one are not.
constexpr double NOISE_SIGMAS = 2.5;
constexpr double DISPUTE_SIGMAS = 0.6;
// A lead is more than one suspected repeat gives.
constexpr double LEAST_LEAD = 0.25;
// Matches are taken to be no more exact than this share of eps.
constexpr double EXACT = 1e-3;

// The matches that are off the line which holds most inliers in one image, if there is such a line.
std::optional<Matches> offDominantLine(const Task& task, const Matches& inliers, Side side)
{
    // Of eight points two are on such a line, and a few dozen more tell whether it holds most.
    constexpr size_t TRIED = 8, COUNTED = 32;
    const std::vector<Vec2d> ends = pointsOf(thinned(inliers, TRIED), side);
    const std::vector<Vec2d> points = pointsOf(thinned(inliers, COUNTED), side);
    const double tolerance = LINE_TOLERANCE * task.eps;
    std::vector<Vec2d> best, members;
    for (size_t i = 0; i < ends.size(); i++)
        for (size_t j = 0; j < i; j++)
        {
            const Vec2d normal = normalize(Vec2d(ends[i][1] - ends[j][1], ends[j][0] - ends[i][0]));
            members.clear();
            std::copy_if(
                points.begin(), points.end(), std::back_inserter(members),
                [&](const Vec2d& p) { return std::abs(normal.dot(p - ends[i])) <= tolerance; });
            if (ends[i] != ends[j] && members.size() > best.size())
                best.swap(members);
        }
    if (2 * best.size() <= points.size() + 2) // any two are on a line
        return std::nullopt;
    geometry::Moments<2> moments;
    for (const Vec2d& member : best)
        moments.add(member);
    const geometry::PrincipalAxes<2> line = moments.principalAxes();
    return matchesWhere(task.matches, [&](const Match& match) {
        return std::abs(line.normal().dot(match.*side - line.mean)) > tolerance;
    });
}

bool isCollinear(const Task& task)
{
    return offDominantLine(task, task.matches, &Match::first) ||
           offDominantLine(task, task.matches, &Match::second);
}

// However many matches lie on a line, they say no more than three do.
bool restsOnLine(const Task& task, const Matx33d& M, const Matches& inliers)
{
    constexpr int WORTH_OF_LINE = 3;
    return std::any_of(std::begin(SIDES), std::end(SIDES), [&](Side side) {
        const std::optional<Matches> rest = offDominantLine(task, inliers, side);
        const int needed = task.model.sampleSize - WORTH_OF_LINE;
        return rest && !isSupported(task, M, *rest, needed);
    });
}

// Whether the parallaxes point at the epipole more often than those of random direction would.
bool showsParallax(const Task& task, const Matx33d& M, const Matches& off, const Backdrop& backdrop)
{
    double expected = 0;
    for (const double squared : backdrop.kind->measure(backdrop.H, off))
        expected += squared > 0 ? PARALLAX_CHANCE * task.eps / std::sqrt(squared) : 0;
    const auto trials = static_cast<double>(off.size());
    return significanceOf(hitsOf(task.model.inliersOf(M, off, task.eps)), trials, 2,
                          expected / trials) > 0;
}

// A paired test: the sum of some differences, beside what it would be if their signs were random.
struct Lead
{
    void add(double difference)
    {
        sum += difference;
        squares += difference * difference;
    }
    bool exceeds(double sigmas, double least) const
    {
        return sum > sigmas * std::sqrt(squares) + least;
    }

    double sum = 0, squares = 0;
};

// Whether the matches tell M from a rival: by many that fit it a little better, or by a few that
// the rival does not fit at all.
bool fitsBetter(const Task& task, const Matx33d& M, const Matx33d& rival)
{
    // Matches that are far more exact than eps allows for tell more apart.
    double largest = square(EXACT * task.eps);
    for (const double squared : task.model.measure(M, task.model.within(M, task.matches, task.eps)))
        largest = std::max(largest, squared);
    const double eps = std::min(task.eps, 2 * std::sqrt(largest));
    const RobustLoss loss{fineLoss(eps).scale, DISPUTED_BEYOND * eps};
    const std::vector<double> own = gainsOf(task.model, M, task.matches, loss);
    const std::vector<double> other = gainsOf(task.model, rival, task.matches, loss);
    Lead overall, disputed;
    for (size_t i = 0; i < own.size(); i++)
    {
        overall.add(own[i] - other[i]);
        if (own[i] == 0 || other[i] == 0)
            disputed.add(own[i] - other[i]);
    }
    return overall.exceeds(NOISE_SIGMAS, LEAST_LEAD) ||
           disputed.exceeds(DISPUTE_SIGMAS, LEAST_LEAD);
}

} // namespace

Refusal checkTask(const Task& task, int given)
{
    const int needed = task.model.sampleSize;
    if (given < needed)
        return REFUSAL_TOO_FEW;
    if (independentCount(thinned(task.matches, 2 * static_cast<size_t>(needed))) < needed &&
        independentCount(task.matches) < needed)
        return REFUSAL_DUPLICATES;
    return task.eps > LARGEST_EPS ? REFUSAL_EPS_TOO_LARGE : REFUSAL_NONE;
}

Refusal whyUnsupported(const Task& task)
{
    return isCollinear(task) ? REFUSAL_COLLINEAR : REFUSAL_CHANCE;
}

Verdict judge(const Task& task, const Matx33d& M)
{
    const Model& model = task.model;
    const Matches inliers = model.inliersOf(M, task.matches, task.eps);
    // A minimal set cannot be checked, but it does determine a matrix.
    const bool minimal = static_cast<int>(task.matches.size()) == model.sampleSize &&
                         inliers.size() == task.matches.size();
    if (minimal ? isCollinear(task) : !isSupported(task, M, task.matches, model.sampleSize))
        return {whyUnsupported(task), {}, false};
    if (restsOnLine(task, M, inliers))
        return {REFUSAL_COLLINEAR, {}, false};

    const auto backdrop = findDominantBackdrop(model, inliers, task.eps, task.options.seed);
    if (!backdrop)
        return {};
    const Matches off = withoutRepeats(task, M, *backdrop, backdrop->off(task.matches));
    if (showsParallax(task, M, off, *backdrop) || showsParallax(task, M, favoured(off), *backdrop))
        return {REFUSAL_NONE, backdrop, true};
    const size_t still = std::count_if(inliers.begin(), inliers.end(), [&](const Match& match) {
        return model.frame.displacementOf(match) <= task.eps;
    });
    if (!model.knowsCameras() && 2 * still > inliers.size())
        return {REFUSAL_NO_MOTION, {}, false};
    return {REFUSAL_NONE, backdrop, false};
}

std::vector<Matx33d> equalsOf(const Task& task, const Matx33d& M,
                              const std::vector<Matx33d>& rivals)
{
    const Model& model = task.model;
    std::vector<Matx33d> equals;
    for (const Matx33d& rival : rivals)
    {
        if (model.separation(M, rival) < RIVAL_ANGLE)
            continue;
        // Without the cameras a matrix is no more than its lines, so a rival must miss most of
        // them.
        const Matches inliers = model.inliersOf(M, task.matches, task.eps);
        const size_t shared = model.within(rival, inliers, DISPUTED_BEYOND * task.eps).size();
        const bool differs = model.knowsCameras() || 2 * shared < inliers.size();
        if (differs && !fitsBetter(task, M, rival))
            equals.push_back(rival);
    }
    return equals;
}

} // namespace cv::incidence::epipolar
