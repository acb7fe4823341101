// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "cells.hpp"

#include "text.hpp"

#include <algorithm>
#include <map>

namespace samples {
namespace {

constexpr size_t SAMPLED_ROWS = 200;
constexpr size_t SAMPLED_LINES = 5000;
constexpr size_t MOST_CELLS = 4096; // later ones are ignored

// The first lines that have two numbers or more if they are split by the separator.
std::vector<Cells> sampleRows(std::string_view text, char separator)
{
    std::vector<Cells> rows;
    Lines lines(text);
    Cells cells;
    size_t seen = 0;
    for (std::string_view line;
         rows.size() < SAMPLED_ROWS && seen < SAMPLED_LINES && lines.next(line);)
    {
        if (commentMark(trim(line)) > 0)
            continue;
        ++seen;
        splitCells(line, separator, cells);
        if (countNumbers(cells) >= 2)
            rows.push_back(cells);
    }
    return rows;
}

// Of equally frequent widths the last wins, since titles come first.
size_t usualWidth(const std::vector<Cells>& rows)
{
    std::map<size_t, size_t> frequency;
    size_t usual = 0;
    for (const Cells& row : rows)
    {
        const size_t seen = ++frequency[row.size()];
        if (seen >= frequency[usual])
            usual = row.size();
    }
    return usual;
}

// Looks at the rows that have the usual width.
Dialect describeRows(const std::vector<Cells>& rows, char separator, size_t& covered)
{
    const size_t width = usualWidth(rows);
    Dialect dialect{separator, width, std::vector<bool>(width), std::vector<bool>(width)};
    dialect.rising = dialect.fractional = true;
    size_t seen = 0;
    double previous = -1;
    for (const Cells& row : rows)
    {
        if (row.size() != width)
            continue;
        for (size_t column = 0; column < width; ++column)
        {
            const std::string_view cell = row[column];
            if (!cell.empty())
                dialect.filled[column] = true;
            if (!parseNumber(cell))
                continue;
            dialect.numeric[column] = true;
            covered += cell.size();
            if (seen > 0 && isDigits(cell.substr(cell[0] == '-' ? 1 : 0)))
                dialect.fractional = false;
        }
        const double first = isDigits(row[0]) ? parseNumber(row[0]).value_or(-1) : -1;
        dialect.rising &= first > previous;
        previous = first;
        ++seen;
    }
    dialect.rising &= seen >= 2;
    dialect.fractional &= seen > 3;
    return dialect;
}

} // namespace

size_t commentMark(std::string_view line)
{
    for (const char* spreadsheetError :
         {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"})
        if (startsWith(line, spreadsheetError))
            return 0;
    for (const std::string_view mark : {"#", "%", "//", "```"})
        if (startsWith(line, mark))
            return mark.size();
    return 0;
}

// Only quotes that stand at both ends of a cell count, so that an inch mark swallows no rows.
std::string joinQuotedLines(std::string_view text)
{
    constexpr size_t NONE = std::string_view::npos;
    const auto borders = [&](size_t at) {
        return at >= text.size() || std::string_view(",;|\t \r\n").find(text[at]) != NONE;
    };
    std::string joined;
    size_t scanned = 0, lineStart = 0;
    for (size_t open = text.find('"'); open != NONE; open = text.find('"', open + 1))
    {
        if (const size_t at = text.substr(scanned, open - scanned).find_last_of("\r\n"); at != NONE)
            lineStart = scanned + at + 1;
        scanned = open;
        if ((open > 0 && !borders(open - 1)) || commentMark(text.substr(lineStart)) > 0)
            continue;
        size_t close = text.find('"', open + 1);
        while (close != NONE && text.substr(close, 2) == "\"\"")
            close = text.find('"', close + 2);
        if (close == NONE)
            break;
        if (!borders(close + 1))
            continue;
        for (size_t at = open; at < close; ++at)
            if (text[at] == '\n' || text[at] == '\r')
            {
                if (joined.empty())
                    joined = text;
                joined[at] = text.substr(at, 2) == "\r\n" ? ' ' : SOFT_BREAK;
            }
        scanned = open = close;
    }
    return joined;
}

void splitCells(std::string_view line, char separator, Cells& cells)
{
    const auto ends = [separator](char letter) {
        return letter == separator || (separator == ' ' && letter == '\t');
    };
    cells.clear();
    for (size_t start = 0; start <= line.size() && cells.size() < MOST_CELLS;)
    {
        size_t end = start;
        bool inQuotes = false;
        for (; end < line.size() && (inQuotes || !ends(line[end])); ++end)
        {
            inQuotes ^= line[end] == '"';
            if (!inQuotes && line[end] == '#' && end > 0 && commentMark(line.substr(end)) > 0 &&
                (line[end - 1] == ' ' || line[end - 1] == '\t'))
            {
                line = line.substr(0, end);
                break;
            }
        }
        std::string_view cell = trim(line.substr(start, end - start));
        if (!cell.empty() || separator != ' ')
        {
            if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
                cell = trim(cell.substr(1, cell.size() - 2));
            cells.push_back(cell);
        }
        start = end + 1;
    }
}

size_t countNumbers(const Cells& cells)
{
    return std::count_if(cells.begin(), cells.end(),
                         [](std::string_view cell) { return parseNumber(cell).has_value(); });
}

// The separator is the one that turns most of the text into numbers in rows of one width. That
// tells "1,5 2,5" from "1,5,2,5".
Dialect detectDialect(std::string_view text)
{
    Dialect best;
    size_t mostCovered = 0;
    for (const char separator : {';', '\t', ',', '|', ' '})
    {
        size_t covered = 0;
        const Dialect dialect = describeRows(sampleRows(text, separator), separator, covered);
        if (covered > mostCovered)
        {
            mostCovered = covered;
            best = dialect;
        }
    }
    return best;
}

} // namespace samples
