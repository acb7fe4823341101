// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FORMATS_HEADER_HPP
#define INCIDENCE_SAMPLES_FORMATS_HEADER_HPP

// Which of the lines above a table's data name its columns.

#include "cells.hpp"

namespace samples {

struct TableHeader
{
    Cells names;            // from the first column on; the columns past them have none
    size_t end = 0;         // the byte after its line
    bool comment = false;   // so it may be prose that happens to have a word for each column
    bool linesUp = true;    // or else only names in front can be trusted
    bool numbered = false;  // 0 1 2 ..., as pandas calls columns that have no names
    bool openEnded = false; // it announces a list, so rows differ in length past its names
};

// Every line that may be the header, the last one first.
std::vector<TableHeader> findHeaders(std::string_view text, const Dialect& dialect);

} // namespace samples

#endif
