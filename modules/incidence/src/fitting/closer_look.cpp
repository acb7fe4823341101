// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/borders.hpp"
#include "fitting/closer_look.hpp"
#include "fitting/labelling.hpp"
#include "fitting/regions.hpp"
#include "geometry/pca.hpp"

namespace cv::incidence::fitting {
namespace {

// A rival with fewer sites may be a facet of a small round shape, which needs as many points.
constexpr int SITES_OF_FACET = 64;

// A strip is a facet if each square of it is, as along a thin pole.
bool mayBeFacet(const Sites& sites, const Candidate& model)
{
    const Vec3d variances =
        geometry::principalAxes(spread(sites.points, model.inliers, SITES_OF_FACET)).variances;
    const double squares =
        model.kind->span == 2 ? std::sqrt(std::abs(variances[2] / variances[1])) : 1;
    return model.size() < SITES_OF_FACET * squares;
}

} // namespace

std::vector<int> unresolvedPoints(const Task& task, const Sites& sites,
                                  const std::vector<Candidate>& models)
{
    std::vector<int> points;
    if (sites.fromMap || task.wanted.back()->flat)
        return points;
    std::vector<uchar> isSettled(sites.size());
    for (const Candidate& model : models)
        if (task.wants(*model.kind) || !mayBeFacet(sites, model))
            for (const int site : model.inliers)
                isSettled[site] = 1;
    for (int site = 0; site < sites.size(); site++)
    {
        const int first = sites.starts[site], end = sites.starts[site + 1];
        for (int i = first; !isSettled[site] && end - first > 1 && i < end; i++)
            points.push_back(i);
    }
    return points;
}

ConsensusReport lookCloser(const Task& task, std::vector<int> points, int samples,
                           std::vector<Model>& found)
{
    const Scene& scene = task.scene;
    ConsensusReport report{0, STOP_CONFIDENT};
    if (points.size() < SITES_OF_FACET || cancelRequested())
        return report;
    std::vector<uchar> isTaken(scene.size());
    for (const Model& model : found)
        for (const int i : model.inliers)
            isTaken[i] = 1;
    points.erase(std::remove_if(points.begin(), points.end(), [&](int i) { return isTaken[i]; }),
                 points.end());
    FitParams params = task.params;
    params.maxModels -= static_cast<int>(found.size());
    params.maxSamples = samples;
    if (points.size() < SITES_OF_FACET || params.maxModels == 0)
        return report;
    if (samples <= 0)
        return {0, STOP_BUDGET};
    const Scene part = scene.part(points);
    std::optional<Sites> finer = chooseSites(
        part, *task.wanted.front(), mostSites(part.size(), params.maxModels), params.maxAngle);
    if (!finer)
        return report;
    Kinds rivals;
    std::copy_if(task.kinds.begin(), task.kinds.end(), std::back_inserter(rivals),
                 [&](const ShapeKind* kind) { return !task.wants(*kind); });
    const Task closer(part, params, task.wanted, rivals);
    std::vector<Candidate> small;
    report = findRegions(closer, *finer, small);
    settleBorders(closer, *finer, small);
    for (Model& model : labelPoints(closer, &*finer, std::move(small)))
    {
        model = scene.fromPart(part, points, std::move(model));
        const Cloud some = spread(scene.points, model.inliers, SITES_OF_FACET);
        // A shape that was found may have left points in the sites of its neighbour.
        const auto holdsThem = [&](const Model& earlier) {
            return rootMeanSquare(earlier, some) < earlier.tolerance;
        };
        if (!model.kind->flat && std::none_of(found.begin(), found.end(), holdsThem))
            found.push_back(std::move(model));
    }
    return report;
}

} // namespace cv::incidence::fitting
