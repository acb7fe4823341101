// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The search at one scale tolerates an error of about a tenth. So a range of scales is a series of
// searches, whose leaders rival each other, and so are the usual units if the sizes hint at one.

#include "precomp.hpp"

#include "registration/match.hpp"

namespace cv::incidence::registration {
namespace {

constexpr double SCALE_STEP = 1.19; // the factor between the scales that are searched
constexpr double STEP_REACH = 1.15; // by which a search may rescale; neighbours overlap
// Shares of the budget, for each scale. Most poses are found in the first pass.
constexpr double FIRST_PASS = 0.125, SECOND_PASS = 0.5;
constexpr float SAME_POSE = 0.15f; // in radii of the source

// Between any two of millimetres, centimetres, inches, feet and metres.
constexpr double UNIT_FACTORS[] = {2.54,  1 / 0.3048, 10,  12,    25.4,
                                   30.48, 1 / 0.0254, 100, 304.8, 1000};
constexpr double SAME_SIZE = 2; // the ratio of the radii of two scans of one scene
constexpr double UNIT_ODDS = 2; // the log odds against a unit that the sizes hint at

class ScaleSearch
{
public:
    ScaleSearch(const Input& sourceInput, const Input& targetInput, const Request& wanted)
        : source(sourceInput), target(targetInput),
          request(wanted), range{request.params.minScale, request.params.maxScale},
          sizeRatio(source.radius > 0 && target.radius > 0 ? target.radius / source.radius : 1)
    {
        const Vec3d& given = request.params.up;
        if (const double longest = norm(given, NORM_INF); longest > 0 && source.dims == 3)
            up = normalize(Vec3d(given[0] / longest, given[1] / longest, given[2] / longest));
    }

    Match run() const
    {
        if (request.guess)
            return matchAt(request.guess->scale, range, 1);
        if (range.isFree())
            return searchScales();
        Match match = matchAt(range.low, range, 1);
        if (match.alignment.verdict.logOdds < SURE && !request.mayHaveCopies)
            tryUnits(match);
        return match;
    }

private:
    Match matchAt(double factor, const ScaleRange& allowed, double effort) const
    {
        const CloudPair clouds = prepareClouds(source, target, up, factor);
        Task task;
        task.params = request.params;
        for (double* length : {&task.params.eps, &task.params.voxelSize, &task.params.baseLength})
            *length = std::min(*length / clouds[1].unitLength, MAX_COORDINATE);
        task.isUpright = up != Vec3d();
        task.scales = {std::max(allowed.low / factor, 1 / STEP_REACH),
                       std::min(allowed.high / factor, STEP_REACH)};
        task.effort = effort;
        task.doubtsUnit = !allowed.isFree();
        task.mayHaveCopies = request.mayHaveCopies;
        if (request.guess)
        {
            // Made exact only here, so that rounding in the matrix does not move far data.
            ExactMotion guess = toWorkingFrame(clouds, *request.guess);
            guess.rotation = geometry::nearestRotation(guess.rotation, clouds[0].dims());
            if (!isUsable(guess.shift))
                guess.shift = Vec3d::all(MAX_COORDINATE);
            task.guess = guess.as<float>();
            task.slack = static_cast<float>(std::min(clouds[0].radius, clouds[1].radius));
        }
        Match match{clouds, matchClouds(clouds, task)};
        match.alignment.verdict.otherScale *= factor;
        return match;
    }

    void tryUnits(Match& match) const
    {
        Verdict& verdict = match.alignment.verdict;
        const double misfit = std::abs(std::log(sizeRatio / range.low));
        for (const double unit : UNIT_FACTORS)
        {
            const double factor = sizeRatio > range.low ? range.low * unit : range.low / unit;
            if (std::abs(std::log(sizeRatio / factor)) >= std::min(misfit, std::log(SAME_SIZE)) ||
                cancelRequested())
                continue;
            const Verdict other = matchAt(factor, {factor, factor}, FIRST_PASS).alignment.verdict;
            const bool fits = other.refusal == REGISTRATION_ACCEPTED ||
                              (other.isAmbiguous() && other.evidence > SURE);
            if (!fits || other.evidence < std::max(0., verdict.evidence) + UNIT_ODDS)
                continue;
            if (match.alignment.fit)
                verdict.oppose(REGISTRATION_OTHER_UNIT,
                               verdict.logOdds + UNIT_ODDS - other.evidence);
            verdict.refusal = REGISTRATION_OTHER_UNIT;
            verdict.evidence = other.evidence - UNIT_ODDS;
            verdict.otherScale = factor;
            if (other.logOdds >= SURE)
                return;
        }
    }

    // The middles of equal steps over the range, or their ends. Those that make the sizes alike
    // come first.
    std::vector<double> scalesToTry(bool atEnds) const
    {
        const double ratio = range.high / range.low;
        const int steps = std::max(1, cvCeil(std::log(ratio) / std::log(SCALE_STEP)));
        std::vector<double> factors;
        factors.reserve(steps + 1);
        for (int i = 0; i < steps + atEnds; i++)
            factors.push_back(std::min(
                range.high, range.low * std::pow(ratio, (i + (atEnds ? 0 : 0.5)) / steps)));
        std::stable_sort(factors.begin(), factors.end(), [&](double a, double b) {
            return std::abs(std::log(a / sizeRatio)) < std::abs(std::log(b / sizeRatio));
        });
        return factors;
    }

    Match searchScales() const
    {
        std::optional<Match> best;
        std::vector<std::pair<ExactMotion, double>> leaders; // and their evidence
        Verdict verdict;
        int samples = 0;
        for (const bool isSecond : {false, true})
        {
            if (verdict.confidence() > request.params.confidence)
                break;
            for (const double factor : scalesToTry(isSecond))
            {
                if (best && (verdict.logOdds >= SURE || cancelRequested()))
                    break;
                Match match = matchAt(factor, range, isSecond ? SECOND_PASS : FIRST_PASS);
                samples += match.alignment.report.samples;
                if (match.alignment.fit)
                    leaders.emplace_back(match.motion(), match.alignment.verdict.evidence);
                if (!best || match.alignment.verdict.evidence > best->alignment.verdict.evidence)
                    best = std::move(match);
                verdict = againstOthers(*best, leaders);
            }
        }
        best->alignment.verdict = verdict;
        best->alignment.report.samples = samples;
        return *best;
    }

    Verdict againstOthers(const Match& best,
                          const std::vector<std::pair<ExactMotion, double>>& leaders) const
    {
        Verdict verdict = best.alignment.verdict;
        if (!best.alignment.fit)
            return verdict;
        constexpr int FEW = 16;
        const Points points = evenSample(best.clouds[0], FEW);
        const Motion pose = best.alignment.fit->motion.as<float>();
        for (const auto& [motion, evidence] : leaders)
        {
            const double rival = request.mayHaveCopies ? std::min(0., evidence) : evidence;
            if (separation(toWorkingFrame(best.clouds, motion).as<float>(), pose, points) >
                SAME_POSE * best.clouds[0].radius)
                verdict.oppose(causeOf(rival), verdict.evidence - rival);
        }
        return verdict;
    }

    const Input &source, &target;
    const Request& request;
    ScaleRange range;
    double sizeRatio;
    Vec3d up; // of unit length, or zero
};

} // namespace

Match matchInputs(const Input& source, const Input& target, const Request& request)
{
    return ScaleSearch(source, target, request).run();
}

} // namespace cv::incidence::registration
