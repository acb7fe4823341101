// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "formats.hpp"
#include "header.hpp"
#include "names.hpp"
#include "text.hpp"

#include <algorithm>

namespace samples {
namespace {

constexpr size_t LARGEST_TEXT = 1 << 20;

// NumPy, OpenCV, MATLAB and JSON print a matrix in brackets. Each row gets a line of its own.
std::string withoutBrackets(std::string_view text)
{
    const size_t open = text.find('['), close = text.rfind(']');
    if (open == std::string_view::npos || close == std::string_view::npos || close < open)
        return std::string(text);
    std::string inside(text.substr(open, close - open));
    for (char& letter : inside)
        if (letter == ']' || letter == ';')
            letter = '\n';
        else if (letter == '[' || letter == ',')
            letter = ' ';
    return detectDialect(inside).width > 0 ? inside : std::string(text);
}

bool countsUp(const cv::Mat_<double>& values, double first)
{
    return std::all_of(values.begin(), values.end(),
                       [&](double value) { return value == first++; });
}

} // namespace

cv::Mat parseMatrix(std::string_view text)
{
    if (text.size() > LARGEST_TEXT || !looksLikeText(text))
        fail("not a matrix: a few rows of numbers as text");
    const std::string table = withoutBrackets(text);
    const Dialect dialect = detectDialect(table);
    if (dialect.width == 0)
        fail("no row has 2 numbers");

    const std::vector<TableHeader> headers = findHeaders(table, dialect);
    const bool named = !headers.empty() && headers[0].linesUp;
    std::string columns;
    int width = 0;
    for (size_t column = 0; column < dialect.width; ++column)
        if (dialect.numeric[column] &&
            !(column == 0 && named && isRowNumberName(headers[0].names[0])))
            columns += concat(width++ > 0 ? "," : "", column + 1);
    ColumnChoice choice{columns, {}, {}};
    cv::Mat matrix = parseTable(table, width, width, &choice).points;

    // No rigid motion has three or more rows that start 0 1 2 or 1 2 3, or more rows than columns.
    if (matrix.rows >= 3 && matrix.cols > matrix.rows &&
        (countsUp(matrix.col(0), 0) || countsUp(matrix.col(0), 1)))
        matrix = matrix.colRange(1, matrix.cols);
    if (matrix.rows == matrix.cols + 1 && countsUp(matrix.row(0), 0))
        matrix = matrix.rowRange(1, matrix.rows);
    return matrix.clone();
}

} // namespace samples
