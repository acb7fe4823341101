// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/sampling.hpp"
#include "consensus/significance.hpp"
#include "fitting/scatter.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// From one tolerance of the ladder to the next. A refit finds a shape's own from twice or half of
// it.
constexpr int RUNG = 4;
constexpr int MOST_RUNGS = 5;
// In spacings. It parts tracks of a dozen precise points that run side by side.
constexpr double FINEST_RUNG = 1.0 / 64;
// Half of the samples are from all points, for shapes strewn among outliers. The others are from a
// window on the points' order, of this size or more, for small shapes in a large scene.
constexpr int SMALLEST_WINDOW = 16;
// Ranking needs only this many inliers of the weakest shape that the samples can hit.
constexpr int COUNTED_INLIERS = 256;
// Of a batch, the share whose counts are held against the next wider band.
constexpr double SHORTLIST = 0.125;
// A rough hypothesis has only a part of the inliers, and of the surprise, that its shape has.
constexpr double ROUGH_SHARE = 0.4;
// The failures that one tolerance may cost in one round.
constexpr int PATIENCE = 48;
// The search gains on large batches, which outweighs the samples that are drawn too many.
constexpr int BATCH_GROWTH = 8;

class ScatterSearch
{
public:
    struct Model
    {
        Row row;
        int sample[LARGEST_SAMPLE];
    };

    ScatterSearch(const Task& job, const ShapeKind& sought, Field& searched,
                  const ScatterLimits& bounds, std::vector<Candidate>& found)
        : task(job), kind(sought), field(searched), limits(bounds), models(found),
          judge(job, sought, searched), claims(searched.size())
    {
        updateFree();
        fewestSought = std::max<double>(limits.inliers, task.params.minInliers);
        if (task.eps > 0)
            ladder = {task.eps};
        for (double rung = task.widestTolerance / 2;
             task.eps == 0 && ladder.size() < MOST_RUNGS &&
             (ladder.size() < 2 || rung > FINEST_RUNG * task.scene.spacing);
             rung /= RUNG)
            ladder.insert(ladder.begin(), rung);
    }

    ConsensusReport run()
    {
        if (!(ladder[0] > 0) || ladder[0] > task.widestTolerance || finished())
            return {0, STOP_CONFIDENT};
        ConsensusOptions options = task.consensusOptions(limits.samples);
        if (options.maxSamples <= 0)
            return {0, STOP_BUDGET};
        options.growth = BATCH_GROWTH;
        options.largestBatch = 1 << 17;
        ConsensusReport report =
            runBatches(*this, options, [&](std::vector<Model>& batch, const auto&, int samples) {
                efforts.push_back({samples - std::exchange(drawn, samples), 1.0 * free.size()});
                digest(batch, samples == options.maxSamples);
                return finished() ? 0 : samplesMissing(weakestWanted());
            });
        if (unsure && report.stopReason == STOP_CONFIDENT)
            report.stopReason = STOP_BUDGET;
        return report;
    }

    void sample(RNG& rng, std::vector<Model>& batch) const
    {
        const auto count = static_cast<int>(free.size());
        const int rank = drawIndex(rng, count);
        const int window =
            rng.next() & 1 ? count : std::min(count, SMALLEST_WINDOW << drawIndex(rng, windows));
        const int* neighbors = &free[std::clamp(rank - window / 2, 0, count - window)];
        Model model{};
        Vec3d points[LARGEST_SAMPLE], normals[LARGEST_SAMPLE];
        for (int k = 0; k < kind.sample; k++)
        {
            model.sample[k] = k == 0 ? free[rank] : neighbors[drawIndex(rng, window)];
            points[k] = field.points[model.sample[k]];
            if (kind.needsNormals)
                normals[k] = field.normals[model.sample[k]];
        }
        const std::optional<Row> row = kind.through(points, normals);
        // Shapes outside the limits are sought too, or allowed ones that touch them would pass.
        if (!row || !isResolved(*row))
            return;
        if (task.scene.oriented())
        {
            double offsets[LARGEST_SAMPLE];
            kind.measure(*row, points, nullptr, kind.sample, offsets, normals);
            for (int k = 0; k < kind.sample; k++)
                if (!task.agrees(kind, field.normals[model.sample[k]], normals[k]))
                    return;
        }
        model.row = *row;
        batch.push_back(model);
    }

    // A batch is counted anew whenever points are taken, so digest() does it.
    static void score(const std::vector<Model>&, std::vector<double>&) {}

private:
    struct Effort
    {
        int samples;
        double freePoints;
    };

    struct Leader
    {
        double excess;
        int place;
    };

    void digest(std::vector<Model>& batch, bool last)
    {
        for (bool changed = true; changed && !finished() && !cancelRequested();)
        {
            const auto isStale = [this](const Model& model) {
                return std::any_of(model.sample, model.sample + kind.sample,
                                   [this](int i) { return field.taken[i]; });
            };
            batch.erase(std::remove_if(batch.begin(), batch.end(), isStale), batch.end());
            const double reachable =
                free.size() * std::pow(2 * neededHits() / drawn, 1.0 / kind.sample);
            const double stride =
                std::max(1.0, std::min<double>(reachable, free.size()) / COUNTED_INLIERS);
            const int counted = cvCeil(free.size() / stride);
            const Counter counter(task, spread(field.points, free, counted),
                                  task.scene.oriented() ? spread(field.normals, free, counted)
                                                        : Cloud(),
                                  task.params.maxAngle);
            firstClaim = static_cast<int>(claimWidths.size());
            for (const double tolerance : ladder)
                examine(batch, leadersOf(batch, counter, tolerance, stride), tolerance);
            const size_t before = free.size();
            changed = acceptBest(last) || free.size() < before;
        }
    }

    std::vector<Leader> leadersOf(const std::vector<Model>& batch, const Counter& counter,
                                  double tolerance, double stride) const
    {
        std::vector<Row> rows(batch.size());
        std::transform(batch.begin(), batch.end(), rows.begin(), [](auto& m) { return m.row; });
        const std::vector<int> counts = counter.count(kind, rows, tolerance);
        const double needed = ROUGH_SHARE * task.neededSurprise(judge.logTests(tolerance));
        const double own = kind.sample / stride;
        std::vector<int> shortlist;
        for (int k = 0; k < static_cast<int>(batch.size()); k++)
            if ((counts[k] - own) * std::log(RUNG) >= needed)
                shortlist.push_back(k);
        const auto longest = static_cast<size_t>(std::max(SHORTLIST * batch.size(), 4096.0));
        if (shortlist.size() > longest)
        {
            std::nth_element(
                shortlist.begin(), shortlist.begin() + longest, shortlist.end(),
                [&](int a, int b) { return std::pair(counts[a], a) > std::pair(counts[b], b); });
            shortlist.resize(longest);
        }
        rows.clear();
        for (const int k : shortlist)
            rows.push_back(batch[k].row);
        const std::vector<int> wider = counter.count(kind, rows, RUNG * tolerance);
        std::vector<Leader> leaders;
        for (size_t k = 0; k < shortlist.size(); k++)
        {
            const double hits = counts[shortlist[k]] - own, all = wider[k] - own;
            if (!task.testsSignificance())
                leaders.push_back({stride * hits, shortlist[k]});
            else if (binomialSurprise(hits, all, 1.0 / RUNG) >= needed)
                leaders.push_back({stride * (hits - (all - hits) / (RUNG - 1)), shortlist[k]});
        }
        std::sort(leaders.begin(), leaders.end(), [](const Leader& a, const Leader& b) {
            return std::pair(a.excess, a.place) > std::pair(b.excess, b.place);
        });
        return leaders;
    }

    // Whether a ridge of this round, and of no much wider tolerance, holds the point.
    bool isClaimed(int point, double tolerance) const
    {
        return claims[point] >= firstClaim && claimWidths[claims[point]] <= RUNG * tolerance;
    }

    void examine(const std::vector<Model>& batch, const std::vector<Leader>& leaders,
                 double tolerance)
    {
        int failures = 0;
        for (const Leader& leader : leaders)
        {
            if (failures > PATIENCE || leader.excess < ROUGH_SHARE * weakestToEnter())
                return;
            // A sample from the inliers of one ridge would only lead to it again.
            const int* sample = batch[leader.place].sample;
            if (isClaimed(sample[0], tolerance) &&
                std::all_of(sample, sample + kind.sample,
                            [&](int i) { return claims[i] == claims[sample[0]]; }))
                continue;
            Ridge ridge;
            ridge.kind = &kind;
            ridge.row = batch[leader.place].row;
            ridge.scattered = true;
            ridge.tolerance =
                std::max(tolerance, task.leastTolerance(ridge, field.points[sample[0]]));
            judge.collect(ridge);
            const auto claimed = std::count_if(ridge.inliers.begin(), ridge.inliers.end(),
                                               [&](int i) { return isClaimed(i, tolerance); });
            if (ridge.size() - claimed >= ridge.excess / 2)
            {
                judge.optimise(ridge);
                for (const int i : ridge.inliers)
                    claims[i] = static_cast<int>(claimWidths.size());
                claimWidths.push_back(ridge.significant ? ridge.tolerance : tolerance);
                setClumpAside(ridge);
            }
            failures += !keep(std::move(ridge));
        }
    }

    // A clump would lead the counts of every shape through it, and be the background of those
    // beside it. But it may be a small shape, which the first batch is too small to rule out.
    void setClumpAside(const Ridge& ridge)
    {
        if (ridge.significant || !ridge.clump || ridge.clump->radius > task.widestTolerance ||
            efforts.size() < 2)
            return;
        const auto isTheClump = [&](const Ridge& other) {
            return 2 * shared(ridge, other) > other.size();
        };
        if (std::none_of(pool.begin(), pool.end(), isTheClump))
            for (const int i : free)
                field.taken[i] |= ridge.clump->holds(field.points[i]);
    }

    // Of two ridges, the inliers that both hold.
    static int shared(const Ridge& a, const Ridge& b)
    {
        std::vector<int> both;
        std::set_intersection(a.inliers.begin(), a.inliers.end(), b.inliers.begin(),
                              b.inliers.end(), std::back_inserter(both));
        return static_cast<int>(both.size());
    }

    // Whether a ridge is only what lies around a model of about its size or more, as grass does
    // around the ground.
    bool surroundsModel(const Ridge& ridge) const
    {
        constexpr int POLLED = 16, FAR_SMALLER = 4;
        return std::any_of(models.begin(), models.end(), [&](const Candidate& model) {
            return FAR_SMALLER * model.size() > ridge.size() && model.kind->span == kind.span &&
                   geometry::robustScale(
                       offsetsOf(ridge, spread(field.points, model.inliers, POLLED))) <
                       geometry::SIGMA_PER_MAD * ridge.tolerance;
        });
    }

    // Returns whether the pool has gained a shape.
    bool keep(Ridge ridge)
    {
        if (!ridge.significant || ridge.size() < task.params.minInliers ||
            2 * ridge.size() < limits.inliers || surroundsModel(ridge))
            return false;
        const auto twin = std::find_if(pool.begin(), pool.end(), [&](const Ridge& other) {
            return 2 * shared(ridge, other) > std::max(ridge.size(), other.size()) &&
                   std::abs(std::log(ridge.tolerance / other.tolerance)) < std::log(2);
        });
        const bool gained = twin == pool.end();
        if (!gained && twin->score >= ridge.score)
            return false;
        if (!gained)
            pool.erase(twin);
        const auto place = std::partition_point(pool.begin(), pool.end(), [&](const Ridge& other) {
            return other.excess < ridge.excess;
        });
        pool.insert(place, std::move(ridge));
        return gained;
    }

    // A wide band around a finer shape is no shape of its own. A slice of the band's noise is finer
    // too, but each of its points is far less evidence.
    std::vector<Ridge>::iterator finestWithin(std::vector<Ridge>::iterator band)
    {
        for (;;)
        {
            const auto finer = std::find_if(pool.rbegin(), pool.rend(), [&](const Ridge& other) {
                return 2 * other.tolerance < band->tolerance &&
                       2 * shared(other, *band) > other.size() &&
                       2 * other.score * band->size() > band->score * other.size();
            });
            if (finer == pool.rend())
                return band;
            band = finer.base() - 1;
        }
    }

    // Accepts ridges for as long as no better one is likely to have been missed, or all if this is
    // the `last` batch. Returns whether it accepted any.
    bool acceptBest(bool last)
    {
        const size_t before = models.size();
        double best = 0;
        while (!pool.empty() && !finished())
        {
            const auto chosen = finestWithin(pool.end() - 1);
            const double excess = pool.back().excess;
            const bool stale = std::any_of(chosen->inliers.begin(), chosen->inliers.end(),
                                           [this](int i) { return field.taken[i]; });
            const bool sure = samplesMissing(excess) <= 0;
            // Far weaker ridges wait for the hypotheses that the accepted ones were hiding.
            if (!stale && ((!sure && !last) || excess < ROUGH_SHARE * best))
                break;
            Ridge ridge = std::move(*chosen);
            pool.erase(chosen);
            if (stale)
            {
                judge.collect(ridge);
                judge.optimise(ridge);
                keep(std::move(ridge));
                continue;
            }
            unsure = unsure || !sure;
            best = std::max(best, excess);
            for (const int i : ridge.inliers)
                field.taken[i] = 1;
            acceptedCount += task.allows(kind, ridge.row, ridge.tolerance);
            models.push_back(std::move(ridge));
        }
        updateFree();
        return models.size() > before;
    }

    void updateFree()
    {
        free.clear();
        for (int i = 0; i < field.size(); i++)
            if (field.sampled[i] && !field.taken[i])
                free.push_back(i);
        for (windows = 1; SMALLEST_WINDOW << windows < static_cast<int>(free.size());)
            windows++;
    }

    // The fewest inliers that can be significant, which takes no background at all.
    double weakestModel() const
    {
        const double needed = task.neededSurprise(judge.logTests(ladder[0]));
        return std::max(fewestSought, kind.sample + 1 + needed / std::log(SURROUNDINGS));
    }

    bool finished() const
    {
        return acceptedCount >= limits.models || static_cast<double>(free.size()) < weakestModel();
    }

    // The excess of the last ridge that would enter the result, or 0 if there is room.
    double weakestToEnter() const
    {
        const size_t room = limits.models - acceptedCount;
        return pool.size() >= room ? pool[pool.size() - room].excess : 0;
    }

    // What the next batch should settle.
    double weakestWanted() const
    {
        if (pool.empty())
            return weakestModel();
        return std::max(weakestToEnter(), ROUGH_SHARE * pool.back().excess);
    }

    // The hits to expect on a model, for a miss to be as unlikely as the confidence asks.
    double neededHits() const { return -std::log1p(-task.params.confidence); }

    double samplesMissing(double inliers) const
    {
        const auto chance = [&](double points) {
            return std::pow(std::min(1.0, inliers / points), kind.sample) / 2;
        };
        double hits = 0;
        for (const Effort& effort : efforts)
            hits += effort.samples * chance(effort.freePoints);
        return std::ceil((neededHits() - hits) / chance(1.0 * free.size()));
    }

    const Task& task;
    const ShapeKind& kind;
    Field& field;
    const ScatterLimits& limits;
    std::vector<Candidate>& models;
    ContrastJudge judge;
    std::vector<double> ladder; // ascending
    double fewestSought = 0;

    std::vector<int> free;
    int windows = 1;         // sizes to draw from
    std::vector<Ridge> pool; // by ascending excess
    std::vector<int> claims; // for each point, the last ridge that held it
    std::vector<double> claimWidths{0};
    int firstClaim = 1;          // of this round
    std::vector<Effort> efforts; // one for each batch
    int drawn = 0, acceptedCount = 0;
    bool unsure = false; // whether the budget forced a ridge to be accepted
};

} // namespace

ConsensusReport findScattered(const Task& task, const ShapeKind& kind, Field& field,
                              const ScatterLimits& limits, std::vector<Candidate>& models)
{
    return ScatterSearch(task, kind, field, limits, models).run();
}

} // namespace cv::incidence::fitting
