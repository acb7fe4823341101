// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// ASPRS LAS 1.0 to 1.5. Every point format starts with X, Y and Z as scaled 32-bit integers.

#include "records.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace samples {
namespace {

// Where the fields of the public header block start.
enum HeaderField : size_t
{
    VERSION_MAJOR = 24,
    VERSION_MINOR = 25,
    HEADER_SIZE = 94,
    POINTS_START = 96,
    POINT_FORMAT = 104,
    RECORD_SIZE = 105,
    LEGACY_COUNT = 107,
    SCALES = 131,
    OFFSETS = 155,
    WAVEFORMS_START = 227,        // since 1.3
    EXTENDED_RECORDS_START = 235, // since 1.4, as are the next two
    EXTENDED_RECORDS = 243,
    COUNT = 247
};

constexpr size_t SMALLEST_HEADER = 227;
constexpr size_t HEADER_OF_1_4 = 375;
constexpr size_t FLAGS = 15, FIRST_EXTENDED_FORMAT = 6;
constexpr unsigned COMPRESSION_BITS = 0xC0; // LASzip sets one in the point format
// For each point format. Extra bytes may follow.
constexpr std::array<size_t, 11> SMALLEST_RECORD = {20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};

class LasFile
{
public:
    explicit LasFile(std::string_view contents) : bytes(contents) {}

    double value(size_t at, ValueType type) const
    {
        if (at + type.size > bytes.size())
            fail("truncated: the file ends in its LAS header, at byte ", bytes.size());
        return decodeValue(&bytes[at], type, Encoding::LittleEndian);
    }

    // Saturates far above any file's size.
    size_t whole(size_t at, size_t size) const
    {
        return static_cast<size_t>(std::min(value(at, {'u', size}), 1e18));
    }

private:
    std::string_view bytes;
};

struct PointRecords
{
    size_t start, size, count;
    size_t withheldBit = 0; // in the byte at FLAGS; it marks a record as deleted
};

PointRecords locateRecords(const LasFile& file, size_t fileSize)
{
    const size_t major = file.whole(VERSION_MAJOR, 1), minor = file.whole(VERSION_MINOR, 1);
    const size_t format = file.whole(POINT_FORMAT, 1);
    if ((format & COMPRESSION_BITS) != 0)
        fail("LAZ is not read; unpack it with `laszip -i IN.laz -o OUT.las` or "
             "`pdal translate IN.laz OUT.las`");
    if (major != 1 || minor > 5)
        fail("LAS ", major, ".", minor, " is not read, only 1.0 to 1.5");
    if (format >= SMALLEST_RECORD.size())
        fail("LAS has no point format ", format);

    PointRecords records{file.whole(POINTS_START, 4), file.whole(RECORD_SIZE, 2),
                         file.whole(LEGACY_COUNT, 4)};
    const size_t headerSize = file.whole(HEADER_SIZE, 2);
    if (headerSize < (minor >= 4 ? HEADER_OF_1_4 : SMALLEST_HEADER) || records.start < headerSize)
        fail("corrupt: a LAS 1.", minor, " header of ", headerSize, " bytes, and points from byte ",
             records.start);
    if (records.size < SMALLEST_RECORD[format])
        fail("corrupt: point format ", format, " needs ", SMALLEST_RECORD[format],
             " bytes a record, not ", records.size);
    if (minor >= 4 && records.count == 0)
        records.count = file.whole(COUNT, 8);

    // What follows the points must not pass for more of them.
    size_t end = fileSize;
    const auto endAt = [&](size_t start) {
        end = start >= records.start ? std::min(end, start) : end;
    };
    if (minor >= 3 && headerSize >= EXTENDED_RECORDS_START)
        endAt(file.whole(WAVEFORMS_START, 8));
    if (minor >= 4 && file.whole(EXTENDED_RECORDS, 4) > 0)
        endAt(file.whole(EXTENDED_RECORDS_START, 8));
    const size_t room = end > records.start ? (end - records.start) / records.size : 0;
    if (records.count > room)
        fail("truncated: the header claims ", records.count, " points, but the file has room for ",
             room);
    checkPointCount(records.count);
    records.withheldBit = format >= FIRST_EXTENDED_FORMAT ? 0x04 : minor > 0 ? 0x80 : 0;
    return records;
}

} // namespace

bool isLas(std::string_view bytes)
{
    return startsWith(bytes, "LASF");
}

Cloud parseLas(std::string_view bytes)
{
    if (!isLas(bytes))
        fail("a LAS file starts with 'LASF'");
    const LasFile file(bytes);
    const PointRecords records = locateRecords(file, bytes.size());

    cv::Vec3d scale, offset;
    for (int axis = 0; axis < 3; ++axis)
    {
        scale[axis] = file.value(SCALES + 8 * axis, {'f', 8});
        offset[axis] = file.value(OFFSETS + 8 * axis, {'f', 8});
        if (!std::isnormal(scale[axis]) || !std::isfinite(offset[axis]))
            fail("corrupt: ", "xyz"[axis], " has the scale ", scale[axis], " and the offset ",
                 offset[axis]);
    }
    cv::Mat_<double> points(static_cast<int>(records.count), 3);
    for (int row = 0; row < points.rows; ++row)
    {
        const size_t start = records.start + row * records.size;
        const bool isWithheld = (file.whole(start + FLAGS, 1) & records.withheldBit) != 0;
        for (int axis = 0; axis < 3; ++axis)
            points(row, axis) =
                isWithheld ? NAN
                           : file.value(start + 4 * axis, {'i', 4}) * scale[axis] + offset[axis];
    }
    return {points, {}};
}

} // namespace samples
