// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Geomview's Object File Format: [ST][C][N][4][n]OFF, the counts, the vertices, then the faces.

#include "records.hpp"

#include <algorithm>

namespace samples {
namespace {

struct OffHeader
{
    bool textured = false, coloured = false, normals = false, homogeneous = false;
    bool hasDimension = false, binary = false;
    size_t dimension = 3, vertices = 0, faces = 0;

    size_t valuesRead() const { return dimension + (homogeneous ? 1 : 0) + (normals ? 3 : 0); }
};

bool takePrefix(std::string_view& text, std::string_view prefix)
{
    const bool found = startsWith(text, prefix);
    text.remove_prefix(found ? prefix.size() : 0);
    return found;
}

// The next line that holds more than a comment, without the comment.
bool nextContent(Lines& lines, std::string_view& line)
{
    while (lines.next(line))
    {
        line = trim(line.substr(0, line.find('#')));
        if (!line.empty())
            return true;
    }
    return false;
}

// Removes the keyword from the line. In ModelNet the counts follow it without a blank.
std::optional<OffHeader> takeKeyword(std::string_view& line)
{
    std::string_view rest = line;
    OffHeader header;
    header.textured = takePrefix(rest, "ST");
    header.coloured = takePrefix(rest, "C");
    header.normals = takePrefix(rest, "N");
    header.coloured |= takePrefix(rest, "C");
    header.homogeneous = takePrefix(rest, "4");
    header.hasDimension = takePrefix(rest, "n");
    if (!takePrefix(rest, "OFF"))
        return std::nullopt;
    rest = trim(rest);
    header.binary = takePrefix(rest, "BINARY");
    if (!rest.empty() && !isDigits(rest.substr(0, 1)))
        return std::nullopt;
    line = rest;
    return header;
}

// Reads the numbers after the keyword, as text or as big-endian 32-bit values.
class OffReader
{
public:
    OffReader(std::string_view contents, const Lines& header, std::string_view restOfLine,
              bool isBinary, bool byWords)
        : lines(header), line(restOfLine), bytes(contents.substr(header.offset())),
          binary(isBinary), byLines(!isBinary && !byWords)
    {}

    size_t count(const char* part = "its header")
    {
        if (binary)
            return static_cast<size_t>(word32('u'));
        if (trim(line).empty())
            startLine(part);
        return lines.toCount(takeWord(line));
    }

    // Whether each record has a line to itself. Only then may it have any number of colours.
    bool isByLines() const { return byLines; }

    void vertex(double* values, size_t wanted, size_t stored)
    {
        if (byLines)
            startLine("its vertices");
        for (size_t i = 0; i < (byLines ? wanted : stored); ++i)
            if (const double value = number(); i < wanted)
                values[i] = value;
    }

    void face(Faces& faces)
    {
        if (byLines)
            startLine("its faces");
        for (size_t corners = count("its faces"); corners > 0; --corners)
            faces.addCorner(static_cast<double>(count("its faces")));
        faces.endFace();
        for (size_t colours = binary ? count() : 0; colours > 0; --colours)
            word32('f');
    }

    void checkEnd()
    {
        if (!binary && !byLines && (!trim(line).empty() || nextContent(lines, line)))
            lines.fail("more values follow than the header declares");
    }

private:
    double number()
    {
        if (binary)
            return word32('f');
        if (!byLines && trim(line).empty())
            startLine("its vertices");
        return lines.toNumber(takeWord(line));
    }

    void startLine(const char* part)
    {
        if (!nextContent(lines, line))
            fail("truncated: the file ends in ", part);
    }

    double word32(char kind)
    {
        if (bytes.size() < 4)
            fail("truncated: the file ends before all that its header claims");
        const double value = decodeValue(bytes.data(), {kind, 4}, Encoding::BigEndian);
        bytes.remove_prefix(4);
        return value;
    }

    Lines lines;
    std::string_view line, bytes;
    bool binary, byLines;
};

Cloud parseOffAs(std::string_view text, bool byWords)
{
    Lines lines(text);
    std::string_view line;
    nextContent(lines, line);
    OffHeader header = takeKeyword(line).value_or(OffHeader()); // the keyword is optional
    OffReader reader(text, lines, line, header.binary, byWords);
    if (header.hasDimension)
        header.dimension = reader.count();
    if (header.dimension != 3 && (header.dimension != 2 || header.normals))
        fail("vertices of ", header.dimension, " dimensions are not read");
    header.vertices = reader.count();
    header.faces = reader.count();
    if (!reader.isByLines())
        reader.count(); // of the edges, which some text files leave out

    const size_t stored =
        header.valuesRead() + (header.coloured ? 4 : 0) + (header.textured ? 2 : 0);
    const size_t smallestVertex = header.binary ? 4 * stored : 2 * header.valuesRead();
    if (header.vertices > text.size() / smallestVertex)
        fail("truncated: the header claims ", header.vertices, " vertices, but the file has only ",
             text.size(), " bytes");
    checkPointCount(header.vertices);

    const auto rows = static_cast<int>(header.vertices), axes = static_cast<int>(header.dimension);
    Cloud cloud{cv::Mat(rows, axes, CV_64F), cv::Mat(header.normals ? rows : 0, 3, CV_64F)};
    for (int row = 0; row < rows; ++row)
    {
        double values[7] = {};
        reader.vertex(values, header.valuesRead(), stored);
        for (int axis = 0; axis < axes; ++axis)
            cloud.points.at<double>(row, axis) =
                header.homogeneous ? values[axis] / values[axes] : values[axis];
        if (header.normals)
            std::copy_n(values + header.valuesRead() - 3, 3, cloud.normals.ptr<double>(row));
    }
    Faces faces;
    for (size_t face = 0; face < header.faces; ++face)
        reader.face(faces);
    reader.checkEnd();
    cloud.triangles = faces.triangles(cloud.points); // a wrong count of vertices shows only here
    return cloud;
}

} // namespace

bool isOff(std::string_view text)
{
    Lines lines(text.substr(0, 4096));
    std::string_view line;
    return nextContent(lines, line) && takeKeyword(line);
}

Cloud parseOff(std::string_view text)
{
    return parseByLinesOrWords([&](bool byWords) { return parseOffAs(text, byWords); });
}

} // namespace samples
