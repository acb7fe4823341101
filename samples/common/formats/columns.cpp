// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "columns.hpp"

#include "names.hpp"
#include "text.hpp"

#include <algorithm>
#include <set>

namespace samples {
namespace {

using Indices = std::vector<size_t>;

constexpr size_t MATCH_COORDINATES = 4;

template <class Item, class Test>
std::vector<Item> filtered(const std::vector<Item>& items, Test keep)
{
    std::vector<Item> kept;
    std::copy_if(items.begin(), items.end(), std::back_inserter(kept), keep);
    return kept;
}

// Keeps the vectors that pass the test, if at least `enough` do.
template <class Test>
void prefer(std::vector<NamedVector>& vectors, size_t enough, Test test)
{
    if (std::vector<NamedVector> kept = filtered(vectors, test); kept.size() >= enough)
        vectors = std::move(kept);
}

Indices byNames(std::vector<NamedVector> vectors, size_t fewest, size_t most)
{
    const size_t wanted = most == MATCH_COORDINATES ? 2 : 1;
    const size_t axes = fewest / wanted;
    if (vectors.size() < wanted)
        failToChoose("the header names one point a row, but a match has two", fewest);
    vectors = filtered(vectors, [&](const NamedVector& v) { return v.columns.size() >= axes; });
    if (vectors.empty())
        failToChoose("the header names no z column", fewest);
    prefer(vectors, wanted, [](const NamedVector& v) { return v.cartesian; });
    prefer(vectors, wanted, [&](const NamedVector& v) {
        return wanted == 1 ? v.stem.empty() : isAnyOf(v.stem, {"1", "2"});
    });
    if (vectors.size() > wanted)
        failToChoose(concat("the header names ", vectors.size(), " points a row"), fewest);

    if (wanted == 2 && areSwapped(vectors[0], vectors[1]))
        std::swap(vectors[0], vectors[1]);
    Indices columns;
    for (const NamedVector& vector : vectors)
        std::copy_n(vector.columns.begin(), std::min(vector.columns.size(), most / wanted),
                    std::back_inserter(columns));
    return columns;
}

// The filled columns from the first one that holds numbers and is not named as a row number.
Indices byPlace(const Cells& names, const Dialect& dialect)
{
    Indices columns;
    for (size_t column = 0; column < dialect.width; ++column)
    {
        const bool counts = column < names.size() && isRowNumberName(names[column]);
        if (columns.empty() ? dialect.numeric[column] && !counts : dialect.filled[column])
            columns.push_back(column);
    }
    return columns;
}

// Under names that say nothing of axes, the coordinates must be all that is left.
Indices byElimination(const TableHeader& header, const Dialect& dialect, size_t fewest, size_t most)
{
    const Cells& names = header.names;
    Indices numeric =
        filtered(byPlace(names, dialect), [&](size_t column) { return dialect.numeric[column]; });
    Indices left = filtered(numeric, [&](size_t column) {
        return column >= names.size() || !isAttributeName(names[column]);
    });
    if (numeric.size() <= fewest)
        return numeric;
    if (left.size() < fewest || left.size() > most)
        failToChoose(concat("the names do not tell which of the columns ",
                            describeColumns(numeric, header), " are coordinates"),
                     fewest);
    return left;
}

Columns withoutNames(TableHeader header, const Dialect& dialect, size_t fewest, size_t most)
{
    Columns columns{byPlace(header.names, dialect), {}, true, std::move(header)};
    Indices& found = columns.coordinates;
    if (most == 3 && found.size() >= 6)
        columns.normal.assign(found.begin() + 3, found.begin() + 6);
    // A label after two coordinates does not make them three.
    const size_t kept = std::min(found.size(), most);
    found.resize(kept > fewest && !dialect.numeric[found[kept - 1]] ? fewest : kept);
    return columns;
}

// The names above the data, unless they are a title, a row of units or a comment in prose.
const TableHeader* plausibleHeader(const std::vector<TableHeader>& headers)
{
    const auto found = std::find_if(headers.begin(), headers.end(), [](const TableHeader& header) {
        const auto isName = [](std::string_view name) { return !plainName(name).empty(); };
        return header.linesUp && (!header.comment || isRowNumberName(header.names[0])) &&
               std::count_if(header.names.begin(), header.names.end(), isName) >= 2;
    });
    return found == headers.end() ? nullptr : &*found;
}

Columns chooseUnaided(const std::vector<TableHeader>& headers, const Dialect& dialect,
                      size_t fewest, size_t most)
{
    for (const TableHeader& header : headers)
    {
        NamedVectors vectors = header.numbered ? NamedVectors() : findVectors(header.names);
        if (vectors.positions.empty())
            continue;
        const Indices found = byNames(vectors.positions, fewest, most);
        const size_t last = *std::max_element(found.begin(), found.end());
        if (last >= (header.linesUp ? dialect.width : std::min(found.size(), dialect.width)))
            failToChoose(concat("the header has ", header.names.size(), " names, but most rows ",
                                dialect.width, " cells"),
                         fewest);
        return {found, header.linesUp ? vectors.normal : Indices(), false, header};
    }
    const TableHeader* header = plausibleHeader(headers);
    if (header && !header->numbered && !header->comment)
        return {byElimination(*header, dialect, fewest, most), {}, false, *header};
    return withoutNames(header ? *header : TableHeader(), dialect, fewest, most);
}

// The columns that have this name as it is written, or else as plainName has it.
Indices columnsNamed(std::string_view name, const Cells& names)
{
    Indices exact, similar;
    for (size_t column = 0; column < names.size(); ++column)
        if (names[column] == name)
            exact.push_back(column);
        else if (plainName(names[column]) == plainName(name))
            similar.push_back(column);
    return exact.empty() ? similar : exact;
}

size_t locate(std::string_view item, const TableHeader& header, size_t width)
{
    if (isDigits(item))
    {
        const double number = parseNumber(item).value_or(0);
        if (number < 1 || number > static_cast<double>(width))
            fail("--columns: there is no column ", item, "; they are numbered from 1 to ", width);
        return static_cast<size_t>(number) - 1;
    }
    const Indices found = columnsNamed(item, header.names);
    if (found.size() != 1 || found[0] >= width)
        fail("--columns: ", found.size() > 1 ? "several columns are" : "no column is", " named ",
             excerpt(item), "; numbers from 1 to ", width, " can be given too");
    return found[0];
}

Columns chooseAsTold(const std::string& wanted, const std::vector<TableHeader>& headers,
                     const Dialect& dialect, size_t fewest, size_t most)
{
    Cells items;
    splitCells(wanted, ',', items);
    const bool withNormal = most == 3 && items.size() == 6;
    if (!withNormal && (items.size() < fewest || items.size() > most))
        fail("--columns: give ", fewest, fewest < most ? concat(" or ", most) : "", " columns",
             most == 3 ? ", or 6 with the normal" : "", ", not ", items.size());

    const auto header = std::find_if(headers.begin(), headers.end(), [&](const TableHeader& one) {
        return one.linesUp && std::any_of(items.begin(), items.end(), [&](std::string_view item) {
                   return !isDigits(item) && !columnsNamed(item, one.names).empty();
               });
    });
    Columns columns;
    if (header != headers.end())
        columns.header = *header;
    else if (!headers.empty() && headers[0].openEnded)
        columns.header = headers[0];
    else if (const TableHeader* plausible = plausibleHeader(headers))
        columns.header = *plausible;

    std::set<size_t> taken;
    for (const std::string_view item : items)
    {
        const size_t column = locate(item, columns.header, dialect.width);
        if (!taken.insert(column).second)
            fail("--columns: column ", column + 1, " is given twice");
        (columns.coordinates.size() < most ? columns.coordinates : columns.normal)
            .push_back(column);
    }
    return columns;
}

} // namespace

Columns chooseColumns(std::string_view text, const Dialect& dialect, size_t fewest, size_t most,
                      const std::string& wanted)
{
    const std::vector<TableHeader> headers = findHeaders(text, dialect);
    Columns columns = wanted.empty() ? chooseUnaided(headers, dialect, fewest, most)
                                     : chooseAsTold(wanted, headers, dialect, fewest, most);
    if (columns.coordinates.size() != 3)
        columns.normal.clear();
    return columns;
}

std::string describeColumns(const std::vector<size_t>& columns, const TableHeader& header)
{
    constexpr size_t MOST_SHOWN = 12;
    std::string text;
    for (size_t i = 0; i < std::min(columns.size(), MOST_SHOWN); ++i)
    {
        text += concat(i > 0 ? ", " : "", columns[i] + 1);
        if (header.linesUp && !header.numbered && columns[i] < header.names.size())
            text += ' ' + excerpt(header.names[columns[i]]);
    }
    return columns.size() > MOST_SHOWN ? text + ", ..." : text;
}

void failToChoose(const std::string& cause, size_t coordinates)
{
    fail(cause, "; choose with --columns, by name or by number, as in --columns=",
         std::string_view("2,3,4,5").substr(0, 2 * coordinates - 1));
}

} // namespace samples
