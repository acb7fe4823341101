// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_MATCHES_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_MATCHES_HPP

#include "search/pencil/pencil_points.hpp"

#include <algorithm>
#include <iterator>
#include <vector>

namespace cv::incidence::epipolar {

// In eps. No noise explains a larger residual, even under a matrix that is a little off.
constexpr double MISFIT = 3;
// So many matches tell a share to a twentieth, and fit a matrix as well as all of a real pair's.
constexpr size_t SUBSET_MATCHES = 128;
// Matrices are compared on no more matches than this, so that a sample's cost is bounded.
constexpr size_t RANKING_MATCHES = 1024;
// No descriptor is recognised at a larger zoom, and it adds under 0.2% to a Sampson distance.
constexpr double MAX_ZOOM = 16;

// A point of the first image and one of the second.
struct Match
{
    Vec2d first, second;
    double weight = 1; // what it adds to the support of a matrix that it fits
    float prior = 1;   // the chance that it is right, before any matrix is known
    int rank = 0;      // in the matcher's order, from 1; equals share one
    int row = 0;       // in the list that the caller gave, or gets back
};

using Matches = std::vector<Match>;

// One of the two images.
using Side = Vec2d Match::*;
inline constexpr Side SIDES[] = {&Match::first, &Match::second};

inline Vec3d homogeneous(const Vec2d& point)
{
    return {point[0], point[1], 1};
}

template <class Predicate>
Matches matchesWhere(const Matches& matches, Predicate wanted)
{
    Matches chosen;
    std::copy_if(matches.begin(), matches.end(), std::back_inserter(chosen), wanted);
    return chosen;
}

std::vector<Vec2d> pointsOf(const Matches& matches, Side side);

double weightOf(const Matches& matches);

void numberRows(Matches& matches);

bool isFinite(const Match& match);

// Orders by position, so that equal matches are adjacent.
bool comesBefore(const Match& a, const Match& b);

// The matches with finite coordinates, each once, in the order of comesBefore. Of equal ones the
// heaviest stays, and then the best ranked.
Matches distinctMatches(Matches matches);

// For each match, the index of the first that has the same point in one image.
std::vector<int> pointNumbers(const Matches& matches, Side side);

// The number of different points, in the image that has fewer. Any number of matches into one point
// fit a matrix that is singular there, so they count as one.
int independentCount(const Matches& matches);

// Evenly spaced matches, no more than `limit`.
Matches thinned(const Matches& matches, size_t limit);

// Coordinates in which the solvers are well conditioned. Both views get one scale, so that Sampson
// distances keep their meaning, unless they cannot be in the same units.
class MatchFrame
{
public:
    MatchFrame(const Matches& finiteMatches, double givenEps);

    Matches toFrame(Matches matches) const;
    // A distance in the units of the given eps.
    double toPixels(double distance) const { return distance * unit; }
    // What takes one image's homogeneous points into the frame, and back.
    Matx33d fromPixels(Side side) const;
    Matx33d toPixels(Side side) const;
    // The median distance of one view's points from their centre, in the frame.
    double radiusOf(Side side) const { return radii[side == &Match::second]; }

    double eps; // in the frame

private:
    Match centre;
    Vec2d scales, radii;
    double unit;
};

} // namespace cv::incidence::epipolar

#endif
