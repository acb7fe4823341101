// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/regrouping.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// Models are one if a joint fit raises their residuals by no more than this factor.
constexpr double MERGE_LOSS = 1.5;
// In tolerances, the scale of the distances of a model's fringe.
constexpr double FRINGE_WIDTH = 2.5;
// A model that is extended far past its points may be off by this many tolerances there.
constexpr int MERGE_REACH = 8;
// Beside a model this many times larger, a few sites may be closer to a shape of their own by
// chance.
constexpr int FAR_LARGER = 16;
// A model is two if each then has this many times less noise. Halving one band gives 2 at most.
constexpr double SPLIT_GAIN = 3;
// A layer has at least this many sites for each of its shape's freedoms.
constexpr int SITES_PER_FREEDOM = 8;
// A model that crosses from one layer to the other is parted in this many turns.
constexpr int PARTINGS = 4;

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

// The two shapes that fit the points best, if they fit far better than the model. The second starts
// from the points with positive `leanings`.
std::optional<std::array<Candidate, 2>> partIntoTwo(const Task& task, const Candidate& model,
                                                    const Cloud& points,
                                                    std::vector<double> leanings)
{
    std::array<Candidate, 2> layers;
    layers.fill({{model.kind, model.row, model.tolerance, model.score / 2, {}, {}}});
    const double noise =
        std::min(geometry::robustScale(offsetsOf(model, points)), rootMeanSquare(model, points));
    for (int turn = 0; turn < PARTINGS; turn++)
    {
        Cloud sides[2];
        for (size_t i = 0; i < points.size(); i++)
            sides[leanings[i] > 0].push_back(points[i]);
        for (int k = 0; k < 2; k++)
        {
            if (static_cast<int>(sides[k].size()) < SITES_PER_FREEDOM * model.kind->freedom)
                return std::nullopt;
            layers[k].row = task.refit(layers[k], sides[k]);
            layers[k].noise = std::max(geometry::robustScale(offsetsOf(layers[k], sides[k])),
                                       task.leastTolerance(layers[k], sides[k][0]));
        }
        const double worse = std::max(layers[0].noise, layers[1].noise);
        if (SPLIT_GAIN * worse < noise && task.toleranceFor(0) < noise)
            return layers;
        if (MERGE_LOSS * worse > noise && turn > 0)
            break;
        const std::vector<double> second = offsetsOf(layers[1], points);
        leanings = offsetsOf(layers[0], points);
        for (size_t i = 0; i < points.size(); i++)
            leanings[i] = std::abs(leanings[i]) - std::abs(second[i]);
    }
    return std::nullopt;
}

// Layers lie on either side of a model. The two halves of a shallow hinge lie along it.
std::optional<std::array<Candidate, 2>> layersOf(const Task& task, const Candidate& model,
                                                 const Cloud& points)
{
    auto layers = partIntoTwo(task, model, points, offsetsOf(model, points));
    const geometry::PrincipalAxes<3> principal = geometry::principalAxes(points);
    for (int axis = 3 - model.kind->span; model.kind->flat && axis < 3 && !layers; axis++)
    {
        std::vector<double> along;
        for (const Vec3d& point : points)
            along.push_back(principal.axes[axis].dot(point - principal.mean));
        layers = partIntoTwo(task, model, points, std::move(along));
    }
    return layers;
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

void sortBySize(std::vector<Candidate>& models)
{
    std::stable_sort(models.begin(), models.end(),
                     [](const Candidate& a, const Candidate& b) { return a.size() > b.size(); });
}

void dropEmpty(std::vector<Candidate>& models)
{
    const auto isEmpty = [](const Candidate& model) { return model.size() < model.kind->sample; };
    models.erase(std::remove_if(models.begin(), models.end(), isEmpty), models.end());
}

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
    // Beside a far larger model, what lies within its noise is a part of it.
    const double hidden =
        large.size() > FAR_LARGER / 2 * other.size() ? TOLERANCE_PER_NOISE * large.noise : 0;
    if (!(rootMeanSquare(joint, first) <= loss * own &&
          rootMeanSquare(joint, second) <= std::max(loss * allowed, hidden)))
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

void replacePieces(const Cloud& sites, std::vector<Candidate> wholes,
                   std::vector<Candidate>& models)
{
    std::vector<int> owners = ownersOf(models, static_cast<int>(sites.size()));
    for (Candidate& whole : wholes)
    {
        std::vector<int> pieces, gained;
        for (const int site : whole.inliers)
            if (owners[site] == NONE)
                gained.push_back(site);
            else if (std::find(pieces.begin(), pieces.end(), owners[site]) == pieces.end())
                pieces.push_back(owners[site]);
        double noises = 0, held = 0;
        const auto isOther = [&](int k) {
            const size_t before = gained.size();
            for (const int site : models[k].inliers)
                if (std::abs(whole.kind->offset(whole.row, sites[site])) <= whole.tolerance)
                    gained.push_back(site);
            const auto along = static_cast<double>(gained.size() - before);
            if (2 * along < models[k].size() && models[k].noise < 2 * whole.noise)
            {
                gained.resize(before);
                return true;
            }
            noises += along * models[k].noise;
            held += along;
            return false;
        };
        pieces.erase(std::remove_if(pieces.begin(), pieces.end(), isOther), pieces.end());
        const bool isNew = pieces.size() > 1 || held < NEEDLESS_SHARE * gained.size();
        if (!isNew || 2 * gained.size() < whole.inliers.size() ||
            whole.noise * held > MERGE_LOSS * noises)
            continue;
        for (const int k : pieces)
            for (const int site : std::exchange(models[k].inliers, {}))
                owners[site] = NONE;
        for (const int site : gained)
            owners[site] = static_cast<int>(models.size());
        whole.inliers = std::move(gained);
        models.push_back(std::move(whole));
    }
    dropEmpty(models);
}

void splitLayers(const Task& task, const Sites* sites, std::vector<Candidate>& models)
{
    const Cloud& places = sites ? sites->points : task.scene.points;
    for (size_t k = models.size(); k-- > 0;)
    {
        const Candidate& model = models[k];
        if (model.kind->codim() > 1 || !task.wants(*model.kind))
            continue;
        // Sites would not do: they lie in rows, as their cells do.
        auto layers =
            layersOf(task, model,
                     sites ? sites->pointsOf(task.scene, model.inliers, 2 * COMPARED_POINTS)
                           : spread(places, model.inliers, 2 * COMPARED_POINTS));
        if (!layers)
            continue;
        auto& [first, second] = *layers;
        for (const int site : model.inliers)
        {
            const bool isFirst = std::abs(model.kind->offset(first.row, places[site])) <
                                 std::abs(model.kind->offset(second.row, places[site]));
            (isFirst ? first : second).inliers.push_back(site);
        }
        for (Candidate& layer : *layers)
        {
            layer.tolerance = task.toleranceFor(layer.noise);
            layer.scattered = model.scattered;
        }
        models[k] = std::move(first);
        models.push_back(std::move(second));
    }
}

} // namespace cv::incidence::fitting
