// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FORMATS_NAMES_HPP
#define INCIDENCE_SAMPLES_FORMATS_NAMES_HPP

// What the names of a table's columns mean.

#include "cells.hpp"

#include <string>

namespace samples {

// Without case, punctuation, units and filler: "Pos_X (mm)" is "x", and "Normal X" is "nx".
std::string plainName(std::string_view name);

// "id", "index", "Unnamed: 0", no name at all, and the like.
bool isRowNumberName(std::string_view name);

// "time", "intensity", "score", and the like.
bool isAttributeName(std::string_view name);

// Two or three columns whose names differ only in the axis, as "left_x" and "left_y" do.
struct NamedVector
{
    std::string stem; // the rest of the name: "left"
    std::vector<size_t> columns;
    bool cartesian = false; // named x and y, not u and v or the like
};

struct NamedVectors
{
    std::vector<NamedVector> positions; // from left to right
    std::vector<size_t> normal;         // three columns or none
};

NamedVectors findVectors(const Cells& names);

// Whether the stems say that `second` is in the first image of a match, as "right" and "left" do.
bool areSwapped(const NamedVector& first, const NamedVector& second);

} // namespace samples

#endif
