// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "header.hpp"

#include "names.hpp"
#include "text.hpp"

#include <algorithm>

namespace samples {
namespace {

constexpr size_t MOST_HEADERS = 100; // the nearest to the data are kept
constexpr std::string_view ROW_NUMBER = "index";

bool holds(std::string_view text, std::string_view part)
{
    return text.find(part) != std::string_view::npos;
}

// A header need not have the rows' separator: "# x y z" or "x, y, z" may stand above any.
Cells splitNames(std::string_view line, char separator)
{
    Cells cells;
    if (separator != ' ')
        splitCells(line, separator, cells);
    if (cells.size() < 2)
        splitCells(line, ',', cells);
    if (cells.size() < 2)
    {
        splitCells(line, ' ', cells);
        const auto isUnit = [](std::string_view cell) { return cell.find_first_of("([") == 0; };
        cells.erase(std::remove_if(cells.begin(), cells.end(), isUnit), cells.end());
    }
    return cells;
}

// "0,1,2" is also a point, unless a column of row numbers or the spelling of the data says not.
bool isNumbered(const Cells& cells, const Dialect& dialect)
{
    const size_t first = isRowNumberName(cells[0]) ? 1 : 0;
    size_t next = first;
    while (next < cells.size() && cells[next] == std::to_string(next - first))
        ++next;
    return next - first >= 2 && countNumbers(cells) == next - first &&
           (first == 1 || cells.size() + 1 == dialect.width || dialect.fractional);
}

// R and pandas leave the column of row names out of a header.
bool lacksRowNames(const Cells& names, std::string_view line, const Dialect& dialect)
{
    return names.size() + 1 == dialect.width && dialect.filled.back() &&
           !isRowNumberName(names[0]) &&
           (dialect.rising || !dialect.numeric[0] || (line[0] == '"' && dialect.separator == ' '));
}

std::optional<TableHeader> readHeader(std::string_view line, const Dialect& dialect,
                                      const Lines& lines)
{
    const size_t mark = commentMark(trim(line));
    if (mark > 0)
        line = trim(line).substr(mark);
    if (const size_t colon = line.find(": "); mark > 0 && colon != std::string_view::npos)
        line.remove_prefix(colon + 1); // "# columns: x y z"

    TableHeader header{splitNames(line, dialect.separator), lines.offset(), mark > 0};
    Cells& names = header.names;
    if (names.size() < 2 + static_cast<size_t>(std::count(names.begin(), names.end(), "")))
        return std::nullopt;
    header.numbered = mark == 0 && isNumbered(names, dialect);
    if (!header.numbered && countNumbers(names) > 0)
        return std::nullopt;

    if (dialect.separator == ',' && 2 * names.size() == dialect.width && mark == 0 &&
        plainName(names[0]) == "x")
        lines.fail("the rows have twice as many cells as the header; with decimal commas, separate "
                   "the cells by semicolons");
    const auto list = std::find_if(names.begin(), names.end(), [](std::string_view name) {
        return holds(name, "[]") || holds(name, "...");
    });
    header.openEnded = list != names.end();
    names.erase(list, names.end());
    if (mark == 0 && !header.openEnded && lacksRowNames(names, line, dialect))
        names.insert(names.begin(), ROW_NUMBER);

    // Between blanks, a name of two words would shift the others.
    const size_t count = names.size();
    header.linesUp = header.openEnded           ? count <= dialect.width
                     : dialect.separator == ' ' ? count == dialect.width
                     : mark > 0                 ? count == dialect.width
                                                : count <= dialect.width + 1;
    if (count < 2 || (mark > 0 && !header.linesUp))
        return std::nullopt;
    return header;
}

} // namespace

std::vector<TableHeader> findHeaders(std::string_view text, const Dialect& dialect)
{
    std::vector<TableHeader> headers;
    Lines lines(text);
    Cells cells;
    for (std::string_view line; lines.next(line);)
    {
        if (std::optional<TableHeader> header = readHeader(line, dialect, lines))
        {
            headers.insert(headers.begin(), std::move(*header));
            headers.resize(std::min(headers.size(), MOST_HEADERS));
            if (headers[0].numbered)
                break;
        }
        splitCells(line, dialect.separator, cells);
        if (commentMark(trim(line)) == 0 && cells.size() == dialect.width &&
            countNumbers(cells) >= 2)
            break;
    }
    return headers;
}

} // namespace samples
