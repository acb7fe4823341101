// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/engine.hpp"
#include "search/grid/cells.hpp"
#include "search/grid/lifting.hpp"
#include "search/grid/snapping.hpp"

#include <cmath>

namespace cv::incidence {
namespace {

// Below this many lines, the search itself measured faster than snapping.
constexpr int64 FEWEST_LINES = 4096, LINES_PER_POINT = 4;

// Lines y = slope * x + height about the centre of a box, in the frame, with a slope from -1 to 1;
// x and y are swapped for steep lines. Within `reach` of the box, a line is within `shift` of the
// middle of its cell: half of that for the slope and half for the height.
struct LineGrid
{
    LineGrid(const Cell& box, double reach, double shift)
        : centre(box.centre), halfWidth(std::max(box.halfSide[0], box.halfSide[1]) + reach),
          step(shift), slopes(std::ceil(2 * halfWidth / shift)),
          heights(std::ceil(4 * halfWidth / shift))
    {}

    double cells() const { return 2 * slopes * heights; }

    // The cell of a lifted line, or cells() if the line stays out of reach.
    int cellOf(const Vec3f& line) const
    {
        const int y = std::abs(line[1]) >= std::abs(line[0]) ? 1 : 0;
        const double factor = -1 / line[y];
        const double height = (line[0] * centre[0] + line[1] * centre[1] + line[2]) * factor;
        const double level = (height + 2 * halfWidth) * (1 / step);
        if (!(level >= 0 && level < heights))
            return static_cast<int>(cells());
        const int column =
            static_cast<int>(std::min((line[1 - y] * factor + 1) * (slopes / 2), slopes - 1));
        return (y * static_cast<int>(slopes) + column) * static_cast<int>(heights) +
               static_cast<int>(level);
    }

    // The line in the middle of a cell, in the caller's coordinates.
    Vec3d middleOf(int cell, const Frame& frame) const
    {
        const int strip = cell / static_cast<int>(heights),
                  level = cell % static_cast<int>(heights);
        const int y = strip / static_cast<int>(slopes), column = strip % static_cast<int>(slopes);
        Vec3d line = Vec3d::all(-1);
        line[1 - y] = (2 * column + 1) / slopes - 1;
        line[2] = ((level + 0.5) * step - 2 * halfWidth) / frame.scale;
        for (int axis = 0; axis < 2; axis++)
            line[2] -= line[axis] * (centre[axis] / frame.scale + frame.origin[axis]);
        return line;
    }

    Vec2f centre;
    double halfWidth, step, slopes, heights;
};

} // namespace

std::optional<Mat_<int>> countBySnapping(const Query& query, const SearchParams& params)
{
    const PointSet& points = query.points;
    const int lines = query.shapes.rows.rows;
    if (query.shapes.type != SHAPE_LINE_2D || params.method != SEARCH_AUTO || !(params.slack > 1) ||
        points.rows.cols != 2 || points.sites.size() != 1 || !points.normals.empty() ||
        lines < FEWEST_LINES + LINES_PER_POINT * points.rows.rows)
        return std::nullopt;
    checkSearchArguments(query.eps, params);
    const Site& site = *points.sites[0];
    if (!site.frame.servesFloats())
        return std::nullopt;
    const auto whole = site.structure<CellGrid>(0);

    // Snapping takes half the slack, a quarter on either side, and the search gets the rest.
    const Cell& box = whole->cells[0];
    const double scale = site.frame.scale, reach = params.slack * query.eps,
                 shift = (reach - query.eps) / 4;
    const double rounding =
        64 * FLT_EPSILON * (box.centreNorm + box.radius + reach * scale) + 4 * site.frame.noise;
    const LineGrid grid(box, reach * scale, shift * scale - rounding);
    if (!(grid.step > 0 && reach * scale < FARTHEST_POINT && grid.cells() <= 2.0 * lines))
        return std::nullopt;
    LiftedShapes lifted;
    std::vector<int> unfit;
    lifted.assign({query, site, SEARCH_AUTO, 1, Goal::COUNT}, {nullptr, lines}, unfit);
    if (!unfit.empty())
        return std::nullopt;

    // `counts` first holds each line's cell, and `byCell` which cells are used.
    Mat_<int> counts(lines, 1);
    std::vector<int> byCell(static_cast<size_t>(grid.cells()) + 1), used;
    const Table& table = lifted.table;
    int* count = counts[0];
    if (table.size() < lines)
        std::fill_n(count, lines, static_cast<int>(grid.cells()));
    const float *a = table.column(0), *b = table.column(1), *c = table.column(2);
    for (int i = 0; i < table.size(); i++)
        count[table.rows[i]] = grid.cellOf({a[i], b[i], c[i]});
    for (int line = 0; line < lines; line++)
        byCell[count[line]] = 1;
    byCell.back() = 0;
    Mat_<double> representatives(countNonZero(byCell), 3);
    for (int cell = 0; cell < static_cast<int>(byCell.size()); cell++)
        if (byCell[cell] != 0)
        {
            *representatives.ptr<Vec3d>(static_cast<int>(used.size())) =
                grid.middleOf(cell, site.frame);
            used.push_back(cell);
        }

    SearchParams rest;
    rest.slack = (reach - shift) / (query.eps + shift);
    const Shapes shapes{SHAPE_LINE_2D, representatives};
    const Mat_<int> found = Search({points, shapes, query.eps + shift}, rest, Goal::COUNT).count();
    for (int i = 0; i < found.rows; i++)
        byCell[used[i]] = found(i);
    for (int line = 0; line < lines; line++)
        count[line] = byCell[count[line]];
    return counts;
}

} // namespace cv::incidence
