// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FLAGS_HPP
#define INCIDENCE_SAMPLES_FLAGS_HPP

#include <functional>
#include <limits>
#include <string>
#include <vector>

namespace samples {

// The values that a numeric flag takes.
struct Range
{
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();
    bool excludesEnds = false;
};

Range atLeast(double low);
Range above(double low);
Range within(double low, double high);
Range strictlyWithin(double low, double high);

// Flags of the form --name=value or --name value, each bound to a variable that holds its default.
// cv::CommandLineParser would pass over a misspelt flag in silence.
class Flags
{
public:
    // The help shows the default of a number, unless that is outside the range or `help` has the
    // word "default".
    void add(const std::string& name, int& value, Range range, const std::string& help);
    void add(const std::string& name, double& value, Range range, const std::string& help);
    void addChoice(const std::string& name, std::string& value,
                   const std::vector<std::string>& choices, const std::string& help);
    // Finite numbers between commas, as many as one of `counts`. `placeholder` is like "x,y,z".
    void addNumbers(const std::string& name, std::vector<double>& values,
                    const std::vector<size_t>& counts, const std::string& placeholder,
                    const std::string& help);
    void addText(const std::string& name, std::string& value, const std::string& placeholder,
                 const std::string& help);
    void addPath(const std::string& name, std::string& path, const std::string& help);
    void addSwitch(const std::string& name, bool& value, const std::string& help);

    // Sets the variables and returns the arguments that are not flags.
    std::vector<std::string> parse(const std::vector<std::string>& arguments);

    bool given(const std::string& name) const;
    std::string help() const;

private:
    struct Flag
    {
        std::string name;
        std::string placeholder; // empty for a switch
        std::string help;
        std::function<void(const std::string&)> set;
        bool given = false;
    };

    template <class Number>
    void addNumber(const std::string& name, Number& value, Range range, const std::string& help);

    std::vector<Flag> flags;
};

} // namespace samples

#endif
