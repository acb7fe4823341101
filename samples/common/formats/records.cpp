// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "records.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace samples {
namespace {

constexpr int SLOTS = 6; // x y z nx ny nz
constexpr int CORNERS = -2;

int slotOf(const Field& field)
{
    static const std::array<std::string, 9> names = {"x",  "y",        "z",        "nx",      "ny",
                                                     "nz", "normal_x", "normal_y", "normal_z"};
    const auto index =
        static_cast<int>(std::find(names.begin(), names.end(), field.name) - names.begin());
    if (index == static_cast<int>(names.size()) || field.lengthType || field.count != 1)
        return -1;
    return index < SLOTS ? index : index - 3;
}

template <class To, class From>
To reinterpretBits(From bits)
{
    To value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

} // namespace

void checkPointCount(size_t points)
{
    if (points > MOST_POINTS)
        fail(points, " points are more than the limit of ", MOST_POINTS);
}

double decodeValue(const char* bytes, ValueType type, Encoding encoding)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < type.size; ++i)
        bits = bits << 8 | static_cast<unsigned char>(
                               bytes[encoding == Encoding::BigEndian ? i : type.size - 1 - i]);
    if (type.kind == 'f')
        return type.size == 4 ? reinterpretBits<float>(static_cast<uint32_t>(bits))
                              : reinterpretBits<double>(bits);
    if (type.kind == 'u')
        return static_cast<double>(bits);
    const uint64_t sign = uint64_t(1) << (8 * type.size - 1);
    return static_cast<double>(reinterpretBits<int64_t>((bits ^ sign) - sign));
}

RecordReader::RecordReader(std::string_view contents, const Lines& header, Encoding storedAs)
    : bytes(contents), lines(header), position(header.offset()), encoding(storedAs)
{}

// Bounds what is allocated for the records, and the time spent on them, by the file's size.
void RecordReader::checkRoom(const Element& element) const
{
    double smallest = 0;
    for (const Field& field : element.fields)
        if (isText())
            smallest += field.lengthType ? 0 : static_cast<double>(field.count);
        else
            smallest += static_cast<double>(field.lengthType ? field.lengthType->size
                                                             : field.type.size * field.count);
    const size_t left = bytes.size() - position;
    if (smallest * static_cast<double>(element.records) > static_cast<double>(left))
        fail("truncated: the header claims ", element.records, " ", excerpt(element.name),
             " records, but only ", left, " bytes follow byte ", position);
}

bool RecordReader::readText(const Element& element, const std::vector<int>& slots, double* values)
{
    const bool byLines = encoding == Encoding::Text;
    if ((byLines || trim(line).empty()) && !lines.next(line))
        return false;
    for (size_t i = 0; i < element.fields.size(); ++i)
    {
        const Field& field = element.fields[i];
        size_t count = field.count;
        if (field.lengthType)
        {
            const std::string_view length =
                byLines ? takeWord(line) : lines.takeWordAcrossLines(line);
            // Some exporters declare a last list that they never write.
            if (byLines && length.empty() && i + 1 == element.fields.size())
                break;
            count = lines.toCount(length);
        }
        for (; count > 0; --count)
        {
            // A long list may be wrapped.
            const std::string_view word =
                byLines && !field.lengthType ? takeWord(line) : lines.takeWordAcrossLines(line);
            if (word.empty())
                lines.fail("truncated: the value of ", excerpt(field.name), " is missing");
            if (slots[i] >= 0)
                values[slots[i]] = lines.toNumber(word);
            else if (slots[i] == CORNERS)
                faceList->addCorner(lines.toNumber(word));
        }
    }
    if (byLines || trim(line).empty()) // or else the next record starts on this line
        position = lines.offset();
    return true;
}

bool RecordReader::readBinary(const Element& element, const std::vector<int>& slots, double* values)
{
    for (size_t i = 0; i < element.fields.size(); ++i)
    {
        const Field& field = element.fields[i];
        auto count = static_cast<double>(field.count);
        if (field.lengthType)
        {
            if (field.lengthType->size > bytes.size() - position)
                return false;
            count = decodeValue(&bytes[position], *field.lengthType, encoding);
            if (!(count >= 0) || count != std::floor(count))
                fail("byte ", position, ": a list cannot have ", count, " values");
            position += field.lengthType->size;
        }
        const double size = count * static_cast<double>(field.type.size);
        if (size > static_cast<double>(bytes.size() - position))
            return false;
        if (slots[i] >= 0)
            values[slots[i]] = decodeValue(&bytes[position], field.type, encoding);
        const size_t end = position + static_cast<size_t>(size);
        for (; slots[i] == CORNERS && position < end; position += field.type.size)
            faceList->addCorner(decodeValue(&bytes[position], field.type, encoding));
        position = end;
    }
    return true;
}

void RecordReader::read(const Element& element, size_t record, const std::vector<int>& slots,
                        double* values)
{
    if (!(isText() ? readText(element, slots, values) : readBinary(element, slots, values)))
        fail("truncated: the file ends at ", excerpt(element.name), " record ", record + 1, " of ",
             element.records);
}

Cloud RecordReader::readPoints(const Element& element)
{
    std::vector<int> slots(element.fields.size());
    std::transform(element.fields.begin(), element.fields.end(), slots.begin(), slotOf);
    const auto has = [&](int slot) { return std::count(slots.begin(), slots.end(), slot) > 0; };
    if (!has(0) || !has(1))
        fail("the header declares no ", has(0) ? "y" : "x", " coordinate");
    checkRoom(element);
    checkPointCount(element.records);

    const auto rows = static_cast<int>(element.records);
    Cloud cloud;
    cloud.points.create(rows, has(2) ? 3 : 2, CV_64F);
    if (has(2) && has(3) && has(4) && has(5))
        cloud.normals.create(rows, 3, CV_64F);
    for (int row = 0; row < rows; ++row)
    {
        double values[SLOTS] = {};
        read(element, row, slots, values);
        std::copy_n(values, cloud.points.cols, cloud.points.ptr<double>(row));
        if (!cloud.normals.empty())
            std::copy_n(values + 3, 3, cloud.normals.ptr<double>(row));
    }
    return cloud;
}

void RecordReader::readFaces(const Element& element, size_t field, Faces& faces)
{
    checkRoom(element);
    faceList = &faces;
    std::vector<int> slots(element.fields.size(), -1);
    slots[field] = CORNERS;
    for (size_t record = 0; record < element.records; ++record)
    {
        double unused[SLOTS];
        read(element, record, slots, unused);
        faces.endFace();
    }
}

void RecordReader::checkEnd()
{
    if (encoding == Encoding::Words && !lines.takeWordAcrossLines(line).empty())
        lines.fail("more values follow than the header declares");
}

void RecordReader::skip(const Element& element)
{
    if (element.fields.empty())
        return;
    checkRoom(element);
    const std::vector<int> unwanted(element.fields.size(), -1);
    for (size_t record = 0; record < element.records; ++record)
        read(element, record, unwanted, nullptr);
}

} // namespace samples
