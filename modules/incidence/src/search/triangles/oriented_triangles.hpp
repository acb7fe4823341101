// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_TRIANGLES_ORIENTED_TRIANGLES_HPP
#define OPENCV_INCIDENCE_SEARCH_TRIANGLES_ORIENTED_TRIANGLES_HPP

// Section 9 for points with normals. The pairs at the length of a leg are found once, and each
// triangle with such a leg filters them by the angles of the normals.

#include "opencv2/incidence/search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace cv::incidence {

// What a rigid motion keeps of two points with unit normals, whatever the normals' signs: the
// angles from the edge to each normal and between the normals, in steps.
struct EdgeAngles
{
    static constexpr int RIGHT_ANGLE = 36; // so a step is 2.5 degrees, and the error is under one
    static constexpr int UNKNOWN = -1;     // with a normal that is zero

    // `direction` is of unit length or zero.
    EdgeAngles(const Vec3f& direction, const Vec3f& fromNormal, const Vec3f& toNormal)
    {
        const auto angle = [](float cosine, bool isKnown) {
            const int step =
                TABLE[static_cast<int>(std::min(1.f, std::abs(cosine)) * COSINE_STEPS)];
            return isKnown ? step : UNKNOWN;
        };
        const bool hasFrom = fromNormal.dot(fromNormal) > 0, hasTo = toNormal.dot(toNormal) > 0;
        steps = {angle(direction.dot(fromNormal), hasFrom), angle(direction.dot(toNormal), hasTo),
                 angle(fromNormal.dot(toNormal), hasFrom && hasTo)};
    }

    // Whether those that are known here are within `tolerance` of the other's.
    bool admits(const EdgeAngles& other, int tolerance) const
    {
        int differs = 0;
        for (int k = 0; k < 3; k++)
            differs |= static_cast<int>(steps[k] != UNKNOWN) &
                       (static_cast<int>(other.steps[k] == UNKNOWN) |
                        static_cast<int>(std::abs(steps[k] - other.steps[k]) > tolerance));
        return differs == 0;
    }

    std::array<int, 3> steps{};

private:
    static constexpr int COSINE_STEPS =
        8192; // the coarsest, at an angle of 0, is a third of a step
    static const std::array<uchar, COSINE_STEPS + 1> TABLE;
};

// Pairs of points, indexed by their EdgeAngles.
class OrientedPairs
{
public:
    // `sortedPairs` is what findPairsAtDistance gives. anglesOf(from, to) measures one.
    template <class AnglesOf>
    OrientedPairs(const Mat& sortedPairs, AnglesOf anglesOf)
        : pairs(sortedPairs.empty() ? Mat() : sortedPairs.reshape(2)),
          words(divUp(pairs.rows, WORD_BITS)), below(size_t{3} * LEVELS * words)
    {
        const auto markWords = [&](const Range& range) {
            for (int word = range.start; word < range.end; word++)
            {
                Word marks[3][LEVELS] = {};
                for (int bit = 0; bit < std::min(WORD_BITS, pairs.rows - word * WORD_BITS); bit++)
                {
                    const Vec2i& pair = pairs[0][word * WORD_BITS + bit];
                    const EdgeAngles angles = anglesOf(pair[0], pair[1]);
                    for (int k = 0; k < 3; k++)
                        marks[k][angles.steps[k] + 2] |= Word{1} << bit;
                }
                store(word, marks);
            }
        };
        constexpr double WORDS_PER_STRIPE = 512;
        parallel_for_(Range(0, words), markWords, words / WORDS_PER_STRIPE);
    }

    // The pairs whose angles `edge` admits, sorted.
    std::vector<Vec2i> select(const EdgeAngles& edge, int tolerance) const;

    // About how many those are, from a sample.
    double estimateCount(const EdgeAngles& edge, int tolerance) const;

private:
    using Word = unsigned;
    static constexpr int WORD_BITS = 32;
    static constexpr int LEVELS = EdgeAngles::RIGHT_ANGLE + 3; // from no pair to all

    // A bit for each admitted pair, in every `stride`th word. Returns their number.
    int mark(const EdgeAngles& edge, int tolerance, int stride, std::vector<Word>& bits) const;
    void store(int word, const Word (&marks)[3][LEVELS]);
    size_t levelStart(int k, int limit) const
    {
        return static_cast<size_t>(k * LEVELS + limit) * words;
    }

    Mat_<Vec2i> pairs;
    int words;
    // For each of the three angles and each limit, a bit for each pair whose angle plus 1 is below
    // it.
    std::vector<Word> below;
};

// Calls visit(legs ab, legs ac) for the runs of two sorted lists that share their first point.
template <class Visit>
void forSharedApexes(const std::vector<Vec2i>& first, const std::vector<Vec2i>& second, Visit visit)
{
    const int firstCount = static_cast<int>(first.size()),
              secondCount = static_cast<int>(second.size());
    for (int i = 0, j = 0; i < firstCount && j < secondCount;)
    {
        const int apex = std::max(first[i][0], second[j][0]);
        const auto runOf = [apex](const std::vector<Vec2i>& legs, int count, int& next) {
            while (next < count && legs[next][0] < apex)
                next++;
            const int start = next;
            while (next < count && legs[next][0] == apex)
                next++;
            return Range(start, next);
        };
        const Range ab = runOf(first, firstCount, i), ac = runOf(second, secondCount, j);
        if (!ab.empty() && !ac.empty())
            visit(ab, ac);
    }
}

// Calls visit(a, b, c), in sorted order, for the legs ab of `first` and ac of `second` for which
// closes(b, c) holds. That test should have no branches.
template <class Closes, class Visit>
void joinLegs(const std::vector<Vec2i>& first, const std::vector<Vec2i>& second, Closes closes,
              Visit visit)
{
    std::vector<int> thirds;
    forSharedApexes(first, second, [&](const Range& ab, const Range& ac) {
        thirds.resize(std::max<size_t>(thirds.size(), ac.size()));
        for (int i = ab.start; i < ab.end; i++)
        {
            const int b = first[i][1];
            int count = 0;
            for (int j = ac.start; j < ac.end; j++)
            {
                thirds[count] = second[j][1];
                count += closes(b, second[j][1]);
            }
            for (int k = 0; k < count; k++)
                visit(first[i][0], b, thirds[k]);
        }
    });
}

} // namespace cv::incidence

#endif
