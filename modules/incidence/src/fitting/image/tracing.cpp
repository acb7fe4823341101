// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/edge_map.hpp"
#include "fitting/image/row_filters.hpp"
#include "geometry/statistics.hpp"
#include "runtime/parallel.hpp"
#include "runtime/progress.hpp"

#include <algorithm>
#include <cfloat>
#include <climits>
#include <cmath>
#include <iterator>
#include <utility>

namespace cv::incidence::fitting {
namespace {

// A pattern without plain parts cannot be told from noise by its gradient, so its edges are traced
// and left to the test of evidence: no threshold is above this share of the median tile's, or this
// share of the image's spread, unless the pixels' own noise is. Measured on York Urban.
constexpr double USUAL_TEXTURE = 0.5, MOST_THRESHOLD = 0.08;
constexpr double QUARTILE_OF_NOISE = 0.16; // of the slopes that white noise of 1 gives

// Where there is no noise, the threshold is this many steps of the image's rounding for each pixel.
constexpr double LEAST_QUANTA = 3;

constexpr int SMALLEST_LEVEL = 24; // pixels on the shorter side: room for a rim or a segment
constexpr int STRIPE = 128;        // rows that one thread takes at a time

// The gradient's rows from some row down. Each stage keeps only its last three.
class GradientRows
{
public:
    GradientRows(const Planes& source, bool blurs)
        : width(source.size().width), stride(static_cast<int>(alignSize(width, 16)) + ROW_MARGIN),
          planes(source), blur(blurs),
          memory(static_cast<size_t>(STAGES) * 9 * stride + 2 * ROW_MARGIN)
    {}

    // Rows beyond the image repeat the outermost one.
    const float* smooth(int y) { return row(blur ? BLURRED : READ, y); }
    const float* gradient(int y) { return row(GRADIENT, y); }

    const int width, stride;

private:
    enum Stage
    {
        READ,
        BLURRED,
        GRADIENT,
        STAGES
    };

    const float* row(Stage stage, int y)
    {
        y = std::clamp(y, 0, planes.size().height - 1);
        float* start = alignPtr(memory.data() + ROW_MARGIN, 64) +
                       static_cast<size_t>(3 * stage + y % 3) * 3 * stride;
        if (std::exchange(held[stage][y % 3], y + 1) == y + 1)
            return start;
        if (stage == GRADIENT)
        {
            const float* const rows[] = {smooth(y - 1), smooth(y), smooth(y + 1)};
            differentiateRow(rows, width, planes.count(), stride, start);
            return start;
        }
        if (stage == READ)
            planes.readRow(y, start, stride);
        for (int at = 0; at < planes.count() * stride; at += stride)
        {
            if (stage == BLURRED)
            {
                const float* const rows[] = {row(READ, y - 1) + at, row(READ, y) + at,
                                             row(READ, y + 1) + at};
                blurRow(rows, width, start + at);
            }
            start[at - 1] = start[at];
            start[at + width] = start[at + width - 1];
        }
        return start;
    }

    const Planes& planes;
    bool blur;
    std::vector<float> memory;
    int held[STAGES][3] = {}; // the number of the row in each slot, from 1
};

// The lowest quartile of the slopes in each tile, from two of its rows. Infinite without data.
Mat_<float> quartilesOf(const Planes& planes, bool blur, Size tiles)
{
    const Size size = planes.size();
    Mat_<float> quartiles(tiles);
    forRanges(tiles.height, 0.5 * size.area(), [&](const Range& range) {
        GradientRows rows(planes, blur);
        std::vector<float> slopes(static_cast<size_t>(tiles.width) * TILE);
        std::vector<int> counts;
        for (int row = range.start; row < range.end; row++)
        {
            counts.assign(tiles.width, 0);
            const int top = row * TILE, height = std::min(TILE, size.height - top);
            for (const int y : {top + height / 4, top + height - 1 - height / 4})
            {
                const float* magnitudes = rows.gradient(y) + 2 * rows.stride;
                for (int x = 0; x < size.width; x += 2)
                    if (planes.has({x, y}))
                        slopes[x / TILE * TILE + counts[x / TILE]++] = magnitudes[x];
            }
            for (int column = 0; column < tiles.width; column++)
            {
                float* first = &slopes[static_cast<size_t>(column) * TILE];
                quartiles(row, column) =
                    counts[column] == 0
                        ? INFINITY
                        : geometry::quantileInPlace(first, first + counts[column], 0.25);
            }
        }
    });
    return quartiles;
}

// An edge has the noise of its quieter side, so a tile takes after the quieter of its neighbours.
Thresholds thresholdsOf(const Planes& planes, bool blur, double given, float multiple)
{
    const Size tiles(divUp(planes.size().width, TILE), divUp(planes.size().height, TILE));
    Thresholds thresholds{{tiles, static_cast<float>(std::min<double>(given, FLT_MAX))}};
    if (given > 0)
        return thresholds;
    const Grain& grain = planes.grain;
    const Mat_<float> quartiles = quartilesOf(planes, blur, tiles);
    std::vector<float> known = {0};
    std::copy_if(quartiles.begin(), quartiles.end(), std::back_inserter(known),
                 [](float slope) { return std::isfinite(slope); });
    const double usual = USUAL_TEXTURE * multiple * geometry::median(std::move(known));
    const double most = std::max(std::min(usual, MOST_THRESHOLD * grain.spread),
                                 multiple * QUARTILE_OF_NOISE * grain.noise);
    for (int y = 0; y < tiles.height; y++)
        for (int x = 0; x < tiles.width; x++)
        {
            float around[9], *end = around;
            for (int v = std::max(0, y - 1); v < std::min(tiles.height, y + 2); v++)
                for (int u = std::max(0, x - 1); u < std::min(tiles.width, x + 2); u++)
                    *end++ = quartiles(v, u);
            const double noise = multiple * geometry::quantileInPlace(around, end, 0.25);
            thresholds.tiles(y, x) =
                static_cast<float>(std::max(std::min(noise, most), LEAST_QUANTA * grain.quantum));
        }
    return thresholds;
}

// With `coarser`, this is a level of a pyramid, and the next one is written there.
EdgeMap trace(const Planes& planes, double given, float multiple, Planes* coarser)
{
    const Size size = planes.size();
    const bool inPyramid = coarser != nullptr;
    const Thresholds thresholds = thresholdsOf(planes, inPyramid, given, multiple);
    if (inPyramid)
        *coarser = planes.halfSized();

    std::vector<std::vector<EdgePoint>> stripes(divUp(size.height, STRIPE));
    const double nanoseconds = 2.0 * size.area();
    forRanges(static_cast<int>(stripes.size()), nanoseconds, [&](const Range& range) {
        GradientRows rows(planes, inPyramid);
        std::vector<int> columns(size.width + ROW_MARGIN);
        std::vector<float> least(size.width + ROW_MARGIN); // to which an edge is followed
        std::vector<float> shifts(least.size()), strengths(least.size());
        std::vector<EdgePoint>& points = stripes[range.start];
        points.reserve(static_cast<size_t>(range.size()) * STRIPE * size.width / 4);
        for (int y = range.start * STRIPE; y < std::min(range.end * STRIPE, size.height); y++)
        {
            const float* const gradients[] = {rows.gradient(y - 1), rows.gradient(y),
                                              rows.gradient(y + 1)};
            if (inPyramid && y % 2 == 0 && y + 1 < size.height && size.width > 1)
                for (int c = 0; c < planes.count(); c++)
                    halveRows(rows.smooth(y) + c * rows.stride,
                              rows.smooth(y + 1) + c * rows.stride, size.width / 2,
                              coarser->floats[c][y / 2]);
            for (int x = 0; y % TILE == 0 && x < size.width; x++)
                least[x] = thresholds.at({x, y}) / 2;
            if (y == 0 || y == size.height - 1)
                continue;
            const int count =
                findCrests(gradients, size.width, rows.stride, least.data(), inPyramid,
                           {columns.data(), shifts.data(), strengths.data()});
            for (int k = 0; k < count; k++)
            {
                const int x = columns[k];
                const Point2f gradient(gradients[1][x], gradients[1][rows.stride + x]);
                const float slope = gradients[1][2 * rows.stride + x];
                const float aside = shifts[x] * (std::abs(gradient.x) >= std::abs(gradient.y));
                if (planes.has({x, y}))
                    points.push_back({{x + aside, y + (shifts[x] - aside)},
                                      gradient * (1 / slope),
                                      {x, y},
                                      slope,
                                      strengths[x]});
            }
        }
    });
    for (size_t k = 1; k < stripes.size(); k++)
        stripes[0].insert(stripes[0].end(), stripes[k].begin(), stripes[k].end());
    return {planes, std::move(stripes[0]), thresholds, inPyramid};
}

} // namespace

EdgeMap traceEdges(const Planes& planes, double threshold)
{
    return trace(planes, threshold, NOISE_PEAK, nullptr);
}

std::vector<EdgeMap> traceEdgePyramid(const Planes& planes, double threshold, float finest)
{
    std::vector<EdgeMap> levels;
    levels.reserve(CHAR_BIT * sizeof(int)); // growing would copy them
    for (Planes level = planes;;)
    {
        Planes coarser;
        levels.push_back(trace(level, threshold, levels.empty() ? finest : NOISE_PEAK, &coarser));
        if (levels.size() > 1)
            levels.back().finerThresholds = levels[levels.size() - 2].thresholds;

        level = std::move(coarser);
        if (std::min(level.size().width, level.size().height) < SMALLEST_LEVEL ||
            !reportProgress("tracing edges", 1 - 1 / (level.scale * level.scale)))
            return levels;
    }
}

} // namespace cv::incidence::fitting
