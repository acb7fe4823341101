// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "columns.hpp"
#include "formats.hpp"
#include "text.hpp"

#include <algorithm>
#include <cmath>

namespace samples {
namespace {

std::string_view cellAt(const Cells& cells, size_t column)
{
    return column < cells.size() ? cells[column] : std::string_view();
}

// Text, as opposed to a number that is mistyped or marked as missing.
bool isWord(std::string_view cell)
{
    const std::string lower = lowerCase(cell);
    for (const char* missing : {"na", "n/a", "null", "none"})
        if (lower == missing)
            return false;
    return !parseNumber(cell) && !startsWith(cell, "#") &&
           lower.find_first_of("0123456789") == std::string::npos &&
           std::any_of(lower.begin(), lower.end(),
                       [](char letter) { return letter >= 'a' && letter <= 'z'; });
}

// Tells a title, a count or a row of units from a first row of data, which may be faulty.
bool isPreamble(const Cells& cells, const Columns& columns, bool belowHeader)
{
    Cells coordinates;
    for (const size_t column : columns.coordinates)
        coordinates.push_back(cellAt(cells, column));
    if (countNumbers(coordinates) == 0)
        return true;
    return !belowHeader &&
           (cells.size() == 1 || std::any_of(coordinates.begin(), coordinates.end(), isWord));
}

// A number too few or too many would shift the columns; labels may come and go.
void checkWidth(const Cells& cells, const Dialect& dialect, const Lines& lines)
{
    if (cells.size() < dialect.width
            ? dialect.numeric[cells.size()]
            : dialect.numeric.back() && parseNumber(cellAt(cells, dialect.width)))
        lines.fail("the row has ", cells.size(), " cells, but most rows have ", dialect.width);
}

// Refuses a file that has both marks, since one of them may separate thousands.
class DecimalMark
{
public:
    void check(std::string_view number, const Lines& lines)
    {
        const auto mark = std::find_if(number.begin(), number.end(),
                                       [](char letter) { return letter == '.' || letter == ','; });
        if (mark == number.end())
            return;
        if (seen != 0 && seen != *mark)
            lines.fail(excerpt(number), " is ambiguous, since earlier numbers have a '", seen,
                       "'; use one decimal mark and no thousands separators");
        seen = *mark;
    }

private:
    char seen = 0;
};

// Unit vectors are normals, but for pure red, green and blue.
bool looksLikeNormals(const std::vector<double>& values)
{
    for (size_t at = 0; at < values.size(); at += 3)
        if (const double length = cv::norm(cv::Vec3d(&values[at]));
            length > 0 && std::abs(length - 1) > 0.02)
            return false;
    return std::any_of(values.begin(), values.end(),
                       [](double value) { return value < 0 || (value > 0 && value < 1); });
}

cv::Mat asRows(std::vector<double>& values, size_t columns)
{
    return cv::Mat(static_cast<int>(values.size() / columns), static_cast<int>(columns), CV_64F,
                   values.data())
        .clone();
}

} // namespace

Cloud parseTable(std::string_view text, int fewest, int most)
{
    const Dialect dialect = detectDialect(text);
    if (dialect.width == 0)
        fail("no row has ", fewest, " numbers");
    const Columns columns = chooseColumns(text, dialect, fewest, most);

    std::vector<double> points, normals;
    DecimalMark decimalMark;
    Cells cells;
    Lines lines(text);
    for (std::string_view line; lines.next(line);)
    {
        if (lines.offset() <= columns.headerEnd || commentMark(trim(line)) > 0)
            continue;
        splitCells(line, dialect.separator, cells);
        if (std::all_of(cells.begin(), cells.end(),
                        [](std::string_view cell) { return cell.empty(); }) ||
            (points.empty() && isPreamble(cells, columns, columns.headerEnd > 0)))
            continue;

        for (const size_t column : columns.coordinates)
        {
            points.push_back(lines.toNumber(cellAt(cells, column)));
            decimalMark.check(cells[column], lines);
        }
        checkWidth(cells, dialect, lines);
        for (const size_t column : columns.normal)
            normals.push_back(parseNumber(cellAt(cells, column)).value_or(NAN));
        if (points.size() > MOST_POINTS * columns.coordinates.size())
            lines.fail("more rows than the limit of ", MOST_POINTS);
    }

    Cloud cloud{asRows(points, columns.coordinates.size()), {}};
    if (cloud.points.rows >= fewest && cloud.points.rows <= most && dialect.width >= 20 &&
        columns.headerEnd == 0)
        fail(cloud.points.rows, " rows of ", dialect.width,
             " cells look transposed; give each point a row");
    if (!normals.empty() && (!columns.normalIsGuess || looksLikeNormals(normals)))
        cloud.normals = asRows(normals, 3);
    return cloud;
}

} // namespace samples
