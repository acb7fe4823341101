// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_TRIANGLES_ORIENTED_TRIANGLES_HPP
#define OPENCV_INCIDENCE_SEARCH_TRIANGLES_ORIENTED_TRIANGLES_HPP

// Section 9 for points with normals, and for many triangles whose two legs have one length: the
// pairs at that distance are found once, and each triangle filters them by the normals' angles.

#include "opencv2/core/hal/hal.hpp"
#include "opencv2/core/hal/intrin.hpp"
#include "opencv2/core/utility.hpp"
#include "opencv2/incidence/search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

namespace cv::incidence {

// What a rigid motion keeps of two points with unit normals, whatever the normals' signs.
class EdgeShape
{
public:
    static constexpr int RIGHT_ANGLE = 36; // angles are in steps of 2.5 degrees

    EdgeShape(const Point3f& edge, const Point3f& fromNormal, const Point3f& toNormal)
        : length(std::sqrt(edge.dot(edge)))
    {
        static const AngleTable table = tabulateAngles();
        const auto angle = [](float cosine) {
            return table[static_cast<int>(std::min(1.f, std::abs(cosine)) * COSINE_STEPS)];
        };
        const float inverse = 1 / (length + FLT_MIN);
        angles = {angle(edge.dot(fromNormal) * inverse), angle(edge.dot(toNormal) * inverse),
                  angle(fromNormal.dot(toNormal))};
    }

    float length;
    std::array<int, 3> angles = {};

private:
    static constexpr int COSINE_STEPS = 4096;
    using AngleTable = std::array<uchar, COSINE_STEPS + 1>;

    static AngleTable tabulateAngles()
    {
        AngleTable table;
        for (int i = 0; i <= COSINE_STEPS; i++)
            table[i] =
                saturate_cast<uchar>(std::acos(1. * i / COSINE_STEPS) * 2 * RIGHT_ANGLE / CV_PI);
        return table;
    }
};

struct TriangleShape
{
    EdgeShape ab, ac, bc;
};

class OrientedTriangleSearch
{
public:
    // The points and their unit normals must outlive the search. Edges match if their lengths
    // differ by at most `lengthTolerance`, and their angles by at most `angleTolerance` steps.
    OrientedTriangleSearch(const std::vector<Point3f>& cloud,
                           const std::vector<Point3f>& cloudNormals, float legLength,
                           float lengthTolerance, int angleTolerance, const SearchParams& params)
        : points(cloud), normals(cloudNormals), eps(lengthTolerance), maxTurn(angleTolerance)
    {
        Mat pairs;
        findPairsAtDistance(points, points, legLength, eps, pairs, params);
        if (!pairs.empty())
            legs = pairs.reshape(2);
        words = divUp(legs.rows, WORD_BITS);
        below.assign(size_t{3} * LEVELS * words, 0);
        parallel_for_(
            Range(0, words), [&](const Range& range) { markAngles(range); }, words / 512.);
    }

    // The pairs at the legs' length that have the angles of `edge`, sorted.
    std::vector<Vec2i> findPairs(const EdgeShape& edge) const { return list(select(edge)); }

    // The triples a, b, c whose legs ab and ac are among findPairs' and whose side bc matches,
    // sorted. None if that is expected to mean trying more than `maxTrials` pairs of legs.
    std::vector<Vec3i> findTriangles(const TriangleShape& shape, size_t maxTrials) const
    {
        const Selection first = select(shape.ab), second = select(shape.ac);
        if (first.count * second.count / (points.size() + 1) > maxTrials) // if evenly spread
            return {};
        const std::vector<Vec2i> firstLegs = list(first), secondLegs = list(second);
        std::vector<int> starts(points.size() + 1, 0); // of each point's second legs
        for (const Vec2i& ac : secondLegs)
            starts[ac[0] + 1]++;
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        size_t trials = 0;
        for (const Vec2i& ab : firstLegs)
            trials += starts[ab[0] + 1] - starts[ab[0]];
        if (trials > maxTrials)
            return {};

        // Without branches, since which third sides have the length cannot be predicted.
        const float shortest = std::max(0.f, shape.bc.length - eps),
                    longest = shape.bc.length + eps;
        AutoBuffer<int> fitting(3 * trials + 3);
        int* end = fitting.data();
        for (const Vec2i& ab : firstLegs)
            for (int i = starts[ab[0]], last = starts[ab[0] + 1]; i < last; i++)
            {
                const int a = ab[0], b = ab[1], c = secondLegs[i][1];
                const Point3f side = points[c] - points[b];
                const float square = side.dot(side);
                end[0] = a;
                end[1] = b;
                end[2] = c;
                end += 3 * ((square >= shortest * shortest) & (square <= longest * longest));
            }
        std::vector<Vec3i> triples;
        for (const int* triple = fitting.data(); triple != end; triple += 3)
            if (anglesAgree(shapeOf(triple[1], triple[2]), shape.bc))
                triples.emplace_back(triple);
        return triples;
    }

private:
    using Word = unsigned;
    static constexpr int WORD_BITS = 32;
    static constexpr int LEVELS = EdgeShape::RIGHT_ANGLE + 2;

    struct Selection
    {
        std::vector<Word> bits; // one for each leg
        size_t count;
    };

    Selection select(const EdgeShape& edge) const
    {
        std::vector<Word> bits(words, ~Word{0});
        for (int k = 0; k < 3; k++)
        {
            const Word* tooSmall = level(k, std::max(0, edge.angles[k] - maxTurn));
            const Word* smallEnough = level(k, std::min(LEVELS - 1, edge.angles[k] + maxTurn + 1));
            for (size_t i = 0; i < bits.size(); i++)
                bits[i] &= smallEnough[i] & ~tooSmall[i];
        }
        const size_t count =
            hal::normHamming(reinterpret_cast<const uchar*>(bits.data()), words * WORD_BITS / 8);
        return {std::move(bits), count};
    }

    std::vector<Vec2i> list(const Selection& selection) const
    {
        std::vector<Vec2i> pairs(selection.count);
        auto next = pairs.begin();
        for (size_t i = 0; i < selection.bits.size(); i++)
            for (Word word = selection.bits[i]; word != 0; word &= word - 1)
                *next++ = legs[0][i * WORD_BITS + trailingZeros32(word)];
        return pairs;
    }

    EdgeShape shapeOf(int from, int to) const
    {
        return {points[to] - points[from], normals[from], normals[to]};
    }

    bool anglesAgree(const EdgeShape& a, const EdgeShape& b) const
    {
        return std::max({std::abs(a.angles[0] - b.angles[0]), std::abs(a.angles[1] - b.angles[1]),
                         std::abs(a.angles[2] - b.angles[2])}) <= maxTurn;
    }

    size_t levelStart(int k, int limit) const
    {
        return static_cast<size_t>(k * LEVELS + limit) * words;
    }
    const Word* level(int k, int limit) const { return below.data() + levelStart(k, limit); }

    void markAngles(const Range& range)
    {
        for (int word = range.start; word < range.end; word++)
        {
            Word marks[3][LEVELS] = {};
            for (int bit = 0; bit < std::min(WORD_BITS, legs.rows - word * WORD_BITS); bit++)
            {
                const Vec2i& leg = legs[0][word * WORD_BITS + bit];
                const EdgeShape shape = shapeOf(leg[0], leg[1]);
                for (int k = 0; k < 3; k++)
                    marks[k][shape.angles[k] + 1] |= Word{1} << bit;
            }
            for (int k = 0; k < 3; k++)
                for (int limit = 1; limit < LEVELS; limit++)
                    below[levelStart(k, limit) + word] = marks[k][limit] |= marks[k][limit - 1];
        }
    }

    const std::vector<Point3f>& points;
    const std::vector<Point3f>& normals;
    float eps;
    int maxTurn;
    Mat_<Vec2i> legs;
    int words = 0;
    // For each of the three angles and each limit, a bit for each leg whose angle is below it.
    std::vector<Word> below;
};

} // namespace cv::incidence

#endif
