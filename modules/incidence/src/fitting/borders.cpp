// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/borders.hpp"
#include "fitting/regrouping.hpp"
#include "geometry/unions.hpp"

namespace cv::incidence::fitting {
namespace {

// The loss that a merge may bring to a model that passes smoothly into its neighbour, as the parts
// of a warped wall do: this share of its sites fit both.
constexpr int WARP_LOSS = 3;
constexpr double OVERLAP = 0.1;
// Borders and fits depend on each other, so they are settled in turn.
constexpr int SETTLINGS = 4;
// Borders move by one link a sweep. More would only follow planes through other objects.
constexpr int BORDER_SWEEPS = 3;
// A part of a surface is a crumb below this share of it and this many sites.
constexpr double CRUMB_SHARE = 0.1, LARGEST_CRUMB = 64;

class Borders
{
public:
    Borders(const Task& job, const Sites& all, std::vector<Candidate>& found)
        : task(job), sites(all), models(found), owners(ownersOf(found, all.size()))
    {}

    void dropNeedless()
    {
        std::vector<int> neighbors;
        for (int k = static_cast<int>(models.size()) - 1; k >= 0; k--)
        {
            neighbors.clear();
            for (const int site : models[k].inliers)
                for (const int j : sites.links[site])
                    if (const int other = owners[j];
                        other != k && other != NONE && !contains(neighbors, other))
                        neighbors.push_back(other);
            const int stride = models[k].size() / COMPARED_POINTS + 1;
            int fitted = 0, compared = 0;
            for (int i = 0; i < models[k].size(); i += stride, compared++)
                fitted += std::any_of(neighbors.begin(), neighbors.end(), [&](int other) {
                    return models[other].noise <= 2 * models[k].noise &&
                           distance(other, models[k].inliers[i]) < DBL_MAX;
                });
            if (fitted >= NEEDLESS_SHARE * compared)
                for (const int site : std::exchange(models[k].inliers, {}))
                    owners[site] = NONE;
            for (const int other : neighbors)
                if (models[k].size() > 0 && models[other].size() >= models[k].size() &&
                    continues(other, k) &&
                    merge(task, sites.points, models[other], models[k], WARP_LOSS))
                    for (const int site : std::exchange(models[k].inliers, {}))
                        owners[site] = other;
        }
    }

    // Whether a model passes into a neighbour with neither a step nor a crease.
    bool continues(int neighbor, int k) const
    {
        const int stride = models[k].size() / COMPARED_POINTS + 1;
        int shared = 0;
        for (int i = 0; i < models[k].size(); i += stride)
        {
            const int site = models[k].inliers[i];
            shared += distance(neighbor, site) < DBL_MAX &&
                      task.agrees(*models[k].kind, normalAt(models[k], sites.points[site]),
                                  normalAt(models[neighbor], sites.points[site]));
        }
        return shared * stride >= OVERLAP * models[k].size();
    }

    // Moves each of the sites to the nearest of its neighbours' models. Returns those to look at
    // next.
    std::vector<int> sweep(const std::vector<int>& active)
    {
        std::vector<std::pair<int, int>> moves;
        std::vector<int> seen;
        for (const int site : active)
        {
            const int own = owners[site];
            int best = own;
            double least = -1;
            seen.clear();
            for (const int j : sites.links[site])
            {
                const int other = owners[j];
                if (other == own || other == NONE || contains(seen, other))
                    continue;
                seen.push_back(other);
                if (least < 0)
                    least = own == NONE ? DBL_MAX : distance(own, site);
                if (const double gap = distance(other, site); gap < least)
                {
                    least = gap;
                    best = other;
                }
            }
            if (best != own)
                moves.emplace_back(site, best);
        }
        std::vector<int> next;
        std::vector<uchar> listed(sites.size());
        for (const auto& [site, model] : moves)
        {
            owners[site] = model;
            for (const int j : sites.links[site])
                if (!std::exchange(listed[j], 1))
                    next.push_back(j);
        }
        return next;
    }

    // Frees the crumbs that moving borders have cut off from a surface.
    void dropCrumbs()
    {
        const std::vector<int> parts = connectedParts(sites.links, owners);
        std::vector<int> sizes(sites.size());
        for (const int part : parts)
            sizes[part]++;
        for (int site = 0; site < sites.size(); site++)
            if (const int k = owners[site];
                k != NONE &&
                sizes[parts[site]] < std::min(CRUMB_SHARE * models[k].size(), LARGEST_CRUMB))
                owners[site] = NONE;
    }

    void refit()
    {
        for (Candidate& model : models)
            model.inliers.clear();
        for (int site = 0; site < sites.size(); site++)
            if (owners[site] != NONE)
                models[owners[site]].inliers.push_back(site);
        dropEmpty(models);
        for (Candidate& model : models)
            model.row = task.refit(model, spread(sites.points, model.inliers, 4 * COMPARED_POINTS));
    }

private:
    static bool contains(const std::vector<int>& list, int value)
    {
        return std::find(list.begin(), list.end(), value) != list.end();
    }

    // DBL_MAX if the site does not fit.
    double distance(int k, int site) const
    {
        const Candidate& model = models[k];
        double offset = 0;
        Vec3d normal;
        model.kind->measure(model.row, sites.points.data(), &site, 1, &offset,
                            sites.normalsGiven ? &normal : nullptr);
        const bool fits =
            std::abs(offset) <= model.tolerance * sites.scale[site] &&
            (!sites.normalsGiven || task.agrees(*model.kind, sites.normals[site], normal));
        return fits ? std::abs(offset) : DBL_MAX;
    }

    const Task& task;
    const Sites& sites;
    std::vector<Candidate>& models;
    std::vector<int> owners;
};

} // namespace

void settleBorders(const Task& task, const Sites& sites, std::vector<Candidate>& models)
{
    for (int round = 0; round < SETTLINGS; round++)
    {
        if (round == SETTLINGS - 1)
            mergeModels(task, sites.points, models);
        sortBySize(models);
        Borders borders(task, sites, models);
        borders.dropNeedless();
        if (round == SETTLINGS - 2 && task.scene.dims == 3)
            borders.dropCrumbs();
        std::vector<int> active(sites.size());
        std::iota(active.begin(), active.end(), 0);
        for (int sweep = 0; sweep < BORDER_SWEEPS; sweep++)
            active = borders.sweep(active);
        borders.refit();
    }
}

std::vector<int> connectedParts(const geometry::Links& links, const std::vector<int>& owners)
{
    geometry::Unions unions(static_cast<int>(owners.size()));
    for (int site = 0; site < static_cast<int>(owners.size()); site++)
        if (owners[site] != NONE)
            for (const int j : links[site])
                if (owners[j] == owners[site])
                    unions.join(site, j);
    return std::move(unions).roots();
}

} // namespace cv::incidence::fitting
