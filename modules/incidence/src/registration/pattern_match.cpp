// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/match.hpp"

#include "consensus/sampling.hpp"
#include "registration/pattern_fit.hpp"

namespace cv::incidence {
namespace {

constexpr int DEFAULT_SAMPLES = 20000;
constexpr double WORK_PER_SAMPLE = 300; // in poses tried
constexpr int MAX_POSES_PER_BASE = 1000000;
constexpr int CORNER_CHOICES = 12; // a base joins a point to some of this many neighbours
constexpr int GROWN_PER_BATCH = 3; // of each tolerance
constexpr double MIN_EVIDENCE = 8;

// The noise is unknown. A tight tolerance leaves few congruent bases, so it can try many, as a
// small overlap needs; a loose one copes with noise. Each gets an equal share of the work.
struct Tolerance
{
    float length;
    int probes; // the neighbours of a base on which its poses are tried
    double costPerBase;
    double spent = 0;
    int bases = 0, growthsLeft = 0;
};

class PatternProblem
{
public:
    using Model = int; // an index into `trials`

    PatternProblem(const Cloud& sourceCloud, const Cloud& targetCloud,
                   const RegistrationParams& params, int budget)
        : source(sourceCloud), target(targetCloud),
          spacing(std::max(pointSpacing(target), MIN_SPACING)),
          sourcePoints(evenSample(source, source.size())),
          targetPoints(evenSample(target, target.size())),
          lookup(targetPoints, spacing / 2, spacing), fitter(source, target, 0.7f * spacing),
          ranking(sourcePoints, 0.7f * spacing), search(params.search),
          workLeft(WORK_PER_SAMPLE * budget)
    {
        search.maxResults = std::min(search.maxResults, MAX_POSES_PER_BASE);
        // Beyond a third of the spacing, every triangle is congruent to something.
        const float loosest =
            params.eps > 0 ? static_cast<float>(std::clamp<double>(params.eps, 1e-5, spacing / 3))
                           : spacing / 4;
        tolerances = {{loosest, 32, searchCost()},
                      {loosest / 4, 64, searchCost()},
                      {loosest / 16, 64, searchCost()}};
    }

    void sample(RNG& rng, std::vector<Model>& batch)
    {
        if (workLeft <= 0)
            return;
        const auto tolerance = std::min_element(
            tolerances.begin(), tolerances.end(),
            [](const Tolerance& a, const Tolerance& b) { return a.spent < b.spent; });
        if (const auto base = drawBase(rng))
        {
            tolerance->spent += tolerance->costPerBase;
            tolerance->bases++;
            workLeft -= tolerance->costPerBase;
            trials.resize(batch.size());
            batch.push_back(static_cast<int>(trials.size()));
            trials.push_back({*base, &*tolerance});
            samples++;
        }
    }

    void score(const std::vector<Model>& batch, std::vector<double>& scores)
    {
        forEachIndex(static_cast<int>(batch.size()),
                     [&](int i) { scores[i] = tryBase(trials[batch[i]]); });
        for (const Trial& trial : trials)
            trial.tolerance->costPerBase +=
                (searchCost() + trial.poses - trial.tolerance->costPerBase) /
                std::min(trial.tolerance->bases, 16);
        for (Tolerance& tolerance : tolerances)
            tolerance.growthsLeft = GROWN_PER_BATCH;
    }

    bool refine(Model model, double /*score*/)
    {
        const Trial& trial = trials[model];
        if (trial.tolerance->growthsLeft-- <= 0)
            return true;
        for (const Motion& motion : trial.leaders)
        {
            const PatternFit fit = fitter.grow(motion, trial.base[0]);
            if (fit.evidence > 0)
                ranking.add({fit.motion.as<float>(), fit.evidence, fit.overlap});
        }
        return true;
    }

    // Every corner must be a shared point, and the tolerance must cover the noise.
    double successChance() const
    {
        const PoseRanking::Pose* best = ranking.best();
        if (!best || best->evidence < MIN_EVIDENCE || workLeft <= 0)
            return 0;
        return 0.3 * std::pow(best->overlap, source.dims());
    }

    Alignment result(const ConsensusReport& report) const
    {
        Alignment match;
        if (samples > 0)
            match.report = {samples, report.stopReason};
        const PoseRanking::Pose* best = ranking.best();
        if (!best || best->evidence < MIN_EVIDENCE)
            return match;
        const PatternFit fit = fitter.finish(best->motion);
        match.motion = fit.motion;
        match.eps = fit.eps;
        // A lattice or a mirror image has many partial matches; the best may have been missed.
        match.ambiguous =
            ranking.rivalEvidence() > (best->overlap == 1 ? 0.9 : 0.3) * best->evidence;
        return match;
    }

private:
    struct Trial
    {
        Triangle base; // in the plane, only the first two corners count
        Tolerance* tolerance;
        int poses = 0;
        std::vector<Motion> leaders = {};
    };

    // What one search costs before it has found anything, in poses tried.
    double searchCost() const { return 50 + target.size() * std::sqrt(target.size()) / 30; }

    // Short sides have the fewest congruent ones. Points along a curve need long ones to be fat.
    std::optional<Triangle> drawBase(RNG& rng) const
    {
        const Point3f a = source[drawIndex(rng, source.size())];
        const std::vector<int> near = source.tree.neighbours(a, CORNER_CHOICES + 1);
        const int choices = static_cast<int>(near.size()) - 1;
        for (int attempt = 0; attempt < 16; attempt++)
        {
            const auto draw = [&] {
                return source[attempt < 8 ? near[1 + drawIndex(rng, choices)]
                                          : drawIndex(rng, source.size())];
            };
            const Triangle base{a, draw(), draw()};
            const Point3f ab = base[1] - a, ac = base[2] - a;
            const float longest = std::max({squared(ab), squared(ac), squared(ab - ac)});
            if (source.dims() == 2 ? squared(ab) > 0
                                   : squared(ab.cross(ac)) > squared(0.25f * longest))
                return base;
        }
        return {};
    }

    template <class Visit>
    void forCongruentPoses(const Triangle& base, float tolerance, Visit visit) const
    {
        const std::vector<Point3f>& p = targetPoints;
        if (source.dims() == 2)
        {
            const Mat flat = Mat(p).reshape(1, static_cast<int>(p.size())).colRange(0, 2);
            std::vector<Vec2i> pairs;
            findPairsAtDistance(flat, flat, norm(base[1] - base[0]), tolerance, pairs, search);
            const Motion back = frameOf(base[0], base[1]).inverse();
            for (const Vec2i& pair : pairs)
                if (pair[0] != pair[1])
                    visit(frameOf(p[pair[0]], p[pair[1]]).after(back));
            return;
        }
        std::vector<Vec3i> triples;
        findCongruentTriangles(p, base, tolerance, triples, search);
        const Motion back = frameOf(base).inverse();
        for (const Vec3i& triple : triples)
            visit(frameOf({p[triple[0]], p[triple[1]], p[triple[2]]}).after(back));
    }

    float countHits(const Motion& pose, const std::vector<Point3f>& probes, float reach) const
    {
        const float falloff = 1 / squared(reach);
        float hits = 0;
        for (const Point3f& probe : probes)
        {
            const Point3f moved = pose(probe);
            const float hit =
                1 - squared(moved - targetPoints[std::max(0, lookup(moved))]) * falloff;
            hits += hit + std::abs(hit); // twice its positive part, without a branch
        }
        return hits / 2;
    }

    // Keeps the two best poses, so that a symmetry shows. Returns the hits of the best.
    double tryBase(Trial& trial) const
    {
        std::vector<Point3f> probes;
        for (const int i : source.tree.neighbours(trial.base[0], trial.tolerance->probes))
            probes.push_back(source[i]);

        std::pair<float, Motion> first, second;
        try
        {
            forCongruentPoses(trial.base, trial.tolerance->length, [&](const Motion& pose) {
                trial.poses++;
                const float hits = countHits(pose, probes, 2 * trial.tolerance->length);
                if (hits > second.first)
                    second = {hits, pose};
                if (second.first > first.first)
                    std::swap(first, second);
            });
        }
        catch (const Exception& error) // too many results: such a base says nothing anyway
        {
            if (error.code != Error::StsOutOfRange)
                throw;
            trial.poses = search.maxResults;
        }
        for (const auto& [hits, pose] : {first, second})
            if (hits > 0.8f * first.first)
                trial.leaders.push_back(pose);
        return first.first;
    }

    const Cloud &source, &target;
    float spacing;
    std::vector<Point3f> sourcePoints, targetPoints;
    LookupGrid lookup;
    PatternFitter fitter;
    PoseRanking ranking;
    SearchParams search;
    std::vector<Tolerance> tolerances;
    std::vector<Trial> trials; // of the current batch
    double workLeft;
    int samples = 0;
};

Alignment searchFromSmaller(const Cloud& source, const Cloud& target,
                            const RegistrationParams& params)
{
    if (source.size() < 3)
        return {};
    const ConsensusOptions options = samplingOptions(params, DEFAULT_SAMPLES, 6);
    PatternProblem problem(source, target, params, options.maxSamples);
    return problem.result(runConsensus(problem, options));
}

} // namespace

Alignment matchPatterns(const CloudPair& clouds, const RegistrationParams& params)
{
    const auto& [source, target] = clouds;
    return source.size() <= target.size() ? searchFromSmaller(source, target, params)
                                          : reversed(searchFromSmaller(target, source, params));
}

} // namespace cv::incidence
