// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/findings.hpp"
#include "fitting/image/joining.hpp"
#include "fitting/shapes/kind_of.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace cv::incidence::fitting {
namespace {

// Unless eps is given, single points stray this many times as far from a line as its pieces' ends.
constexpr float POINT_TOLERANCE = 2;

// The gap that a segment bridges grows by this share of the shorter side.
constexpr float GAP_SHARE = 0.1F;

// Lines are chosen by the length of their segments, plus this many pixels for each unit of
// evidence. Either alone finds less of York Urban's labelled lines.
constexpr float PER_SURPRISE = 0.5F;

// The segments of a line: its pieces that follow one another closely, and together are significant.
class SegmentedLine
{
public:
    SegmentedLine(const JoinedLine& joined, const std::vector<Piece>& pieces, double leastSurprise)
        : merit(PER_SURPRISE * joined.surprise), line(&joined)
    {
        for (const int index : line->pieces)
        {
            const Point2d* ends = pieces[index].stretch.ends;
            const double first = line->stretch.along(ends[0]),
                         second = line->stretch.along(ends[1]);
            spans.push_back({std::min(first, second), std::max(first, second), &pieces[index]});
        }
        std::sort(spans.begin(), spans.end(), [](const Span& a, const Span& b) {
            return std::tie(a.from, a.piece) < std::tie(b.from, b.piece);
        });
        const double needed =
            leastSurprise * (line->surprise > SURE * leastSurprise ? PROMISING : 1);
        const int count = static_cast<int>(spans.size());
        for (int first = 0, next = 0; first < count; first = next)
        {
            const double from = spans[first].from;
            double to = from, sum = 0;
            for (; next < count; next++)
            {
                const Span& span = spans[next];
                const double shorter = std::min(to - from, span.to - span.from);
                if (span.from - to > GAP * span.piece->level->scale + GAP_SHARE * shorter)
                    break;
                sum += span.piece->surprise;
                to = std::max(to, span.to);
            }
            if (to - from < SHORTEST_SEGMENT || sum < needed)
                continue;
            segments.emplace_back(first, next);
            merit += to - from;
            surprise += sum;
        }
    }

    // Adds its inliers to the findings.
    Model modelIn(Findings& findings, double eps) const
    {
        const Stretch& stretch = line->stretch;
        const Vec3d normal = withPositiveSign({stretch.normal().x, stretch.normal().y, 0});
        Model model;
        model.kind = &lineKind();
        model.row = {normal[0], normal[1], -stretch.centre.dot({normal[0], normal[1]})};
        model.tolerance = eps > 0 ? eps : POINT_TOLERANCE * line->tolerance;
        int patch = 0;
        for (const Range& segment : segments)
        {
            const size_t before = model.inliers.size();
            for (int k = segment.start; k < segment.end; k++)
            {
                const EdgeMap& level = *spans[k].piece->level;
                for (const int index : spans[k].piece->points)
                {
                    const Point2d place = level.toImage(level.points[index].place);
                    if (std::abs(stretch.across(place)) <= model.tolerance)
                        findings.addInlier(model, patch, place, level.points[index].normal);
                }
            }
            patch += model.inliers.size() > before;
        }
        return model;
    }

    double merit, surprise = 0; // the latter of the segments alone

private:
    struct Span
    {
        double from, to;
        const Piece* piece;
    };

    const JoinedLine* line;
    std::vector<Span> spans;
    std::vector<Range> segments; // of spans
};

} // namespace

Findings findLines(const std::vector<EdgeMap>& levels, const FitParams& params)
{
    // A segment may start at any pixel; pieces are as long as they can be, so that fixes its end.
    const double logTests = std::log(levels[0].size.area());
    const double leastSurprise = logTests - std::log(params.falseAlarms);
    const std::vector<Piece> pieces =
        straightPieces(levels, params.eps, edgeAngle(params), leastSurprise);
    Findings findings;
    const std::vector<JoinedLine> joined =
        joinPieces(pieces, leastSurprise, params, findings.hypotheses);

    std::vector<SegmentedLine> lines;
    for (const JoinedLine& line : joined)
        if (line.stretch.angleToAxis(params.axis, params.acrossAxis) <= params.axisAngle)
            lines.emplace_back(line, pieces, leastSurprise);
    std::stable_sort(
        lines.begin(), lines.end(),
        [](const SegmentedLine& a, const SegmentedLine& b) { return a.merit > b.merit; });
    for (const SegmentedLine& line : lines)
    {
        Model model = line.modelIn(findings, params.eps);
        model.score = (line.surprise - logTests) / std::log(10);
        if (!findings.offer(std::move(model), params))
            break;
    }
    return findings;
}

} // namespace cv::incidence::fitting
