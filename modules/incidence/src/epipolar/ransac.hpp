// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_RANSAC_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_RANSAC_HPP

#include "consensus/leaders.hpp"
#include "consensus/loop.hpp"
#include "epipolar/models/model.hpp"

#include <functional>
#include <optional>

namespace cv::incidence::epipolar {

// The best distinct matrices so far, by their support among some matches.
class Shortlist
{
public:
    Shortlist(const Model& kind, Matches judges, double tolerance, int capacity)
        : model(kind), matches(std::move(judges)), eps(tolerance), count(capacity), leaders(count)
    {}

    // Keeps a matrix if it is among the best.
    void offer(const Matx33d& M);

    const Model& model;
    const Matches matches;
    const double eps;
    const int count;
    Leaders<Matx33d> leaders;
};

// How one run draws and solves its samples.
struct Sampling
{
    // By the model's own solver.
    explicit Sampling(const Model& model);

    int size;
    std::function<void(const Match*, std::vector<Matx33d>&)> solve;
    double leastShare = 0;   // of the matches, that a matrix must hold to be of interest
    size_t leastSamples = 1; // however good the leader is
};

// Offers the shortlist the best matrices from samples of `matches`, optimised locally.
ConsensusReport runRansac(const Matches& matches, const Sampling& sampling,
                          ConsensusOptions options, Shortlist& shortlist);

// A short run on a subset, for a matrix that holds `share` of the weight or more.
std::optional<Matx33d> findDominant(const Model& model, const Matches& matches, double share,
                                    double eps, int seed);

} // namespace cv::incidence::epipolar

#endif
