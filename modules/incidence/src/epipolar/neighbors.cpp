// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/neighbors.hpp"
#include "runtime/intrinsics.hpp"

#include <algorithm>

namespace cv::incidence::epipolar {
namespace {

// A surface may depart from an affine map by this share of the distance from the three matches
// that fix it.
constexpr float BEND = 0.07f;
// Two steps within 11 degrees of each other fix no map.
constexpr float LEAST_TANGENT = 0.2f;
// No descriptor survives a mirror, or a squeeze of more than about this to 1.
constexpr float MAX_SQUEEZE = 6;

// Keypoints of one surface agree in turn and zoom to within about 30 degrees, or a factor of 1.7.
// This is the squared distance of two such complex numbers, over the product of their sizes.
constexpr float SIMILAR = 0.3f;

using Lanes = v_float32x4;
constexpr int LANES = 4;
constexpr int MAX_WINDOW = 128; // a power of two

// A match, with each image scaled to its own spread: x1, y1, x2, y2, and its similarity with the
// length of that.
using Place = Vec<float, 7>;

// From a match to its neighbours, by coordinate. NaN where there is none.
struct Steps
{
    float x1[NEIGHBORS], y1[NEIGHBORS], x2[NEIGHBORS], y2[NEIGHBORS];
};

Lanes squaredLength(const Lanes& x, const Lanes& y)
{
    return v_add(v_mul(x, x), v_mul(y, y));
}

// Anchors in columns of equal count by x1, each sorted by y1. Those around a match are then a short
// run in each of three columns, however unevenly they are spread. Exact neighbours, as
// geometry::NeighborIndex finds them, take several times longer and give no better poses.
class Columns
{
public:
    Columns(std::vector<Place> sortedByX, int window);

    // To the anchors that are nearest in both images together, nearest first. Those within `gap` in
    // either image are left out.
    Steps nearest(const Place& centre, float gap) const;

private:
    const int run;
    int height;
    std::vector<float> starts; // the least x1 of each column
    Mat_<float> table;         // a row for each number of a Place; the last column is padded
};

Columns::Columns(std::vector<Place> sortedByX, int window) : run(divUp(window, 3 * LANES) * LANES)
{
    CV_Assert(3 * run <= MAX_WINDOW);
    // In an image of 4 to 3, a run is then as high as three columns are wide.
    const int size = static_cast<int>(sortedByX.size());
    height = std::max(run, divUp(size, std::max(1, cvRound(std::sqrt(4.0 * size / run)))));
    table = Mat_<float>(Place::channels, divUp(size, height) * height, NAN);
    for (int begin = 0; begin < size; begin += height)
    {
        const int end = std::min(size, begin + height);
        starts.push_back(sortedByX[begin][0]);
        std::stable_sort(sortedByX.begin() + begin, sortedByX.begin() + end,
                         [](const Place& a, const Place& b) { return a[1] < b[1]; });
        for (int i = begin; i < end; i++)
            for (int k = 0; k < Place::channels; k++)
                table(k, i) = sortedByX[i][k];
    }
}

Steps Columns::nearest(const Place& centre, float gap) const
{
    const int columns = static_cast<int>(starts.size()), used = std::min(columns, 3);
    const auto after = std::upper_bound(starts.begin(), starts.end(), centre[0]) - starts.begin();
    const int firstColumn = std::clamp(static_cast<int>(after) - 2, 0, columns - used);
    const Lanes none = v_setall_f32(FLT_MAX), least = v_setall_f32(gap * gap);
    // A key is a squared length whose lowest bits hold its own position, so that no two are equal.
    float keys[MAX_WINDOW];
    int firsts[3];
    for (int c = 0; c < used; c++)
    {
        const int top = (firstColumn + c) * height;
        const float* y = table[1] + top;
        const auto level = std::lower_bound(y, y + height, centre[1]) - y;
        firsts[c] = top + std::clamp(static_cast<int>(level) - run / 2, 0, height - run);
        for (int i = 0; i < run; i += LANES)
        {
            const auto load = [&](int k) { return v_load(table[k] + firsts[c] + i); };
            const auto step = [&](int k) { return v_sub(load(k), v_setall_f32(centre[k])); };
            const Lanes first = squaredLength(step(0), step(1));
            const Lanes second = squaredLength(step(2), step(3));
            const Lanes allowed = v_mul(load(6), v_setall_f32(SIMILAR * centre[6]));
            const Lanes unlike = v_gt(squaredLength(step(4), step(5)), allowed); // not if NaN
            const Lanes apart = v_and(v_gt(first, least), v_gt(second, least));
            const Lanes length =
                v_select(apart, v_select(unlike, none, v_min(v_add(first, second), none)), none);
            const v_int32x4 position = v_add(v_setall_s32(c * run + i), v_int32x4(0, 1, 2, 3));
            v_store(keys + c * run + i,
                    v_reinterpret_as_f32(v_or(
                        v_and(v_reinterpret_as_s32(length), v_setall_s32(-MAX_WINDOW)), position)));
        }
    }

    Steps steps;
    Cv32suf key{};
    for (int k = 0; k < NEIGHBORS; k++)
    {
        const Lanes taken = v_setall_f32(key.f);
        Lanes lowest = none;
        for (int i = 0; i < used * run; i += LANES)
        {
            const Lanes some = v_load(keys + i);
            lowest = v_min(lowest, v_select(v_gt(some, taken), some, none));
        }
        key.f = v_reduce_min(lowest);
        const int position = key.i & (MAX_WINDOW - 1),
                  c = (position >= run) + (position >= 2 * run);
        const auto step = [&](int row) {
            return key.f < FLT_MAX / 2 ? table(row, firsts[c] + position - c * run) - centre[row]
                                       : NAN;
        };
        steps.x1[k] = step(0);
        steps.y1[k] = step(1);
        steps.x2[k] = step(2);
        steps.y2[k] = step(3);
    }
    return steps;
}

// The most steps that follow a linear map which two of them fix, those two included.
int followersOf(const Steps& steps, int enough, float eps)
{
    const float *x1 = steps.x1, *y1 = steps.y1, *x2 = steps.x2, *y2 = steps.y2;
    int most = 0;
    for (int j = 1; j < NEIGHBORS; j++)
        for (int i = 0; i < j; i++)
        {
            const float area = x1[i] * y1[j] - y1[i] * x1[j], along = x1[i] * x1[j] + y1[i] * y1[j];
            const float inverse = 1 / area;
            const float a = (x2[i] * y1[j] - x2[j] * y1[i]) * inverse,
                        b = (x2[j] * x1[i] - x2[i] * x1[j]) * inverse;
            const float c = (y2[i] * y1[j] - y2[j] * y1[i]) * inverse,
                        d = (y2[j] * x1[i] - y2[i] * x1[j]) * inverse;
            if (!(std::abs(area) > LEAST_TANGENT * std::abs(along) &&
                  MAX_SQUEEZE * (a * d - b * c) > a * a + b * b + c * c + d * d))
                continue;
            v_int32x4 following = v_setzero_s32();
            for (int k = 0; k < NEIGHBORS; k += LANES)
            {
                const auto squaredGap = [&](const Lanes& x, const Lanes& y) {
                    return squaredLength(v_sub(v_load(x2 + k), x), v_sub(v_load(y2 + k), y));
                };
                const auto toCorner = [&](float x, float y) {
                    return squaredGap(v_setall_f32(x), v_setall_f32(y));
                };
                const auto mapped = [&](float byX, float byY) {
                    return v_add(v_mul(v_load(x1 + k), v_setall_f32(byX)),
                                 v_mul(v_load(y1 + k), v_setall_f32(byY)));
                };
                const Lanes nearest =
                    v_min(toCorner(0, 0), v_min(toCorner(x2[i], y2[i]), toCorner(x2[j], y2[j])));
                const Lanes limit =
                    v_add(v_mul(nearest, v_setall_f32(BEND * BEND)), v_setall_f32(eps * eps));
                following = v_sub(following, v_reinterpret_as_s32(v_lt(
                                                 squaredGap(mapped(a, b), mapped(c, d)), limit)));
            }
            most = std::max(most, v_reduce_sum(following));
            if (most >= enough)
                return enough;
        }
    return most;
}

} // namespace

std::vector<int> countFollowers(const Matches& matches, const Matches& anchors,
                                const NeighborCheck& check, const std::vector<Vec2f>& similarities)
{
    std::vector<int> counts(matches.size());
    if (check.enough == 0 || anchors.empty())
        return counts;
    const Spread spread1 = spreadOf(pointsOf(anchors, &Match::first));
    const Spread spread2 = spreadOf(pointsOf(anchors, &Match::second));
    const auto placeOf = [&](const Match& match) {
        const Vec2f p = (match.first - spread1.centre) / spread1.scale;
        const Vec2f q = (match.second - spread2.centre) / spread2.scale;
        const Vec2f s = similarities.empty() ? Vec2f() : similarities[match.row];
        return Place(p[0], p[1], q[0], q[1], s[0], s[1], s == Vec2f() ? NAN : std::sqrt(s.dot(s)));
    };
    std::vector<Place> places(anchors.size());
    std::transform(anchors.begin(), anchors.end(), places.begin(), placeOf);
    const Columns columns(std::move(places), check.window);
    const auto eps = static_cast<float>(check.eps / spread2.scale);
    for (size_t i = 0; i < matches.size(); i++)
        counts[i] = followersOf(columns.nearest(placeOf(matches[i]), eps), check.enough, eps);
    return counts;
}

} // namespace cv::incidence::epipolar
