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
constexpr int PART_SIZE = 16384;   // target points that one search takes some 20 ms for
constexpr int CORNER_CHOICES = 12; // a base joins a point to some of this many neighbours
constexpr int GROWN_PER_BATCH = 3; // of each tolerance
constexpr int FEWEST_SEARCHES = 4 * FIRST_BATCH; // that a budget pays for, however large the target
constexpr float SECOND_POSE = 0.8f;              // of the best one's hits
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

class PatternSearch : public PoseSearch
{
public:
    PatternSearch(const CloudPair& clouds, const Points& sourcePoints,
                  const Landmarks& targetLandmarks, const Task& wanted)
        : PoseSearch(wanted, sourcePoints, MATCH_REACH * targetLandmarks.spacing, leadOnPatterns),
          source(clouds[0]), target(clouds[1]), landmarks(targetLandmarks),
          byPairs(source.dims() == 2 || task.isUpright), search(task.params.search)
    {
        search.maxResults = static_cast<int>(std::min<int64>(
            search.maxResults,
            std::max<int64>(MAX_POSES_PER_BASE, int64{MAX_POSES_PER_POINT} * target.size())));
        // Beyond a third of the spacing, every triangle is congruent to something.
        constexpr float STEP = 4, TIGHTEST = 10 * FLOAT_ERROR;
        constexpr int PROBES = 64;
        const auto eps = static_cast<float>(task.params.eps);
        const float loosest =
            eps > 0 ? std::clamp(eps, TIGHTEST, landmarks.spacing / 3) : landmarks.spacing / STEP;
        tolerances = {{loosest / STEP / STEP, PROBES, searchCost()},
                      {loosest / STEP, PROBES, searchCost()},
                      {loosest, PROBES / 2, searchCost()}};
    }

private:
    struct Trial
    {
        Triangle base; // in the plane, only the first two corners count
        Tolerance* tolerance;
        int poses = 0;
        std::vector<Motion> leaders = {};
    };

    Candidate grow(const Motion& motion, const Vec3f& anchor, const ScaleRange& scales) const
    {
        const PatternFit fit =
            PatternFitter(source, target, landmarks, scales).grow(motion, anchor);
        Candidate candidate{fit.motion.as<float>(),
                            std::max(fit.evidence, -REGULARITY) - REGULARITY, fit.overlap};
        for (const Vec2i& match : fit.matches)
            candidate.support.push_back(match[task.isReversed ? 0 : 1]);
        std::sort(candidate.support.begin(), candidate.support.end());
        return candidate;
    }

    void consider(const Motion& motion, const Vec3f& anchor)
    {
        if (Candidate candidate = grow(motion, anchor, task.scales); task.allows(candidate.motion))
            ranking.add(std::move(candidate));
    }

    void follow(const Motion& guess) override { consider(guess, {}); }

    void sampleBases() override
    {
        const int budget = task.budget(DEFAULT_SAMPLES);
        workLeft =
            std::max(WORK_PER_SAMPLE * budget, std::min(budget, FEWEST_SEARCHES) * searchCost());
        report.stopReason = runBases(budget, FIRST_BATCH).stopReason;
        report.samples = bases;
    }

    bool drawBase(RNG& rng) override
    {
        const std::optional<Triangle> base = workLeft > 0 ? drawTriangle(rng) : std::nullopt;
        if (!base)
            return false;
        const auto tolerance = std::min_element(
            tolerances.begin(), tolerances.end(),
            [](const Tolerance& a, const Tolerance& b) { return a.spent < b.spent; });
        tolerance->spent += tolerance->costPerBase;
        tolerance->bases++;
        workLeft -= tolerance->costPerBase;
        if (bases == batchEnd)
            trials.clear();
        trials.push_back({*base, &*tolerance});
        return true;
    }

    bool pollsItself() const override { return target.size() > PART_SIZE; }

    Trial& trialOf(Model base) { return trials[trials.size() - (bases - base)]; }

    void endBatch(const std::vector<Model>& /*batch*/) override
    {
        constexpr int REMEMBERED = 16; // bases in the running mean of the cost
        batchEnd = bases;
        for (const Trial& trial : trials)
            trial.tolerance->costPerBase +=
                (searchCost() + trial.poses - trial.tolerance->costPerBase) /
                std::min(trial.tolerance->bases, REMEMBERED);
        for (Tolerance& tolerance : tolerances)
            tolerance.growthsLeft = GROWN_PER_BATCH;
    }

    bool refine(Model base, double /*score*/) override
    {
        const Trial& trial = trialOf(base);
        if (trial.tolerance->growthsLeft-- > 0)
            for (const Motion& motion : trial.leaders)
                consider(motion, trial.base[0]);
        return !cancelRequested();
    }

    // Every corner must be a shared point, and the tolerance must cover the noise.
    double successChance() override
    {
        constexpr double COVERED = 0.3; // one tolerance of the three
        const Candidate* leader = ranking.leader();
        if (!leader || leader->evidence < 0 || workLeft <= 0)
            return 0;
        return COVERED * std::pow(leader->overlap, byPairs ? 2 : 3);
    }

    // At a wrong scale the leader is right only around one place, which its matches show.
    Candidate rescale(const Motion& motion, const ScaleRange& scales) const override
    {
        const std::vector<int>& support = ranking.leader()->support;
        Vec3f sum;
        for (const int place : support)
            sum += task.isReversed ? source[place] : motion.inverse()(target[place]);
        return grow(motion, sum / std::max(1.f, static_cast<float>(support.size())), scales);
    }

    void finish(const Candidate& leader, Alignment& result) const override
    {
        if (wouldReturn(task.params, result.verdict))
            result.fit =
                PatternFitter(source, target, landmarks, task.scales).finish(leader.motion);
    }

    // What one search costs before it has found anything, in poses tried, as measured.
    double searchCost() const
    {
        constexpr double OVERHEAD = 50, STEPS_PER_POSE = 30;
        return OVERHEAD + target.size() * std::sqrt(target.size()) / STEPS_PER_POSE;
    }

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
    std::optional<Triangle> drawTriangle(RNG& rng) const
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

    // Calls visit(points, starters) for parts of the target, with all that is within `reach` of
    // their first `starters` points. One search of a large target could not be cancelled.
    template <class Visit>
    void forEachPart(float reach, Visit visit)
    {
        const Points& all = landmarks.points;
        if (target.size() <= PART_SIZE)
            return visit(all, target.size());
        for (int start = 0; start < target.size() && !cancelRequested(); start += PART_SIZE)
        {
            const int end = std::min(start + PART_SIZE, target.size());
            Points part(all.begin() + start, all.begin() + end);
            const Box box(part, reach);
            for (int place = 0; place < target.size(); place++)
                if ((place < start || place >= end) && box.holds(all[place]))
                    part.push_back(all[place]);
            visit(part, end - start);
        }
    }

    // With a free scale the search allows for all of its range, and the sides then fix it.
    template <class Visit>
    void forCongruentPoses(const Triangle& base, float tolerance, Visit visit)
    {
        const auto sidesOf = [&](const Triangle& t) {
            const Vec3f squares(squaredLength(t[1] - t[0]), squaredLength(t[2] - t[0]),
                                squaredLength(t[2] - t[1]));
            return Vec3f(std::sqrt(squares[0]), byPairs ? 0 : std::sqrt(squares[1]),
                         byPairs ? 0 : std::sqrt(squares[2]));
        };
        const auto frameAt = [&](const Triangle& t) {
            return byPairs ? frameOf(t[0], t[1]) : frameOf(t);
        };
        const Vec3f sides = sidesOf(base);
        const Motion back = frameAt(base).inverse();
        const auto low = static_cast<float>(task.scales.low),
                   high = static_cast<float>(task.scales.high);
        const auto offer = [&](const Triangle& image) {
            Motion frame = frameAt(image);
            if (task.scales.isFree())
            {
                const Vec3f found = sidesOf(image);
                frame.scale = std::clamp(found.dot(sides) / sides.dot(sides), low, high);
                if (squaredLength(found - sides * frame.scale) > square(tolerance))
                    return;
            }
            const float riseError =
                image[1][2] - image[0][2] - frame.scale * (base[1][2] - base[0][2]);
            if (!byPairs || std::abs(riseError) <= tolerance)
                visit(frame.after(back));
        };

        const float longest = std::max({sides[0], sides[1], sides[2]}), middle = (low + high) / 2;
        const float slack = tolerance + (high - middle) * longest;
        forEachPart(middle * longest + slack, [&](const Points& p, int starters) {
            if (byPairs)
            {
                const Mat rows =
                    Mat(p).reshape(1, static_cast<int>(p.size())).colRange(0, source.dims());
                std::vector<Vec2i> pairs;
                findPairsAtDistance(rows, rows, middle * sides[0], slack, pairs, search);
                for (const Vec2i& pair : pairs)
                    if (pair[0] != pair[1] && pair[0] < starters)
                        offer({p[pair[0]], p[pair[1]], p[pair[1]]});
                return;
            }
            std::vector<Vec3i> triples;
            findCongruentTriangles(p,
                                   Triangle{base[0] * middle, base[1] * middle, base[2] * middle},
                                   slack, triples, search);
            for (const Vec3i& triple : triples)
                if (triple[0] < starters)
                    offer({p[triple[0]], p[triple[1]], p[triple[2]]});
        });
    }

    // To the nearest target point, or any of `reach` or more.
    float squaredGap(const Vec3f& point, float reach) const
    {
        return landmarks.lookup
                   ? squaredLength(point -
                                   landmarks.points[std::max(0, (*landmarks.lookup)(point))])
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
    double tryBase(Model base) override
    {
        Trial& trial = trialOf(base);
        Points probes = neighborsOf(trial.base[0], trial.tolerance->probes);
        // The corners fit any pose, so they go last.
        std::stable_partition(probes.begin(), probes.end(), [&](const Vec3f& probe) {
            return std::count(trial.base.begin(), trial.base.end() - byPairs, probe) == 0;
        });

        std::pair<float, Motion> first, second;
        try
        {
            forCongruentPoses(trial.base, trial.tolerance->length, [&](const Motion& pose) {
                if (++trial.poses > search.maxResults)
                    CV_Error(Error::StsOutOfRange, "too many poses");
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
            if (hits > SECOND_POSE * first.first)
                trial.leaders.push_back(pose);
        return first.first;
    }

    const Cloud &source, &target;
    const Landmarks& landmarks;
    bool byPairs;
    SearchParams search;
    std::vector<Tolerance> tolerances;
    std::vector<Trial> trials; // of the current batch
    int batchEnd = 0;          // the number of bases after the last batch
    double workLeft = 0;
};

} // namespace

Alignment matchPatterns(const CloudPair& clouds, const Task& task)
{
    if (clouds[0].size() < 3 || cancelRequested())
        return {};
    const auto landmarks =
        clouds[1].landmarks.get(0, [&] { return std::make_shared<Landmarks>(clouds[1]); });
    const Points sourcePoints = evenSample(clouds[0], clouds[0].size());
    const Alignment match = PatternSearch(clouds, sourcePoints, *landmarks, task).run();
    return match.report.stopReason == STOP_TOO_FEW_DATA ? Alignment() : match;
}

} // namespace cv::incidence::registration
