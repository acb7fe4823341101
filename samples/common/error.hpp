// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_ERROR_HPP
#define INCIDENCE_SAMPLES_ERROR_HPP

#include <sstream>
#include <stdexcept>
#include <string>

namespace samples {

// A fault in a file or a flag. It ends the program with exit code 2 and its message.
struct UserError : std::runtime_error
{
    using std::runtime_error::runtime_error;
};

template <class... Parts>
std::string concat(const Parts&... parts)
{
    std::ostringstream text;
    (text << ... << parts);
    return text.str();
}

template <class... Parts>
[[noreturn]] void fail(const Parts&... parts)
{
    throw UserError(concat(parts...));
}

} // namespace samples

#endif
