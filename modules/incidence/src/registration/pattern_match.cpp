// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/match.hpp"

#include "consensus/sampling.hpp"
#include "registration/pattern_fit.hpp"

namespace cv::incidence::registration {
namespace {

constexpr int DEFAULT_SAMPLES = 20000;
constexpr double WORK_PER_SAMPLE = 300; // in poses tried
constexpr int FIRST_BATCH = 6;          // two bases of each tolerance
// Beyond both, a base says nothing.
constexpr int MAX_POSES_PER_BASE = 1000000, MAX_POSES_PER_POINT = 4;
constexpr int CORNER_CHOICES = 12;        // a base joins a point to some of this many neighbours
constexpr int GROWN_PER_BATCH = 3;        // of each tolerance
constexpr int MAX_LOOKUP_POINTS = 100000; // a LookupGrid halves the time, at 1 kB a point
constexpr float REACH = 0.7f;             // of a match, in distances between neighbours
// Real landmarks are more regular than the scattered points that PatternFit::evidence assumes. With
// this margin a pose is returned if chance would give one as good less than once in 3,000.
constexpr double REGULARITY = 7.3;

// A lattice or a mirror image has many partial matches that are all beyond chance, and the best of
// them may have been missed. So the odds are a power of the ratio of the evidence: a rival with
// 70% of it is as good as a refusal, or with 90% if the leader leaves no point over.
double leadOnPatterns(const Candidate& first, const Candidate& second)
{
    constexpr double PARTIAL = 2, COMPLETE = 8, LEAST = 0.1;
    const auto strength = [&](const Candidate& pose) {
        return std::log(std::max(LEAST, pose.evidence + REGULARITY));
    };
    return (std::max(first.overlap, second.overlap) == 1 ? COMPLETE : PARTIAL) *
           (strength(first) - strength(second));
}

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

    PatternProblem(const Cloud& sourceCloud, const Cloud& targetCloud, const Task& wanted,
                   int budget)
        : source(sourceCloud), target(targetCloud), task(wanted),
          byPairs(source.dims() == 2 || task.isUpright),
          spacing(std::max(pointSpacing(target), MIN_SPACING)),
          sourcePoints(evenSample(source, source.size())),
          targetPoints(evenSample(target, target.size())), fitter(source, target, REACH * spacing),
          ranking(sourcePoints, REACH * spacing, leadOnPatterns), search(task.params.search),
          workLeft(
              std::max(WORK_PER_SAMPLE * budget, std::min(budget, 4 * FIRST_BATCH) * searchCost()))
    {
        search.maxResults = static_cast<int>(std::min<int64>(
            search.maxResults,
            std::max<int64>(MAX_POSES_PER_BASE, int64{MAX_POSES_PER_POINT} * target.size())));
        if (target.size() <= MAX_LOOKUP_POINTS)
            lookup.emplace(targetPoints, spacing / 2, spacing);
        // Beyond a third of the spacing, every triangle is congruent to something.
        const double eps = task.params.eps;
        const float loosest =
            eps > 0 ? static_cast<float>(std::clamp<double>(eps, 1e-5, spacing / 3)) : spacing / 4;
        tolerances = {{loosest / 16, 64, searchCost()},
                      {loosest / 4, 64, searchCost()},
                      {loosest, 32, searchCost()}};
    }

    void grow(const Motion& motion, const Vec3f& anchor)
    {
        const PatternFit fit = fitter.grow(motion, anchor);
        if (task.allows(fit.motion.as<float>()))
            ranking.add({fit.motion.as<float>(), std::max(fit.evidence, -REGULARITY) - REGULARITY,
                         fit.overlap});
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
        forEachIndex(static_cast<int>(batch.size()), 1e5,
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
            grow(motion, trial.base[0]);
        return true;
    }

    // Every corner must be a shared point, and the tolerance must cover the noise, as about a third
    // of them do.
    double successChance() const
    {
        const Candidate* leader = ranking.leader();
        if (!leader || leader->evidence < 0 || workLeft <= 0)
            return 0;
        return 0.3 * std::pow(leader->overlap, byPairs ? 2 : 3);
    }

    Alignment result(const ConsensusReport& report) const
    {
        Alignment match;
        const Candidate* leader = ranking.leader();
        if (samples == 0 && !leader)
            return match;
        match.report = {samples, report.stopReason};
        match.verdict = ranking.judge();
        if (!leader)
            return match;
        const PatternFit fit = fitter.finish(leader->motion);
        match.motion = fit.motion;
        match.eps = fit.eps;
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

    Points neighborsOf(const Vec3f& point, int count) const
    {
        PointIndex::Neighbors found;
        source.index.nearest(point, count, found);
        Points points;
        for (const PointIndex::Neighbor& neighbor : found)
            points.push_back(source[neighbor.place]);
        return points;
    }

    // Short sides have the fewest congruent ones. Points along a curve need long ones to be fat.
    std::optional<Triangle> drawBase(RNG& rng) const
    {
        constexpr int ATTEMPTS = 16;
        constexpr float FAT = 0.25f; // the least height, or level part of a pair, over the length
        const Vec3f a = source[drawIndex(rng, source.size())];
        const Points around = neighborsOf(a, CORNER_CHOICES + 1);
        const int choices = static_cast<int>(around.size()) - 1;
        for (int attempt = 0; attempt < ATTEMPTS; attempt++)
        {
            const auto draw = [&] {
                return attempt < ATTEMPTS / 2 ? around[1 + drawIndex(rng, choices)]
                                              : source[drawIndex(rng, source.size())];
            };
            const Triangle base{a, draw(), draw()};
            const Vec3f ab = base[1] - a, ac = base[2] - a;
            const float longest =
                std::max({squaredLength(ab), squaredLength(ac), squaredLength(ab - ac)});
            if (byPairs ? square(ab[0]) + square(ab[1]) > FAT * squaredLength(ab)
                        : squaredLength(ab.cross(ac)) > square(FAT * longest))
                return base;
        }
        return {};
    }

    template <class Visit>
    void forCongruentPoses(const Triangle& base, float tolerance, Visit visit) const
    {
        const Points& p = targetPoints;
        if (byPairs)
        {
            const Mat rows =
                Mat(p).reshape(1, static_cast<int>(p.size())).colRange(0, source.dims());
            const float rise = base[1][2] - base[0][2];
            std::vector<Vec2i> pairs;
            findPairsAtDistance(rows, rows, norm(base[1] - base[0]), tolerance, pairs, search);
            const Motion back = frameOf(base[0], base[1]).inverse();
            for (const Vec2i& pair : pairs)
                if (pair[0] != pair[1] &&
                    std::abs(p[pair[1]][2] - p[pair[0]][2] - rise) <= tolerance)
                    visit(frameOf(p[pair[0]], p[pair[1]]).after(back));
            return;
        }
        std::vector<Vec3i> triples;
        findCongruentTriangles(p, base, tolerance, triples, search);
        const Motion back = frameOf(base).inverse();
        for (const Vec3i& triple : triples)
            visit(frameOf({p[triple[0]], p[triple[1]], p[triple[2]]}).after(back));
    }

    // To the nearest target point, or any of `reach` or more.
    float squaredGap(const Vec3f& point, float reach) const
    {
        return lookup ? squaredLength(point - targetPoints[std::max(0, (*lookup)(point))])
                      : target.index.nearest(point, reach).squaredDistance;
    }

    // Gives up on a pose that has half the pace of the best so far, or cannot beat the second.
    float countHits(const Motion& pose, const Points& probes, float reach, float first,
                    float second) const
    {
        constexpr size_t ROUND = 8;
        const float pace = first / static_cast<float>(2 * probes.size());
        float hits = 0;
        for (size_t i = 0; i < probes.size(); i++)
        {
            const float hit = 1 - squaredGap(pose(probes[i]), reach) / square(reach);
            hits += (hit + std::abs(hit)) / 2; // its positive part, without a branch
            if ((i % ROUND == ROUND - 1 && hits < pace * static_cast<float>(i)) ||
                hits + static_cast<float>(probes.size() - 1 - i) <= second)
                break;
        }
        return hits;
    }

    // Keeps the two best poses, so that a symmetry shows. Returns the hits of the best.
    double tryBase(Trial& trial) const
    {
        Points probes = neighborsOf(trial.base[0], trial.tolerance->probes);
        // The corners fit any pose, so they go last.
        std::stable_partition(probes.begin(), probes.end(), [&](const Vec3f& probe) {
            return std::count(trial.base.begin(), trial.base.end() - byPairs, probe) == 0;
        });

        std::pair<float, Motion> first, second;
        try
        {
            forCongruentPoses(trial.base, trial.tolerance->length, [&](const Motion& pose) {
                trial.poses++;
                if (!task.allows(pose))
                    return;
                const float hits =
                    countHits(pose, probes, 2 * trial.tolerance->length, first.first, second.first);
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
    const Task& task;
    bool byPairs;
    float spacing;
    Points sourcePoints, targetPoints;
    std::optional<LookupGrid> lookup;
    PatternFitter fitter;
    Ranking ranking;
    SearchParams search;
    std::vector<Tolerance> tolerances;
    std::vector<Trial> trials; // of the current batch
    double workLeft;
    int samples = 0;
};

Alignment searchFromSmaller(const Cloud& source, const Cloud& target, const Task& task)
{
    if (source.size() < 3)
        return {};
    const ConsensusOptions options = task.sampling(DEFAULT_SAMPLES, FIRST_BATCH);
    PatternProblem problem(source, target, task, options.maxSamples);
    if (task.guess)
    {
        problem.grow(*task.guess, {});
        if (Alignment match = problem.result({0, STOP_CONFIDENT});
            match.verdict.confidence() > options.confidence)
            return match;
    }
    return problem.result(runConsensus(problem, options));
}

} // namespace

Alignment matchPatterns(const CloudPair& clouds, const Task& task)
{
    const auto& [source, target] = clouds;
    return source.size() <= target.size()
               ? searchFromSmaller(source, target, task)
               : reversed(searchFromSmaller(target, source, task.reversed()));
}

} // namespace cv::incidence::registration
