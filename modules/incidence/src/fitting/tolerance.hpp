// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_TOLERANCE_HPP
#define OPENCV_INCIDENCE_FITTING_TOLERANCE_HPP

#include "fitting/extractor.hpp"

namespace cv::incidence::fitting {

// The median distance of a model's own points, with the background's share taken out.
template <class Shape>
double medianResidual(const PointStore<Shape::DIM>& store, const Candidate<Shape>& model)
{
    const Shape shape(model.row);
    std::vector<double> distances;
    for (const int i : model.inliers)
        distances.push_back(length(shape.offset(store.points[i])));
    std::sort(distances.begin(), distances.end());
    const double background = model.chanceInliers, own = distances.size() - background;
    size_t rank = 0;
    while (rank + 1 < distances.size() &&
           rank + 1 - background * std::pow(distances[rank], Shape::CODIM) < own / 2)
        rank++;
    return distances[rank];
}

// An eps for points that come without one. The first guess follows their extent and spacing. Quick
// fits of the strongest model then move it, by a factor of 4 at most, to 3.5 times its noise.
template <class Shape>
double estimateEps(const Mat_<double>& points, const Mat_<double>& normals,
                   const Bulk<Shape::DIM>& bulk, const FitParams& params)
{
    const double spacing = std::pow(bulk.count, -1.0 / Shape::DIM);
    const double guess = bulk.diagonal() * std::clamp(spacing / 4, 0.001, 0.01);

    const int stride = (bulk.count / 16384) | 1;
    Mat_<double> somePoints, someNormals;
    for (int i = 0; i < points.rows; i += stride)
    {
        somePoints.push_back(points.row(i));
        if (!normals.empty())
            someNormals.push_back(normals.row(i));
    }
    const Bulk<Shape::DIM> someBulk(somePoints);
    FitParams trial = params;
    trial.maxModels = 1;
    trial.minInliers = 0;
    trial.maxSamples = std::min(params.maxSamples, 5000);

    double eps = guess;
    for (int round = 0; round < 4 && someBulk.diagonal() > 0; round++)
    {
        const PointStore<Shape::DIM> store(somePoints, someNormals, someBulk, eps);
        if (store.size() <= Shape::SAMPLE)
            break;
        Extractor<Shape> extractor(store, trial);
        extractor.run();
        if (extractor.accepted.empty())
        {
            if (round > 0)
                break;
            eps *= 3; // the noise may be too wide for the guess to show anything
            continue;
        }
        const double sigma =
            medianResidual(store, extractor.accepted[0]) / (Shape::CODIM == 1 ? 0.674 : 1.177);
        // Only a band that holds the noise with room to spare measures it. A slice through curved
        // or cluttered things is filled at any width.
        if (sigma < 0.4)
            return std::clamp(3.5 * sigma * eps, guess / 4, guess * 4);
        if (eps >= 4 * guess)
            break;
        eps = std::min(3.5 * sigma * eps, guess * 4);
    }
    return guess;
}

} // namespace cv::incidence::fitting

#endif
