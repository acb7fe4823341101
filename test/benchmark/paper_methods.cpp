// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "paper_methods.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bench {
namespace {

using namespace cv;

// y = slope * x + offset, with a slope from -1 to 1; x and y are swapped for steep lines.
struct Line
{
    float slope, offset, reach; // reach: eps, measured vertically
    int index;
};

struct Site
{
    float x, y;
    int index;
};

// Calls solve(points, lines) for the shallow lines, then for the steep ones.
template <class Solve>
void byDominantAxis(const Scene& scene, float eps, Solve solve)
{
    for (const int y : {1, 0})
    {
        std::vector<Site> points(scene.points.rows);
        for (int i = 0; i < scene.points.rows; i++)
            points[i] = {scene.points.at<float>(i, 1 - y), scene.points.at<float>(i, y), i};
        std::vector<Line> lines;
        for (int i = 0; i < scene.shapes.rows; i++)
        {
            const float* row = scene.shapes.ptr<float>(i);
            const float slope = -row[1 - y] / row[y];
            if ((std::abs(row[1]) >= std::abs(row[0])) == (y == 1))
                lines.push_back({slope, -row[2] / row[y], eps * std::sqrt(1 + slope * slope), i});
        }
        solve(points, lines);
    }
}

// Items sorted by cell, so that neighbours in a column are one range.
template <class Item>
struct Grid
{
    template <class CellOf>
    Grid(const std::vector<Item>& unsorted, int cells, CellOf cellOf)
        : starts(cells + 2), items(unsorted.size())
    {
        for (const Item& item : unsorted)
            starts[cellOf(item) + 2]++;
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        for (const Item& item : unsorted)
            items[starts[cellOf(item) + 1]++] = item;
    }

    std::vector<int> starts;
    std::vector<Item> items;
};

int indexOf(float position, int count)
{
    return std::clamp(static_cast<int>(position), 0, count - 1);
}

void test(const Site& point, const Line& line, Outcome& outcome)
{
    if (std::abs(line.slope * point.x + line.offset - point.y) <= line.reach)
        outcome.pairs.emplace_back(point.index, line.index);
}

// Calls visit(first, end) with the cells of each column, of `side` by `side`, that the line comes
// near.
template <class Visit>
void walk(const Line& line, int side, Visit visit)
{
    const float cells = static_cast<float>(side),
                play = std::abs(line.slope) / 2 + line.reach * cells;
    for (int column = 0; column < side; column++)
    {
        const float middle = line.slope * (static_cast<float>(column) + 0.5f) + line.offset * cells;
        if (middle + play >= 0 && middle - play <= cells)
            visit(column * side + indexOf(middle - play, side),
                  column * side + indexOf(middle + play, side) + 1);
    }
}

Grid<Site> primalGrid(const std::vector<Site>& points, int side)
{
    const float cells = static_cast<float>(side);
    return {points, side * side, [=](const Site& p) {
                return indexOf(p.x * cells, side) * side + indexOf(p.y * cells, side);
            }};
}

// Section 2, inside one square: lines become points in cells of 2 eps / size by 2 eps, and a point
// becomes a line that inspects the cells it crosses and those just above and below.
void solveInDual(const Site* points, const Site* end, const std::vector<Line>& lines,
                 Point2f centre, float size, float eps, Outcome& outcome)
{
    const float top = size + 4 * eps, perHeight = 1 / (2 * eps);
    const int columns = cvCeil(size / eps), rows = cvCeil(2 * top * perHeight);
    const float width = 2.f / static_cast<float>(columns);
    const auto cellOf = [&](const Line& line) {
        const float height = line.slope * centre.x + line.offset - centre.y;
        return indexOf((line.slope + 1) / width, columns) * rows +
               indexOf((height + top) * perHeight, rows);
    };
    const Grid<Line> grid(lines, columns * rows, cellOf);
    std::vector<int> crossings(columns * rows + 1); // as differences
    for (const Site* point = points; point < end; point++)
    {
        const Point2f p = Point2f(point->x, point->y) - centre;
        const float play = std::abs(p.x) * width / 2 * perHeight + 1;
        for (int column = 0; column < columns; column++)
        {
            const float middle =
                (p.y - ((static_cast<float>(column) + 0.5f) * width - 1) * p.x + top) * perHeight;
            const int first = column * rows + indexOf(middle - play, rows),
                      last = column * rows + indexOf(middle + play, rows);
            crossings[first]++;
            crossings[last + 1]--;
            for (int i = grid.starts[first]; outcome.reporting && i < grid.starts[last + 1]; i++)
                test(*point, grid.items[i], outcome);
        }
    }
    std::partial_sum(crossings.begin(), crossings.end(), crossings.begin());
    for (const Line& line : lines)
        outcome.inspected[line.index] += crossings[cellOf(line)];
}

void primalThenDual(const std::vector<Site>& points, const std::vector<Line>& lines, int side,
                    float eps, Outcome& outcome)
{
    const Grid<Site> grid = primalGrid(points, side);
    std::vector<std::vector<Line>> crossing(side * side);
    for (const Line& line : lines)
        walk(line, side, [&](int first, int end) {
            for (int cell = first; cell < end; cell++)
                crossing[cell].push_back(line);
        });
    const float size = 1 / static_cast<float>(side);
    for (int cell = 0; cell < side * side; cell++)
    {
        const Point corner(cell / side, cell % side);
        const Site* sites = grid.items.data();
        if (grid.starts[cell] < grid.starts[cell + 1])
            solveInDual(sites + grid.starts[cell], sites + grid.starts[cell + 1], crossing[cell],
                        (Point2f(corner) + Point2f(0.5f, 0.5f)) * size, size, eps, outcome);
    }
}

} // namespace

void naive(const Scene& scene, float eps, Outcome& outcome)
{
    byDominantAxis(
        scene, eps, [&](const std::vector<Site>& points, const std::vector<Line>& lines) {
            const int side = cvRound(1 / eps);
            const Grid<Site> grid = primalGrid(points, side);
            for (const Line& line : lines)
            {
                int inspected = 0;
                walk(line, side, [&](int first, int end) {
                    inspected += grid.starts[end] - grid.starts[first];
                    for (int i = grid.starts[first]; outcome.reporting && i < grid.starts[end]; i++)
                        test(grid.items[i], line, outcome);
                });
                outcome.inspected[line.index] = inspected;
            }
        });
}

void naiveDuality(const Scene& scene, float eps, Outcome& outcome)
{
    if (scene.points.rows > scene.shapes.rows)
        return naive(scene, eps, outcome);
    byDominantAxis(scene, eps,
                   [&](const std::vector<Site>& points, const std::vector<Line>& lines) {
                       primalThenDual(points, lines, 1, eps, outcome);
                   });
}

void efficientDuality(const Scene& scene, float eps, Outcome& outcome)
{
    byDominantAxis(
        scene, eps, [&](const std::vector<Site>& points, const std::vector<Line>& lines) {
            // Balances n / delta1 against m / delta2, where delta1 * delta2 = eps.
            const double side =
                std::sqrt(scene.points.rows / (eps * static_cast<double>(lines.size() + 1)));
            primalThenDual(points, lines, std::clamp(cvRound(side), 1, cvRound(0.5 / eps)), eps,
                           outcome);
        });
}

void largeN(const Scene& scene, float eps, Outcome& outcome)
{
    // Inside the square, snapping moves a line by up to eps / 2 for its slope and as much for its
    // height.
    const int slopes = cvCeil(1 / eps), heights = cvCeil(2 / eps);
    std::vector<int> used(2 * slopes * heights, -1), representativeOf(scene.shapes.rows);
    std::vector<Vec3f> representatives;
    for (int i = 0; i < scene.shapes.rows; i++)
    {
        const float* row = scene.shapes.ptr<float>(i);
        const int y = std::abs(row[1]) >= std::abs(row[0]) ? 1 : 0;
        const float factor = -1 / row[y], slope = row[1 - y] * factor,
                    height = slope / 2 + row[2] * factor;
        const int column = indexOf((slope + 1) / (2 * eps), slopes),
                  level = indexOf((height + 0.5f) / eps, heights);
        int& slot = used[(y * slopes + column) * heights + level];
        if (slot < 0)
        {
            slot = static_cast<int>(representatives.size());
            Vec3f line = Vec3f::all(-1);
            line[1 - y] = static_cast<float>(2 * column + 1) * eps - 1;
            line[2] = (static_cast<float>(level) + 0.5f) * eps - 0.5f - line[1 - y] / 2;
            representatives.push_back(line);
        }
        representativeOf[i] = slot;
    }

    incidence::SearchParams params;
    params.slack = 2;
    std::vector<int> counts(representatives.size());
    Mat_<int> pairs;
    if (outcome.reporting)
        incidence::findIncidences(scene.points, representatives, incidence::SHAPE_LINE_2D, 2 * eps,
                                  pairs, params);
    else
        incidence::countIncidences(scene.points, representatives, incidence::SHAPE_LINE_2D, 2 * eps,
                                   counts, params);
    for (int row = 0; row < pairs.rows; row++)
        counts[pairs(row, 1)]++;
    for (int i = 0; i < scene.shapes.rows; i++)
        outcome.inspected[i] = counts[representativeOf[i]];
    if (!outcome.reporting)
        return;

    std::vector<int> starts(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
    for (int i = 0; i < scene.shapes.rows; i++)
    {
        const Vec3f line(scene.shapes.ptr<float>(i));
        const float reach = eps * std::sqrt(line[0] * line[0] + line[1] * line[1]);
        for (int row = starts[representativeOf[i]], end = row + outcome.inspected[i]; row < end;
             row++)
        {
            const float* point = scene.points.ptr<float>(pairs(row, 0));
            if (std::abs(line[0] * point[0] + line[1] * point[1] + line[2]) <= reach)
                outcome.pairs.emplace_back(pairs(row, 0), i);
        }
    }
}

} // namespace bench
