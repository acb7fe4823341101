// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_JUDGE_BACKGROUND_HPP
#define OPENCV_INCIDENCE_FITTING_JUDGE_BACKGROUND_HPP

#include "fitting/judge/halving.hpp"
#include "fitting/scene.hpp"

namespace cv::incidence::fitting {

// A point's weight in the background, from 0 to WHOLE.
struct Reweighing
{
    bool operator<(const Reweighing& other) const { return point < other.point; }

    int point, weight;
};

// The points that no model explains, coded by halving the scene's cube. It follows clumps, borders
// and gradients, so a model earns nothing for those. At first it holds all the points.
class Background
{
public:
    // A range of points that halving gives. It is halved again before `middle`, unless that is
    // NONE.
    struct Cell
    {
        int begin, end, middle;
    };

    explicit Background(const Scene& points);

    double cost() const { return costOf(totalOf(root())); }

    // The nats that some changes, in ascending order, would save if no cell were under `leastSide`.
    double savingBy(const std::vector<Reweighing>& changes, double leastSide) const;

    void change(const std::vector<Reweighing>& changes);

    Cell root() const { return {0, scene.size(), top}; }
    Cell lower(const Cell& cell) const
    {
        return {cell.begin, cell.middle, nodes[cell.middle].lower};
    }
    Cell upper(const Cell& cell) const { return {cell.middle, cell.end, nodes[cell.middle].upper}; }

private:
    struct Total
    {
        int64 weight;
        double saving;
    };
    struct Node
    {
        int lower = NONE, upper = NONE;
        Total total{};
    };
    using Change = std::vector<Reweighing>::const_iterator;

    Total totalOf(const Cell& cell) const
    {
        return cell.middle == NONE ? Total{weights[cell.begin], 0} : nodes[cell.middle].total;
    }

    Total join(const Cell& cell, int halvings, const Total& first, const Total& second) const;
    Total build(const Cell& cell, int halvings);
    Total update(const Cell& cell, int halvings, Change first, Change last);
    std::pair<Total, Total> compare(const Cell& cell, int halvings, int mostHalvings, Change first,
                                    Change last) const;
    double costOf(const Total& total) const;

    const Scene& scene;
    const HalvingCode& code = HalvingCode::instance();
    std::vector<uchar> weights;
    std::vector<Node> nodes; // each at the place of its middle
    int top = NONE;
};

} // namespace cv::incidence::fitting

#endif
