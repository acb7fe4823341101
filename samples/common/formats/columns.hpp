// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FORMATS_COLUMNS_HPP
#define INCIDENCE_SAMPLES_FORMATS_COLUMNS_HPP

// Which columns of a text table hold the coordinates.

#include "cells.hpp"

namespace samples {

struct Columns
{
    std::vector<size_t> coordinates;
    std::vector<size_t> normal; // three or none
    bool normalIsGuess = false; // no header names it, so its values must bear it out
    size_t headerEnd = 0;       // the byte after the row that names the coordinates, or 0
};

// From `fewest` to `most` coordinates: x y z, or x1 y1 x2 y2 if `most` is 4.
Columns chooseColumns(std::string_view text, const Dialect& dialect, size_t fewest, size_t most);

} // namespace samples

#endif
