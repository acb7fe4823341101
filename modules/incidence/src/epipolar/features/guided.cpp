// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/features/guided.hpp"
#include "epipolar/matrices.hpp"
#include "epipolar/neighbors.hpp"
#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "opencv2/incidence/search.hpp"
#include "search/pencil/pencil.hpp"

namespace cv::incidence {
namespace epipolar {
namespace {

// Threads share the incidences in parts. Each has lists of its own, which their number bounds, and
// enough points to repay waking a thread.
constexpr int MAX_PARTS = 8;
constexpr int POINTS_A_PART = 2048;

// Most guided matches are right, so their nearest ones are close by.
constexpr int NEIGHBOR_WINDOW = 36;

// A cost above an index, so that the smaller number is the better match, and ties go to the lower
// index in whatever order they are met.
using Rank = uint64;
constexpr Rank UNMATCHED = ~Rank(0);

Rank rankOf(int cost, int index)
{
    return static_cast<Rank>(cost) << 32 | static_cast<Rank>(index);
}

int costOf(Rank rank)
{
    return static_cast<int>(rank >> 32);
}

int indexOf(Rank rank)
{
    return static_cast<int>(rank & INT_MAX);
}

struct BestTwo
{
    Rank best = UNMATCHED, next = UNMATCHED;

    void add(Rank rank)
    {
        next = std::min(next, std::max(best, rank));
        best = std::min(best, rank);
    }
};

const EpipolarMatchParams& checked(const EpipolarMatchParams& params)
{
    requireArgument(params.ratio > 0 && params.ratio <= 1, "ratio", "above 0 and at most 1",
                    params.ratio);
    requireArgument(params.minNeighbors >= 0 && params.minNeighbors <= NEIGHBORS, "minNeighbors",
                    "from 0 to 8", params.minNeighbors);
    requireArgument(params.maxDistance >= 0, "maxDistance", "0 or more", params.maxDistance);
    return params;
}

} // namespace

// What each point has met among its incidences.
class GuidedMatcher::Partners
{
public:
    explicit Partners(const GuidedMatcher& owner)
        : descriptors(owner.descriptors), params(owner.params), ofFirst(owner.points1.rows),
          ofSecond(owner.points2.rows, UNMATCHED), costs(owner.points1.rows)
    {}

    void meet(int second, const int* firsts, int count)
    {
        descriptors.measure(descriptors.second[second], descriptors.first, firsts, count,
                            costs.data());
        Rank best = ofSecond[second];
        for (int i = 0; i < count; i++)
        {
            ofFirst[firsts[i]].add(rankOf(costs[i], second));
            best = std::min(best, rankOf(costs[i], firsts[i]));
        }
        ofSecond[second] = best;
    }

    void merge(const Partners& other)
    {
        for (size_t i = 0; i < ofFirst.size(); i++)
        {
            ofFirst[i].add(other.ofFirst[i].best);
            ofFirst[i].add(other.ofFirst[i].next);
        }
        for (size_t i = 0; i < ofSecond.size(); i++)
            ofSecond[i] = std::min(ofSecond[i], other.ofSecond[i]);
    }

    std::vector<DMatch> matches() const
    {
        std::vector<DMatch> passed;
        for (int first = 0; first < static_cast<int>(ofFirst.size()); first++)
        {
            const auto [best, next] = ofFirst[first];
            if (best == UNMATCHED)
                continue;
            const int second = indexOf(best);
            const float distance = descriptors.distanceOf(costOf(best));
            const bool distinctive = params.ratio == 1 || next == UNMATCHED ||
                                     distance < params.ratio * descriptors.distanceOf(costOf(next));
            const bool mutual = !params.mutual || indexOf(ofSecond[second]) == first;
            if (distinctive && mutual && distance <= params.maxDistance)
                passed.emplace_back(first, second, 0, distance);
        }
        return passed;
    }

private:
    const DescriptorPair& descriptors;
    const EpipolarMatchParams& params;
    std::vector<BestTwo> ofFirst;
    std::vector<Rank> ofSecond;
    std::vector<int> costs;
};

GuidedMatcher::GuidedMatcher(InputArray firstPoints, InputArray descriptors1,
                             InputArray secondPoints, InputArray descriptors2,
                             const EpipolarMatchParams& checks)
    : points1(readRows(firstPoints, 2, "points1")), points2(readRows(secondPoints, 2, "points2")),
      descriptors(descriptors1, points1.rows, descriptors2, points2.rows, checks.normType),
      prepared2(points2), params(checked(checks))
{}

std::vector<DMatch> GuidedMatcher::bestOnLines(const Matx33d& F, double eps) const
{
    std::vector<Vec3d> lines;
    epipolarLines(F, points1, lines);
    Pencil pencil(prepared2);
    pencil.assign(lines, eps);

    const int parts =
        std::clamp(std::min(getNumThreads(), points2.rows / POINTS_A_PART), 1, MAX_PARTS);
    std::vector<Partners> partners(parts, Partners(*this));
    parallel_for_(Range(0, parts), [&](const Range& range) {
        for (int part = range.start; part < range.end; part++)
            pencil.visit(eps, part, parts, [&](int second, const int* firsts, int count) {
                partners[part].meet(second, firsts, count);
            });
    });
    for (int part = 1; part < parts; part++)
        partners[0].merge(partners[part]);
    return partners[0].matches();
}

std::vector<DMatch> GuidedMatcher::bestAtPoints(const Matx33d& H, double eps) const
{
    std::vector<Vec2d> images(points1.rows);
    for (int i = 0; i < points1.rows; i++)
    {
        const Vec3d image = H * homogeneous(Vec2d(points1[i]));
        images[i] = Vec2d(image[0], image[1]) / image[2];
    }
    Partners partners(*this);
    std::vector<Vec2i> pairs;
    findPairsAtDistance(images, points2, 0, eps, pairs);
    for (const Vec2i& pair : pairs)
        partners.meet(pair[1], &pair[0], 1);
    return partners.matches();
}

std::vector<DMatch> GuidedMatcher::keepCoherent(const std::vector<DMatch>& candidates,
                                                double accuracy) const
{
    const Matches positions = positionsOf(candidates);
    const std::vector<int> followers = countFollowers(
        positions, distinctMatches(positions), {accuracy, NEIGHBOR_WINDOW, params.minNeighbors});
    std::vector<DMatch> matches;
    for (size_t i = 0; i < candidates.size(); i++)
        if (followers[i] >= params.minNeighbors)
            matches.push_back(candidates[i]);
    return matches;
}

Matches GuidedMatcher::positionsOf(const std::vector<DMatch>& matches) const
{
    Matches positions;
    positions.reserve(matches.size());
    for (const DMatch& match : matches)
        positions.push_back({Vec2d(points1[match.queryIdx]), Vec2d(points2[match.trainIdx])});
    numberRows(positions);
    return positions;
}

Mat_<double> positionsOf(const std::vector<KeyPoint>& keypoints)
{
    Mat_<double> points(static_cast<int>(keypoints.size()), 2);
    for (int i = 0; i < points.rows; i++)
    {
        points(i, 0) = keypoints[i].pt.x;
        points(i, 1) = keypoints[i].pt.y;
    }
    return points;
}

} // namespace epipolar

using namespace epipolar;

EpipolarMatchParams::EpipolarMatchParams()
    : ratio(0.95), mutual(true), minNeighbors(5), maxDistance(DBL_MAX), normType(0)
{}

void matchEpipolar(InputArray F, InputArray points1, InputArray descriptors1, InputArray points2,
                   InputArray descriptors2, double eps, std::vector<DMatch>& matches,
                   const EpipolarMatchParams& params)
{
    requirePositive(eps, "eps");
    const std::vector<Matx33d> matrices = readMatrices(F);
    if (matrices.size() != 1)
        CV_Error_(Error::StsBadSize, ("F must be one 3 x 3 matrix, not %zu", matrices.size()));
    if (matrices[0] == Matx33d::zeros())
        CV_Error(Error::StsBadArg, "F must not be all zeros");
    const GuidedMatcher matcher(points1, descriptors1, points2, descriptors2, params);
    matches = matcher.keepCoherent(matcher.bestOnLines(matrices[0], eps), eps);
}

void matchEpipolar(InputArray F, const std::vector<KeyPoint>& keypoints1, InputArray descriptors1,
                   const std::vector<KeyPoint>& keypoints2, InputArray descriptors2, double eps,
                   std::vector<DMatch>& matches, const EpipolarMatchParams& params)
{
    matchEpipolar(F, positionsOf(keypoints1), descriptors1, positionsOf(keypoints2), descriptors2,
                  eps, matches, params);
}

} // namespace cv::incidence
