// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/progress.hpp"
#include "fitting/image/edge_map.hpp"
#include "fitting/image/row_filters.hpp"
#include "geometry/statistics.hpp"
#include "runtime/parallel.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <utility>

namespace cv::incidence::fitting {
namespace {

// The threshold of a picture without plain parts, whose noise cannot be told.
constexpr float MOST_THRESHOLD = 20;

// Of the only level, and of a pyramid's coarser ones. A sheet on a pale desk has a slope of
// about 5.
constexpr Sensitivity SINGLE_LEVEL{NOISE_PEAK, 5}, COARSE_LEVEL{NOISE_PEAK, 4};

// Across a sharp step the gradient falls by a third of its peak within a pixel. Where it falls
// less, noise moves the peak more, and the edge counts as that much weaker.
constexpr float SHARP_FALL = 1.F / 3;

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

float thresholdOf(const Planes& planes, bool blur, double given, Sensitivity sensitivity)
{
    if (given > 0)
        return static_cast<float>(std::min<double>(given, FLT_MAX));
    constexpr int ROWS = 16, COLUMNS = 128;
    GradientRows rows(planes, blur);
    std::vector<float> slopes;
    for (int k = 0; k < ROWS; k++)
    {
        const auto y = static_cast<int>((k + 0.5) / ROWS * planes.size().height);
        const float* magnitudes = rows.gradient(y) + 2 * rows.stride;
        for (int x = 0; x < rows.width; x += rows.width / COLUMNS + 1)
            slopes.push_back(magnitudes[x]);
    }
    return std::clamp(sensitivity.quartiles * geometry::quantile(std::move(slopes), 0.25),
                      sensitivity.least, MOST_THRESHOLD);
}

// The top of a parabola through the magnitudes across the edge, along the nearer axis.
EdgePoint crestAt(const float* const* gradients, int stride, Point pixel, bool needsSharpness)
{
    const int x = pixel.x, magnitude = 2 * stride + x;
    const float slope = gradients[1][magnitude];
    const Point2f gradient(gradients[1][x], gradients[1][stride + x]);
    const int alongX = std::abs(gradient.x) >= std::abs(gradient.y), alongY = 1 - alongX;
    const float rise = slope - gradients[1 - alongY][magnitude - alongX];
    const float fall = slope - gradients[1 + alongY][magnitude + alongX];
    const float shift = (rise - fall) / (2 * (rise + fall));
    const Point2f normal = gradient * (1 / slope);
    const float fallAcross = (rise + fall) / 2 / std::max(normal.x * normal.x, normal.y * normal.y);
    return {Point2f(x + shift * alongX, pixel.y + shift * alongY), normal, pixel, slope,
            needsSharpness ? std::min(slope, fallAcross / SHARP_FALL) : slope};
}

// With `coarser`, this is a level of a pyramid, and the next one is written there.
EdgeMap trace(const Planes& planes, double given, Sensitivity sensitivity, Planes* coarser)
{
    const Size size = planes.size();
    const bool inPyramid = coarser != nullptr;
    const float threshold = thresholdOf(planes, inPyramid, given, sensitivity);
    for (int c = 0; inPyramid && c < planes.count(); c++)
        coarser->floats.emplace_back(size.height / 2, size.width / 2);

    std::vector<std::vector<EdgePoint>> stripes(divUp(size.height, STRIPE));
    const double nanoseconds = 2.0 * size.area();
    forRanges(static_cast<int>(stripes.size()), nanoseconds, [&](const Range& range) {
        GradientRows rows(planes, inPyramid);
        std::vector<int> columns(size.width + ROW_MARGIN);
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
            if (y == 0 || y == size.height - 1)
                continue;
            const int count =
                findCrests(gradients, size.width, rows.stride, threshold / 2, columns.data());
            for (int k = 0; k < count; k++)
            {
                const EdgePoint point = crestAt(gradients, rows.stride, {columns[k], y}, inPyramid);
                if (point.strength > threshold / 2)
                    points.push_back(point);
            }
        }
    });
    for (size_t k = 1; k < stripes.size(); k++)
        stripes[0].insert(stripes[0].end(), stripes[k].begin(), stripes[k].end());
    return {size, std::move(stripes[0]), threshold};
}

} // namespace

EdgeMap traceEdges(const Planes& planes, double threshold)
{
    return trace(planes, threshold, SINGLE_LEVEL, nullptr);
}

std::vector<EdgeMap> traceEdgePyramid(const Planes& planes, double threshold, Sensitivity finest)
{
    std::vector<EdgeMap> levels;
    Planes level = planes;
    for (double scale = 1;; scale *= 2)
    {
        Planes coarser;
        levels.push_back(trace(level, threshold, levels.empty() ? finest : COARSE_LEVEL, &coarser));
        levels.back().scale = scale;
        if (levels.size() > 1)
            levels.back().finerThreshold = levels[levels.size() - 2].threshold;
        levels.back().centreStrokes();
        level = std::move(coarser);
        if (std::min(level.size().width, level.size().height) < SMALLEST_LEVEL ||
            !reportProgress("tracing edges", 1 - 1 / (4 * scale * scale)))
            return levels;
    }
}

} // namespace cv::incidence::fitting
