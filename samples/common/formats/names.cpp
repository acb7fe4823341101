// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "names.hpp"

#include "text.hpp"

#include <algorithm>
#include <map>

namespace samples {
namespace {

struct Axes
{
    std::string_view x, y, z;
};

// The digits are ParaView's and VeloView's: "Points:0", "Points_m_XYZ:0".
constexpr Axes AXIS_NAMES[] = {
    {"x", "y", "z"},        {"u", "v", "z"},        {"easting", "northing", "z"},
    {"east", "north", "z"}, {"column", "row", "z"}, {"col", "row", "z"},
    {"0", "1", "2"}};

// The columns that have each plain name, from left to right.
using Places = std::multimap<std::string, size_t>;

// With equal names, as in "x y x y", the n-th x belongs to the n-th y.
std::optional<size_t> placeOf(const Places& places, const std::string& name, size_t occurrence)
{
    for (auto [place, end] = places.equal_range(name); place != end; ++place)
        if (occurrence-- == 0)
            return place->second;
    return std::nullopt;
}

// The vector whose first axis is named at `at` in `name`, if the other axes are there too.
std::optional<NamedVector> vectorAt(const Places& places, const std::string& name, size_t at,
                                    const Axes& axes, size_t occurrence)
{
    const auto renamed = [&](std::string_view axis) {
        return std::string(name).replace(at, axes.x.size(), axis);
    };
    NamedVector vector{renamed(""), {}, axes.x == "x"};
    if (axes.x == "0" && !isAnyOf(vector.stem, {"", "n"}))
        return std::nullopt;
    for (const std::string_view axis : {axes.x, axes.y, axes.z})
        if (const std::optional<size_t> place = placeOf(places, renamed(axis), occurrence))
            vector.columns.push_back(*place);
        else if (axis != axes.z)
            return std::nullopt;
    for (const char* third : {"z", "height", "elevation", "elev", "altitude", "alt", "up", "depth"})
        if (const std::optional<size_t> place = placeOf(places, third, occurrence);
            place && vector.columns.size() == 2)
            vector.columns.push_back(*place);
    return vector;
}

// Directions, differences and errors have axes too, but are no places.
bool isPosition(const NamedVector& vector)
{
    return !isAnyOf(vector.stem, {"n", "d", "delta", "flow", "vel", "velocity", "err", "error",
                                  "sigma", "std", "dir", "direction", "grad", "gradient"});
}

} // namespace

std::string plainName(std::string_view name)
{
    constexpr size_t LONGEST = 64;
    std::string plain;
    std::string word;
    for (const char letter :
         lowerCase(name.substr(0, std::min(name.find_first_of("(["), LONGEST))) + ' ')
    {
        if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9'))
        {
            word += letter;
            continue;
        }
        const bool isUnit = isAnyOf(word, {"m", "cm", "mm"}) || (word == "px" && !plain.empty());
        if (!isUnit &&
            !isAnyOf(word, {"pos", "position", "point", "points", "coord", "coords", "coordinate",
                            "coordinates"}) &&
            !(word == "xyz" && lowerCase(name).find("xyz:") != std::string::npos))
            plain += word;
        word.clear();
    }
    for (const std::string_view normal : {"normals", "normal", "norm"})
        if (const size_t at = plain.find(normal); at != std::string::npos)
            return plain.replace(at, normal.size(), "n");
    return plain;
}

bool isRowNumberName(std::string_view name)
{
    return isAnyOf(plainName(name), {"", "id", "idx", "index", "no", "nr", "row", "unnamed0",
                                     "pointid", "matchid", "number"}) &&
           !isAnyOf(lowerCase(name), {"m", "cm", "mm"});
}

bool isAttributeName(std::string_view name)
{
    return isAnyOf(plainName(name),
                   {"id",         "idx",       "index",    "time",   "stamp", "timestamp",
                    "frame",      "intensity", "red",      "green",  "blue",  "label",
                    "class",      "score",     "distance", "weight", "error", "ratio",
                    "confidence", "inlier",    "nx",       "ny",     "nz"});
}

NamedVectors findVectors(const Cells& names)
{
    std::vector<std::string> plain(names.size());
    std::transform(names.begin(), names.end(), plain.begin(), plainName);
    Places places;
    for (size_t column = 0; column < plain.size(); ++column)
        places.emplace(plain[column], column);

    NamedVectors found;
    std::map<std::string, size_t> seen;
    for (const std::string& name : plain)
    {
        const size_t occurrence = seen[name]++;
        std::optional<NamedVector> vector;
        for (const Axes& axes : AXIS_NAMES)
            for (size_t at = name.find(axes.x); !vector && at != std::string::npos;
                 at = name.find(axes.x, at + 1))
                vector = vectorAt(places, name, at, axes, occurrence);
        if (vector && isPosition(*vector))
            found.positions.push_back(*vector);
        else if (vector && vector->stem == "n" && vector->columns.size() == 3)
            found.normal = vector->columns;
    }
    return found;
}

bool areSwapped(const NamedVector& first, const NamedVector& second)
{
    // Stems that differ in one character only are numbered or lettered: "img2" and "img1".
    const std::string &a = first.stem, &b = second.stem;
    const auto [inA, inB] = std::mismatch(a.begin(), a.end(), b.begin(), b.end());
    if (inA != a.end() && inB != b.end() && std::equal(inA + 1, a.end(), inB + 1, b.end()))
        return *inA > *inB;

    const auto startsSecond = [](const std::string& stem) {
        return isAnyOf(stem, {"right", "dst", "dest", "target", "tgt", "train", "to", "second",
                              "next", "new", "prime"});
    };
    return startsSecond(a) && !startsSecond(b);
}

} // namespace samples
