// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_JSON_HPP
#define INCIDENCE_SAMPLES_JSON_HPP

#include <opencv2/core.hpp>

#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace samples {

// The shortest decimal that reads back as the same double.
std::string shortestDecimal(double number);

// A JSON value to be written; by default an empty object. cv::FileStorage would write "1." and
// ".Nan", which are not JSON.
class Json
{
public:
    Json() = default;
    Json(const std::string& text);
    Json(const char* text) : Json(std::string(text)) {}

    // NaN and infinity become null.
    template <class Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
    Json(Number number)
        : written(std::is_same_v<Number, bool> ? (number ? "true" : "false")
                                               : spell(static_cast<double>(number)))
    {}

    template <class Item>
    Json(const std::vector<Item>& items) : written("[")
    {
        for (const Item& item : items)
            written += (written.size() > 1 ? ", " : "") + Json(item).text();
        written += ']';
    }

    // All the numbers of a matrix in one list, row by row.
    static Json flat(cv::InputArray matrix);
    // A list for each row of a matrix, or for each element if those have several channels.
    static Json rows(cv::InputArray matrix);

    // Adds a member to an object, or replaces it.
    Json& set(const std::string& key, const Json& value);

    std::string text() const;
    // The text of a file that holds this object, a member on each line.
    std::string document() const;

private:
    static std::string spell(double number);
    std::string joinMembers(const std::string& separator) const;

    std::string written; // empty for an object
    std::vector<std::pair<std::string, std::string>> members;
};

} // namespace samples

#endif
