// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/evidence.hpp"
#include "fitting/image/findings.hpp"
#include "fitting/image/joining.hpp"
#include "geometry/statistics.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <tuple>

namespace cv::incidence::fitting {
namespace {

// Unless eps is given, single points stray this many times as far from a line as its pieces' ends.
constexpr float POINT_TOLERANCE = 2;

// The normal of a single pixel is rougher than those that FitParams::maxAngle is meant for.
constexpr double ROUGHER = 1.7;

// What a segment loses for each pixel that it bridges. With less, the tops of print make lines.
constexpr double GAP_COST = 1.4;

// Of a line's offset and turn. Neighbouring edge points err alike, and so do the two sides of a
// stroke, so the errors are those of sectors.
Matx<double, 5, 5> covarianceOf(const Stretch& line, const std::vector<Support>& points,
                                double scale)
{
    constexpr int MOST_SECTORS = 16;
    const double start = line.along(line.ends[0]), length = line.length();
    const int count =
        static_cast<int>(std::clamp<double>(length / scale / SHORTEST_SECTOR, 3, MOST_SECTORS));
    Vec2d pulls[MOST_SECTORS];
    double leverage = 0;
    for (const Support& point : points)
    {
        const double along = line.along(point.place), across = line.across(point.place);
        const int sector =
            std::clamp(static_cast<int>((along - start) * (count / length)), 0, count - 1);
        pulls[sector] += Vec2d(across, across * along);
        leverage += along * along;
    }
    Matx<double, 5, 5> covariance;
    for (int k = 0; k < count && leverage > 0; k++)
    {
        const Curve::Motion shift(pulls[k][0] / static_cast<double>(points.size()),
                                  pulls[k][1] / leverage, 0, 0, 0);
        covariance += shift * shift.t() * (count / (count - 2.0));
    }
    return covariance;
}

// The segments of a line: its pieces that follow one another closely, and together are significant.
class SegmentedLine
{
public:
    SegmentedLine(const JoinedLine& joined, const std::vector<Piece>& pieces, double price,
                  double furtherPrice, double minLength)
        : line(&joined)
    {
        for (const int index : line->pieces)
        {
            const Point2d* ends = pieces[index].stretch.ends;
            const double first = line->stretch.along(ends[0]),
                         second = line->stretch.along(ends[1]);
            parts.push_back({std::min(first, second), std::max(first, second), &pieces[index]});
        }
        std::sort(parts.begin(), parts.end(), [](const Part& a, const Part& b) {
            return std::tie(a.from, a.piece) < std::tie(b.from, b.piece);
        });
        bool paid = false;
        const int count = static_cast<int>(parts.size());
        for (int first = 0, next = 0; first < count; first = next)
        {
            const double from = parts[first].from;
            double to = from, sum = 0;
            for (; next < count; next++)
            {
                const Part& part = parts[next];
                if (part.from - to > GAP * part.piece->level->scale)
                    break;
                sum += part.piece->evidence -
                       GAP_COST * std::max(0.0, part.from - to) / part.piece->level->scale;
                to = std::max(to, part.to);
            }
            if (to - from < minLength || sum < furtherPrice)
                continue;
            segments.push_back({first, next, {from, to}});
            evidence += sum;
            paid = paid || sum >= price;
        }
        if (!paid)
            segments.clear();
    }

    // Offers it with the edge points of its segments. Blur does not move a straight edge, so their
    // line needs no gauge.
    void offerTo(Findings& findings, const std::vector<EdgeMap>& levels, double tests) const
    {
        if (segments.empty())
            return;
        const Stretch& stretch = line->stretch;
        Target target{Curve::line(stretch.centre, stretch.direction), {}};
        std::vector<Support> support;
        support.reserve(static_cast<size_t>(line->stretch.moments.weight()));
        size_t strokes = 0;
        double logScales = 0, length = 0, blur = 0;
        for (const Segment& segment : segments)
        {
            const auto patch = static_cast<int>(target.spans.size());
            for (int k = segment.first; k < segment.end; k++)
            {
                const EdgeMap& level = *parts[k].piece->level;
                length += parts[k].to - parts[k].from;
                logScales += (parts[k].to - parts[k].from) * std::ilogb(level.scale);
                for (const int index : parts[k].piece->points)
                {
                    const EdgePoint& point = level.points[index];
                    support.push_back({level.toImage(point.place), point.normal, patch});
                    blur += point.slope / point.strength;
                    strokes += level.onStroke[index];
                }
            }
            target.spans.push_back({segment.span.from + 1, segment.span.to - 1});
        }
        target.stroke = 2 * strokes > support.size();
        const FitParams& params = findings.params;
        Model model;
        model.score = scoreOf(evidence, tests);
        model.tolerance = params.eps > 0 ? params.eps
                                         : std::max<double>(POINT_TOLERANCE * line->tolerance,
                                                            BEND * stretch.length());
        const EdgeMap& level = levels[cvRound(logScales / length)];
        const double reach = 2 * blur / static_cast<double>(support.size());
        findings.offer(std::move(model),
                       {target.curve,
                        covarianceOf(stretch, support, level.scale),
                        contrastOf(level.planes, target, reach),
                        0,
                        {}},
                       support);
    }

private:
    struct Part
    {
        double from, to;
        const Piece* piece;
    };

    struct Segment
    {
        int first, end; // of the parts
        Span span;
    };

    const JoinedLine* line;
    std::vector<Part> parts;
    std::vector<Segment> segments;
    double evidence = 0; // theirs
};

} // namespace

void findLines(const std::vector<EdgeMap>& levels, Findings& findings)
{
    const FitParams& params = findings.params;
    // A segment may start at any pixel; pieces are as long as they can be, so that fixes its end.
    const double tests = levels[0].size.area(), price = priceOf(tests, params.falseAlarms);
    const std::vector<Piece> pieces =
        straightPieces(levels, params.eps, std::min(ROUGHER * params.maxAngle, CV_PI / 2), price);
    const std::vector<JoinedLine> joined = joinPieces(pieces, price, params, findings.hypotheses);

    // One segment pays for the line. A further one may start only along it.
    const double furtherPrice = priceOf(std::sqrt(tests), params.falseAlarms);
    for (size_t k = 0; k < joined.size() && !findings.full(); k++)
        SegmentedLine(joined[k], pieces, price, furtherPrice, params.minLength)
            .offerTo(findings, levels, tests);
    findFaint(levels, findings);
}

} // namespace cv::incidence::fitting
