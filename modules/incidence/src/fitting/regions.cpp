// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/sampling.hpp"
#include "fitting/grower.hpp"
#include "fitting/regions.hpp"
#include "geometry/pca.hpp"

namespace cv::incidence::fitting {
namespace {

// Hypotheses are only ranked by their counts, so this many sites will do.
constexpr int COUNTED_SITES = 2048;
// A round shape starts from the best of this many samples, of at least this many sites.
constexpr int STARTS = 8;
constexpr int FEWEST_TO_BEND = 24;
constexpr double LONGEST_START = 3; // in widths
// CHALLENGE against a shape that was asked for, so that a tapering stem stays a cylinder.
constexpr double UNWANTED_CHALLENGE = 2;
// Sites are tried once more when their neighbours have been taken.
constexpr int SWEEPS = 2;

// A fit to half of a neighbourhood replaces that to all if it is this many times closer, which
// noise seldom makes it. A round shape gets there in this many trimmed fits.
constexpr int SHARPER = 20, TRIMS = 3;

class RegionSearch
{
public:
    struct Model
    {
        Row row;
        int seed;
    };

    RegionSearch(const Task& job, Sites& all, std::vector<Candidate>& found)
        : task(job), sites(all), models(found), owners(all.size(), NONE), tried(all.size()),
          grower(job, all, owners), flat(*job.kinds.front())
    {}

    ConsensusReport run()
    {
        ConsensusReport report;
        for (int i = 0; i < sites.size(); i++)
            seeds.push_back(i);
        for (int sweep = 0; sweep < SWEEPS; sweep++)
        {
            if (sweep > 0)
                describeAnew();
            if (dropSpentSeeds() == 0)
                report.stopReason = STOP_CONFIDENT;
            else if (report.samples == task.params.maxSamples)
                report.stopReason = STOP_BUDGET;
            else
            {
                ConsensusOptions options =
                    task.consensusOptions(task.params.maxSamples - report.samples);
                options.firstBatch = std::min<int>(options.firstBatch, seeds.size());
                const ConsensusReport part =
                    runBatches(*this, options, [this](const auto& batch, const auto& scores, int) {
                        examineInOrder(batch, scores);
                        return dropSpentSeeds();
                    });
                report = {report.samples + part.samples, part.stopReason};
            }
            if (report.stopReason != STOP_CONFIDENT)
                break;
        }
        return report;
    }

    void sample(RNG& rng, std::vector<Model>& batch)
    {
        std::swap(seeds[drawIndex(rng, static_cast<int>(seeds.size()))], seeds.back());
        const int seed = seeds.back();
        seeds.pop_back();
        Model tangent{{}, seed};
        std::copy_n(sites.normals[seed].val, flat.dims, tangent.row.val);
        tangent.row[flat.dims] = -sites.normals[seed].dot(sites.points[seed]);
        batch.push_back(tangent);
    }

    void score(const std::vector<Model>& batch, std::vector<double>& scores) const
    {
        std::vector<int> free;
        for (int i = 0; i < sites.size(); i++)
            if (owners[i] == NONE && sites.smooth[i])
                free.push_back(i);
        const Counter counter(task, spread(sites.points, free, COUNTED_SITES),
                              spread(sites.normals, free, COUNTED_SITES), task.params.maxAngle);
        std::vector<Row> rows;
        rows.reserve(batch.size());
        for (const Model& tangent : batch)
            rows.push_back(tangent.row);
        const std::vector<int> counts =
            counter.count(flat, rows, task.toleranceFor(sites.usualNoise));
        std::copy(counts.begin(), counts.end(), scores.begin());
    }

private:
    bool isSpent(int site) const
    {
        return owners[site] != NONE || tried[site] || !sites.smooth[site];
    }

    int dropSpentSeeds()
    {
        seeds.erase(std::remove_if(seeds.begin(), seeds.end(), [&](int i) { return isSpent(i); }),
                    seeds.end());
        return static_cast<int>(seeds.size());
    }

    // A small face is all crease until its neighbours are gone.
    void describeAnew()
    {
        std::vector<int> free;
        for (int i = 0; i < sites.size() && !sites.normalsGiven; i++)
        {
            if (owners[i] != NONE)
                continue;
            free.clear();
            for (const int j : sites.links[i])
                if (owners[j] == NONE)
                    free.push_back(j);
            const auto count = static_cast<int>(free.size());
            if (count == sites.links.degree || count <= flat.dims)
                continue;
            sites.describe(i,
                           geometry::localShape(sites.points, flat.dims, i,
                                                {free.data(), free.data() + count}),
                           task.params.maxAngle);
            tried[i] = 0;
            seeds.push_back(i);
        }
    }

    void examineInOrder(const std::vector<Model>& batch, const std::vector<double>& scores)
    {
        std::vector<int> ranking(batch.size());
        std::iota(ranking.begin(), ranking.end(), 0);
        std::stable_sort(ranking.begin(), ranking.end(),
                         [&scores](int a, int b) { return scores[a] > scores[b]; });
        for (const int k : ranking)
            if (!isSpent(batch[k].seed) && !cancelRequested())
                examine(batch[k]);
    }

    void examine(const Model& tangent)
    {
        Region best;
        best.kind = &flat;
        best.row = tangent.row;
        best.inliers = grower.around(tangent.seed, sites.links.degree);
        markTried(best.inliers);
        if (best.size() <= flat.freedom)
            return;
        grower.fit(best);
        sharpen(best);
        grower.develop(best);
        markTried(best.inliers);
        bool confirmed = grower.confirm(best);
        for (size_t k = 1; k < task.kinds.size(); k++)
        {
            std::optional<Region> rival = challenge(*task.kinds[k], best, confirmed, tangent.seed);
            if (rival &&
                (!confirmed || saving(*rival) > marginOf(*best.kind, *rival->kind) * saving(best)))
            {
                best = std::move(*rival);
                confirmed = true;
            }
        }
        if (!confirmed)
            return;
        simplify(best);
        grower.learnNoise(best);
        for (const int site : best.inliers)
            owners[site] = static_cast<int>(models.size());
        models.push_back(std::move(best));
    }

    // Most starts in texture do not, and a fit to them would be wasted.
    bool followsNormals(const Region& start) const
    {
        const auto agreeing = std::count_if(start.inliers.begin(), start.inliers.end(), [&](int i) {
            return task.agrees(*start.kind, sites.normals[i], normalAt(start, sites.points[i]));
        });
        return 2 * agreeing >= start.size();
    }

    // The sites are in the order of their growth, so the first of them are close together.
    std::optional<Region> startFrom(const ShapeKind& kind, std::vector<int> some) const
    {
        if (static_cast<int>(some.size()) < 2 * kind.freedom)
            return std::nullopt;
        Region region;
        region.kind = &kind;
        region.inliers = some;
        // An axis from a few normals is degrees off, which would miss the far end of a long strip.
        if (kind.needsNormals)
        {
            const Vec3d variances =
                geometry::principalAxes(spread(sites.points, some, 2 * FEWEST_TO_BEND)).variances;
            const double share = LONGEST_START * std::sqrt(std::abs(variances[1] / variances[2]));
            if (share < 1)
                region.inliers.resize(std::min(
                    region.size(), std::max(FEWEST_TO_BEND, cvCeil(share * region.size()))));
        }
        const std::optional<Row> start =
            leastMedianShape(kind, spread(sites.points, region.inliers, 2 * FEWEST_TO_BEND),
                             spread(sites.normals, region.inliers, 2 * FEWEST_TO_BEND), STARTS);
        if (!start)
            return std::nullopt;
        region.row = *start;
        if (task.scene.holdsEdges() && !followsNormals(region))
            return std::nullopt;
        if (region.inliers.size() < some.size())
            grower.fit(region);
        region.inliers = std::move(some);
        grower.fit(region);
        sharpen(region);
        return region;
    }

    std::optional<Region> challenge(const ShapeKind& kind, const Region& holder, bool confirmed,
                                    int seed)
    {
        const bool sameSites = confirmed && holder.size() >= FEWEST_TO_BEND;
        if (sameSites && holder.noise <= FINEST_NOISE * holder.reach)
            return std::nullopt;
        std::optional<Region> rival =
            startFrom(kind, sameSites ? holder.inliers : grower.around(seed, FEWEST_TO_BEND));
        const double margin = std::min(CHALLENGE, marginOf(*holder.kind, kind));
        if (!rival || (sameSites && margin * rival->noise > holder.noise))
            return std::nullopt;
        grower.develop(*rival);
        return grower.confirm(*rival) ? rival : std::nullopt;
    }

    // A round kind can miss from a small start, where a freer one grew. So it starts again from
    // all that one's sites.
    void simplify(Region& holder)
    {
        for (const ShapeKind* kind : task.kinds)
        {
            if (kind->flat || kind->freedom >= holder.kind->freedom)
                continue;
            std::optional<Region> rival = startFrom(*kind, holder.inliers);
            if (!rival || rival->noise > marginOf(*kind, *holder.kind) * holder.noise)
                continue;
            grower.develop(*rival);
            if (grower.confirm(*rival) &&
                saving(holder) <= marginOf(*kind, *holder.kind) * saving(*rival))
                holder = std::move(*rival);
        }
    }

    double marginOf(const ShapeKind& simpler, const ShapeKind& freer) const
    {
        if (task.yields(simpler, freer))
            return 1 / CHALLENGE;
        return task.wants(simpler) && !task.wants(freer) ? UNWANTED_CHALLENGE : CHALLENGE;
    }

    // In precise data, a few sites of another face spoil a fit to the rest many times over.
    void sharpen(Region& region) const
    {
        if (region.noise <= FINEST_NOISE * region.reach || region.size() > 2 * FEWEST_TO_BEND ||
            sites.fromMap || sites.normalsGiven)
            return;
        const Cloud points = spread(sites.points, region.inliers, region.size());
        Region sharp = region;
        if (region.kind->flat)
            sharp.row = leastMedianShape(flat, points, {}, 2 * STARTS).value_or(region.row);
        for (int round = 0; round < (region.kind->flat ? 1 : TRIMS); round++)
        {
            const std::vector<double> offsets = offsetsOf(sharp, points);
            std::vector<int> order(points.size());
            std::iota(order.begin(), order.end(), 0);
            std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
                return std::min(DBL_MAX, std::abs(offsets[a])) <
                       std::min(DBL_MAX, std::abs(offsets[b]));
            });
            sharp.inliers.resize((points.size() + region.kind->freedom) / 2 + 1);
            for (int k = 0; k < sharp.size(); k++)
                sharp.inliers[k] = region.inliers[order[k]];
            grower.fit(sharp);
        }
        if (SHARPER * sharp.noise < region.noise)
            region = std::move(sharp);
    }

    // How much shorter a region makes the description of its sites.
    static double saving(const Region& region)
    {
        return (region.size() - region.kind->freedom) * std::log1p(region.reach / region.noise);
    }

    void markTried(const std::vector<int>& some)
    {
        for (const int site : some)
            tried[site] = 1;
    }

    const Task& task;
    Sites& sites;
    std::vector<Candidate>& models;
    std::vector<int> owners;
    std::vector<uchar> tried;
    std::vector<int> seeds;
    Grower grower;
    const ShapeKind& flat;
};

} // namespace

ConsensusReport findRegions(const Task& task, Sites& sites, std::vector<Candidate>& models)
{
    return RegionSearch(task, sites, models).run();
}

} // namespace cv::incidence::fitting
