// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "records.hpp"

#include <algorithm>
#include <map>

namespace samples {
namespace {

ValueType parseType(std::string_view word, const Lines& lines)
{
    static const std::map<std::string, ValueType> types = {
        {"char", {'i', 1}},   {"int8", {'i', 1}},   {"uchar", {'u', 1}},  {"uint8", {'u', 1}},
        {"short", {'i', 2}},  {"int16", {'i', 2}},  {"ushort", {'u', 2}}, {"uint16", {'u', 2}},
        {"int", {'i', 4}},    {"int32", {'i', 4}},  {"uint", {'u', 4}},   {"uint32", {'u', 4}},
        {"int64", {'i', 8}},  {"uint64", {'u', 8}}, {"float", {'f', 4}},  {"float32", {'f', 4}},
        {"double", {'f', 8}}, {"float64", {'f', 8}}};
    const auto type = types.find(lowerCase(word));
    if (type == types.end())
        lines.fail(excerpt(word), " is not a PLY type");
    return type->second;
}

Encoding parseEncoding(std::string_view word, const Lines& lines)
{
    const std::string name = lowerCase(word);
    if (name == "ascii")
        return Encoding::Text;
    if (name == "binary_little_endian")
        return Encoding::LittleEndian;
    if (name == "binary_big_endian")
        return Encoding::BigEndian;
    lines.fail(excerpt(word), " is not a PLY format");
}

Field parseProperty(std::string_view rest, const Lines& lines)
{
    Field field;
    std::string_view type = takeWord(rest);
    if (lowerCase(type) == "list")
    {
        field.lengthType = parseType(takeWord(rest), lines);
        type = takeWord(rest);
    }
    field.type = parseType(type, lines);
    field.name = lowerCase(takeWord(rest));
    return field;
}

struct Header
{
    Encoding encoding;
    std::vector<Element> elements;
};

Header parseHeader(Lines& lines)
{
    std::optional<Encoding> encoding;
    std::vector<Element> elements;
    for (std::string_view line; lines.next(line);)
    {
        // Any other line is a comment: some exporters leave out that keyword.
        const std::string keyword = lowerCase(takeWord(line));
        if (keyword == "format")
            encoding = parseEncoding(takeWord(line), lines);
        else if (keyword == "element")
            elements.push_back({lowerCase(takeWord(line)), lines.toCount(takeWord(line)), {}});
        else if (keyword == "property" && elements.empty())
            lines.fail("a property comes before any element");
        else if (keyword == "property")
            elements.back().fields.push_back(parseProperty(line, lines));
        else if (keyword == "end_header" && !encoding)
            lines.fail("the header has no format line");
        else if (keyword == "end_header")
            return {*encoding, elements};
    }
    lines.fail("truncated: the header has no end_header");
}

bool holdsPoints(const Element& element)
{
    return element.name == "vertex" || element.name == "vertices" || element.name == "point";
}

bool holdsCorners(const Field& field)
{
    return field.lengthType && isAnyOf(field.name, {"vertex_indices", "vertex_index"});
}

} // namespace

bool isPly(std::string_view text)
{
    std::string_view first;
    return Lines(text.substr(0, 64)).next(first) && lowerCase(trim(first)) == "ply";
}

Cloud parsePly(std::string_view text)
{
    if (!isPly(text))
        fail("line 1: a PLY file starts with 'ply'");
    Lines lines(text);
    const Header header = parseHeader(lines);
    const auto vertices = std::find_if(header.elements.begin(), header.elements.end(), holdsPoints);
    if (vertices == header.elements.end())
        fail("the header declares no vertex element");

    // All elements are walked: a wrong vertex count shows only where the file ends.
    const auto parse = [&](bool byWords) {
        RecordReader reader(text, lines, byWords ? Encoding::Words : header.encoding);
        Cloud cloud;
        Faces faces;
        for (const Element& element : header.elements)
        {
            const auto corners =
                std::find_if(element.fields.begin(), element.fields.end(), holdsCorners);
            if (&element == &*vertices)
                cloud = reader.readPoints(element);
            else if (element.name == "face" && corners != element.fields.end())
                reader.readFaces(element, corners - element.fields.begin(), faces);
            else
                reader.skip(element);
        }
        reader.checkEnd();
        cloud.triangles = faces.triangles(cloud.points);
        return cloud;
    };
    return header.encoding == Encoding::Text ? parseByLinesOrWords(parse) : parse(false);
}

} // namespace samples
