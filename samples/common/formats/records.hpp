// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FORMATS_RECORDS_HPP
#define INCIDENCE_SAMPLES_FORMATS_RECORDS_HPP

// The body of a PLY or PCD file: runs of records whose fields the header declares.

#include "faces.hpp"
#include "formats.hpp"
#include "text.hpp"

#include <vector>

namespace samples {

struct ValueType
{
    char kind = 'f'; // 'f'loat, signed 'i'nteger or 'u'nsigned
    size_t size = 4;
};

struct Field
{
    std::string name; // lower case
    ValueType type;
    size_t count = 1;
    std::optional<ValueType> lengthType; // set for a list, which each record gives the length of
};

struct Element
{
    std::string name;
    size_t records = 0;
    std::vector<Field> fields;
};

enum class Encoding
{
    Text,  // a record a line
    Words, // text whose line breaks mean nothing
    LittleEndian,
    BigEndian
};

void checkPointCount(size_t points);

double decodeValue(const char* bytes, ValueType type, Encoding encoding);

class RecordReader
{
public:
    // The records start after the current line of `header`, which is a cursor in `contents`.
    RecordReader(std::string_view contents, const Lines& header, Encoding storedAs);

    // Reads the fields x, y and, if they are there, z and the normal.
    Cloud readPoints(const Element& element);
    // Reads the list in the field of this number, which holds the corners of a face.
    void readFaces(const Element& element, size_t field, Faces& faces);
    void skip(const Element& element);
    // With Encoding::Words, nothing else would show that a record was misread.
    void checkEnd();

private:
    void checkRoom(const Element& element) const;
    // Field i goes to values[slots[i]], unless that slot is negative. The slot CORNERS is
    // `faceList`.
    bool readText(const Element& element, const std::vector<int>& slots, double* values);
    bool readBinary(const Element& element, const std::vector<int>& slots, double* values);
    void read(const Element& element, size_t record, const std::vector<int>& slots, double* values);

    bool isText() const { return encoding == Encoding::Text || encoding == Encoding::Words; }

    std::string_view bytes, line;
    Faces* faceList = nullptr;
    Lines lines;
    size_t position;
    Encoding encoding;
};

} // namespace samples

#endif
