// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/balls.hpp"
#include "fitting/borders.hpp"
#include "fitting/labelling.hpp"
#include "fitting/regrouping.hpp"
#include "fitting/runs.hpp"
#include "fitting/seams.hpp"
#include "geometry/statistics.hpp"
#include "runtime/parallel.hpp"

#include <functional>

namespace cv::incidence::fitting {
namespace {

// A fit to this many points is off by a sixtieth of their noise at most.
constexpr int FITTED_POINTS = 1 << 15;
// For this many models, measuring every point is quicker than building balls around them.
constexpr size_t FEW_MODELS = 4;
// A smaller part of a model is no patch, unless it is the largest.
constexpr int FEWEST_IN_PATCH = 8;

struct Claim
{
    int model = NONE, part = NONE;
    float distance = FLT_MAX, scale = 1; // of the tolerance that admitted it
};

class Labeller
{
public:
    Labeller(const Task& job, const Sites* all, std::vector<Candidate> found)
        : task(job), scene(job.scene), sites(all), models(std::move(found))
    {
        if (sites)
        {
            siteOwners = ownersOf(models, sites->size());
            parts = connectedParts(sites->links, siteOwners);
        }
        for (Candidate& model : models)
            model.tolerance = task.eps > 0 ? task.eps : model.tolerance;
        choose();
        for (size_t k = 0; k < models.size(); k++)
            if (reported[k] && task.eps == 0 && sites && sites->size() < scene.size())
                widenToPoints(models[k]);
    }

    std::vector<Model> run()
    {
        label(std::max(1, fewestPoints / FITTED_POINTS), false);
        for (size_t k = 0; k < models.size(); k++)
            if (reported[k] && models[k].size() > models[k].kind->sample)
                refit(models[k]);
        label(1, task.eps > 0 && !(sites && scene.holdsEdges()));
        if (sites && sites->fromMap && sites->size() < scene.size())
            connectPixels();
        std::vector<Model> result;
        for (size_t k = 0; k < models.size(); k++)
        {
            Candidate& model = models[k];
            if (!reported[k] ||
                model.size() < std::max(task.params.minInliers, model.kind->sample) ||
                !task.allows(*model.kind, model.row, model.tolerance))
                continue;
            // A few sites may stand for a clump, which any plane through it would hold.
            if (model.kind->flat && model.size() > DENSEST_SPOT * evidence[k] &&
                Task::isMostlySimpler(model, spread(scene.points, model.inliers, FITTED_POINTS)))
                continue;
            if (model.kind->span == 1)
                splitIntoRuns(model, scene.points);
            else if (!model.scattered)
                splitIntoParts(model);
            // In a map the tolerance grows with depth.
            float scale = 0;
            for (size_t i = 0; sites && sites->fromMap && i < model.inliers.size(); i++)
                scale = std::max(scale, claims[model.inliers[i]].scale);
            model.tolerance *= scale > 0 ? scale : 1;
            result.push_back(std::move(model));
        }
        return result;
    }

private:
    // The points that a model's sites stand for. A dense clump counts as no more than other sites.
    int pointsOf(const Candidate& model) const
    {
        std::vector<int> counts;
        counts.reserve(model.inliers.size());
        for (const int site : model.inliers)
            counts.push_back(sites->starts[site + 1] - sites->starts[site]);
        const int most = DENSEST_SPOT * geometry::quantile(counts, 0.75);
        return std::accumulate(counts.begin(), counts.end(), 0,
                               [most](int sum, int count) { return sum + std::min(count, most); });
    }

    // Marks the allowed models that stand for the most points. The others still hold their sites.
    void choose()
    {
        evidence.resize(models.size());
        std::vector<std::pair<int, int>> ranking;
        for (int k = 0; k < static_cast<int>(models.size()); k++)
        {
            const Candidate& model = models[k];
            if (!task.allows(model, sites ? sites->points : scene.points))
                continue;
            evidence[k] = sites ? pointsOf(model) : model.size();
            ranking.emplace_back(-evidence[k], k);
        }
        std::sort(ranking.begin(), ranking.end());
        ranking.resize(std::min<size_t>(ranking.size(), task.params.maxModels));
        reported.assign(models.size(), 0);
        for (const auto& entry : ranking)
            reported[entry.second] = 1;
        fewestPoints = ranking.empty() ? 0 : -ranking.back().first;
    }

    // A site is the middle of its points, so it has less noise than they have.
    void widenToPoints(Candidate& model) const
    {
        constexpr int MEASURED_SITES = 256;
        std::vector<double> residuals;
        for (int k = 0; k < model.size(); k += model.size() / MEASURED_SITES + 1)
        {
            const int site = model.inliers[k], first = sites->starts[site];
            const int point = first + k % (sites->starts[site + 1] - first);
            residuals.push_back(model.kind->offset(model.row, scene.points[point]) /
                                sites->scale[site]);
        }
        model.tolerance =
            std::max(model.tolerance, TOLERANCE_PER_NOISE * geometry::robustScale(residuals));
    }

    // Chance inliers far along a curve have a long lever, so they are left out if they are few.
    void refit(Candidate& model) const
    {
        std::vector<int> inRuns;
        if (model.kind->span == 1 && model.scattered)
            splitIntoRuns(model, scene.points);
        for (size_t k = 0; k < model.patches.size(); k++)
            if (model.patches[k] != NONE)
                inRuns.push_back(model.inliers[k]);
        const bool few = inRuns.size() >= 0.9 * model.size();
        model.row =
            task.refit(model, spread(scene.points, few ? inRuns : model.inliers, FITTED_POINTS));
    }

    // Labels one in `stride` of the points. With `everywhere`, a connected model also takes the
    // free points on its unbounded shape.
    void label(int stride, bool everywhere)
    {
        claims.assign(scene.size(), Claim());
        if (sites)
            forRanges(sites->size() / stride, 10.0 * scene.size() / stride,
                      [&](const Range& range) { labelBySites(range, stride); });
        labelFreePoints(stride, everywhere);
        std::vector<int> counts(models.size() + 1);
        for (const Claim& claim : claims)
            counts[claim.model + 1]++;
        for (size_t k = 0; k < models.size(); k++)
        {
            models[k].inliers.clear();
            models[k].inliers.reserve(reported[k] ? counts[k + 1] : 0);
        }
        for (int i = 0; i < scene.size(); i++)
            if (const int k = claims[i].model; k != NONE && reported[k])
                models[k].inliers.push_back(i);
    }

    void offer(int point, int k, int part, double offset, float scale)
    {
        const double distance = std::abs(offset);
        if (distance <= models[k].tolerance * scale && distance < claims[point].distance &&
            (!scene.oriented() || agrees(point, models[k])))
            claims[point] = {k, part, static_cast<float>(distance), scale};
    }

    bool agrees(int point, const Model& model) const
    {
        double offset = 0;
        Vec3d normal;
        model.kind->measure(model.row, scene.points.data(), &point, 1, &offset, &normal);
        return task.agrees(*model.kind, scene.normals[point], normal);
    }

    // A point goes to the nearest of the models at its site and around it.
    void labelBySites(const Range& range, int stride)
    {
        std::vector<int> offering;
        std::vector<double> offsets;
        for (int site = range.start * stride; site < range.end * stride; site += stride)
        {
            const int first = sites->starts[site], count = sites->starts[site + 1] - first;
            offering.assign(siteOwners[site] != NONE, site);
            for (int k = 0; count > 1 && k < sites->links.degree; k++)
            {
                const int j = sites->links[site][k];
                const auto hasSameOwner = [&](int i) { return siteOwners[i] == siteOwners[j]; };
                if (siteOwners[j] != siteOwners[site] && siteOwners[j] != NONE &&
                    std::none_of(offering.begin(), offering.end(), hasSameOwner))
                    offering.push_back(j);
            }
            offsets.resize(std::max<size_t>(offsets.size(), count));
            for (const int j : offering)
            {
                const Candidate& model = models[siteOwners[j]];
                model.kind->measure(model.row, &scene.points[first], nullptr, count,
                                    offsets.data());
                const float scale = task.eps > 0 ? 1 : sites->scale[site];
                for (int i = 0; i < count; i++)
                    offer(first + i, siteOwners[j], parts[j], offsets[i], scale);
            }
        }
    }

    void labelFreePoints(int stride, bool everywhere)
    {
        std::vector<int> takers, free;
        for (int k = 0; k < static_cast<int>(models.size()); k++)
            if (reported[k] && (everywhere || models[k].scattered))
                takers.push_back(k);
        // With a stride, the points of the sites that were skipped only seem free.
        for (int i = 0; !takers.empty() && i < scene.size(); i += stride)
            if (claims[i].model == NONE || (everywhere && !reported[claims[i].model]))
            {
                free.push_back(i);
                claims[i] = Claim();
            }
        const Cloud some =
            takers.size() > FEW_MODELS ? spread(scene.points, free, scene.size()) : Cloud();
        const Balls balls(some);
        std::vector<int> nearby;
        std::vector<double> offsets(free.size());
        for (const int k : takers)
        {
            const Candidate& model = models[k];
            if (some.empty())
                model.kind->measure(model.row, scene.points.data(), free.data(),
                                    static_cast<int>(free.size()), offsets.data());
            else
                balls.findNear(*model.kind, model.row, model.tolerance, nearby, offsets);
            for (size_t i = 0; i < offsets.size(); i++)
                offer(free[some.empty() ? i : nearby[i]], k, NONE, offsets[i], 1);
        }
    }

    void connectPixels()
    {
        parts.resize(scene.size());
        std::transform(claims.begin(), claims.end(), parts.begin(), std::mem_fn(&Claim::part));
        parts = cutAtSeams(scene, models, siteOwners, parts);
        for (int i = 0; i < scene.size(); i++)
            claims[i].part = claims[i].part == NONE ? NONE : parts[i];
    }

    void splitIntoParts(Candidate& model)
    {
        sizes.resize(parts.size());
        numbers.resize(parts.size(), NONE);
        int largest = 0, count = 0;
        for (const int i : model.inliers)
            if (claims[i].part != NONE)
                largest = std::max(largest, ++sizes[claims[i].part]);
        const double fewest =
            std::min<double>(largest, 1.0 * FEWEST_IN_PATCH * scene.size() / sites->size());
        model.patches.reserve(model.size());
        for (const int i : model.inliers)
        {
            const int part = claims[i].part;
            if (part != NONE && sizes[part] >= fewest && numbers[part] == NONE)
                numbers[part] = count++;
            model.patches.push_back(part == NONE ? NONE : numbers[part]);
        }
    }

    const Task& task;
    const Scene& scene;
    const Sites* sites;
    std::vector<Candidate> models;
    std::vector<uchar> reported;
    std::vector<int> evidence; // for each model, its points but for clumps
    int fewestPoints = 0;      // of those models
    std::vector<int> siteOwners, parts;
    std::vector<int> sizes, numbers; // of the parts
    std::vector<Claim> claims;       // for each point
};

} // namespace

std::vector<Model> labelPoints(const Task& task, const Sites* sites, std::vector<Candidate> found)
{
    return Labeller(task, sites, std::move(found)).run();
}

} // namespace cv::incidence::fitting
