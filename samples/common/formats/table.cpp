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

void checkIsNoSummary(const Cells& cells, const Lines& lines)
{
    if (isAnyOf(lowerCase(cells[0].substr(0, 8)), {"total", "sum", "mean", "average"}))
        lines.fail("the row ", excerpt(cells[0]), " sums up the others; remove it");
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

// A line with the number of the rows that follow. A PTS file has one for each of its scans.
class RowCounts
{
public:
    // A number at the very top may be a title, and then binds nothing.
    void start(size_t count, size_t rowsSoFar, const Lines& lines, bool binds)
    {
        check(rowsSoFar);
        first = rowsSoFar;
        claimed = count;
        place = binds ? std::optional(lines) : std::nullopt;
    }

    bool isDue(size_t rows) const { return claimed == rows - first; }

    void check(size_t rows) const
    {
        if (place && !isDue(rows))
            place->fail(claimed.value_or(0), " is neither a row nor their number, which is ",
                        rows - first);
    }

private:
    size_t first = 0;
    std::optional<size_t> claimed;
    std::optional<Lines> place;
};

bool areUnitVectors(const cv::Mat& rows)
{
    for (int row = 0; row < rows.rows; ++row)
        if (const double length = cv::norm(rows.at<cv::Vec3d>(row));
            length > 0 && std::abs(length - 1) > 0.02)
            return false;
    return true;
}

// Whole numbers that are not negative, as colours, labels and row numbers are.
bool areCounts(const cv::Mat_<double>& values)
{
    return values.empty() || std::all_of(values.begin(), values.end(), [](double value) {
               return std::isnan(value) || (value >= 0 && value == std::floor(value));
           });
}

// Unit vectors are normals, but for pure red, green and blue.
bool looksLikeNormals(const cv::Mat& rows)
{
    return areUnitVectors(rows) && !areCounts(rows);
}

cv::Mat asRows(std::vector<double>& values, size_t columns)
{
    if (values.empty())
        return {};
    return cv::Mat(static_cast<int>(values.size() / columns), static_cast<int>(columns), CV_64F,
                   values.data())
        .clone();
}

Cloud readRows(std::string_view text, const Dialect& dialect, const Columns& columns, size_t fewest)
{
    const TableHeader& header = columns.header;
    const bool belowHeader = header.end > 0;
    std::vector<double> points, normals;
    RowCounts counts;
    const auto rows = [&] {
        return points.empty() ? 0 : points.size() / columns.coordinates.size();
    };
    DecimalMark decimalMark;
    Cells cells;
    Lines lines(text);
    for (std::string_view line; lines.next(line);)
    {
        if (lines.offset() <= header.end || commentMark(trim(line)) > 0)
            continue;
        splitCells(line, dialect.separator, cells);
        if (cells.size() == 1 && isDigits(cells[0]) && (points.empty() || counts.isDue(rows())))
        {
            counts.start(lines.toCount(cells[0]), rows(), lines, belowHeader || !points.empty());
            continue;
        }
        if (std::all_of(cells.begin(), cells.end(),
                        [](std::string_view cell) { return cell.empty(); }) ||
            (points.empty() && isPreamble(cells, columns, belowHeader)))
            continue;

        if (columns.coordinates.size() < fewest)
            lines.fail("a row needs ", fewest, " coordinates, but has ",
                       columns.coordinates.size());
        for (const size_t column : columns.coordinates)
        {
            points.push_back(lines.toNumber(cellAt(cells, column)));
            decimalMark.check(cells[column], lines);
        }
        if (columns.coordinates[0] > 0)
            checkIsNoSummary(cells, lines);
        if (!header.openEnded)
            checkWidth(cells, dialect, lines);
        for (const size_t column : columns.normal)
            normals.push_back(parseNumber(cellAt(cells, column)).value_or(NAN));
        if (points.size() > MOST_POINTS * columns.coordinates.size())
            lines.fail("more rows than the limit of ", MOST_POINTS);
    }

    counts.check(rows());
    return {asRows(points, columns.coordinates.size()), asRows(normals, 3)};
}

// Whether a column holds row numbers or time stamps, as far as its values can show that.
bool onlyRises(const cv::Mat_<double>& column)
{
    constexpr int FEWEST_ROWS = 8; // shuffled, they rise once in 40,320 times
    return column.rows >= FEWEST_ROWS && areCounts(column) &&
           std::adjacent_find(column.begin(), column.end(), [](double above, double below) {
               return !(above < below);
           }) == column.end();
}

// Refuses columns that were taken by their place, if the values speak against that.
void checkGuess(const Cloud& cloud, const Dialect& dialect, const Columns& columns, int fewest,
                int most)
{
    const cv::Mat& points = cloud.points;
    if (points.rows >= fewest && points.rows <= most && dialect.width >= 20)
        fail(points.rows, " rows of ", dialect.width,
             " cells look transposed; give each point a row");
    const size_t first = columns.coordinates[0];
    if (columns.header.end == 0 && onlyRises(points.col(0)) &&
        std::count(dialect.numeric.begin(), dialect.numeric.end(), true) > fewest)
        failToChoose(concat("column ", first + 1, " may be x, or may number the rows"), fewest);
    if (!cloud.normals.empty() && areUnitVectors(points) && !areUnitVectors(cloud.normals) &&
        !areCounts(cloud.normals))
        failToChoose("the first three columns are unit vectors, and may be normals", fewest);
}

} // namespace

Cloud parseTable(std::string_view text, int fewest, int most, ColumnChoice* choice)
{
    const std::string joined = joinQuotedLines(text);
    if (!joined.empty())
        text = joined;
    const Dialect dialect = detectDialect(text);
    if (dialect.width == 0)
        fail("no row has ", fewest, " numbers");
    Columns columns = chooseColumns(text, dialect, fewest, most, choice ? choice->wanted : "");
    Cloud cloud = readRows(text, dialect, columns, fewest);
    if (cloud.points.empty())
        fail("the file holds no points");

    if (columns.guessed)
        checkGuess(cloud, dialect, columns, fewest, most);
    if (columns.guessed && !looksLikeNormals(cloud.normals))
    {
        cloud.normals.release();
        columns.normal.clear();
    }
    if (choice)
    {
        choice->description = "columns " + describeColumns(columns.coordinates, columns.header);
        if (!columns.normal.empty())
            choice->description += "; normals " + describeColumns(columns.normal, columns.header);
        choice->read = columns.coordinates;
        choice->read.insert(choice->read.end(), columns.normal.begin(), columns.normal.end());
    }
    return cloud;
}

} // namespace samples
