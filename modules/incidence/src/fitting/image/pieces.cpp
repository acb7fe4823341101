// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/pieces.hpp"

#include "fitting/image/evidence.hpp"
#include "geometry/statistics.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace cv::incidence::fitting {
namespace {

// Fewer have no direction to speak of.
constexpr int FEWEST_POINTS = 3;

// A piece with less, in nats, adds more time than evidence to a line.
constexpr double LEAST_EVIDENCE = 2.5;

// On York Urban, a piece that only a coarser level shows is right this much less often.
constexpr float COARSE_WEIGHT = 0.3F;

// A piece with less than this many times the evidence that it needs gives way to a coarser one.
constexpr float DOUBTFUL = 2;

using Members = geometry::Groups::Members;

// Douglas and Peucker's splitting, at the point farthest from the chord.
template <class Visit>
void splitChain(const EdgeMap& level, Members chain, float tolerance, float bend,
                std::vector<Members>& stack, const Visit& visit)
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
        if (height <= std::max(tolerance, bend * length) * length && 2 * length >= part.size())
            visit(part, chord / length);
        else
            stack.insert(stack.end(), {{farthest, part.last}, {part.first, farthest}});
    }
}

// Where some pieces lie, in the pixels of one level.
class Cover
{
public:
    explicit Cover(const EdgeMap& map)
        : level(map), marks(map.size + Size(2 * MARGIN, 2 * MARGIN), 0)
    {}

    // Both take pieces of this level or of a finer one.
    void add(const Piece& piece)
    {
        const int step = stepOf(piece);
        for (int k = 0; k < piece.points.size(); k += step)
            marks(pixelOf(piece.level->points[piece.points[k]], step)) = 1;
    }

    bool holdsMostOf(const Piece& piece) const
    {
        const Point2d& direction = piece.stretch.direction;
        const int across = std::abs(direction.y) > std::abs(direction.x) ? 1 : marks.cols;
        const int step = stepOf(piece);
        int balance = 0;
        for (int k = 0; k < piece.points.size(); k += step)
        {
            const uchar* mark = &marks(pixelOf(piece.level->points[piece.points[k]], step));
            int any = 0;
            for (int side = -MAX_SHIFT; side <= MAX_SHIFT; side++)
                any |= mark[side * across];
            balance += 2 * any - 1;
        }
        return balance > 0;
    }

private:
    static constexpr int MARGIN = MAX_SHIFT + 1;

    int stepOf(const Piece& piece) const { return cvRound(level.scale / piece.level->scale); }

    static Point pixelOf(const EdgePoint& point, int step)
    {
        return point.pixel / step + Point(MARGIN, MARGIN);
    }

    const EdgeMap& level;
    Mat_<uchar> marks;
};

// Of a coarse level's pieces, adds those that no convincing finer ones explain. In turn they
// explain the doubtful finer ones beside them, which are noise on a blurred or faint edge.
void addCoarse(const EdgeMap& level, const std::vector<Piece>& coarse, double price,
               std::vector<Piece>& pieces)
{
    Cover finer(level), added(level);
    for (const Piece& piece : pieces)
        if (piece.evidence >= DOUBTFUL * price)
            finer.add(piece);
    const auto finerCount = static_cast<std::ptrdiff_t>(pieces.size());
    for (const Piece& piece : coarse)
        if (!finer.holdsMostOf(piece))
        {
            added.add(piece);
            pieces.push_back(piece);
        }
    const auto isNoise = [&](const Piece& piece) {
        return piece.evidence < DOUBTFUL * price && added.holdsMostOf(piece);
    };
    const auto end = pieces.begin() + finerCount;
    if (end != pieces.end())
        pieces.erase(std::remove_if(pieces.begin(), end, isNoise), end);
}

Piece pieceOf(const EdgeMap& level, Members part)
{
    geometry::Moments<2> moments;
    float strength = 0, askew = 0;
    for (const int index : part)
    {
        const EdgePoint& point = level.points[index];
        moments.add(level.toImage(point.place));
        strength += point.strength;
    }
    // Each point stands for a pixel of the edge, so a piece reaches half of one beyond its ends.
    const Point2d first = level.toImage(level.points[part[0]].place);
    const Point2d last = level.toImage(level.points[part.last[-1]].place);
    const Point2d half = (last - first) / (2.0 * (part.size() - 1));
    const Stretch stretch(moments, {first - half, last + half});
    const double length = stretch.length() / level.scale;
    const Point2f along = stretch.direction;
    for (const int index : part)
        askew += geometry::square(level.points[index].normal.dot(along));
    const Vec2d normal = stretch.normal();
    const double variance = std::max(0.0, normal.dot(moments.covariance() * normal));
    const float threshold = level.thresholds.at(level.points[part[part.size() / 2]].pixel);
    const double gain =
        evidencePerPixel(std::sqrt(askew / part.size()), std::sqrt(variance) / level.scale,
                         strength / part.size() / threshold);
    return {stretch, &level, part, length,
            length * std::max(0.0, gain) * (level.scale > 1 ? COARSE_WEIGHT : 1)};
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

double Stretch::angleToAxis(const Vec3d& axis, bool acrossAxis) const
{
    const Vec3d unit(normal().x, normal().y, 0);
    const double cosine = std::abs(unit.dot(axis)), sine = norm(unit.cross(axis));
    return acrossAxis ? std::atan2(cosine, sine) : std::atan2(sine, cosine);
}

std::vector<Piece> straightPieces(const std::vector<EdgeMap>& levels, double eps, double maxAngle,
                                  double price)
{
    const double sine = std::sin(maxAngle);
    std::vector<Piece> pieces;
    std::vector<Members> stack;
    for (const EdgeMap& level : levels)
    {
        std::vector<Piece> coarse;
        const auto tolerance =
            eps > 0 ? static_cast<float>(std::min<double>(eps / level.scale, FLT_MAX))
                    : STRAIGHTNESS;
        const auto add = [&](Members part, const Point2f& direction) {
            const auto askew = [&](int index) {
                return std::abs(level.points[index].normal.dot(direction)) > sine;
            };
            while (part.size() > 0 && askew(part[0]))
                part.first++;
            while (part.size() > 0 && askew(part.last[-1]))
                part.last--;
            if (part.size() < FEWEST_POINTS)
                return;
            const Piece piece = pieceOf(level, part);
            if (piece.evidence >= (level.scale == 1 ? std::min(price, LEAST_EVIDENCE) : price))
                (level.scale == 1 ? pieces : coarse).push_back(piece);
        };
        for (int chain = 0; chain < level.chains.count(); chain++)
            splitChain(level, level.chains[chain], tolerance, eps > 0 ? 0 : BEND, stack, add);
        if (!coarse.empty())
            addCoarse(level, coarse, price, pieces);
    }
    return pieces;
}

} // namespace cv::incidence::fitting
