// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "records.hpp"

#include <cstring>

namespace samples {
namespace {

constexpr size_t MOST_VALUES_IN_FIELD = 1 << 20;

// Sets one attribute of each field from the words of a header line.
template <class Set>
void setEach(std::vector<Field>& fields, std::string_view words, const Lines& lines, Set set)
{
    for (Field& field : fields)
    {
        const std::string_view word = takeWord(words);
        if (word.empty())
            lines.fail("nothing is given for the field ", excerpt(field.name));
        if (!set(field, word))
            lines.fail(excerpt(word), " is not valid for the field ", excerpt(field.name));
    }
    if (!trim(words).empty())
        lines.fail("there are more entries than FIELDS has");
}

void parseFieldLine(const std::string& keyword, std::string_view words, const Lines& lines,
                    std::vector<Field>& fields)
{
    if (keyword == "fields" || keyword == "columns")
        for (std::string_view name; !(name = takeWord(words)).empty();)
            fields.push_back({lowerCase(name), {}, 1, std::nullopt});
    else if (keyword == "size")
        setEach(fields, words, lines, [&](Field& field, std::string_view word) {
            field.type.size = lines.toCount(word);
            return word == "1" || word == "2" || word == "4" || word == "8";
        });
    else if (keyword == "type")
        setEach(fields, words, lines, [](Field& field, std::string_view word) {
            field.type.kind = lowerCase(word)[0];
            return word.size() == 1 &&
                   std::string_view("fiu").find(field.type.kind) != std::string_view::npos;
        });
    else if (keyword == "count")
        setEach(fields, words, lines, [&](Field& field, std::string_view word) {
            field.count = lines.toCount(word);
            return field.count <= MOST_VALUES_IN_FIELD;
        });
}

struct Header
{
    Element points;
    std::string storage;
    size_t height;
};

Header parseHeader(Lines& lines)
{
    std::vector<Field> fields;
    std::optional<size_t> width, points;
    size_t height = 1;
    for (std::string_view line; lines.next(line);)
    {
        const std::string keyword = lowerCase(takeWord(line));
        parseFieldLine(keyword, line, lines, fields);
        if (keyword == "width")
            width = lines.toCount(takeWord(line));
        else if (keyword == "height")
            height = lines.toCount(takeWord(line));
        else if (keyword == "points")
            points = lines.toCount(takeWord(line));
        if (keyword != "data")
            continue;

        if (!points && (!width || *width > MOST_POINTS || height > MOST_POINTS))
            lines.fail("the header gives no POINTS, and no WIDTH and HEIGHT within the limit");
        for (const Field& field : fields)
            if (field.type.kind == 'f' && field.type.size < 4)
                lines.fail("the field ", excerpt(field.name), " is a float of SIZE ",
                           field.type.size);
        const size_t count = points ? *points : *width * height;
        const bool isGrid = width && height > 0 && count % height == 0 && count / height == *width;
        return {{"point", count, fields}, lowerCase(takeWord(line)), isGrid ? height : 1};
    }
    lines.fail("truncated: the header has no DATA line");
}

// LZF: a control byte below 32 starts that many literals and one more. Any other holds the length
// (3 bits; 7 is continued in the next byte) and the high bits of the distance of a repetition.
// The output grows as it is decoded, so a false size allocates nothing.
std::string decompress(std::string_view file, size_t at, size_t end, size_t size)
{
    const auto check = [&](bool condition) {
        if (!condition)
            fail("byte ", at, ": the compressed data is corrupt");
    };
    const auto nextByte = [&]() -> size_t {
        check(at < end);
        return static_cast<unsigned char>(file[at++]);
    };
    std::string output;
    while (at < end)
    {
        const size_t control = nextByte();
        if (control < 32)
            for (size_t i = 0; i <= control; ++i)
                output += static_cast<char>(nextByte());
        else
        {
            const size_t length = 2 + (control >> 5) + (control >> 5 == 7 ? nextByte() : 0);
            const size_t distance = 1 + ((control & 31) << 8 | nextByte());
            check(distance <= output.size());
            for (size_t i = 0; i < length; ++i)
                output += output[output.size() - distance];
        }
        check(output.size() <= size);
    }
    check(output.size() == size);
    return output;
}

// binary_compressed holds its two sizes, then one field after another. Returns plain records.
std::string unpackRecords(std::string_view file, size_t at, const Element& element)
{
    if (file.size() - at < 8)
        fail("truncated: the file ends at byte ", file.size(), ", before the compressed data");
    const auto packed =
        static_cast<size_t>(decodeValue(&file[at], {'u', 4}, Encoding::LittleEndian));
    const auto unpacked =
        static_cast<size_t>(decodeValue(&file[at + 4], {'u', 4}, Encoding::LittleEndian));
    at += 8;
    if (packed > file.size() - at)
        fail("truncated: the header claims ", packed, " compressed bytes, but only ",
             file.size() - at, " follow byte ", at);
    size_t stride = 0;
    for (const Field& field : element.fields)
        stride += field.type.size * field.count;
    if (stride == 0 || unpacked % stride != 0 || unpacked / stride != element.records)
        fail("byte ", at - 4, ": ", unpacked, " bytes of data are not the ", element.records,
             " points that the header claims");

    const std::string columns = decompress(file, at, at + packed, unpacked);
    std::string records(unpacked, 0);
    size_t offset = 0;
    for (const Field& field : element.fields)
    {
        const size_t size = field.type.size * field.count;
        for (size_t i = 0; i < element.records; ++i)
            std::memcpy(&records[i * stride + offset],
                        &columns[offset * element.records + i * size], size);
        offset += size;
    }
    return records;
}

} // namespace

bool isPcd(std::string_view text)
{
    Lines lines(text.substr(0, 4096));
    for (std::string_view line; lines.next(line);)
        if (const std::string_view keyword = takeWord(line);
            keyword[0] != '#' && keyword != "VERSION")
            return keyword == "FIELDS";
    return false;
}

Cloud parsePcd(std::string_view text)
{
    Lines lines(text);
    const auto [points, storage, height] = parseHeader(lines);
    Cloud cloud;
    if (storage == "binary_compressed")
    {
        const std::string records = unpackRecords(text, lines.offset(), points);
        cloud = RecordReader(records, Lines(records), Encoding::LittleEndian).readPoints(points);
    }
    else if (storage == "ascii" || storage == "binary")
        cloud =
            RecordReader(text, lines, storage == "ascii" ? Encoding::Text : Encoding::LittleEndian)
                .readPoints(points);
    else
        lines.fail(excerpt(storage), " is not ascii, binary or binary_compressed");
    cloud.height = static_cast<int>(height);
    return cloud;
}

} // namespace samples
