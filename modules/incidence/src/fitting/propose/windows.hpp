// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_PROPOSE_WINDOWS_HPP
#define OPENCV_INCIDENCE_FITTING_PROPOSE_WINDOWS_HPP

#include "fitting/settle/settler.hpp"

#include <map>

namespace cv::incidence::fitting {

// Proposes shapes through minimal samples. They are drawn within windows of every size: all the
// free points, as RANSAC has it, and the cells that halving space gives, down to a handful of
// points. So a small shape is found whatever its share of the points.
class Windows
{
public:
    // Draws no more than `mostSamples`.
    Windows(Settler& offeredTo, int mostSamples);

    // Draws about `allowance` samples of a kind at each size of window, the largest first. Windows
    // too small to get a few samples are left to a larger allowance.
    void search(const ShapeKind& kind, double allowance);

    // Seeks finer shapes among the points of each model that has not been looked into.
    void searchWithinModels();

    // Offers the best shapes among some points, which are in ascending order.
    void searchAmong(const std::vector<int>& pool, const ShapeKind& kind, int count);

    // The chance that the samples so far have all missed a shape that would enter the result.
    double chanceToMiss(const ShapeKind& kind) const;

    double budgetLeft() const { return budget - work; }
    bool isExhausted() const;

    int samples = 0;

private:
    struct Window;
    struct History
    {
        std::vector<float> refused; // for each point, the least noise of a refused shape through it
        bool reachedSmallest = false;
        std::vector<std::pair<int, int>> draws; // among all free points: how many, among how many
    };

    bool isFree(int point) const;
    void recount();
    History& historyOf(const ShapeKind& kind);
    std::vector<Row> draw(const Window& window, int count);
    int searchWithin(int model, const ShapeKind& kind, int size);
    int visit(Window& window, std::vector<Row> rows);

    Settler& settler;
    const Mixture& mixture;
    const Task& task;
    const Scene& scene;
    int budget;
    RNG rng;
    double fewestToEnter = 0; // far smaller shapes are not worth settling
    double work = 0;          // the samples, each times its kind's effort
    std::map<const ShapeKind*, History> histories;
    size_t modelsLookedInto = 0;
};

} // namespace cv::incidence::fitting

#endif
