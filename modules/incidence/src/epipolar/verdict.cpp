// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/chance.hpp"
#include "epipolar/matrices.hpp"
#include "epipolar/noise.hpp"
#include "epipolar/prior.hpp"
#include "epipolar/refine.hpp"
#include "epipolar/verdict.hpp"
#include "geometry/motion.hpp"
#include "geometry/pca.hpp"

namespace cv::incidence::epipolar {
namespace {

// A parallax of length p and random direction is within eps of a line with a chance of
// 2 / pi * asin(eps / p), which is below this times eps / p beyond a dominant plane's tolerance.
constexpr double PARALLAX_CHANCE = 0.7;
// The leads that tell a matrix from its rival, in standard deviations. Noise gives the better of
// two equal fits the first about once in a hundred. Disputed matches are no noise: under the second
// one against none is a lead, and so are three against one, but two against one are not.
constexpr double NOISE_SIGMAS = 2.5;
constexpr double DISPUTE_SIGMAS = 0.6;

// The matches that are off the line which holds most inliers in one image, if there is such a line.
std::optional<Matches> offDominantLine(const Task& task, const Matches& inliers, Side side)
{
    // Of eight points two are on such a line, and a few dozen more tell whether it holds most.
    constexpr size_t TRIED = 8, COUNTED = 32;
    const std::vector<Vec2d> ends = pointsOf(thinned(inliers, TRIED), side);
    const std::vector<Vec2d> points = pointsOf(thinned(inliers, COUNTED), side);
    // In a view that is small beside eps, a band of some eps would hold any points.
    constexpr double SLIMNESS = 16;
    const MatchFrame& frame = task.model.frame;
    const double tolerance = std::min(MISFIT * frame.eps, frame.radiusOf(side) / SLIMNESS);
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
    // Any two are on a line, but three of the four that fix a homography must not be.
    if (best.size() < 3 || (2 * best.size() <= points.size() + 2 && points.size() > 4))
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
bool showsParallax(const Task& task, const Matx33d& M, const Matches& off,
                   const DominantPlane& dominant)
{
    double expected = 0;
    for (const double squared : dominant.kind->measure(dominant.H, off))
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
    // By more than one suspected repeat gives.
    bool exceeds(double sigmas) const { return sum > sigmas * std::sqrt(squares) + REPEAT_WEIGHT; }

    double sum = 0, squares = 0;
};

// Whether the matches tell M from a rival: by many that fit it a little better, or by a few that
// the rival does not fit at all.
bool fitsBetter(const Model& model, const Matx33d& M, const Matx33d& rival, const Matches& matches,
                double eps)
{
    const std::vector<double> own = gainsOf(model, M, matches, eps),
                              other = gainsOf(model, rival, matches, eps);
    Lead overall, disputed;
    for (size_t i = 0; i < own.size(); i++)
    {
        overall.add(own[i] - other[i]);
        if (own[i] == 0 || other[i] == 0)
            disputed.add(own[i] - other[i]);
    }
    return overall.exceeds(NOISE_SIGMAS) || disputed.exceeds(DISPUTE_SIGMAS);
}

Refusal refusalOf(const Task& task, const Matx33d& M, const Matches& inliers)
{
    // A minimal set cannot be checked, but it does determine a matrix.
    const int needed = task.model.sampleSize;
    const bool minimal =
        static_cast<int>(task.matches.size()) == needed && inliers.size() == task.matches.size();
    if (minimal ? isCollinear(task) : !isSupported(task, M, task.matches, needed))
        return whyUnsupported(task);
    return restsOnLine(task, M, inliers) ? REFUSAL_COLLINEAR : REFUSAL_NONE;
}

// What is left to say of matches that show no parallax.
Matx33d withoutParallax(const Task& task, const Matx33d& M, const Matches& inliers,
                        const DominantPlane& dominant, TwoViewReport& report)
{
    const Model& model = task.model;
    const MatchFrame& frame = model.frame;
    report.degenerate = true;
    report.rotationOnly = model.knowsCameras();
    const Matx33d identity = frame.fromPixels(&Match::second) * frame.toPixels(&Match::first);
    if (!model.knowsCameras() &&
        2 * dominant.kind->within(identity, inliers, frame.eps).size() > inliers.size())
        report.refusal = REFUSAL_NO_MOTION;
    // A rotation that is fitted along with a meaningless shift takes on some of its error. But if
    // the rotation alone leaves far more than the noise, there was a shift, and it takes on that.
    if (report.rotationOnly &&
        noiseOf(*dominant.kind, dominant.H, inliers) <= 2 * noiseOf(model, M, inliers))
        return withUnitNorm(geometry::crossMatrix(secondEpipole(M)) * dominant.H);
    return M;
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
    return task.model.frame.eps > LARGEST_EPS ? REFUSAL_EPS_TOO_LARGE : REFUSAL_NONE;
}

Refusal whyUnsupported(const Task& task)
{
    return isCollinear(task) ? REFUSAL_COLLINEAR : REFUSAL_CHANCE;
}

Matx33d judge(const Task& task, const Matx33d& M, const Hypotheses& hypotheses,
              TwoViewReport& report)
{
    const Model& model = task.model;
    const Matches inliers = model.inliersOf(M, task.matches, task.eps);
    report.refusal = refusalOf(task, M, inliers);
    if (report.refusal != REFUSAL_NONE || !model.withoutParallax())
        return M;
    if (const std::optional<DominantPlane>& dominant = hypotheses.dominant)
    {
        const auto shows = [&](const Matches& off) {
            return showsParallax(task, M, off, *dominant);
        };
        if (!holdsForAPart(dominant->off(task.matches), shows))
            return withoutParallax(task, M, inliers, *dominant, report);
    }

    constexpr double CLEARLY = 1.5; // more even: between near equals the better fit stands
    const auto unevennessOf = [&](const Matx33d& matrix) {
        return model.unevennessOf(matrix, model.inliersOf(matrix, task.matches, task.eps));
    };
    // Without the cameras a matrix is no more than its lines, so in a scene with depth a rival must
    // miss some of the inliers. With fewer, clicked sets are flagged; with more, wrong real F are
    // not.
    constexpr size_t MISSED = 5;
    const auto differs = [&](const Matx33d& rival) {
        return model.separation(M, rival) >= DIFFERENT &&
               (model.knowsCameras() || hypotheses.dominant ||
                model.outliersOf(rival, inliers, task.eps).size() >= MISSED);
    };
    Matx33d best = M;
    for (const Matx33d& rival : hypotheses.matrices)
        if (differs(rival) && !fitsBetter(model, M, rival, hypotheses.judges, task.eps))
        {
            report.degenerate = true;
            if (CLEARLY * unevennessOf(rival) < unevennessOf(best))
                best = rival;
        }
    return best;
}

} // namespace cv::incidence::epipolar
