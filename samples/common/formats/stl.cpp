// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// STL, binary and text: triangles that each spell out their corners. Equal corners become one
// vertex, in the order in which they first appear. The facets' normals are often wrong, and not
// read.

#include "records.hpp"

#include <array>
#include <cmath>
#include <map>

namespace samples {
namespace {

constexpr size_t COUNT_START = 80, FACETS_START = 84, FACET_SIZE = 50, NORMAL_SIZE = 12;

class Welder
{
public:
    void addCorner(const std::array<double, 3>& corner)
    {
        if (!std::isfinite(corner[0]) || !std::isfinite(corner[1]) || !std::isfinite(corner[2]))
            fail("corrupt: facet ", corners.size() / 3 + 1,
                 " has a corner that is NaN or infinite");
        const auto [entry, isNew] = numbers.try_emplace(corner, static_cast<int>(vertices.size()));
        if (isNew)
            vertices.emplace_back(corner.data());
        corners.push_back(entry->second);
        checkPointCount(vertices.size());
    }

    Cloud mesh() const
    {
        Cloud cloud;
        if (corners.empty())
            return cloud;
        cloud.points = cv::Mat(vertices, true).reshape(1, static_cast<int>(vertices.size()));
        cloud.triangles = cv::Mat(corners, true).reshape(1, static_cast<int>(corners.size() / 3));
        return cloud;
    }

private:
    std::map<std::array<double, 3>, int> numbers;
    std::vector<cv::Vec3d> vertices;
    std::vector<int> corners;
};

size_t facetCount(std::string_view bytes)
{
    return static_cast<size_t>(decodeValue(&bytes[COUNT_START], {'u', 4}, Encoding::LittleEndian));
}

bool startsAsText(std::string_view text)
{
    std::string_view line;
    return looksLikeText(text) && Lines(text).next(line) && lowerCase(takeWord(line)) == "solid";
}

Cloud parseBinary(std::string_view bytes)
{
    if (bytes.size() < FACETS_START)
        fail("truncated: the file ends in its STL header, at byte ", bytes.size());
    const size_t count = facetCount(bytes), room = (bytes.size() - FACETS_START) / FACET_SIZE;
    if (count != room)
        fail(count > room ? "truncated" : "corrupt", ": the STL header claims ", count,
             " facets, but the file has room for ", room);
    Welder welder;
    for (size_t i = 0; i < 3 * count; ++i)
    {
        const size_t start = FACETS_START + i / 3 * FACET_SIZE + NORMAL_SIZE + i % 3 * NORMAL_SIZE;
        std::array<double, 3> corner{};
        for (size_t axis = 0; axis < 3; ++axis)
            corner[axis] = decodeValue(&bytes[start + 4 * axis], {'f', 4}, Encoding::LittleEndian);
        welder.addCorner(corner);
    }
    return welder.mesh();
}

// A file may hold several solids.
Cloud parseText(std::string_view text)
{
    Welder welder;
    Lines lines(text);
    std::string_view line;
    const auto nextWord = [&] { return lines.takeWordAcrossLines(line); };
    const auto expect = [&](std::initializer_list<std::string_view> keywords) {
        for (const std::string_view keyword : keywords)
            if (const std::string_view word = nextWord(); lowerCase(word) != keyword)
                lines.fail(word.empty() ? "truncated: the file ends" : excerpt(word) + " stands",
                           " where '", keyword, "' should be");
    };
    bool isClosed = false;
    for (std::string_view word = nextWord(); !word.empty(); word = nextWord())
    {
        const std::string keyword = lowerCase(word);
        isClosed = keyword == "endsolid" || keyword == "end";
        if (isClosed || keyword == "solid" || keyword == "color")
        {
            line = {}; // a name, or a colour
            continue;
        }
        if (keyword != "facet")
            lines.fail(excerpt(word), " stands where 'facet' or 'endsolid' should be");
        expect({"normal"});
        for (int axis = 0; axis < 3; ++axis)
            nextWord();
        expect({"outer", "loop"});
        for (int corner = 0; corner < 3; ++corner)
        {
            expect({"vertex"});
            welder.addCorner({lines.toNumber(nextWord()), lines.toNumber(nextWord()),
                              lines.toNumber(nextWord())});
        }
        expect({"endloop", "endfacet"});
    }
    if (!isClosed)
        lines.fail("truncated: the file ends before 'endsolid'");
    return welder.mesh();
}

} // namespace

// Its free header often starts with "solid" too, so only the size tells.
bool isBinaryStl(std::string_view bytes)
{
    return bytes.size() > FACETS_START &&
           bytes.size() - FACETS_START == facetCount(bytes) * FACET_SIZE;
}

bool isStl(std::string_view bytes)
{
    return isBinaryStl(bytes) ||
           (startsAsText(bytes) &&
            lowerCase(bytes.substr(0, 4096)).find("endloop") != std::string::npos);
}

Cloud parseStl(std::string_view bytes)
{
    return !isBinaryStl(bytes) && looksLikeText(bytes) ? parseText(bytes) : parseBinary(bytes);
}

} // namespace samples
