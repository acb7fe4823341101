// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_RANSAC_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_RANSAC_HPP

#include "consensus/loop.hpp"
#include "epipolar/models/model.hpp"

#include <functional>

namespace cv::incidence::epipolar {

// The best distinct matrices so far, best first.
class Leaders
{
public:
    Leaders(const Model& kind, Matches judges, double inlierEps, int count)
        : model(kind), eps(inlierEps), capacity(count), matches(std::move(judges))
    {}

    // Optimises a matrix locally, and keeps it if it is among the best.
    void offer(const Matx33d& M);

    // Compares the leaders, and those to come, on other matches.
    void judgeOn(Matches others);

    struct Leader
    {
        Matx33d M;
        double support;
    };
    std::vector<Leader> list;
    const Model& model;
    const double eps;
    const size_t capacity;

private:
    bool explains(const Matx33d& M, const Matx33d& other) const;

    Matches matches;
};

// How one run draws and solves its samples.
struct Sampling
{
    // By the model's own solver.
    explicit Sampling(const Model& model);

    int size;
    std::function<void(const Match*, std::vector<Matx33d>&)> solve;
    size_t offersOfBatch;  // the most matrices of one batch that are optimised
    double leastShare = 0; // of the weight, that a matrix must hold to be of interest
};

// Offers the leaders the best matrices from samples of `matches`, which are drawn and counted by
// weight. There must be enough of them for one sample.
ConsensusReport runRansac(const Matches& matches, const Sampling& sampling,
                          const ConsensusOptions& options, Leaders& leaders);

} // namespace cv::incidence::epipolar

#endif
