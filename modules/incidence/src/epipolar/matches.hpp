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

// A point of the first image and one of the second.
struct Match
{
    Vec2d first, second;
    double weight = 1;     // how likely it is to be right, relative to the others
    bool coherent = false; // it moves with its neighbours
    bool overWall = false; // it may be a repeat: see repeats.hpp
    int row = 0;           // in the list that the caller gets back
};

using Matches = std::vector<Match>;

// One of the two images.
using Side = Vec2d Match::*;
inline constexpr Side SIDES[] = {&Match::first, &Match::second};

inline Vec3d homogeneous(const Vec2d& point)
{
    return {point[0], point[1], 1};
}

// The arguments points1 and points2, row by row.
Matches readMatches(InputArray points1, InputArray points2);

Matches matchesOf(const Mat_<double>& points1, const Mat_<double>& points2);

template <class Predicate>
Matches matchesWhere(const Matches& matches, Predicate wanted)
{
    Matches chosen;
    std::copy_if(matches.begin(), matches.end(), std::back_inserter(chosen), wanted);
    return chosen;
}

// The coherent matches. Few of them are wrong, so a model can stand out among them alone.
inline Matches favoured(const Matches& matches)
{
    return matchesWhere(matches, [](const Match& match) { return match.coherent; });
}

std::vector<Vec2d> pointsOf(const Matches& matches, Side side);

double weightOf(const Matches& matches);

void numberRows(Matches& matches);

bool isFinite(const Match& match);

// Orders by position, so that equal matches are adjacent.
bool comesBefore(const Match& a, const Match& b);

// The matches with finite coordinates, each once, in the order of comesBefore.
Matches distinctMatches(Matches matches);

// The number of different points, in the image that has fewer. Any number of matches into one point
// fit a matrix that is singular there, so they count as one.
int independentCount(const Matches& matches);

// Evenly spaced matches, no more than `limit`.
Matches thinned(const Matches& matches, size_t limit);

// Coordinates in which the solvers are well conditioned. Both images get one scale, so that Sampson
// distances keep their meaning.
class MatchFrame
{
public:
    explicit MatchFrame(const Matches& finiteMatches);

    double toFrame(double distance) const { return distance / scale; }
    double toPixels(double distance) const { return distance * scale; }
    Matches toFrame(Matches matches) const;
    // What takes one image's homogeneous points into the frame, and back.
    Matx33d fromPixels(Side side) const;
    Matx33d toPixels(Side side) const;
    // How far a match in the frame has moved from one image to the other.
    double displacementOf(const Match& match) const
    {
        return norm(match.second - match.first + (centre.second - centre.first) / scale);
    }

private:
    Match centre;
    double scale;
};

} // namespace cv::incidence::epipolar

#endif
