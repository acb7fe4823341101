// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SCORER_HPP
#define OPENCV_INCIDENCE_FITTING_SCORER_HPP

#include "fitting/sampler.hpp"

namespace cv::incidence::fitting {

// Estimates, through the search, the support of hypotheses among the free points.
template <class Shape>
class Scorer
{
public:
    using Batch = std::vector<Hypothesis<Shape>>;

    // Ranking needs only so many inliers, so if the `weakest` model sought has more than that, only
    // a share of the points is used. Normals leave little background to stand out from.
    Scorer(const Scene<Shape>& fitted, double weakest, const SearchParams& searchParams)
        : scene(fitted), search(searchParams),
          stride(std::max(1, static_cast<int>(weakest / (scene.store.oriented() ? 16 : 512)))),
          index(thinnedPoints())
    {}

    // The points within eps whose normals, if there are any, agree.
    std::vector<double> support(const Batch& batch) const
    {
        return scene.store.oriented() ? countAligned(batch) : count(batch, 1);
    }

    // The points near a hypothesis, less those of a surface that merely passes by. Such a surface
    // goes on at the same density on one side, or on two sides of a curve in space.
    std::vector<double> peak(const Batch& batch) const
    {
        const double inner = 2, outer = 2 + 2 * Shape::CODIM;
        const double ratio = 2 * inner / (Shape::CODIM * (outer - inner));
        std::vector<double> scores = count(batch, inner);
        const std::vector<double> wider = count(batch, outer);
        for (size_t k = 0; k < scores.size(); k++)
        {
            const double passing = ratio * std::max(0.0, wider[k] - scores[k]);
            // Four standard deviations more, or the luckiest of many such surfaces would still
            // lead.
            scores[k] -= passing + 4 * std::sqrt((1 + ratio) * passing * stride);
        }
        return scores;
    }

private:
    Points<Shape::DIM> thinnedPoints() const
    {
        Points<Shape::DIM> points((scene.free.size() + stride - 1) / stride);
        for (size_t k = 0; k < points.size(); k++)
            points[k] = scene.store.points[scene.free[k * stride]];
        return points;
    }

    static std::vector<typename Shape::Row> rowsOf(const Batch& batch, size_t first, size_t size)
    {
        std::vector<typename Shape::Row> rows;
        rows.reserve(size);
        for (size_t k = first; k < first + size; k++)
            rows.push_back(batch[k].row);
        return rows;
    }

    std::vector<double> count(const Batch& batch, double eps) const
    {
        Mat counts;
        index.count(rowsOf(batch, 0, batch.size()), Shape::TYPE, eps, counts, search);
        std::vector<double> scores;
        counts.convertTo(scores, CV_64F, stride);
        return scores;
    }

    std::vector<double> countAligned(const Batch& batch) const
    {
        // A large round shape meets more aligned points by chance than a small one has in all.
        // Those that are not aligned tell how many, which is taken off twice.
        const double penalty = Shape::ROUND ? std::min(1.0, 2.4 * scene.chanceAligned) : 0;
        // Pairs are listed for few enough hypotheses at a time that they always fit.
        const size_t chunk = std::max(1, std::min(search.maxResults, 1 << 25) / index.size());
        std::vector<double> scores(batch.size());
        for (size_t first = 0; first < batch.size(); first += chunk)
        {
            Mat found;
            index.find(rowsOf(batch, first, std::min(chunk, batch.size() - first)), Shape::TYPE, 1,
                       found, search);
            const Vec2i* pairs = found.ptr<Vec2i>();
            for (int k = 0; k < found.rows;)
            {
                const int hypothesis = pairs[k][1], begin = k;
                const Shape shape(batch[first + hypothesis].row);
                int aligned = 0;
                for (; k < found.rows && pairs[k][1] == hypothesis; k++)
                    aligned += scene.aligned(shape, scene.free[pairs[k][0] * stride]);
                scores[first + hypothesis] = stride * (aligned - penalty * (k - begin - aligned));
            }
        }
        return scores;
    }

    const Scene<Shape>& scene;
    const SearchParams& search;
    int stride;
    IncidenceIndex index;
};

} // namespace cv::incidence::fitting

#endif
