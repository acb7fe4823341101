// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_JUDGE_MIXTURE_HPP
#define OPENCV_INCIDENCE_FITTING_JUDGE_MIXTURE_HPP

#include "fitting/judge/background.hpp"
#include "fitting/judge/extent.hpp"
#include "fitting/judge/noise.hpp"

namespace cv::incidence::fitting {

// A point's place in a model.
struct Membership
{
    int point = NONE;
    int weight = 0;      // the rest of it is the background's
    float offset = 0;    // over the point's scale
    float closeness = 0; // the density of that offset
    float density = 0;   // that times the density of the model's points there
    float saving = 0;    // the nats that the model would lose with it, to first order
};

// A shape with its noise and its points.
struct Component
{
    int size() const { return static_cast<int>(members.size()); }

    // The sum of its members' weights.
    double weight() const;

    // A copy without members.
    Component shape() const;

    // Its noise where its points are.
    double width() const { return noise.sigma * scale; }

    const ShapeKind* kind = nullptr;
    Row row;
    Noise noise;
    float scale = 1;                 // the usual one of its points
    std::vector<Membership> members; // in ascending order
    std::vector<int> replaces;       // models that it is to take the place of
    double cost = 0;
    bool isClumps = false; // whether its points reach no farther along it than across
    double saving = 0;     // in the whole description, when it was judged
    double evidence = 0;   // that, with what it forgoes on the points that were free
};

inline bool isCoarser(const Component& first, const Component& second)
{
    return first.noise.sigma > 2 * second.noise.sigma;
}

std::vector<int> pointsOf(const std::vector<Membership>& members);

// The offsets of some members from a shape, over their scales.
Offsets residualsOf(const Scene& scene, const ShapeKind& kind, const Row& row,
                    const std::vector<Membership>& members);

// Sets the noise and the cost of a component, and the savings of its members.
void appraise(const Task& task, const Scene& scene, Component& component, Extent& extent);

// For each point the one model that it belongs to.
struct Labels
{
    explicit Labels(int points) : owners(points, NONE), places(points) {}

    std::vector<int> owners;
    std::vector<Membership> places;
};

// Models and a background that describe a scene between them. The length of that description, in
// nats, is the only judge. It does not know where a model came from.
class Mixture
{
public:
    Mixture(const Task& job, const Scene& points)
        : task(job), scene(points), labels(points.size()), background(points)
    {}

    double length() const;

    // How much shorter the description is with an appraised component, which takes its members from
    // their models.
    double savingWith(const Component& component) const;

    // The nats that speak for a component whose saving is known. It stays if they are more than
    // Task::leastSaving.
    double evidenceFor(const Component& component) const;

    // Whether it holds nearly all the points, and that is what is being asked.
    bool isWhole(const Component& component) const;

    int freeCount() const;
    std::vector<int> freePoints() const;

    // Returns its number.
    int add(Component component);

    // Gives a model's points back to the background. Its number stays, without members.
    Component remove(int model);

    // Undoes that, if no model has taken its points since.
    void restore(int model, Component component);

    const Task& task;
    const Scene& scene;
    Labels labels;
    Background background;
    std::vector<Component> models;
    bool expectsWhole = false; // see isWhole()

private:
    std::vector<Reweighing> changesFor(const Component& component) const;
};

} // namespace cv::incidence::fitting

#endif
