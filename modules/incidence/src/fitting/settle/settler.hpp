// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SETTLE_SETTLER_HPP
#define OPENCV_INCIDENCE_FITTING_SETTLE_SETTLER_HPP

#include "fitting/settle/band.hpp"

namespace cv::incidence::fitting {

// A shape grows on about this many of its points, and is fitted to a part of them, which leaves it
// off by a sixth of its noise.
constexpr int GROWN_POINTS = 256, FITTED_POINTS = 128;

// A shape that a proposer offers, with a guess of its noise and of where it holds.
struct Hypothesis
{
    const ShapeKind* kind = nullptr;
    Row row;
    double sigma = 0;
    Ball region;
    double points = 0;   // about how many it has there
    bool isFree = false; // whether those have no model yet
};

// Changes a mixture wherever that shortens its description. It refits and relabels a hypothesis
// until it stands still, and then adds it, merges it or drops it.
class Settler
{
public:
    explicit Settler(Mixture& settled);

    // Returns whether the mixture has a new model. If not, `refused` is what the hypothesis became.
    bool offer(const Hypothesis& hypothesis);

    // Fits each model anew among the others, and drops those that no longer pay.
    void revisitAll();

    Mixture& mixture;
    Component refused;
    double wasted = 0; // the points that were weighed for refused shapes

private:
    double coarsestWorthTrying() const;
    bool grow(Component& component, Band::Scope& scope, double points, bool mayChangeKind);
    bool complete(Component& component, Band::Scope scope);
    bool growAndJudge(Component& component, Band::Scope scope, double points, bool mayChangeKind);
    double savingOfRemainders(const Component& component);
    bool pays(Component& component);
    bool develop(Component& component, const Ball& region, double points);
    const Balls& ballsOfFreePoints();
    std::optional<Component> rivalOf(const Component& component, bool hopeful) const;
    bool settleKind(Component& component);
    bool merge(int model);
    bool mergePair(int larger, int smaller);
    int settleAnew(Component old, bool fromHeavyTails = false);

    const Task& task;
    const Scene& scene;
    Band band;
    std::optional<Balls> freeBalls;
    std::vector<float>
        failedNoise; // for each point, that of the last large shape that failed on it
};

} // namespace cv::incidence::fitting

#endif
