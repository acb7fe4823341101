// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "flags.hpp"

#include "error.hpp"
#include "formats/cells.hpp"
#include "formats/text.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace samples {
namespace {

constexpr double INFINITE = std::numeric_limits<double>::infinity();

bool holds(Range range, double value)
{
    return std::isfinite(value) && (range.excludesEnds ? range.low < value && value < range.high
                                                       : range.low <= value && value <= range.high);
}

std::string describe(Range range)
{
    std::ostringstream text;
    text << std::setprecision(10);
    if (std::isfinite(range.low))
        text << (range.excludesEnds ? " above " : " from ") << range.low;
    if (std::isfinite(range.high))
        text << (range.excludesEnds ? " and below " : " to ") << range.high;
    else if (std::isfinite(range.low) && !range.excludesEnds)
        text << " up";
    return text.str();
}

} // namespace

Range atLeast(double low)
{
    return {low, INFINITE, false};
}

Range above(double low)
{
    return {low, INFINITE, true};
}

Range within(double low, double high)
{
    return {low, high, false};
}

Range strictlyWithin(double low, double high)
{
    return {low, high, true};
}

template <class Number>
void Flags::addNumber(const std::string& name, Number& value, Range range, const std::string& help)
{
    static constexpr bool whole = std::is_integral_v<Number>;
    const auto set = [name, &value, range](const std::string& text) {
        const double number = parseDecimal(text).value_or(NAN);
        if (!holds(range, number) || (whole && !isDigits(text.substr(text[0] == '-' ? 1 : 0))))
            fail("--", name, ": '", text, "' is not a ", whole ? "whole " : "", "number",
                 describe(range));
        value = static_cast<Number>(number);
    };
    const bool showDefault = holds(range, value) && help.find("default") == std::string::npos;
    flags.push_back({name, whole ? "N" : "X",
                     showDefault ? concat(help, " (default: ", value, ")") : help, set});
}

void Flags::add(const std::string& name, int& value, Range range, const std::string& help)
{
    range.low = std::max<double>(range.low, std::numeric_limits<int>::min());
    range.high = std::min<double>(range.high, std::numeric_limits<int>::max());
    addNumber(name, value, range, help);
}

void Flags::add(const std::string& name, double& value, Range range, const std::string& help)
{
    addNumber(name, value, range, help);
}

void Flags::addChoice(const std::string& name, std::string& value,
                      const std::vector<std::string>& choices, const std::string& help)
{
    std::string listed;
    for (const std::string& choice : choices)
        listed += (listed.empty() ? "" : "|") + choice;
    const auto set = [name, &value, choices, listed](const std::string& text) {
        if (std::find(choices.begin(), choices.end(), text) == choices.end())
            fail("--", name, ": '", text, "' is not one of ", listed);
        value = text;
    };
    flags.push_back(
        {name, listed, value.empty() ? help : concat(help, " (default: ", value, ")"), set});
}

void Flags::addNumbers(const std::string& name, std::vector<double>& values,
                       const std::vector<size_t>& counts, const std::string& placeholder,
                       const std::string& help)
{
    const auto set = [name, &values, counts, placeholder](const std::string& text) {
        Cells cells;
        splitCells(text, ',', cells);
        values.clear();
        for (const std::string_view cell : cells)
            if (const double number = parseNumber(cell).value_or(NAN); std::isfinite(number))
                values.push_back(number);
        if (values.size() != cells.size() ||
            std::find(counts.begin(), counts.end(), values.size()) == counts.end())
            fail("--", name, ": '", text, "' is not the numbers ", placeholder);
    };
    flags.push_back({name, placeholder, help, set});
}

void Flags::addText(const std::string& name, std::string& value, const std::string& placeholder,
                    const std::string& help)
{
    flags.push_back({name, placeholder, help, [&value](const std::string& text) { value = text; }});
}

void Flags::addPath(const std::string& name, std::string& path, const std::string& help)
{
    addText(name, path, "FILE", help);
}

void Flags::addSwitch(const std::string& name, bool& value, const std::string& help)
{
    flags.push_back({name, "", help, [&value](const std::string&) { value = true; }});
}

std::vector<std::string> Flags::parse(const std::vector<std::string>& arguments)
{
    std::vector<std::string> others;
    for (auto next = arguments.begin(); next != arguments.end();)
    {
        const std::string& argument = *next++;
        if (argument == "--")
        {
            others.insert(others.end(), next, arguments.end());
            break;
        }
        if (argument.size() < 2 || argument[0] != '-')
        {
            others.push_back(argument);
            continue;
        }

        const size_t equals = argument.find('=');
        const std::string spelt = argument.substr(0, equals);
        const auto flag = std::find_if(flags.begin(), flags.end(), [&](const Flag& known) {
            return "--" + known.name == spelt;
        });
        if (flag == flags.end())
            fail(spelt, ": unknown flag; --help lists the flags");

        std::string value;
        const bool isSwitch = flag->placeholder.empty();
        if (equals != std::string::npos)
            value = argument.substr(equals + 1);
        else if (!isSwitch && next != arguments.end() && next->rfind("--", 0) != 0)
            value = *next++;
        if (isSwitch && equals != std::string::npos)
            fail(spelt, ": takes no value");
        if (!isSwitch && value.empty())
            fail(spelt, ": needs a value, as in ", spelt, "=", flag->placeholder);
        flag->set(value);
        flag->given = true;
    }
    return others;
}

bool Flags::given(const std::string& name) const
{
    return std::any_of(flags.begin(), flags.end(),
                       [&](const Flag& flag) { return flag.name == name && flag.given; });
}

std::string Flags::help() const
{
    constexpr size_t COLUMN = 22;
    std::string text;
    for (const Flag& flag : flags)
    {
        std::string form =
            "  --" + flag.name + (flag.placeholder.empty() ? "" : "=") + flag.placeholder;
        if (form.size() < COLUMN)
            form.resize(COLUMN, ' ');
        else
            form += '\n' + std::string(COLUMN, ' ');
        text += form + flag.help + '\n';
    }
    return text;
}

} // namespace samples
