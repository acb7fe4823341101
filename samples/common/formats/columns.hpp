// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FORMATS_COLUMNS_HPP
#define INCIDENCE_SAMPLES_FORMATS_COLUMNS_HPP

// Which columns of a text table hold the coordinates.

#include "header.hpp"

#include <string>

namespace samples {

struct Columns
{
    std::vector<size_t> coordinates;
    std::vector<size_t> normal; // three or none
    bool guessed = false;       // from their place alone, so their values must bear it out
    TableHeader header;         // one without names if the table has none
};

// From `fewest` to `most` coordinates: x y z, or x1 y1 x2 y2 if `most` is 4. `wanted` is the value
// of --columns, or empty.
Columns chooseColumns(std::string_view text, const Dialect& dialect, size_t fewest, size_t most,
                      const std::string& wanted);

// For people: "2 'X', 3 'Y'", counted from 1.
std::string describeColumns(const std::vector<size_t>& columns, const TableHeader& header);

// Fails with the cause, and with how --columns settles it.
[[noreturn]] void failToChoose(const std::string& cause, size_t coordinates);

} // namespace samples

#endif
