// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/loop.hpp"
#include "consensus/sampling.hpp"
#include "fitting/labelling.hpp"
#include "fitting/propose/ranking.hpp"
#include "fitting/propose/windows.hpp"
#include "fitting/settle/kinds.hpp"
#include "geometry/statistics.hpp"
#include "runtime/progress.hpp"

#include <deque>

namespace cv::incidence::fitting {
namespace {

// A shape needs this many points beyond its sample to pay its price.
constexpr int SPARE_POINTS = 4;
// A window has at most this share of the free points of the one around it.
constexpr double WINDOW_SHARE = 0.3;
// It gets this many samples or none.
constexpr int FEWEST_SAMPLES = 4;
// Shapes are ranked on enough points for the faintest that the samples can hit to have this many.
constexpr int RANKED_INLIERS = 16, FEWEST_RANKED = 48;
// A shape is offered if its evidence exceeds what chance gives the best of a window by this much.
constexpr double LEAST_EVIDENCE = 3;
// A window is left after this many offers in a row were refused.
constexpr int MOST_REFUSALS = 3;
// A window within a model gets this many samples, and each size is left after this many in vain.
constexpr int SAMPLES_WITHIN = 32, WINDOWS_WITHIN = 2;

// Those of one size are left once refused shapes have weighed this many points.
constexpr int WASTE_WITHIN = 8192;
// In a map, a smaller share of the points is no surface worth seeking.
constexpr double LEAST_OF_MAP = 0.001;
// The search also ends once refused shapes have weighed each point this often, as in dense foliage.
// Small scenes are allowed more, and so is a larger budget.
constexpr double WASTE_PER_POINT = 50;

// The chance that a minimal sample of `all` points lies among `some`.
double chanceToHit(const ShapeKind& kind, double some, double all)
{
    double chance = 1;
    for (int k = 0; k < kind.sample && some < all; k++)
        chance *= std::max(0.0, some - k) / (all - k);
    return chance;
}

} // namespace

struct Windows::Window
{
    const ShapeKind& kind;
    std::vector<int> pool;
    int owner = NONE; // of the points, if they are a model's
    bool isAll = false;
    float refused = 0; // the most noise of a shape that was refused in it
};

Windows::Windows(Settler& offeredTo, int mostSamples)
    : settler(offeredTo), mixture(settler.mixture), task(mixture.task), scene(mixture.scene),
      budget(mostSamples), rng(seededBy(task.params.seed))
{}

bool Windows::isFree(int point) const
{
    return mixture.labels.owners[point] == NONE;
}

bool Windows::isExhausted() const
{
    // The rest is kept for looking into the last models.
    return work >= budget * (1 - 1. / SAMPLES_WITHIN) ||
           settler.wasted >
               WASTE_PER_POINT * (scene.size() + std::max(budget, FitParams().maxSamples) / 2.);
}

Windows::History& Windows::historyOf(const ShapeKind& kind)
{
    History& history = histories[&kind];
    history.refused.resize(scene.size(), FLT_MAX);
    return history;
}

void Windows::recount()
{
    fewestToEnter = pointsToEnter(mixture);
}

double Windows::chanceToMiss(const ShapeKind& kind) const
{
    const double points = std::max<double>(pointsToEnter(mixture), kind.sample + SPARE_POINTS);
    const auto history = histories.find(&kind);
    const int free = mixture.freeCount();
    if (free < points || history == histories.end())
        return free >= points;
    // In a map a surface is compact, so it has most of some window.
    if (!scene.map.empty() && history->second.reachedSmallest)
        return 0;
    // Noise leaves about every other sample on a shape too far off to lead. Samples say nothing of
    // points that a model has given up since.
    double hits = 0;
    for (const auto& [count, among] : history->second.draws)
        hits +=
            TIE * among < free ? 0 : count * chanceToHit(kind, points, std::max(among, free)) / 2;
    return std::exp(-hits);
}

std::vector<Row> Windows::draw(const Window& window, int count)
{
    const ShapeKind& kind = window.kind;
    const auto size = static_cast<int>(window.pool.size());
    count = std::min(count, cvCeil((budget - work) / kind.effort));
    std::vector<Row> rows;
    rows.reserve(std::max(0, count) + 1);
    for (int trial = 0; trial < count && size > kind.sample; trial++)
    {
        int picks[LARGEST_SAMPLE];
        Vec3d sample[LARGEST_SAMPLE];
        for (int k = 0; k < kind.sample;)
        {
            picks[k] = drawIndex(rng, size);
            sample[k] = scene.points[window.pool[picks[k]]];
            k += std::find(picks, picks + k, picks[k]) == picks + k;
        }
        samples++;
        work += kind.effort;
        // Limits narrow the search. A minimal sample errs, so they are not taken to the letter.
        const std::optional<Row> row = kind.through(sample);
        if (row && isResolved(*row) &&
            (kind.flat || !task.wants(kind) || task.allows(kind, *row, kind.radii(*row)[1] / 4)))
            rows.push_back(*row);
    }
    return rows;
}

// Offers the leading rows, each ranked anew on the points that are left. Returns how many were
// taken.
int Windows::visit(Window& window, std::vector<Row> rows)
{
    const ShapeKind& kind = window.kind;
    std::vector<int>& pool = window.pool;
    History& history = historyOf(kind);
    const double trials = static_cast<double>(rows.size()) + 1;
    const int ranked = std::max(FEWEST_RANKED * (window.owner == NONE ? 1 : 3),
                                cvCeil(RANKED_INLIERS * std::pow(trials / 4, 1. / kind.sample)));
    // Within a model, only what is finer than it counts.
    const double coarse = window.owner == NONE
                              ? 0
                              : mixture.models[window.owner].noise.sigma * std::sqrt(kind.codim());
    const double least = std::log(trials) + std::min(LEAST_EVIDENCE, task.leastSaving());

    std::optional<Ranking> ranking(std::in_place, task, kind, spread(scene.points, pool, ranked),
                                   2 * coarse);
    std::vector<Ranking::Rank> ranks = ranking->leaders(rows);
    int taken = 0;
    bool stale = false;
    for (int refusals = 0, offers = 0;
         refusals < MOST_REFUSALS * MOST_REFUSALS && !ranks.empty() && !cancelRequested();)
    {
        std::iter_swap(std::max_element(ranks.begin(), ranks.end()), ranks.end() - 1);
        Ranking::Rank rank = ranks.back();
        ranks.pop_back();
        const Row& row = rows[rank.row];
        // The leader of all the points is always heard, since they may be very few.
        const bool isHeard =
            window.isAll && offers == 0 && (pool.size() <= FEWEST_RANKED || task.leastSaving() < 0);
        if (rank.evidence < least && !isHeard)
            break;
        if (stale)
            rank = ranking->rankOf(row);
        if ((rank.evidence < least && !isHeard) || (coarse > 0 && rank.width > coarse * 2 / 3))
            continue;
        const auto sigma = static_cast<float>(rank.width / std::sqrt(kind.codim()));
        std::vector<int> near = pickEvenly(pool.size(), ranked, [&](size_t k) { return pool[k]; });
        near.erase(std::remove_if(near.begin(), near.end(),
                                  [&](int point) {
                                      return std::abs(kind.offset(row, scene.points[point])) >
                                             2 * rank.width;
                                  }),
                   near.end());
        const auto isRefused = [&](int point) { return history.refused[point] < 2 * sigma; };
        if (3 * std::count_if(near.begin(), near.end(), isRefused) >
            2 * static_cast<int>(near.size()))
        {
            refusals++;
            window.refused = std::max(window.refused, sigma);
            continue;
        }
        const double share = std::max(1.0, static_cast<double>(pool.size()) / ranked);
        if (window.isAll && 2 * rank.points * share < fewestToEnter)
            continue;
        const Ball region = window.isAll ? Ball() : Ball{ranking->middle, 2 * ranking->spread};
        offers++;
        if (settler.offer({&kind, row, sigma, region, rank.points * share, window.owner == NONE}))
        {
            taken++;
            recount();
            refusals = 0;
        }
        else
        {
            refusals += MOST_REFUSALS;
            // A few points may be closer by luck, and must not bar the shape that they are part of.
            if (rank.points * share < 2 * (kind.sample + SPARE_POINTS))
                continue;
            window.refused = std::max(window.refused, sigma);
            const auto ended = static_cast<float>(settler.refused.noise.sigma);
            for (const int point : near)
                history.refused[point] = std::min(history.refused[point], sigma);
            for (const Membership& member : settler.refused.members)
                if (2 * member.weight > WHOLE)
                    history.refused[member.point] = std::min(history.refused[member.point], ended);
        }
        const auto isGone = [&](int point) { return mixture.labels.owners[point] != window.owner; };
        pool.erase(std::remove_if(pool.begin(), pool.end(), isGone), pool.end());
        if (static_cast<int>(pool.size()) < kind.sample + SPARE_POINTS)
            break;
        ranking.emplace(task, kind, spread(scene.points, pool, ranked), 2 * coarse);
        stale = true;
    }
    return taken;
}

void Windows::searchAmong(const std::vector<int>& pool, const ShapeKind& kind, int count)
{
    Window window{kind, pool};
    if (static_cast<int>(pool.size()) >= kind.sample + SPARE_POINTS)
        visit(window, draw(window, count));
}

void Windows::search(const ShapeKind& kind, double allowance)
{
    recount();
    History& history = historyOf(kind);
    // What was refused may pay beside new models, or from a better start.
    history.refused.assign(scene.size(), FLT_MAX);
    allowance /= kind.effort;
    const auto mostFor = [&](const Window& window, double share) {
        const double chance =
            chanceToHit(kind, kind.sample + SPARE_POINTS, static_cast<double>(window.pool.size()));
        return cvCeil(
            std::min(allowance * share, -2 * std::log1p(-task.params.confidence) / chance));
    };
    // A shape or a clump may hide another, so the draws count only once they give nothing new.
    Window all{kind, mixture.freePoints(), NONE, true};
    while (static_cast<int>(all.pool.size()) > kind.sample && !isExhausted())
    {
        const int before = samples;
        if (visit(all, draw(all, mostFor(all, 1))) > 0)
        {
            all.pool = mixture.freePoints();
            continue;
        }
        history.draws.emplace_back(samples - before, mixture.freeCount());
        const auto size = static_cast<double>(all.pool.size());
        const auto misleads = [&](int point) { return history.refused[point] < 2 * all.refused; };
        all.pool.erase(std::remove_if(all.pool.begin(), all.pool.end(), misleads), all.pool.end());
        if (const auto left = static_cast<double>(all.pool.size());
            TIE * left > size || left < kind.sample + SPARE_POINTS)
            break;
    }

    const std::vector<int> free = mixture.freePoints();
    // A cell, its range of `free`, and the free points of the last window around it.
    struct Pending
    {
        Background::Cell cell;
        int begin, end;
        double around;
    };
    const auto total = static_cast<double>(free.size());
    const double fewest = std::max(
        {2.0 * kind.sample + SPARE_POINTS, total * FEWEST_SAMPLES / allowance, fewestToEnter / 2});
    history.reachedSmallest =
        total * FEWEST_SAMPLES / allowance <=
        std::max(LEAST_OF_MAP * scene.size(), 2.0 * kind.sample + SPARE_POINTS);
    std::deque<Pending> queue{{mixture.background.root(), 0, static_cast<int>(total), total}};
    for (; !queue.empty() && !isExhausted(); queue.pop_front())
    {
        auto [cell, begin, end, around] = queue.front();
        if (end - begin < fewest)
            continue;
        if (end - begin <= WINDOW_SHARE * around)
        {
            Window window{kind, {}};
            std::copy_if(free.begin() + begin, free.begin() + end, std::back_inserter(window.pool),
                         [&](int point) { return isFree(point); });
            if (const auto size = static_cast<double>(window.pool.size()); size >= fewest)
                visit(window, draw(window, mostFor(window, size / total)));
            around = end - begin;
        }
        const auto middle = static_cast<int>(
            std::lower_bound(free.begin() + begin, free.begin() + end, cell.middle) - free.begin());
        queue.push_back({mixture.background.lower(cell), begin, middle, around});
        queue.push_back({mixture.background.upper(cell), middle, end, around});
    }
}

// Among `size` of a model's points that are near each other. Returns how many shapes were taken.
int Windows::searchWithin(int model, const ShapeKind& kind, int size)
{
    const Component& coarse = mixture.models[model];
    if (size > coarse.size() || size < 2 * kind.sample + SPARE_POINTS)
        return 0;
    const int first = rng.uniform(0, coarse.size() - size + 1);
    Window window{kind,
                  pickEvenly(size, MEASURED_POINTS,
                             [&](size_t k) { return coarse.members[first + k].point; }),
                  model};
    // Among all its points, enough to hit a layer that has a third of them.
    const bool isAll = size == coarse.size();
    std::vector<Row> rows =
        draw(window, cvCeil((isAll ? 4 * std::pow(3, kind.sample) : SAMPLES_WITHIN) /
                            geometry::square(kind.effort)));
    // Layers have about the model's shape. On each side, the densest quarter of the offsets is one.
    for (int side = 0; isAll && &kind == coarse.kind && side < 2; side++)
    {
        std::vector<std::pair<float, int>> order;
        for (const int point : window.pool)
            if (const float offset = mixture.labels.places[point].offset; (offset > 0) == side)
                order.emplace_back(offset, point);
        std::sort(order.begin(), order.end());
        const size_t run = std::max<size_t>(order.size() / 4, kind.sample + 1);
        const auto widthAt = [&](size_t k) { return order[k + run - 1].first - order[k].first; };
        size_t best = 0;
        for (size_t k = 0; k + run <= order.size(); k++)
            best = widthAt(k) < widthAt(best) ? k : best;
        const auto pointAt = [&](size_t k) { return scene.points[order[best + k].second]; };
        if (run <= order.size())
            rows.push_back(kind.refit(coarse.row, pickEvenly(run, FEWEST_RANKED, pointAt)));
    }
    return visit(window, std::move(rows));
}

void Windows::searchWithinModels()
{
    std::vector<size_t> unchanged;
    for (; modelsLookedInto < mixture.models.size() && work < budget; modelsLookedInto++)
    {
        auto model = static_cast<int>(modelsLookedInto);
        const Noise noise = mixture.models[model].noise;
        const ShapeKind* const own = mixture.models[model].kind;
        if (noise.sigma < 2 * task.leastNoise || 2 * mixture.models[model].size() < fewestToEnter ||
            std::binary_search(unchanged.begin(), unchanged.end(), modelsLookedInto))
            continue;
        // Smooth residuals are a sign of parts of any kind. Other surfaces can only hide layers.
        const bool isSmooth = TIE * noise.white < noise.sigma;
        const int all = mixture.models[model].size();
        const int smallest = isSmooth || own->span == 1 ? std::min(all, FEWEST_RANKED / 3) : all;
        for (int size = all; size >= std::max(1, smallest); size /= 4)
        {
            double wastedBefore = settler.wasted;
            for (int misses = 0; misses < (size < all ? WINDOWS_WITHIN : 1) && work < budget &&
                                 settler.wasted - wastedBefore < WASTE_WITHIN;
                 misses++)
                for (const ShapeKind* kind : task.kinds)
                {
                    if (!(kind->flat || kind == own ||
                          (task.wants(*kind) && (isSmooth || task.wanted.size() == 1))))
                        continue;
                    const size_t before = mixture.models.size();
                    if (searchWithin(model, *kind, size) > 0)
                    {
                        misses = -1;
                        wastedBefore = settler.wasted;
                        continue;
                    }
                    // A part that was merged back leaves the same model under a new number.
                    for (size_t k = before; k < mixture.models.size(); k++)
                    {
                        unchanged.push_back(k);
                        if (mixture.models[k].size() > mixture.models[model].size())
                            model = static_cast<int>(k);
                    }
                }
        }
    }
}

} // namespace cv::incidence::fitting
