// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FORMATS_CELLS_HPP
#define INCIDENCE_SAMPLES_FORMATS_CELLS_HPP

// How the lines of a text table fall into cells.

#include <string>
#include <string_view>
#include <vector>

namespace samples {

using Cells = std::vector<std::string_view>;

// The length of the mark that makes a trimmed line a comment, or 0.
size_t commentMark(std::string_view line);

// The text with a SOFT_BREAK for each line break in a quoted cell; empty if there is none.
std::string joinQuotedLines(std::string_view text);

// Cells without their quotes and padding. A separator of ' ' stands for any run of blanks.
void splitCells(std::string_view line, char separator, Cells& cells);

size_t countNumbers(const Cells& cells);

// What the first lines of a table show.
struct Dialect
{
    char separator = ' ';
    size_t width = 0;          // cells in the usual row of numbers; 0 if there is no such row
    std::vector<bool> numeric; // for each column, whether such a row has a number there
    std::vector<bool> filled;  // and whether it has anything
    bool rising = false;       // the first column holds whole numbers that only grow
    bool fractional = false;   // below the first row, every number is written with a fraction
};

Dialect detectDialect(std::string_view text);

} // namespace samples

#endif
