// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "text.hpp"

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace samples {
namespace {

bool isBlank(char letter)
{
    return letter == ' ' || letter == '\t' || letter == '\f' || letter == SOFT_BREAK ||
           letter == '\x1A'; // DOS end of file
}

// Surrogates are not paired up, since no number or keyword holds one.
std::string fromUtf16(std::string_view bytes, bool bigEndian)
{
    std::string text;
    for (size_t at = 0; at + 1 < bytes.size(); at += 2)
    {
        const unsigned code = static_cast<unsigned char>(bytes[at + !bigEndian]) << 8 |
                              static_cast<unsigned char>(bytes[at + bigEndian]);
        if (code < 0x80)
            text += char(code);
        else if (code < 0x800)
            text += {char(0xC0 | code >> 6), char(0x80 | (code & 0x3F))};
        else if (code >= 0xD800 && code < 0xE000)
            text += '?';
        else
            text += {char(0xE0 | code >> 12), char(0x80 | (code >> 6 & 0x3F)),
                     char(0x80 | (code & 0x3F))};
    }
    return text;
}

} // namespace

std::string decodeText(std::string bytes)
{
    if (startsWith(bytes, "\xEF\xBB\xBF"))
        return bytes.substr(3);
    if (startsWith(bytes, "\xFF\xFE") || startsWith(bytes, "\xFE\xFF"))
        return fromUtf16(std::string_view(bytes).substr(2), bytes[0] == '\xFE');
    // Without a mark, UTF-16 shows by a zero in every other byte.
    if (bytes.size() >= 6 && !bytes[0] != !bytes[1])
        for (size_t at = 2; !bytes[at] == !bytes[at - 2]; ++at)
            if (at == 5)
                return fromUtf16(bytes, !bytes[0]);
    return bytes;
}

bool looksLikeText(std::string_view decoded)
{
    const std::string_view start = decoded.substr(0, 4096);
    return std::all_of(start.begin(), start.end(), [](char letter) {
        return static_cast<unsigned char>(letter) >= ' ' || isBlank(letter) || letter == '\n' ||
               letter == '\r';
    });
}

bool startsWith(std::string_view text, std::string_view prefix)
{
    return text.substr(0, prefix.size()) == prefix;
}

bool isAnyOf(std::string_view word, std::initializer_list<std::string_view> words)
{
    return std::find(words.begin(), words.end(), word) != words.end();
}

bool isDigits(std::string_view word)
{
    return !word.empty() && word.find_first_not_of("0123456789") == std::string_view::npos;
}

std::string_view trim(std::string_view text)
{
    while (!text.empty() && isBlank(text.front()))
        text.remove_prefix(1);
    while (!text.empty() && isBlank(text.back()))
        text.remove_suffix(1);
    return text;
}

std::string lowerCase(std::string_view text)
{
    std::string lower(text);
    for (char& letter : lower)
        if (letter >= 'A' && letter <= 'Z')
            letter += 'a' - 'A';
    return lower;
}

std::string excerpt(std::string_view text)
{
    constexpr size_t LONGEST = 40;
    std::string shown(text.substr(0, LONGEST));
    // The file's encoding is not known, and the message must be valid in the terminal's.
    std::replace_if(
        shown.begin(), shown.end(),
        [](unsigned char letter) { return letter < ' ' || letter > '~'; }, '?');
    return concat('\'', shown, text.size() > LONGEST ? "...'" : "'");
}

std::string_view takeWord(std::string_view& text)
{
    const auto first = std::find_if_not(text.begin(), text.end(), isBlank);
    const auto last = std::find_if(first, text.end(), isBlank);
    const std::string_view word = text.substr(first - text.begin(), last - first);
    text.remove_prefix(last - text.begin());
    return word;
}

std::optional<double> parseDecimal(std::string_view word)
{
    double value = 0;
#ifdef __cpp_lib_to_chars
    const auto [stop, problem] = std::from_chars(word.data(), word.data() + word.size(), value);
    const bool valid = problem == std::errc() && stop == word.data() + word.size();
#else // libc++ has from_chars for integers only. The samples never leave the "C" locale.
    const std::string terminated(word);
    char* stop = nullptr;
    errno = 0;
    value = std::strtod(terminated.c_str(), &stop);
    const bool valid = !word.empty() && word[0] != '+' &&
                       stop == terminated.c_str() + word.size() &&
                       word.find_first_of("xX \t\n\v\f\r") == std::string_view::npos &&
                       (errno == 0 || std::fpclassify(value) == FP_SUBNORMAL);
#endif
    return valid ? std::optional(value) : std::nullopt;
}

std::optional<double> parseNumber(std::string_view word)
{
    constexpr std::string_view TYPOGRAPHIC_MINUS = "\xE2\x88\x92";
    const bool negated = startsWith(word, TYPOGRAPHIC_MINUS);
    if (negated || startsWith(word, "+"))
    {
        word.remove_prefix(negated ? TYPOGRAPHIC_MINUS.size() : 1);
        if (startsWith(word, "-"))
            return std::nullopt;
    }

    std::string withPoint;
    if (const size_t comma = word.find(','); comma > 0 && comma < word.size() - 1 && !word.empty())
    {
        withPoint = word;
        withPoint[comma] = '.';
        word = withPoint;
    }
    const std::optional<double> value = parseDecimal(word);
    return value && negated ? -*value : value;
}

bool Lines::next(std::string_view& line)
{
    while (position < whole.size())
    {
        const size_t start = position;
        while (position < whole.size() && whole[position] != '\n' && whole[position] != '\r')
            number += whole[position++] == SOFT_BREAK;
        line = whole.substr(start, position - start);
        position = std::min(whole.size(), position + (whole.substr(position, 2) == "\r\n" ? 2 : 1));
        ++number;
        if (!trim(line).empty())
            return true;
    }
    return false;
}

std::string_view Lines::takeWordAcrossLines(std::string_view& line)
{
    const std::string_view word = takeWord(line);
    if (!word.empty())
        return word;
    if (!next(line))
        line = {};
    return takeWord(line);
}

double Lines::toNumber(std::string_view word) const
{
    const std::optional<double> value = parseNumber(word);
    if (!value)
        fail(word.empty() ? "a number is missing" : excerpt(word) + " is not a number");
    return *value;
}

size_t Lines::toCount(std::string_view word) const
{
    size_t count = 0;
    const auto [stop, problem] = std::from_chars(word.data(), word.data() + word.size(), count);
    if (problem != std::errc() || stop != word.data() + word.size())
        fail(word.empty() ? "a count is missing" : excerpt(word) + " is not a count");
    return count;
}

} // namespace samples
