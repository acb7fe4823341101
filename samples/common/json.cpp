// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "json.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace samples {
namespace {

// The length of the well-formed UTF-8 sequence of two or more bytes at text[at], or 0.
size_t sequenceLength(const std::string& text, size_t at)
{
    const auto lead = static_cast<unsigned char>(text[at]);
    if (lead < 0xC2 || lead > 0xF4)
        return 0;
    const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    unsigned code = lead & (0x7F >> length);
    for (size_t i = at + 1; i < at + length; ++i)
    {
        if (i == text.size() || (text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3F);
    }
    const unsigned least = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
    const bool surrogate = code >= 0xD800 && code < 0xE000;
    return code >= least && code <= 0x10FFFF && !surrogate ? length : 0;
}

cv::Mat asDoubles(cv::InputArray matrix)
{
    cv::Mat doubles;
    matrix.getMat().convertTo(doubles, CV_64F);
    return doubles;
}

} // namespace

std::string shortestDecimal(double number)
{
    // Counts must not come out as 1e+05, which JSON readers take for a float.
    const bool whole = std::abs(number) < 1e15 && number == std::floor(number);
    char digits[32];
    char* const end = digits + sizeof digits;
    return {digits, whole ? std::to_chars(digits, end, number, std::chars_format::fixed).ptr
                          : std::to_chars(digits, end, number).ptr};
}

Json::Json(const std::string& text) : written("\"")
{
    for (size_t at = 0; at < text.size();)
    {
        const auto byte = static_cast<unsigned char>(text[at]);
        const size_t length = sequenceLength(text, at);
        if (length > 0)
            written.append(text, at, length);
        else if (byte >= 0x80)
            written += "\\ufffd";
        else if (byte < 0x20 || byte == '"' || byte == '\\')
            written += cv::format("\\u%04x", byte);
        else
            written += text[at];
        at += std::max<size_t>(length, 1);
    }
    written += '"';
}

std::string Json::spell(double number)
{
    return std::isfinite(number) ? shortestDecimal(number) : "null";
}

Json Json::flat(cv::InputArray matrix)
{
    const cv::Mat doubles = asDoubles(matrix);
    const auto* first = reinterpret_cast<const double*>(doubles.data);
    return std::vector<double>(first, first + doubles.total() * doubles.channels());
}

Json Json::rows(cv::InputArray matrix)
{
    cv::Mat doubles = asDoubles(matrix);
    if (doubles.channels() > 1 && !doubles.empty())
        doubles = doubles.reshape(1, static_cast<int>(doubles.total()));
    std::vector<Json> lists(doubles.empty() ? 0 : doubles.rows);
    for (size_t row = 0; row < lists.size(); ++row)
        lists[row] = flat(doubles.row(static_cast<int>(row)));
    return lists;
}

Json& Json::set(const std::string& key, const Json& value)
{
    CV_Assert(written.empty());
    const auto member = std::find_if(members.begin(), members.end(),
                                     [&](const auto& other) { return other.first == key; });
    if (member == members.end())
        members.emplace_back(key, value.text());
    else
        member->second = value.text();
    return *this;
}

std::string Json::joinMembers(const std::string& separator) const
{
    std::string joined;
    for (const auto& [key, value] : members)
        joined.append(joined.empty() ? "" : separator)
            .append(Json(key).written)
            .append(": ")
            .append(value);
    return joined;
}

std::string Json::text() const
{
    return written.empty() ? '{' + joinMembers(", ") + '}' : written;
}

std::string Json::document() const
{
    return "{\n  " + joinMembers(",\n  ") + "\n}\n";
}

} // namespace samples
