// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FORMATS_FORMATS_HPP
#define INCIDENCE_SAMPLES_FORMATS_FORMATS_HPP

// One parser for each format. They work on a file's contents, and their errors name the place but
// not the file. The text that they take has been through decodeText.

#include "common/files.hpp"

#include <string_view>

namespace samples {

constexpr size_t MOST_POINTS = 50'000'000;

// In lower case, with its dot.
std::string extensionOf(const std::string& path);

bool isPly(std::string_view text);
Cloud parsePly(std::string_view text);

bool isPcd(std::string_view text);
Cloud parsePcd(std::string_view text);

bool isObj(std::string_view text);
Cloud parseObj(std::string_view text);

bool isOff(std::string_view text);
Cloud parseOff(std::string_view text);

bool isStl(std::string_view bytes);
bool isBinaryStl(std::string_view bytes);
Cloud parseStl(std::string_view bytes);

bool isLas(std::string_view bytes);
Cloud parseLas(std::string_view bytes);

Cloud parseKitti(std::string_view bytes);

// Rows of as many coordinates as the table has, from `fewest` to `most`.
Cloud parseTable(std::string_view text, int fewest, int most, ColumnChoice* choice = nullptr);

// Whichever of the above the text or the lower-case extension calls for: N x 2 or N x 3.
Cloud parseCloud(std::string_view text, const std::string& extension, int fewest,
                 ColumnChoice* choice = nullptr);

cv::Mat parseMatrix(std::string_view text);

cv::Mat parseImage(std::string_view bytes);
DepthImage parseDepthImage(std::string_view bytes);

} // namespace samples

#endif
