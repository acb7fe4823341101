// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/joining.hpp"

#include "consensus/progress.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::fitting {
namespace {

// Unless eps is given, the ends of a line's pieces are within this many pixels of it, or half a
// pixel of a coarse level. As lenses bend lines, a long one gets up to BEND of its length.
constexpr float END_TOLERANCE = 1;
constexpr float BEND = 0.005F;
constexpr float MOST_BEND = 1.6F; // in tolerances

// The search looks this many tolerances to the side of a line, since its direction is not sure yet.
constexpr float REACH = 2;

// Each round makes a dashed line several times as long, and so surer of its direction.
constexpr int ROUNDS = 2;

// Only the best lines look for more pieces: a few for each that is asked for, within limits.
constexpr float SEEDS_PER_LINE = 4;
constexpr float FEWEST_SEEDS = 400;
constexpr float MOST_SEEDS = 32768;

// The longest scrap, in pixels: as far as a crossing bends an edge.
constexpr float SCRAP = 24;

class Joiner
{
public:
    Joiner(const std::vector<Piece>& all, const FitParams& options)
        : pieces(all), params(options), tolerance(params.eps > 0 ? params.eps : END_TOLERANCE)
    {
        lines.reserve(pieces.size());
        for (const Piece& piece : pieces)
        {
            const double coarseness = params.eps > 0 ? 1 : std::max(1.0, piece.level->scale / 2);
            if (mayLieNearAxis(piece.stretch))
                lines.push_back({piece.stretch,
                                 tolerance * coarseness,
                                 piece.surprise,
                                 {static_cast<int>(&piece - pieces.data())}});
        }
    }

    // Up to `most` lines of some evidence, the surest first.
    std::vector<int> best(double leastSurprise, double most) const
    {
        std::vector<std::pair<double, int>> keys;
        for (int k = 0; k < static_cast<int>(lines.size()); k++)
            if (!lines[k].pieces.empty() && lines[k].surprise >= leastSurprise)
                keys.emplace_back(-lines[k].surprise, k);
        std::sort(keys.begin(), keys.end());
        std::vector<int> order(
            static_cast<size_t>(std::min(static_cast<double>(keys.size()), most)));
        for (size_t k = 0; k < order.size(); k++)
            order[k] = keys[k].second;
        return order;
    }

    // One search finds, for all the seeds, the lesser lines that lie along them. Each then takes
    // those that fit, the nearest first.
    void join(const std::vector<int>& seeds)
    {
        std::vector<Point2d> centres, normals;
        for (const JoinedLine& line : lines)
        {
            centres.push_back(line.pieces.empty() ? Point2d(NAN, NAN) : line.stretch.centre);
            normals.emplace_back(line.stretch.normal());
        }
        std::vector<Vec3d> rows;
        rows.reserve(seeds.size());
        for (const int seed : seeds)
            rows.emplace_back(normals[seed].x, normals[seed].y, -normals[seed].dot(centres[seed]));
        std::vector<Vec2i> pairs;
        IncidenceIndex(centres, normals)
            .find(rows, SHAPE_LINE_2D, REACH * tolerance, params.maxAngle, pairs, params.search);

        std::vector<std::pair<double, int>> found;
        std::vector<bool> served(lines.size());
        auto pair = pairs.begin();
        for (int k = 0; k < static_cast<int>(seeds.size()); k++)
        {
            JoinedLine& line = lines[seeds[k]];
            served[seeds[k]] = true;
            found.clear();
            for (; pair != pairs.end() && (*pair)[1] == k; ++pair)
                if (const int other = (*pair)[0];
                    !served[other] && !line.pieces.empty() && !lines[other].pieces.empty())
                    found.emplace_back(std::abs(line.stretch.along(centres[other])), other);
            std::sort(found.begin(), found.end());
            for (const auto& other : found)
                takeIfCollinear(line, lines[other.second]);
        }
    }

    // One that has been joined to another has no pieces.
    std::vector<JoinedLine> lines;

private:
    bool mayLieNearAxis(const Stretch& stretch) const
    {
        return params.axis == Vec3d() || stretch.angleToAxis(params.axis, params.acrossAxis) <=
                                             params.axisAngle + params.maxAngle;
    }

    bool fitTogether(JoinedLine& line, const JoinedLine& other) const
    {
        geometry::Moments<2> moments = line.stretch.moments;
        moments.add(other.stretch.moments);
        const Point2d *ours = line.stretch.ends, *theirs = other.stretch.ends;
        const Stretch joint(moments, {ours[0], ours[1], theirs[0], theirs[1]});
        const double bend =
            params.eps > 0 ? 0 : std::min<double>(BEND * joint.length(), MOST_BEND * tolerance);
        for (int end = 0; end < 2; end++)
            if (std::abs(joint.across(ours[end])) > std::max(bend, line.tolerance) ||
                std::abs(joint.across(theirs[end])) > std::max(bend, other.tolerance))
                return false;
        line.stretch = joint;
        return true;
    }

    // A scrap that goes on from one of a line's pieces is part of it, even if it is bent a little,
    // as at a crossing.
    bool isScrapOf(const JoinedLine& line, const JoinedLine& other) const
    {
        const auto beside = [&](const Point2d& end) {
            return std::abs(line.stretch.across(end)) <= REACH * tolerance;
        };
        const Point2d* ends = other.stretch.ends;
        const auto touches = [&](int index) {
            const Stretch& own = pieces[index].stretch;
            return norm(own.ends[0] + own.ends[1] - ends[0] - ends[1]) <
                   2 * GAP + own.length() + other.stretch.length();
        };
        return SURE * other.surprise < line.surprise && other.stretch.length() < SCRAP &&
               beside(ends[0]) && beside(ends[1]) &&
               std::any_of(line.pieces.begin(), line.pieces.end(), touches);
    }

    void takeIfCollinear(JoinedLine& line, JoinedLine& other) const
    {
        if (!fitTogether(line, other) && !isScrapOf(line, other))
            return;
        line.surprise += other.surprise;
        line.tolerance = std::min(line.tolerance, other.tolerance);
        line.pieces.insert(line.pieces.end(), other.pieces.begin(), other.pieces.end());
        other.pieces.clear();
    }

    const std::vector<Piece>& pieces;
    const FitParams& params;
    double tolerance;
};

} // namespace

std::vector<JoinedLine> joinPieces(const std::vector<Piece>& pieces, double leastSurprise,
                                   const FitParams& params, int& hypotheses)
{
    const float most = std::max(SEEDS_PER_LINE * params.maxModels, FEWEST_SEEDS);
    Joiner joiner(pieces, params);
    for (int round = 0; round < ROUNDS; round++)
    {
        const std::vector<int> seeds =
            joiner.best(PROMISING * leastSurprise, std::min(most, MOST_SEEDS));
        if (seeds.empty() || !reportProgress("joining segments", 1.0 * round / ROUNDS))
            break;
        joiner.join(seeds);
        hypotheses += static_cast<int>(seeds.size());
    }
    std::vector<JoinedLine> lines;
    for (const int index : joiner.best(leastSurprise, most))
        lines.push_back(std::move(joiner.lines[index]));
    return lines;
}

} // namespace cv::incidence::fitting
