// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/borders.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

constexpr int COMPARED_POINTS = 96;
// Two models are one if a joint fit raises the residuals of neither by more than this factor.
constexpr double MERGE_LOSS = 1.5;
// The same for a model that passes smoothly into its neighbour, as the parts of a warped wall do:
// this share of its sites fit both.
constexpr int WARP_LOSS = 3;
constexpr double OVERLAP = 0.1;
// In tolerances, the scale of the distances of a model's fringe.
constexpr double FRINGE_WIDTH = 2.5;
// Borders and fits depend on each other, so they are settled in turn.
constexpr int SETTLINGS = 4;
// A model that is extended far past its points may be off by this many tolerances there.
constexpr int MERGE_REACH = 8;
// Borders move by one link a sweep. More would only follow planes through other objects.
constexpr int BORDER_SWEEPS = 3;
// A model is needless if its neighbours fit this share of its sites.
constexpr double NEEDLESS_SHARE = 0.7;

// Beside a model this many times larger, a few sites may be closer to a shape of their own by
// chance.
constexpr int FAR_LARGER = 16;
// A part of a surface is a crumb below this share of it and this many sites.
constexpr double CRUMB_SHARE = 0.1, LARGEST_CRUMB = 64;

bool merge(const Task& task, const Cloud& sites, Candidate& large, const Candidate& other,
           double loss)
{
    const double tolerance = std::max(large.tolerance, other.tolerance);
    if (large.kind != other.kind ||
        !(std::abs(large.kind->offset(large.row, sites[other.inliers[other.size() / 2]])) <=
          MERGE_REACH * tolerance))
        return false;
    const Cloud first = spread(sites, large.inliers, COMPARED_POINTS);
    const Cloud second = spread(sites, other.inliers, COMPARED_POINTS);
    if (!(rootMeanSquare(large, second) <= MERGE_REACH * tolerance))
        return false;
    const int share = cvCeil(1.0 * first.size() * other.size() / large.size());
    Cloud both = spread(second, share);
    both.insert(both.end(), first.begin(), first.end());
    Model joint;
    joint.kind = large.kind;
    joint.row = large.row;
    joint.tolerance = large.tolerance;
    joint.row = task.refit(joint, both);
    const double own = std::max(rootMeanSquare(large, first), large.noise);
    const double allowed = std::max(own, rootMeanSquare(other, second));
    if (!(rootMeanSquare(joint, first) <= loss * own &&
          rootMeanSquare(joint, second) <= loss * allowed))
        // Noise with long tails leaves enough points beside a model to fit it again.
        return other.scattered && 2 * other.noise > large.noise &&
               geometry::robustScale(offsetsOf(large, second)) <= FRINGE_WIDTH * large.tolerance;
    const double worse = std::max(1.0, rootMeanSquare(joint, both) / own);
    large.noise *= worse;
    large.tolerance *= task.eps > 0 ? 1 : worse;
    // Where noise is wider than the spacing, neighbourhoods understate it, and regions with them.
    if (large.scattered || other.scattered)
        large.tolerance = std::max(large.tolerance, task.toleranceFor(large.noise));
    large.row = joint.row;
    large.score += other.score;
    large.scattered = large.scattered || other.scattered;
    large.inliers.insert(large.inliers.end(), other.inliers.begin(), other.inliers.end());
    return true;
}

// Hands a model's sites to far larger ones, if those fit nearly all of them. A scan line that turns
// a corner is flat, but it is no plane. The models are sorted by size.
void dissolve(const Cloud& sites, std::vector<Candidate>& models, size_t minor)
{
    const int count = models[minor].size();
    std::vector<std::pair<int, size_t>> moves;
    std::vector<int> left = models[minor].inliers;
    std::vector<double> offsets(count);
    for (size_t k = 0; k < minor && models[k].size() >= FAR_LARGER * count; k++)
    {
        const Candidate& large = models[k];
        large.kind->measure(large.row, sites.data(), left.data(), static_cast<int>(left.size()),
                            offsets.data());
        size_t kept = 0;
        for (size_t i = 0; i < left.size(); i++)
            if (std::abs(offsets[i]) <= large.tolerance)
                moves.emplace_back(left[i], k);
            else
                left[kept++] = left[i];
        left.resize(kept);
    }
    if (left.size() > (1 - NEEDLESS_SHARE) / 2 * count)
        return;
    models[minor].inliers.clear();
    for (const auto& [site, k] : moves)
        models[k].inliers.push_back(site);
}

void dropEmpty(std::vector<Candidate>& models)
{
    const auto isEmpty = [](const Candidate& model) { return model.size() < model.kind->sample; };
    models.erase(std::remove_if(models.begin(), models.end(), isEmpty), models.end());
}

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

void sortBySize(std::vector<Candidate>& models)
{
    std::stable_sort(models.begin(), models.end(),
                     [](const Candidate& a, const Candidate& b) { return a.size() > b.size(); });
}

} // namespace

std::vector<int> ownersOf(const std::vector<Candidate>& models, int count)
{
    std::vector<int> owners(count, NONE);
    for (size_t k = 0; k < models.size(); k++)
        for (const int i : models[k].inliers)
            owners[i] = static_cast<int>(k);
    return owners;
}

void mergeModels(const Task& task, const Cloud& sites, std::vector<Candidate>& models)
{
    sortBySize(models);
    for (size_t k = 0; k < models.size() && !cancelRequested(); k++)
        for (size_t other = k + 1; other < models.size() && models[k].size() > 0; other++)
            if (models[other].size() > 0 &&
                merge(task, sites, models[k], models[other], MERGE_LOSS))
                models[other].inliers.clear();
    dropEmpty(models);
    sortBySize(models);
    for (size_t k = models.size(); k-- > 1 && !cancelRequested();)
        dissolve(sites, models, k);
    dropEmpty(models);
}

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
    std::vector<int> parents(owners.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto rootOf = [&parents](int site) {
        while (parents[site] != site)
            site = parents[site] = parents[parents[site]];
        return site;
    };
    for (int site = 0; site < static_cast<int>(owners.size()); site++)
    {
        if (owners[site] == NONE)
            continue;
        int root = rootOf(site);
        for (const int j : links[site])
            if (owners[j] == owners[site] && parents[j] != root)
            {
                const int other = rootOf(j);
                parents[std::max(root, other)] = std::min(root, other);
                root = std::min(root, other);
            }
    }
    for (int& parent : parents)
        parent = parents[parent];
    return parents;
}

} // namespace cv::incidence::fitting
