// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_ASSESSOR_HPP
#define OPENCV_INCIDENCE_FITTING_ASSESSOR_HPP

#include "fitting/background.hpp"
#include "fitting/degeneracy.hpp"
#include "fitting/runs.hpp"
#include "fitting/scene.hpp"

namespace cv::incidence::fitting {

// A shape, and the evidence for it among the points that were free when it was assessed.
template <class Shape>
struct Candidate
{
    // The closeness of the inliers, less that of the chance ones.
    double merit() const
    {
        return std::max(1.0, closeness - chanceInliers * 2 / (2 + Shape::CODIM));
    }

    typename Shape::Row row;
    std::vector<int> inliers;
    double closeness = 0;
    double chanceInliers = 0; // as many as the background accounts for
    double significance = 0;  // 1 or more if chance does not explain the inliers
    bool shrunk = false;      // since it was last fitted
};

// Weighs the evidence for one shape at a time, and improves it.
template <class Shape>
class Assessor
{
public:
    using Row = typename Shape::Row;

    Assessor(const Scene<Shape>& fitted, const FitParams& params)
        : fewestInliers(std::max(params.minInliers, Shape::SAMPLE + 1)), scene(fitted),
          store(fitted.store), minArc(params.minArc),
          surroundings(std::clamp(store.diagonal / 12, 3.0, store.oriented() ? 6.0 : 10.0)),
          nearby(store.size())
    {
        // The shapes that can be told apart are limited by eps, and by the samples that exist.
        const double logShapes =
            std::min(Shape::FREEDOM * std::log(std::max(store.diagonal / 2, 2.0)),
                     Shape::SAMPLE * std::log(store.size()));
        neededSurprise = std::max(0.0, logShapes - std::log(params.falseAlarms));
        // Neighbours on an edge or a surface have like normals, so they are not independent.
        if (store.oriented())
            neededSurprise *= 2.5;
    }

    // The inliers of a weak model: twice as many as would be significant without any background.
    double weakestModel() const
    {
        const double perInlier = std::log1p((surroundings - 1) / scene.chanceAligned);
        return std::max<double>(fewestInliers, Shape::SAMPLE + 2 * neededSurprise / perInlier);
    }

    // The free points within `reach` whose normals agree.
    std::vector<int> alignedPoints(const Row& row, double reach = 1)
    {
        const Shape shape(row);
        const int count = store.findNear(shape, reach, nearby.data());
        int kept = 0;
        for (int k = 0; k < count; k++)
        {
            const int i = nearby[k];
            nearby[kept] = i;
            const bool aligned = scene.aligned(shape, i);
            kept += aligned & !scene.taken[i];
        }
        return {nearby.begin(), nearby.begin() + kept};
    }

    // What a hypothesis leads to. One that is hardly above chance is not worth a refit.
    Candidate<Shape> examine(const Row& row)
    {
        Candidate<Shape> rough{row, alignedPoints(row)};
        if (!store.oriented() && weigh(rough) < 1.0 / 3)
            return {};
        return optimise(std::move(rough));
    }

    // Takes from a candidate the inliers that others have taken. It is fitted again only if it
    // should still come to lead.
    Candidate<Shape> shrink(Candidate<Shape> candidate) const
    {
        const double before = static_cast<double>(candidate.inliers.size());
        scene.eraseTaken(candidate.inliers);
        const double share = candidate.inliers.size() / before;
        candidate.closeness *= share;
        candidate.chanceInliers *= share;
        candidate.shrunk = true;
        if (static_cast<int>(candidate.inliers.size()) < fewestInliers)
            return {};
        return candidate;
    }

    // Fits a candidate to its inliers, and weighs it.
    Candidate<Shape> optimise(Candidate<Shape> candidate)
    {
        candidate.significance = 0;
        candidate.shrunk = false;
        if (!refit(candidate, FITTED_WHILE_SEARCHING))
            return candidate;
        // Runs of edge points are seldom chance, so they are weighed only before they are accepted.
        if (scene.holdsEdges())
            candidate.significance = 2 * candidate.inliers.size() >= weakestModel();
        else
            candidate.significance = weigh(candidate);
        return candidate;
    }

    // The last word on a candidate, after a fit to all of its inliers.
    bool confirm(Candidate<Shape>& candidate)
    {
        const bool fittedToAll = candidate.inliers.size() <= FITTED_WHILE_SEARCHING;
        return (fittedToAll || refit(candidate, store.size())) && weigh(candidate) >= 1;
    }

    const int fewestInliers;

private:
    static constexpr int MAX_REFITS = 12, FITTED_WHILE_SEARCHING = 512;
    // Smooth changes of density, and rows of a lattice, stay below this ratio to the background.
    static constexpr double MIN_CONTRAST = 1.6;
    // The least ratio to the density within 2. A flat shape passes with noise of up to 2 eps.
    static constexpr double MIN_PEAK = IS_HYPERPLANE<Shape> ? 1.25 : Shape::DIM == 2 ? 1.5 : 1.8;

    // Refits to at most `fitted` of the inliers, for as long as they get closer or more. Returns
    // whether a sound shape is left.
    bool refit(Candidate<Shape>& candidate, int fitted)
    {
        Row& row = candidate.row;
        std::vector<int>& inliers = candidate.inliers;
        double arc = keepRuns(row, inliers);
        candidate.closeness = closeness(row, inliers);
        // In a background, a refit moves by less and must be repeated more.
        const double leastGain = store.oriented() ? 0.03 : 0.004;
        for (int round = 0; round < MAX_REFITS && inliers.size() > Shape::SAMPLE; round++)
        {
            const std::optional<Row> better =
                Shape(row).refit(spread(inliers, fitted), scene.radii);
            if (!better)
                return false;
            row = *better;
            inliers = alignedPoints(row);
            arc = keepRuns(row, inliers);
            const double before = std::exchange(candidate.closeness, closeness(row, inliers));
            if (candidate.closeness <= before * (1 + leastGain))
                break;
        }
        return static_cast<int>(inliers.size()) >= fewestInliers && arc >= minArc &&
               !isDegenerate(Shape(row), spread(inliers, 128));
    }

    // The sum of 1 - distance^2, which a least squares refit can only raise. Unlike a count, it
    // prefers a shape that runs along its points to one that crosses them at a slant.
    double closeness(const Row& row, const std::vector<int>& inliers) const
    {
        const Shape shape(row);
        double sum = 0;
        for (const int i : inliers)
            sum += 1 - square(length(shape.offset(store.points[i])));
        return sum;
    }

    // Returns the significance, and sets the inliers that are due to chance.
    double weigh(Candidate<Shape>& candidate)
    {
        const Shape shape(candidate.row);
        SideCounts<Shape::CODIM> around, shoulder;
        double onShape = 0, farthestInlier = 1e-3;
        const int count = store.findNear(shape, surroundings, nearby.data());
        for (int k = 0; k < count; k++)
        {
            const int i = nearby[k];
            const auto offset = shape.offset(store.points[i]);
            const double distance = length(offset);
            if (distance > 1 && !scene.taken[i])
                around.add(offset);
            if (distance > 2 || !scene.aligned(shape, i))
                continue;
            if (distance > 1)
                shoulder.add(offset);
            else
            {
                onShape++;
                farthestInlier = std::max(farthestInlier, distance);
            }
        }
        // The fringe of an earlier model, or a surface that only touches the shape, goes on right
        // beside it. So does the other edge of a thin stroke, though.
        const bool tested = neededSurprise > 0;
        if (tested && !scene.holdsEdges() &&
            onShape < MIN_PEAK * shoulder.background(shape, 2).leastExpectedHits())
            return 0;

        Background background = around.background(shape, surroundings);
        background.exposure /= scene.chanceAligned;
        // With nothing around, a few points can still convince by how closely they fit.
        if (background.points == 0)
            background.exposure /= farthestInlier;
        const double hits = static_cast<double>(candidate.inliers.size());
        candidate.chanceInliers = background.expectedHits();
        if (hits <= (tested ? MIN_CONTRAST : 1) * candidate.chanceInliers)
            return 0;

        // The points of a minimal sample fit by construction.
        return tested ? background.surprise(hits - Shape::SAMPLE) / neededSurprise : 1;
    }

    // Edge points support a curve only where they follow it, and not where texture crosses it.
    // Returns the angle that the runs cover on a circle, and infinity in all other cases.
    double keepRuns([[maybe_unused]] const Row& row, std::vector<int>& inliers)
    {
        if constexpr (Shape::DIM == 2)
            if (store.oriented())
            {
                const Shape shape(row);
                std::vector<Station> stations = stationsOn(shape, store.points, inliers);
                const double radius = Shape::ROUND ? row[2] : 0;
                // A straight edge stays within 1 of a circle for a length of 4 sqrt(radius).
                const double shortest = 4.4 * std::sqrt(radius);
                inliers.clear();
                double covered = 0;
                for (const Run& run : findRuns(stations, 2 * CV_PI * radius))
                {
                    const double span =
                        stations[run.end - 1].position - stations[run.begin].position;
                    if (span < shortest)
                        continue;
                    covered += span;
                    for (int k = run.begin; k < run.end; k++)
                        inliers.push_back(stations[k].point);
                }
                if (Shape::ROUND)
                    return covered / radius;
            }
        return std::numeric_limits<double>::infinity();
    }

    // At most `limit` of the points, evenly picked.
    const Points<Shape::DIM>& spread(const std::vector<int>& indices, int limit)
    {
        const size_t stride = (indices.size() - 1) / limit + 1;
        picked.clear();
        for (size_t k = 0; k < indices.size(); k += stride)
            picked.push_back(store.points[indices[k]]);
        return picked;
    }

    const Scene<Shape>& scene;
    const PointStore<Shape::DIM>& store;
    double minArc;
    double surroundings;   // how far the background is counted: not so far that it leaves the data
    double neededSurprise; // -ln of the chance that one shape may have of passing by accident
    std::vector<int> nearby;
    Points<Shape::DIM> picked;
};

} // namespace cv::incidence::fitting

#endif
