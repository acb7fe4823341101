// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/joining.hpp"

#include "runtime/progress.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace cv::incidence::fitting {
namespace {

// The search looks this many tolerances to the side of a line, since its direction is not sure yet.
constexpr float REACH = 2.5F;

// Each round makes a dashed line several times as long, and so surer of its direction.
constexpr int ROUNDS = 2;

// This share of the evidence that a line needs is enough to look for more: a side of a grid's cell.
constexpr double SEED = 0.3;

// A scrap of noise lies somewhere along any line, so a piece that is far off needs this many nats
// for each ln of its distance. Fitted to York Urban.
constexpr double PER_DISTANCE = 3;

// Only the best lines look for more pieces: this many more than are asked for, up to a limit.
constexpr float SPARE_SEEDS = 400;
constexpr float MOST_SEEDS = 32768;

class Joiner
{
public:
    Joiner(const std::vector<Piece>& all, const FitParams& options)
        : tolerance(options.eps > 0 ? options.eps : STRAIGHTNESS), pieces(all), params(options)
    {
        lines.reserve(pieces.size());
        for (const Piece& piece : pieces)
        {
            const double coarseness = params.eps > 0 ? 1 : std::max(1.0, piece.level->scale / 2);
            if (mayLieNearAxis(piece.stretch))
                lines.push_back({piece.stretch,
                                 tolerance * coarseness,
                                 piece.evidence,
                                 {static_cast<int>(&piece - pieces.data())}});
        }
    }

    // Up to `most` lines of some evidence, the surest first.
    std::vector<int> best(double price, double most) const
    {
        std::vector<std::pair<double, int>> keys;
        for (int k = 0; k < static_cast<int>(lines.size()); k++)
            if (!lines[k].pieces.empty() && lines[k].evidence >= price)
                keys.emplace_back(-lines[k].evidence, k);
        std::sort(keys.begin(), keys.end());
        std::vector<int> order(
            static_cast<size_t>(std::min(static_cast<double>(keys.size()), most)));
        for (size_t k = 0; k < order.size(); k++)
            order[k] = keys[k].second;
        return order;
    }

    // One search finds, for all the seeds, the lesser lines that lie along them. Each then takes
    // those that fit, the nearest first.
    void join(const std::vector<int>& seeds, double reach)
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
            .find(rows, SHAPE_LINE_2D, reach, params.maxAngle, pairs, params.search);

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

    // The parts of a bowed line lie far beside one another's lines, so long lines look farther.
    void joinBowed(double price, double most)
    {
        std::vector<int> seeds;
        double longest = 0;
        for (const int index : best(price, most))
            if (const double length = lines[index].stretch.length(); BEND * length > tolerance)
            {
                seeds.push_back(index);
                longest = std::max(longest, length);
            }
        if (!seeds.empty() && params.eps == 0)
            join(seeds, 4 * BEND * longest); // a parabola's half misses the other's middle so
    }

    const double tolerance;
    // One that has been joined to another has no pieces.
    std::vector<JoinedLine> lines;

private:
    bool mayLieNearAxis(const Stretch& stretch) const
    {
        return params.axis == Vec3d() || stretch.angleToAxis(params.axis, params.acrossAxis) <=
                                             params.axisAngle + params.maxAngle;
    }

    // Whether the other goes on from one of a line's pieces, and runs beside none of them.
    bool continues(const JoinedLine& line, const Stretch& other) const
    {
        double gap = DBL_MAX;
        for (const int index : line.pieces)
        {
            const Stretch& own = pieces[index].stretch;
            gap = std::min(gap,
                           std::abs(own.along(other.centre)) - (own.length() + other.length()) / 2);
        }
        return std::abs(gap) < GAP;
    }

    void takeIfCollinear(JoinedLine& line, JoinedLine& other) const
    {
        const double gap =
            std::abs(line.stretch.along(other.stretch.centre)) - line.stretch.length() / 2;
        if (gap > 2 * GAP && other.evidence < PER_DISTANCE * std::log(gap))
            return;
        geometry::Moments<2> moments = line.stretch.moments;
        moments.add(other.stretch.moments);
        const Point2d *ours = line.stretch.ends, *theirs = other.stretch.ends;
        const Stretch joint(moments, {ours[0], ours[1], theirs[0], theirs[1]});
        const auto farthest = [&](const Point2d* ends) {
            return std::max(std::abs(joint.across(ends[0])), std::abs(joint.across(ends[1])));
        };
        const double ourEnds = farthest(ours), theirEnds = farthest(theirs);
        const auto within = [&](double bend, double factor) {
            return ourEnds <= std::max(bend, line.tolerance) &&
                   theirEnds <= std::max(bend, factor * other.tolerance);
        };
        // Pieces that are apart must line up. One that goes on may bend, as at a crossing.
        const double bend = params.eps > 0 ? 0 : BEND * joint.length();
        if (!within(std::min(bend, 2 * tolerance), 1) &&
            !(within(bend, params.eps > 0 ? 1 : REACH) && continues(line, other.stretch)))
            return;
        line.stretch = joint;
        line.evidence += other.evidence;
        line.tolerance = std::min(line.tolerance, other.tolerance);
        line.pieces.insert(line.pieces.end(), other.pieces.begin(), other.pieces.end());
        other.pieces.clear();
    }

    const std::vector<Piece>& pieces;
    const FitParams& params;
};

} // namespace

std::vector<JoinedLine> joinPieces(const std::vector<Piece>& pieces, double price,
                                   const FitParams& params, int& hypotheses)
{
    const float most = SPARE_SEEDS + params.maxModels;
    Joiner joiner(pieces, params);
    for (int round = 0; round < ROUNDS; round++)
    {
        const std::vector<int> seeds = joiner.best(SEED * price, std::min(most, MOST_SEEDS));
        if (seeds.empty() || !reportProgress("joining segments", 1.0 * round / ROUNDS))
            break;
        joiner.join(seeds, REACH * joiner.tolerance);
        hypotheses += static_cast<int>(seeds.size());
    }
    joiner.joinBowed(price, most);
    std::vector<JoinedLine> lines;
    for (const int index : joiner.best(price, most))
        lines.push_back(std::move(joiner.lines[index]));
    return lines;
}

} // namespace cv::incidence::fitting
