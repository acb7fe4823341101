// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/judge/background.hpp"

namespace cv::incidence::fitting {

Background::Background(const Scene& points)
    : scene(points), weights(points.size(), WHOLE), nodes(points.size())
{
    // The Cartesian tree of the partings: each range is halved where it parts first.
    std::vector<int> spine;
    for (int middle = 1; middle < scene.size(); middle++)
    {
        for (; !spine.empty() && scene.partings[spine.back()] > scene.partings[middle];
             spine.pop_back())
            nodes[middle].lower = spine.back();
        (spine.empty() ? top : nodes[spine.back()].upper) = middle;
        spine.push_back(middle);
    }
    build(root(), 0);
}

// `halvings` made the cell. More may leave one half empty before the points part.
Background::Total Background::join(const Cell& cell, int halvings, const Total& first,
                                   const Total& second) const
{
    const int64 weight = first.weight + second.weight;
    if (weight < LEAST_HALVED)
        return {weight, 0};
    const int empty = scene.partings[cell.middle] - halvings - 1;
    const double saving =
        std::max(0.0, code.saving(first.weight, second.weight) + first.saving + second.saving);
    return {weight, empty > 0 ? std::max(0.0, saving + empty * code.saving(weight, 0)) : saving};
}

Background::Total Background::build(const Cell& cell, int halvings)
{
    if (cell.middle == NONE)
        return totalOf(cell);
    const int deeper = scene.partings[cell.middle];
    const Total first = build(lower(cell), deeper), second = build(upper(cell), deeper);
    return nodes[cell.middle].total = join(cell, halvings, first, second);
}

Background::Total Background::update(const Cell& cell, int halvings, Change first, Change last)
{
    if (first != last && cell.middle == NONE)
        weights[cell.begin] = static_cast<uchar>(first->weight);
    else if (first != last)
    {
        const auto middle = std::lower_bound(first, last, Reweighing{cell.middle, 0});
        const int deeper = scene.partings[cell.middle];
        nodes[cell.middle].total = join(cell, halvings, update(lower(cell), deeper, first, middle),
                                        update(upper(cell), deeper, middle, last));
    }
    return totalOf(cell);
}

// The cell's total before and after the changes.
std::pair<Background::Total, Background::Total> Background::compare(const Cell& cell, int halvings,
                                                                    int mostHalvings, Change first,
                                                                    Change last) const
{
    const Total total = totalOf(cell);
    if (first == last)
        return {total, total};
    if (cell.middle == NONE || scene.partings[cell.middle] > mostHalvings)
    {
        int64 weight = total.weight;
        for (; first != last; ++first)
            weight += first->weight - weights[first->point];
        const auto unparted = [&](int64 all) {
            return Total{all, std::max(0.0, (mostHalvings - halvings) * code.saving(all, 0))};
        };
        return {unparted(total.weight), unparted(weight)};
    }
    const auto middle = std::lower_bound(first, last, Reweighing{cell.middle, 0});
    const int deeper = scene.partings[cell.middle];
    const auto below = compare(lower(cell), deeper, mostHalvings, first, middle);
    const auto above = compare(upper(cell), deeper, mostHalvings, middle, last);
    return {join(cell, halvings, below.first, above.first),
            join(cell, halvings, below.second, above.second)};
}

double Background::costOf(const Total& total) const
{
    const double points = static_cast<double>(total.weight) / WHOLE;
    return evenCost(points, scene.dims * std::log(scene.side) - std::log(scene.stretch)) -
           total.saving + scene.dims * std::log1p(points);
}

double Background::savingBy(const std::vector<Reweighing>& changes, double leastSide) const
{
    const int mostHalvings = std::max(
        0, cvFloor(scene.dims * std::log2(scene.side / leastSide) - std::log2(scene.stretch)));
    const auto [before, after] = compare(root(), 0, mostHalvings, changes.begin(), changes.end());
    return costOf(before) - costOf(after);
}

void Background::change(const std::vector<Reweighing>& changes)
{
    update(root(), 0, changes.begin(), changes.end());
}

} // namespace cv::incidence::fitting
