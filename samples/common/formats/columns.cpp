// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "columns.hpp"

#include "text.hpp"

#include <algorithm>

namespace samples {
namespace {

using Names = std::vector<std::string>;

// "Pos_X (mm)" is "x", "Normal X" is "nx" and "x_1" is "x1".
std::string plainName(std::string_view cell)
{
    const std::string lower =
        lowerCase(cell.substr(0, std::min<size_t>(cell.find_first_of("(["), 64)));
    std::string name;
    std::string word;
    for (const char letter : lower + ' ')
    {
        if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9'))
        {
            word += letter;
            continue;
        }
        static const Names padding = {"m",        "cm",    "mm",    "px",        "pos",
                                      "position", "point", "coord", "coordinate"};
        if (name.empty() && word == "px") // as in px py pz
            name = word;
        else if (std::find(padding.begin(), padding.end(), word) == padding.end())
            name += word;
        word.clear();
    }
    return startsWith(name, "normal") ? 'n' + name.substr(6) : name;
}

// The names in a line above the data, one for each column; none if they do not line up.
Names namesIn(std::string_view line, const Dialect& dialect, const Lines& lines)
{
    Cells cells;
    const size_t mark = commentMark(trim(line));
    splitCells(mark > 0 ? trim(line).substr(mark) : line, dialect.separator, cells);
    if (cells.size() == 1) // "# x y z" or "x,y,z" above rows with another separator
        splitCells(cells[0], cells[0].find(',') == std::string_view::npos ? ' ' : ',', cells);

    if (countNumbers(cells) > 0)
        return {};

    Names names;
    for (const std::string_view cell : cells)
        if (dialect.separator != ' ' || cell.find_first_of("([") != 0) // a unit is no column
            names.push_back(plainName(cell));
    if (line[0] == '"' && dialect.separator == ' ' && names.size() + 1 == dialect.width)
        names.insert(names.begin(), ""); // R leaves the column of row names out of its header
    if (mark > 0 && names.size() != dialect.width)
        return {};
    if (dialect.separator == ',' && 2 * names.size() == dialect.width && names[0] == "x" &&
        names.size() > 1)
        lines.fail("the rows have twice as many cells as the header; with decimal commas, separate "
                   "the cells by semicolons");
    return names;
}

// The columns of the leading names of `wanted` that are there.
std::vector<size_t> locate(const Names& names, const Names& wanted)
{
    std::vector<size_t> columns;
    for (const std::string& name : wanted)
    {
        const auto found = std::find(names.begin(), names.end(), name);
        if (found == names.end())
            break;
        columns.push_back(found - names.begin());
    }
    return columns;
}

std::vector<size_t> locateCoordinates(const Names& names, size_t most)
{
    if (most == 4)
    {
        const std::vector<size_t> columns = locate(names, {"x1", "y1", "x2", "y2"});
        return columns.size() == 4 ? columns : std::vector<size_t>();
    }
    std::vector<size_t> columns;
    for (const char* third : {"z", "height", "elevation", "altitude", "depth"})
        if (columns.size() < 3)
            columns = locate(names, {"x", "y", third});
    columns.resize(columns.size() < 2 ? 0 : std::min(columns.size(), most));
    return columns;
}

// The filled columns from the first one that holds numbers and is not named as a row number.
std::vector<size_t> byPosition(const Names& names, const Dialect& dialect)
{
    static const Names counters = {"", "id", "idx", "index", "no", "nr", "row"};
    std::vector<size_t> columns;
    for (size_t column = 0; column < dialect.width; ++column)
    {
        const bool counts = column == 0 && names.size() == dialect.width && !names.back().empty() &&
                            std::count(counters.begin(), counters.end(), names[0]) > 0;
        if (columns.empty() ? dialect.numeric[column] && !counts : dialect.filled[column])
            columns.push_back(column);
    }
    return columns;
}

bool isUsualRow(std::string_view line, const Dialect& dialect)
{
    Cells cells;
    splitCells(line, dialect.separator, cells);
    return commentMark(trim(line)) == 0 && cells.size() == dialect.width &&
           countNumbers(cells) >= 2;
}

} // namespace

Columns chooseColumns(std::string_view text, const Dialect& dialect, size_t fewest, size_t most)
{
    Columns columns;
    Names names;
    Lines lines(text);
    std::string_view line;
    while (lines.next(line) && !isUsualRow(line, dialect))
    {
        names = namesIn(line, dialect, lines);
        if (std::vector<size_t> named = locateCoordinates(names, most);
            !named.empty() && names.size() <= dialect.width + 1)
        {
            if (named.size() < fewest)
                lines.fail("the header names no z column");
            columns = {std::move(named), locate(names, {"nx", "ny", "nz"}), false, lines.offset()};
            if (columns.normal.size() < 3 || columns.coordinates.size() != 3)
                columns.normal.clear();
        }
    }
    if (!columns.coordinates.empty())
        return columns;

    columns.coordinates = byPosition(names, dialect);
    const size_t found = columns.coordinates.size();
    if (found < fewest)
        lines.fail("a row needs ", fewest, " coordinates, but has ", found);
    if (most == 3 && found >= 6)
    {
        columns.normal.assign(&columns.coordinates[3], &columns.coordinates[3] + 3);
        columns.normalIsGuess = true;
    }
    // A label after two coordinates does not make them three.
    const size_t kept = std::min(found, most);
    columns.coordinates.resize(
        kept > fewest && !dialect.numeric[columns.coordinates[kept - 1]] ? fewest : kept);
    if (columns.coordinates.size() != 3)
        columns.normal.clear();
    return columns;
}

} // namespace samples
