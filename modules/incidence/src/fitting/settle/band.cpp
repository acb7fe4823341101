// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/settle/band.hpp"
#include "geometry/statistics.hpp"

#include <numeric>

namespace cv::incidence::fitting {
namespace {

// In deviations: the core holds nearly all of a model, and each strip is twice as wide as its half.
constexpr float CORE = 3, STRIPS_END = 3 * CORE;
// The share of Student's t in the strips, over that in the core.
constexpr double HEAVY_TAILS = 0.058;
// A model lies within another if this share of it is in the other's core.
constexpr double COVERED = 0.75;
// The nats of evidence that a cell needs, at most, when it is far sparser than the model's usual.
constexpr double MOST_CELL_PRICE = 4;
// A clump is this many times as dense as the model stays over this many of the least cells each
// way.
constexpr double CLUMP_DENSITY = 4, CLUMP_CELLS = 4;

// A pixel is not on a surface that cuts its own slope more steeply.
constexpr double LEAST_SLOPE_COSINE = 0.75;
// A model's usual scale is the median of this many.
constexpr int SCALED_POINTS = 31;

struct Tally
{
    double core = 0, strips = 0, size = 0;
    double density = 0; // of the model's points
};

// On a curve in space a distance is about sqrt(2) times the noise along one axis. The strips are
// still taken to grow only linearly with it, since the background may be a surface.
float deviationOf(const Component& component)
{
    return static_cast<float>(component.noise.sigma * std::sqrt(component.kind->codim()));
}

// The density of either law at z deviations.
float densityAt(float z, bool heavy)
{
    if (heavy)
        return static_cast<float>(18 / CV_PI / std::sqrt(3)) / geometry::square(3 + z * z);
    // (1 - x / 64)^64 is near enough to e^-x, and far quicker.
    float power = std::max(0.F, 1 - z * z / 128);
    for (int k = 0; k < 6; k++)
        power *= power;
    return std::abs(z) > 2 * CORE ? 0 : static_cast<float>(1 / std::sqrt(CV_2PI)) * power;
}

double densityOfClumps(std::vector<Tally> tallies, double leastSize)
{
    std::sort(tallies.begin(), tallies.end(),
              [](const Tally& a, const Tally& b) { return a.density > b.density; });
    for (const Tally& tally : tallies)
        if ((leastSize -= tally.size) < 0)
            return CLUMP_DENSITY * tally.density;
    return DBL_MAX;
}

} // namespace

Band::Band(const Task& job, const Scene& points, const Labels& known,
           const std::vector<Component>& others)
    : task(job), scene(points), labels(known), models(others),
      balls(points.points, points.scales, points.allPoints())
{}

void Band::gather(Component& component, const Scope& scope)
{
    component.members.clear();
    component.replaces.clear();
    clumpMet = false;
    inCore = byChance = 0;
    collect(component, scope);
    if (!found.empty())
        weigh(component, scope);
}

// Lists the points of the core and the strips that no other model is closer to.
void Band::collect(Component& component, const Scope& scope)
{
    const float sigma = deviationOf(component);
    (scope.among ? *scope.among : balls)
        .findNear(*component.kind, component.row, STRIPS_END * sigma, scope.region, scope.stride,
                  nearby, offsets);
    effort += inBand = static_cast<double>(nearby.size());
    normals.resize(scene.oriented() || !scene.slopes.empty() ? nearby.size() : 0);
    if (!normals.empty())
        component.kind->measure(component.row, scene.points.data(), nearby.data(),
                                static_cast<int>(nearby.size()), offsets.data(), normals.data());
    const auto disagrees = [&](size_t k) {
        if (scene.oriented())
            return !task.agrees(*component.kind, scene.normals[nearby[k]], normals[k]);
        const Vec3d slope = scene.slopes[nearby[k]];
        return std::abs(slope.dot(normals[k])) < LEAST_SLOPE_COSINE * slope.dot(slope);
    };
    std::vector<int> covered(models.size());
    found.resize(nearby.size());
    size_t count = 0;
    const float perSigma = 1 / sigma;
    for (size_t k = 0; k < nearby.size(); k++)
    {
        const int point = nearby[k], owner = labels.owners[point];
        const float offset = static_cast<float>(offsets[k]) / scene.scaleAt(point);
        found[count] = {point, 0, offset,
                        perSigma * densityAt(offset * perSigma, component.noise.heavy)};
        const bool agrees = normals.empty() || !disagrees(k);
        count += agrees;
        if (owner != NONE)
            covered[owner] += agrees & (std::abs(offset) <= CORE * sigma);
    }
    found.resize(count);
    replaced.assign(models.size(), 0);
    for (int model = 0; model < static_cast<int>(models.size()); model++)
        if (covered[model] * scope.stride > COVERED * models[model].size() &&
            !isCoarser(component, models[model]))
        {
            replaced[model] = 1;
            component.replaces.push_back(model);
        }
    const auto isTaken = [&](const Membership& member) {
        const int owner = labels.owners[member.point];
        return owner != NONE && !replaced[owner] && !isCoarser(models[owner], component) &&
               2 * labels.places[member.point].weight > WHOLE &&
               labels.places[member.point].closeness >= member.closeness;
    };
    found.erase(std::remove_if(found.begin(), found.end(), isTaken), found.end());
}

void Band::weigh(Component& component, const Scope& scope)
{
    const ShapeKind& kind = *component.kind;
    const float sigma = deviationOf(component);
    const auto count = static_cast<int>(found.size());
    nearby.resize(count);
    places.resize(count);
    for (int k = 0; k < count; k++)
        nearby[k] = found[k].point;
    kind.unroll(component.row, scene.points[nearby[count / 2]], scene.points.data(), nearby.data(),
                count, places.data());
    extent.entries.resize(count);
    for (int k = 0; k < count; k++)
        extent.entries[k] = {places[k], std::abs(found[k].offset) <= CORE * sigma ? WHOLE : 0, k};
    if (!scene.scales.empty())
        component.scale = geometry::median(
            pickEvenly(count, SCALED_POINTS, [&](size_t k) { return scene.scales[nearby[k]]; }));
    extent.describe(kind.span, component.width());

    std::vector<Tally> tallies;
    tallies.reserve(extent.cells.size());
    double points = 0, logDensities = 0;
    for (const Extent::Cell& cell : extent.cells)
    {
        Tally tally;
        tally.core = static_cast<double>(cell.weight) / WHOLE;
        tally.strips = std::max(0.0, cell.end - cell.begin -
                                         tally.core * (1 + component.noise.heavy * HEAVY_TAILS));
        tally.strips *= !scope.withoutStrips;
        tally.size = cell.size;
        const double own = std::max(0.0, tally.core - tally.strips / 2);
        tally.density = own / cell.size;
        points += own;
        logDensities += own > 0 ? own * std::log(tally.density) : 0;
        tallies.push_back(tally);
    }
    const double usual = std::exp(logDensities / points);
    const double clump =
        densityOfClumps(tallies, std::pow(CLUMP_CELLS * LEAST_CELL * component.width(), kind.span));

    for (size_t c = 0; c < tallies.size(); c++)
    {
        const auto [core, strips, size, density] = tallies[c];
        if (density == 0)
            continue;
        const double all = core + strips;
        const double evidence = core * std::log(3 * core / all) +
                                (strips > 0 ? strips * std::log(3 * strips / (2 * all)) : 0);
        if (count < scene.size() &&
            evidence < std::min(MOST_CELL_PRICE, std::log1p(usual / density / MOST_CELL_PRICE)))
            continue;
        clumpMet |= density > clump;
        if (density > clump && scope.withoutClumps)
            continue;
        inCore += core;
        byChance += strips / 2;
        const auto beside = static_cast<float>(strips / size / (2 * (STRIPS_END - CORE) * sigma));
        for (int k = extent.cells[c].begin; k < extent.cells[c].end; k++)
        {
            Membership& member = found[extent.entries[k].index];
            member.density = static_cast<float>(density) * member.closeness;
            const int owner = labels.owners[member.point];
            if (owner == NONE || replaced[owner] ||
                (!scope.isFinal && isCoarser(models[owner], component)) ||
                labels.places[member.point].density <
                    member.density * static_cast<float>(scope.stride))
                member.weight =
                    cvRound(WHOLE * member.density / (member.density + beside + FLT_MIN));
        }
    }
    component.members.reserve(found.size());
    std::copy_if(found.begin(), found.end(), std::back_inserter(component.members),
                 [](const Membership& member) { return member.weight > 0; });
}

} // namespace cv::incidence::fitting
