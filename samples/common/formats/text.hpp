// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FORMATS_TEXT_HPP
#define INCIDENCE_SAMPLES_FORMATS_TEXT_HPP

#include "common/error.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace samples {

// Drops a byte-order mark and turns UTF-16 into UTF-8. Other bytes stay as they are.
std::string decodeText(std::string bytes);

bool looksLikeText(std::string_view decoded);
bool startsWith(std::string_view text, std::string_view prefix);
bool isAnyOf(std::string_view word, std::initializer_list<std::string_view> words);
bool isDigits(std::string_view word); // one or more
std::string_view trim(std::string_view text);
std::string lowerCase(std::string_view text);

// A piece of a file for a message: in quotes, and cut short if it is long.
std::string excerpt(std::string_view text);

// Removes the first word from `text` and returns it; it is empty if there was none.
std::string_view takeWord(std::string_view& text);

// A number as C writes it in decimal, "nan" or "inf".
std::optional<double> parseDecimal(std::string_view word);

// The same, or with a decimal comma, a plus sign or a typographic minus.
std::optional<double> parseNumber(std::string_view word);

// Stands for a line break within a cell. It is a blank, but counts in the numbers of lines.
constexpr char SOFT_BREAK = '\v';

// Returns parse(false), which takes a record a line, or failing that parse(true), which takes the
// words wherever they stand. If both fail, the first error tells more.
template <class Parse>
auto parseByLinesOrWords(Parse parse)
{
    try
    {
        return parse(false);
    }
    catch (const UserError& first)
    {
        try
        {
            return parse(true);
        }
        catch (const UserError&)
        {
            throw first;
        }
    }
}

// The lines of a text that are not blank. They may end in LF, CRLF or CR.
class Lines
{
public:
    explicit Lines(std::string_view text) : whole(text) {}

    bool next(std::string_view& line);

    // Takes a word from the rest of a line, or from the next one. It is empty at the end of the
    // text.
    std::string_view takeWordAcrossLines(std::string_view& line);

    // The first byte after the current line.
    size_t offset() const { return position; }

    template <class... Parts>
    [[noreturn]] void fail(const Parts&... parts) const
    {
        samples::fail("line ", number, ": ", parts...);
    }

    // These fail, naming the current line, if the word is something else.
    double toNumber(std::string_view word) const;
    size_t toCount(std::string_view word) const;

private:
    std::string_view whole;
    size_t position = 0;
    size_t number = 0;
};

} // namespace samples

#endif
