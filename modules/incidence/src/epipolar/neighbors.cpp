// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/neighbors.hpp"

#include <algorithm>

namespace cv::incidence::epipolar {
namespace {

// A surface may depart from an affine map by this share of the distance from the three matches
// that fix it.
constexpr float BEND = 0.05f;
// Two steps within 12 degrees of each other fix no map. This is the square of the sine.
constexpr float LEAST_SQUARED_SINE = 0.04f;
// No descriptor survives a mirror, or a squeeze of more than about this to 1.
constexpr float MAX_SQUEEZE = 6;

// A match, or the step from one match to another, with each image scaled to its own spread.
struct Motion
{
    float x1, y1, x2, y2;

    Motion operator-(const Motion& other) const
    {
        return {x1 - other.x1, y1 - other.y1, x2 - other.x2, y2 - other.y2};
    }
    float squaredLength1() const { return x1 * x1 + y1 * y1; }
    float squaredLength2() const { return x2 * x2 + y2 * y2; }
};

// Distinct matches in columns of equal count by x1, each sorted by y1. The matches around one are
// then a short run in each of three columns, however unevenly they are spread.
//
// This stands beside geometry::NeighborIndex because it pays. Exact neighbours give no better poses
// and take 0.8 microseconds more for each match, which makes an estimate of F from 20,000 matches
// 15 ms slower.
class Columns
{
public:
    Columns(std::vector<Motion> sortedByX, int window);

    // The steps to the matches that are nearest in both images together, nearest first. Those
    // within `gap` in either image are left out.
    int nearest(int index, const Motion& centre, float gap, Motion* steps) const;

private:
    std::vector<Motion> motions;
    int run, height;
};

Columns::Columns(std::vector<Motion> sortedByX, int window)
    : motions(std::move(sortedByX)), run(window / 3 + 1)
{
    // In an image of 4 to 3, a run is then as high as three columns are wide.
    const int size = static_cast<int>(motions.size());
    const int count = std::max(1, cvRound(std::sqrt(4.0 * size / run)));
    height = divUp(size, count);
    for (int begin = 0; begin < size; begin += height)
        std::stable_sort(motions.begin() + begin, motions.begin() + std::min(size, begin + height),
                         [](const Motion& a, const Motion& b) { return a.y1 < b.y1; });
}

int Columns::nearest(int index, const Motion& centre, float gap, Motion* steps) const
{
    const int size = static_cast<int>(motions.size()), columns = divUp(size, height);
    const int firstColumn = std::max(0, std::min(index / height - 1, columns - 3));
    float lengths[NEIGHBORS];
    int found = 0;
    for (int column = firstColumn; column < std::min(columns, firstColumn + 3); column++)
    {
        const Motion* begin = &motions[column * height];
        const int length = std::min(height, size - column * height);
        const int level = static_cast<int>(
            std::partition_point(begin, begin + length,
                                 [&](const Motion& m) { return m.y1 < centre.y1; }) -
            begin);
        const int first = std::max(0, std::min(level - run / 2, length - run));
        for (int i = first; i < std::min(length, first + run); i++)
        {
            const Motion step = begin[i] - centre;
            const float length1 = step.squaredLength1(), length2 = step.squaredLength2();
            const float both = length1 + length2;
            if ((found == NEIGHBORS && both >= lengths[NEIGHBORS - 1]) ||
                std::min(length1, length2) <= gap * gap)
                continue;
            found = std::min(found + 1, NEIGHBORS);
            int place = found - 1;
            for (; place > 0 && both < lengths[place - 1]; place--)
            {
                lengths[place] = lengths[place - 1];
                steps[place] = steps[place - 1];
            }
            lengths[place] = both;
            steps[place] = step;
        }
    }
    return found;
}

// Whether some two of the steps fix a linear map that `needed` of them, themselves included,
// follow.
bool followOneMap(const Motion* steps, int count, int needed, float eps)
{
    // By coordinate, and padded with NaN, so that the innermost loop runs in vector registers.
    float x1[NEIGHBORS], y1[NEIGHBORS], x2[NEIGHBORS], y2[NEIGHBORS];
    for (int k = 0; k < NEIGHBORS; k++)
    {
        const Motion step = k < count ? steps[k] : Motion{NAN, NAN, NAN, NAN};
        x1[k] = step.x1;
        y1[k] = step.y1;
        x2[k] = step.x2;
        y2[k] = step.y2;
    }
    for (int j = 1; j < count; j++)
        for (int i = 0; i < j; i++)
        {
            const Motion &p = steps[i], &q = steps[j];
            const float area = p.x1 * q.y1 - p.y1 * q.x1;
            if (!(area * area > LEAST_SQUARED_SINE * p.squaredLength1() * q.squaredLength1()))
                continue;
            const float inverse = 1 / area;
            const float a = (p.x2 * q.y1 - q.x2 * p.y1) * inverse,
                        b = (q.x2 * p.x1 - p.x2 * q.x1) * inverse;
            const float c = (p.y2 * q.y1 - q.y2 * p.y1) * inverse,
                        d = (q.y2 * p.x1 - p.y2 * q.x1) * inverse;
            if (!(MAX_SQUEEZE * (a * d - b * c) > a * a + b * b + c * c + d * d))
                continue;
            int following = 0;
            for (int k = 0; k < NEIGHBORS; k++)
            {
                const auto squaredGap = [&](float x, float y) {
                    return (x2[k] - x) * (x2[k] - x) + (y2[k] - y) * (y2[k] - y);
                };
                const float toCorner = std::min(
                    squaredGap(0, 0), std::min(squaredGap(p.x2, p.y2), squaredGap(q.x2, q.y2)));
                following += squaredGap(a * x1[k] + b * y1[k], c * x1[k] + d * y1[k]) <
                             eps * eps + BEND * BEND * toCorner;
            }
            if (following >= needed)
                return true;
        }
    return false;
}

} // namespace

std::vector<bool> movesWithNeighbors(const Matches& matches, const NeighborCheck& check)
{
    const Matches distinct = distinctMatches(matches);
    std::vector<bool> verdicts(matches.size(), check.minNeighbors == 0);
    if (check.minNeighbors == 0 || distinct.empty())
        return verdicts;

    const Spread spread1 = spreadOf(pointsOf(distinct, &Match::first));
    const Spread spread2 = spreadOf(pointsOf(distinct, &Match::second));
    std::vector<Motion> motions;
    for (const Match& match : distinct)
    {
        const Vec2f p = (match.first - spread1.centre) / spread1.scale;
        const Vec2f q = (match.second - spread2.centre) / spread2.scale;
        motions.push_back({p[0], p[1], q[0], q[1]});
    }
    const Columns columns(motions, check.window);
    const auto eps = static_cast<float>(check.eps / spread2.scale);

    std::vector<bool> passed(distinct.size());
    for (int i = 0; i < static_cast<int>(motions.size()); i++)
    {
        Motion steps[NEIGHBORS];
        const int count = columns.nearest(i, motions[i], eps, steps);
        passed[i] = followOneMap(steps, count, check.minNeighbors, eps);
    }
    const auto isOutOfOrder = [](const Match& a, const Match& b) { return !comesBefore(a, b); };
    if (distinct.size() == matches.size() &&
        std::adjacent_find(matches.begin(), matches.end(), isOutOfOrder) == matches.end())
        return passed;
    for (size_t i = 0; i < matches.size(); i++)
    {
        const auto place =
            std::lower_bound(distinct.begin(), distinct.end(), matches[i], comesBefore);
        verdicts[i] = place != distinct.end() && !comesBefore(matches[i], *place) &&
                      passed[place - distinct.begin()];
    }
    return verdicts;
}

} // namespace cv::incidence::epipolar
