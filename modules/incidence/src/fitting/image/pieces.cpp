// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/pieces.hpp"

#include "geometry/statistics.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace cv::incidence::fitting {
namespace {

// Fewer have no direction to speak of.
constexpr int FEWEST_POINTS = 4;

// A piece's points lie within this many of its level's pixels of its chord: the stairs of a line
// that was drawn without anti-aliasing do.
constexpr float STRAIGHTNESS = 1.2F;

// A point's evidence is -ln of the chance that its normal and its place fit as well as the piece's
// do, and grows a little with its contrast. Fitted to the segments of half of York Urban.
constexpr float FIT_WEIGHT = 1.5F;
constexpr float CONTRAST_WEIGHT = 0.25F;
constexpr float MOST_CONTRAST = 8;        // in thresholds
constexpr float LEAST_MISFIT = 0.02F;     // radians
constexpr float RADIANS_PER_PIXEL = 0.2F; // of distance from the line

// On the same photos, a piece that only a coarser level shows is right this much less often.
constexpr float COARSE_WEIGHT = 0.3F;

// The sides of a stroke are within this many pixels of its middle.
constexpr int SIDE = 2;

using Members = geometry::Groups::Members;

// Douglas and Peucker's splitting, at the point farthest from the chord.
template <class Visit>
void splitChain(const EdgeMap& level, Members chain, float tolerance, std::vector<Members>& stack,
                const Visit& visit)
{
    stack.assign(1, chain);
    while (!stack.empty())
    {
        const Members part = stack.back();
        stack.pop_back();
        if (part.size() < FEWEST_POINTS)
            continue;
        const Point2f start = level.points[part[0]].place;
        const Point2f chord = level.points[part.last[-1]].place - start;
        const float length = std::sqrt(chord.dot(chord));
        const int* farthest = part.first + part.size() / 2;
        float height = 0;
        for (const int* i = part.first + 1; i < part.last - 1; i++)
        {
            const Point2f offset = level.points[*i].place - start;
            const float here = std::abs(chord.x * offset.y - chord.y * offset.x);
            farthest = here > height ? i : farthest;
            height = std::max(here, height);
        }
        // A chord much shorter than its chain is that of a loop.
        if (height <= tolerance * length && 2 * length >= part.size())
            visit(part, chord / length);
        else
            stack.insert(stack.end(), {{farthest, part.last}, {part.first, farthest}});
    }
}

// Where finer pieces lie, in the pixels of one level.
class Cover
{
public:
    Cover(const EdgeMap& map, const std::vector<Piece>& finer, double leastSurprise)
        : level(map), marks(map.size + Size(2 * MARGIN, 2 * MARGIN), 0)
    {
        for (const Piece& piece : finer)
        {
            if (piece.surprise < leastSurprise || piece.length < SHORTEST_SEGMENT)
                continue;
            const int step = cvRound(level.scale / piece.level->scale);
            for (int k = 0; k < piece.points.size(); k += step)
                marks(piece.level->points[piece.points[k]].pixel / step + Point(MARGIN, MARGIN)) =
                    1;
        }
    }

    bool explains(Members part) const
    {
        int covered = 0;
        for (const int index : part)
        {
            const EdgePoint& point = level.points[index];
            const bool alongX = std::abs(point.normal.x) > std::abs(point.normal.y);
            const int step = alongX ? 1 : marks.cols;
            const uchar* mark = &marks(point.pixel + Point(MARGIN, MARGIN));
            int any = 0;
            for (int side = -SIDE; side <= SIDE; side++)
                any |= mark[side * step];
            covered += any;
        }
        return 2 * covered > part.size();
    }

private:
    static constexpr int MARGIN = SIDE + 2;

    const EdgeMap& level;
    Mat_<uchar> marks;
};

double surprisePerPixel(const EdgeMap& level, Members part, const Stretch& stretch)
{
    const Point2f direction = stretch.direction;
    float strength = 0, slope = 0, askew = 0;
    for (const int index : part)
    {
        const EdgePoint& point = level.points[index];
        strength += point.strength;
        slope += point.slope;
        askew += geometry::square(point.normal.dot(direction));
    }
    const Vec2d normal(-stretch.direction.y, stretch.direction.x);
    const double variance = std::max(0.0, normal.dot(stretch.moments.covariance() * normal));
    const double misfit = LEAST_MISFIT + std::sqrt(askew / part.size()) +
                          RADIANS_PER_PIXEL * std::sqrt(variance) / level.scale;
    const float contrast = std::min(MOST_CONTRAST, strength / part.size() / level.threshold);
    const double surprise =
        -FIT_WEIGHT * std::log(2 * misfit) + CONTRAST_WEIGHT * std::log(contrast);
    // Along a blurred edge, neighbours repeat one another.
    return std::max(0.0, surprise) * strength / slope * (level.scale > 1 ? COARSE_WEIGHT : 1);
}

Piece pieceOf(const EdgeMap& level, Members part)
{
    geometry::Moments<2> moments;
    for (const int index : part)
        moments.add(level.toImage(level.points[index].place));
    // Each point stands for a pixel of the edge, so a piece reaches half of one beyond its ends.
    const Point2d first = level.toImage(level.points[part[0]].place);
    const Point2d last = level.toImage(level.points[part.last[-1]].place);
    const Point2d half = (last - first) / (2.0 * (part.size() - 1));
    const Stretch stretch(moments, {first - half, last + half});
    const double length = norm(stretch.ends[1] - stretch.ends[0]) / level.scale;
    return {stretch, &level, part, length, length * surprisePerPixel(level, part, stretch)};
}

} // namespace

Stretch::Stretch(const geometry::Moments<2>& sums, std::initializer_list<Point2d> outermost)
    : moments(sums), centre(sums.mean())
{
    const Matx22d spread = moments.covariance();
    const double excess = (spread(0, 0) - spread(1, 1)) / 2, mixed = spread(0, 1);
    const double root = std::sqrt(excess * excess + mixed * mixed) + DBL_EPSILON;
    direction = excess > 0 ? Point2d(root + excess, mixed) : Point2d(mixed, root - excess);
    direction /= norm(direction);
    double low = DBL_MAX, high = -DBL_MAX;
    for (const Point2d& point : outermost)
    {
        low = std::min(low, along(point));
        high = std::max(high, along(point));
    }
    ends[0] = at(low);
    ends[1] = at(high);
}

std::vector<Piece> straightPieces(const std::vector<EdgeMap>& levels, double eps, double maxAngle,
                                  double leastSurprise)
{
    const double sine = std::sin(maxAngle);
    std::vector<Piece> pieces;
    std::vector<Members> stack;
    for (const EdgeMap& level : levels)
    {
        const Cover cover(level, pieces, leastSurprise);
        const auto tolerance =
            static_cast<float>(std::clamp<double>(eps / level.scale, STRAIGHTNESS, FLT_MAX));
        const auto add = [&](Members part, const Point2f& direction) {
            const auto askew = [&](int index) {
                return std::abs(level.points[index].normal.dot(direction)) > sine;
            };
            while (part.size() > 0 && askew(part[0]))
                part.first++;
            while (part.size() > 0 && askew(part.last[-1]))
                part.last--;
            if (part.size() < FEWEST_POINTS || (level.scale > 1 && cover.explains(part)))
                return;
            const Piece piece = pieceOf(level, part);
            if (level.scale == 1 || piece.surprise >= leastSurprise)
                pieces.push_back(piece);
        };
        for (int chain = 0; chain < level.chains.count(); chain++)
            splitChain(level, level.chains[chain], tolerance, stack, add);
    }
    return pieces;
}

} // namespace cv::incidence::fitting
