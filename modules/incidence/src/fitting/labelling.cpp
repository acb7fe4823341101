// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/balls.hpp"
#include "fitting/borders.hpp"
#include "fitting/labelling.hpp"
#include "fitting/runs.hpp"
#include "runtime/parallel.hpp"

namespace cv::incidence::fitting {
namespace {

// A fit to this many points is off by a fiftieth of their noise at most.
constexpr int FITTED_POINTS = 1 << 14;
// A smaller part of a model is no patch, unless it is the largest.
constexpr int FEWEST_IN_PATCH = 8;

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
    }

    std::vector<Model> run()
    {
        label(false);
        for (size_t k = 0; k < models.size(); k++)
            if (reported[k] && models[k].size() > models[k].kind->sample)
                refit(models[k]);
        label(task.eps > 0 && !(sites && task.holdsEdges()));
        std::vector<Model> result;
        for (size_t k = 0; k < models.size(); k++)
        {
            Candidate& model = models[k];
            if (!reported[k] ||
                model.size() < std::max(task.params.minInliers, model.kind->sample) ||
                !task.allows(*model.kind, model.row, model.tolerance))
                continue;
            if (model.kind->span == 1)
                splitIntoRuns(model, scene.points);
            else if (!model.scattered)
                splitIntoParts(model);
            // In a map the tolerance grows with depth.
            for (size_t i = 0; sites && sites->fromMap && i < model.inliers.size(); i++)
                model.tolerance = std::max<double>(model.tolerance, distances[model.inliers[i]]);
            result.push_back(std::move(model));
        }
        return result;
    }

private:
    // Marks the allowed models that stand for the most points. The others still hold their sites.
    void choose()
    {
        std::vector<std::pair<int, int>> ranking;
        for (int k = 0; k < static_cast<int>(models.size()); k++)
        {
            const Candidate& model = models[k];
            if (!task.allows(*model.kind, model.row, model.tolerance) ||
                (scene.oriented() &&
                 arcOf(model, sites ? sites->points : scene.points) < task.params.minArc))
                continue;
            int points = sites ? 0 : model.size();
            for (size_t i = 0; sites && i < model.inliers.size(); i++)
                points += sites->starts[model.inliers[i] + 1] - sites->starts[model.inliers[i]];
            ranking.emplace_back(-points, k);
        }
        std::sort(ranking.begin(), ranking.end());
        ranking.resize(std::min<size_t>(ranking.size(), task.params.maxModels));
        reported.assign(models.size(), false);
        for (const auto& entry : ranking)
            reported[entry.second] = true;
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

    // With `everywhere`, a connected model also takes the free points on its unbounded shape.
    void label(bool everywhere)
    {
        labels.assign(scene.size(), NONE);
        partOfPoint.assign(scene.size(), NONE);
        distances.assign(scene.size(), FLT_MAX);
        if (sites)
            forRanges(sites->size(), 10.0 * scene.size(),
                      [this](const Range& range) { labelBySites(range); });
        labelFreePoints(everywhere);
        for (Candidate& model : models)
            model.inliers.clear();
        for (int i = 0; i < scene.size(); i++)
            if (labels[i] != NONE)
                models[labels[i]].inliers.push_back(i);
    }

    bool offer(int point, int k, double offset, double tolerance)
    {
        const Candidate& model = models[k];
        const double distance = std::abs(offset);
        if (!(distance <= tolerance && distance < distances[point]))
            return false;
        if (scene.oriented())
        {
            Vec3d normal;
            model.kind->measure(model.row, scene.points.data(), &point, 1, &offset, &normal);
            if (!task.agrees(*model.kind, scene.normals[point], normal))
                return false;
        }
        distances[point] = std::nextafter(static_cast<float>(distance), FLT_MAX);
        labels[point] = k;
        return true;
    }

    // A point goes to the nearest of the models at its site and around it.
    void labelBySites(const Range& range)
    {
        std::vector<int> offering;
        std::vector<double> offsets;
        for (int site = range.start; site < range.end; site++)
        {
            const int first = sites->starts[site], count = sites->starts[site + 1] - first;
            offering.assign(siteOwners[site] != NONE, site);
            for (int k = 0; count > 1 && k < sites->links.degree; k++)
            {
                const int j = sites->links[site][k];
                if (siteOwners[j] != NONE &&
                    std::none_of(offering.begin(), offering.end(),
                                 [&](int i) { return siteOwners[i] == siteOwners[j]; }))
                    offering.push_back(j);
            }
            offsets.resize(count);
            for (const int j : offering)
            {
                const Candidate& model = models[siteOwners[j]];
                model.kind->measure(model.row, &scene.points[first], nullptr, count,
                                    offsets.data());
                const double tolerance = model.tolerance * (task.eps > 0 ? 1 : sites->scale[site]);
                for (int i = 0; i < count; i++)
                    if (offer(first + i, siteOwners[j], offsets[i], tolerance))
                        partOfPoint[first + i] = parts[j];
            }
        }
    }

    void labelFreePoints(bool everywhere)
    {
        std::vector<int> takers, free;
        for (int k = 0; k < static_cast<int>(models.size()); k++)
            if (reported[k] && (everywhere || models[k].scattered))
                takers.push_back(k);
        if (takers.empty())
            return;
        for (int i = 0; sites && i < scene.size(); i++)
            if (labels[i] == NONE || (everywhere && !reported[labels[i]]))
            {
                free.push_back(i);
                distances[i] = FLT_MAX;
                partOfPoint[i] = NONE;
            }
        const Cloud some = spread(scene.points, free, scene.size());
        const Balls balls(sites ? some : scene.points);
        std::vector<int> nearby;
        std::vector<double> offsets;
        for (const int k : takers)
        {
            balls.findNear(*models[k].kind, models[k].row, models[k].tolerance, nearby, offsets);
            for (size_t i = 0; i < nearby.size(); i++)
                offer(sites ? free[nearby[i]] : nearby[i], k, offsets[i], models[k].tolerance);
        }
    }

    void splitIntoParts(Candidate& model)
    {
        sizes.resize(sites->size());
        numbers.resize(sites->size(), NONE);
        int largest = 0, count = 0;
        for (const int i : model.inliers)
            if (partOfPoint[i] != NONE)
                largest = std::max(largest, ++sizes[partOfPoint[i]]);
        const double fewest =
            std::min<double>(largest, FEWEST_IN_PATCH * scene.size() / sites->size());
        model.patches.reserve(model.size());
        for (const int i : model.inliers)
        {
            const int part = partOfPoint[i];
            if (part != NONE && sizes[part] >= fewest && numbers[part] == NONE)
                numbers[part] = count++;
            model.patches.push_back(part == NONE ? NONE : numbers[part]);
        }
    }

    const Task& task;
    const Scene& scene;
    const Sites* sites;
    std::vector<Candidate> models;
    std::vector<bool> reported;
    std::vector<int> siteOwners, parts;
    std::vector<int> sizes, numbers; // of the parts
    std::vector<int> labels, partOfPoint;
    std::vector<float> distances;
};

} // namespace

std::vector<Model> labelPoints(const Task& task, const Sites* sites, std::vector<Candidate> found)
{
    return Labeller(task, sites, std::move(found)).run();
}

} // namespace cv::incidence::fitting
