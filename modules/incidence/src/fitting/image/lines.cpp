// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/progress.hpp"
#include "fitting/image/findings.hpp"
#include "fitting/image/pieces.hpp"
#include "fitting/shapes/kind_of.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::fitting {
namespace {

// Unless eps is given, the ends of a line's pieces are within this many pixels of it, or half a
// pixel of a coarse level. Their single points stray half as far again.
constexpr float END_TOLERANCE = 1;
constexpr float POINT_TOLERANCE = 1.5F;

// The search looks this many tolerances to the side of a line, since its direction is not sure yet.
constexpr float REACH = 2;

// Each round makes a dashed line several times as long, and so surer of its direction.
constexpr int ROUNDS = 2;

// Only the best lines look for more pieces: four for each that is asked for, within these limits.
constexpr double SEEDS_PER_LINE = 4, FEWEST_SEEDS = 400, MOST_SEEDS = 1 << 15;

// A segment goes on over a gap of this many pixels, as a crossing line leaves, and a tenth more of
// the shorter side.
constexpr float GAP = 4;
constexpr float GAP_SHARE = 0.1F;

// This share of the evidence that a line needs is enough for a seed, and for a segment of a line
// that is several times as sure as it need be. Measured on half of York Urban.
constexpr float PROMISING = 0.7F;
constexpr float SURE = 4;

// Pieces that lie on one line.
struct Line
{
    Stretch stretch;
    double tolerance, surprise;
    std::vector<int> pieces; // none once it has been joined to another
};

bool fitTogether(Line& line, const Line& other)
{
    geometry::Moments<2> moments = line.stretch.moments;
    moments.add(other.stretch.moments);
    const Point2d *ours = line.stretch.ends, *theirs = other.stretch.ends;
    const Stretch joint(moments, {ours[0], ours[1], theirs[0], theirs[1]});
    for (int end = 0; end < 2; end++)
        if (std::abs(joint.across(ours[end])) > line.tolerance ||
            std::abs(joint.across(theirs[end])) > other.tolerance)
            return false;
    line.stretch = joint;
    return true;
}

// A scrap that goes on from one of a line's pieces is part of it, even if it is bent a little, as
// at a crossing.
bool isScrapOf(const Line& line, const Line& other, const std::vector<Piece>& pieces)
{
    const Point2d* ends = other.stretch.ends;
    const auto beside = [&](const Point2d& end) {
        return std::abs(line.stretch.across(end)) <= REACH * line.tolerance;
    };
    const auto touches = [&](int index) {
        const Point2d* own = pieces[index].stretch.ends;
        return norm(own[0] + own[1] - ends[0] - ends[1]) / 2 <
               GAP + (norm(own[1] - own[0]) + norm(ends[1] - ends[0])) / 2;
    };
    return SURE * other.surprise < line.surprise && beside(ends[0]) && beside(ends[1]) &&
           std::any_of(line.pieces.begin(), line.pieces.end(), touches);
}

void joinIfCollinear(Line& line, Line& other, const std::vector<Piece>& pieces)
{
    if (!fitTogether(line, other) && !isScrapOf(line, other, pieces))
        return;
    line.surprise += other.surprise;
    line.tolerance = std::min(line.tolerance, other.tolerance);
    line.pieces.insert(line.pieces.end(), other.pieces.begin(), other.pieces.end());
    other.pieces.clear();
}

// The lines that are left, the best first.
std::vector<Line*> ranked(std::vector<Line>& lines)
{
    std::vector<Line*> order;
    for (Line& line : lines)
        if (!line.pieces.empty())
            order.push_back(&line);
    std::stable_sort(order.begin(), order.end(),
                     [](const Line* a, const Line* b) { return a->surprise > b->surprise; });
    return order;
}

// One search finds, for all the best lines, the lesser ones that lie along them. Each then takes
// those that fit, the nearest first. Returns the number of the best.
int joinLines(std::vector<Line>& lines, const std::vector<Piece>& pieces, double reach,
              double leastSurprise, const FitParams& params)
{
    const std::vector<Line*> order = ranked(lines);
    const double mostSeeds =
        std::clamp(SEEDS_PER_LINE * params.maxModels, FEWEST_SEEDS, MOST_SEEDS);
    std::vector<Point2d> centres, normals;
    std::vector<Vec3d> rows;
    std::vector<int> seeds;
    for (const Line* line : order)
    {
        const Stretch& stretch = line->stretch;
        if (line->surprise >= PROMISING * leastSurprise &&
            static_cast<double>(seeds.size()) < mostSeeds)
        {
            seeds.push_back(static_cast<int>(centres.size()));
            rows.emplace_back(-stretch.direction.y, stretch.direction.x, stretch.across({0, 0}));
        }
        centres.push_back(stretch.centre);
        normals.emplace_back(-stretch.direction.y, stretch.direction.x);
    }
    if (seeds.empty())
        return 0;
    std::vector<Vec2i> pairs;
    IncidenceIndex(centres, normals)
        .find(rows, SHAPE_LINE_2D, reach, params.maxAngle, pairs, params.search);

    std::vector<std::pair<double, int>> found;
    auto pair = pairs.begin();
    for (int k = 0; k < static_cast<int>(seeds.size()); k++)
    {
        Line& line = *order[seeds[k]];
        found.clear();
        for (; pair != pairs.end() && (*pair)[1] == k; ++pair)
        {
            const Line& other = *order[(*pair)[0]];
            if ((*pair)[0] > seeds[k] && !line.pieces.empty() && !other.pieces.empty())
                found.emplace_back(std::abs(line.stretch.along(other.stretch.centre)), (*pair)[0]);
        }
        std::sort(found.begin(), found.end());
        for (const auto& other : found)
            joinIfCollinear(line, *order[other.second], pieces);
    }
    return static_cast<int>(seeds.size());
}

bool nearAxis(const Stretch& stretch, const FitParams& params)
{
    const Vec3d normal(-stretch.direction.y, stretch.direction.x, 0);
    const double along = std::abs(normal.dot(params.axis)),
                 across = norm(normal.cross(params.axis));
    return (params.acrossAxis ? std::atan2(along, across) : std::atan2(across, along)) <=
           params.axisAngle;
}

// Pieces that follow one another closely make a segment, if together they are significant.
Model modelOf(const Line& line, const std::vector<Piece>& pieces, double leastSurprise, double eps,
              Findings& findings)
{
    struct Span
    {
        double from, to;
        const Piece* piece;
    };
    const Stretch& stretch = line.stretch;
    std::vector<Span> spans;
    for (const int index : line.pieces)
    {
        const Point2d* ends = pieces[index].stretch.ends;
        const double first = stretch.along(ends[0]), second = stretch.along(ends[1]);
        spans.push_back({std::min(first, second), std::max(first, second), &pieces[index]});
    }
    std::stable_sort(spans.begin(), spans.end(),
                     [](const Span& a, const Span& b) { return a.from < b.from; });

    Model model;
    model.kind = &lineKind();
    const Vec3d normal = withPositiveSign({-stretch.direction.y, stretch.direction.x, 0});
    model.row = {normal[0], normal[1],
                 -normal[0] * stretch.centre.x - normal[1] * stretch.centre.y};
    int patch = 0;
    model.tolerance = eps > 0 ? eps : POINT_TOLERANCE * line.tolerance;
    for (auto first = spans.begin(), next = first; first != spans.end(); first = next)
    {
        double to = first->from, surprise = 0;
        for (; next != spans.end(); ++next)
        {
            const double shorter = std::min(to - first->from, next->to - next->from);
            if (next->from - to > GAP * next->piece->level->scale + GAP_SHARE * shorter)
                break;
            surprise += next->piece->surprise;
            to = std::max(to, next->to);
        }
        if (to - first->from < SHORTEST_SEGMENT ||
            surprise < leastSurprise * (line.surprise > SURE * leastSurprise ? PROMISING : 1))
            continue;
        model.score += surprise;
        const size_t before = model.inliers.size();
        for (auto span = first; span != next; ++span)
            for (const int index : span->piece->points)
            {
                const EdgePoint& point = span->piece->level->points[index];
                const Point2d place = span->piece->level->toImage(point.place);
                if (std::abs(stretch.across(place)) <= model.tolerance)
                    findings.addInlier(model, patch, place, point.normal);
            }
        patch += model.inliers.size() > before;
    }
    return model;
}

} // namespace

Findings findLines(const std::vector<EdgeMap>& levels, const FitParams& params)
{
    Findings findings;
    // A segment may start at any pixel; pieces are as long as they can be, so that fixes its end.
    const double logTests = std::log(levels[0].size.area());
    const double leastSurprise = logTests - std::log(params.falseAlarms);
    const std::vector<Piece> pieces =
        straightPieces(levels, params.eps, edgeAngle(params), leastSurprise);
    const double tolerance = params.eps > 0 ? params.eps : END_TOLERANCE;
    std::vector<Line> lines;
    lines.reserve(pieces.size());
    for (const Piece& piece : pieces)
    {
        const double coarseness = params.eps > 0 ? 1 : std::max(1.0, piece.level->scale / 2);
        lines.push_back({piece.stretch,
                         tolerance * coarseness,
                         piece.surprise,
                         {static_cast<int>(lines.size())}});
    }
    for (int round = 0; round < ROUNDS && reportProgress("joining segments", 1.0 * round / ROUNDS);
         round++)
        findings.hypotheses += joinLines(lines, pieces, REACH * tolerance, leastSurprise, params);

    for (const Line* line : ranked(lines))
    {
        if (line->surprise < leastSurprise)
            break;
        if (!nearAxis(line->stretch, params))
            continue;
        Model model = modelOf(*line, pieces, leastSurprise, params.eps, findings);
        model.score = (model.score - logTests) / std::log(10);
        if (!findings.offer(std::move(model), params))
            break;
    }
    return findings;
}

} // namespace cv::incidence::fitting
