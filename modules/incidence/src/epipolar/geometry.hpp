// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_GEOMETRY_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_GEOMETRY_HPP

#include "search/pencil/pencil_points.hpp"

#include <algorithm>
#include <iterator>
#include <vector>

namespace cv::incidence {

// A point of the first image and one of the second.
struct Match
{
    Vec2d first, second;
    double weight = 1; // how likely it is to be right, relative to the others
};

inline Vec3d homogeneous(const Vec2d& point)
{
    return {point[0], point[1], 1};
}

template <class Predicate>
std::vector<Match> matchesWhere(const std::vector<Match>& matches, Predicate wanted)
{
    std::vector<Match> chosen;
    std::copy_if(matches.begin(), matches.end(), std::back_inserter(chosen), wanted);
    return chosen;
}

// The epipolar constraint at one match.
struct EpipolarResidual
{
    EpipolarResidual(const Matx33d& F, const Match& match)
    {
        const Vec2d &p = match.first, &q = match.second;
        for (int i = 0; i < 2; i++)
        {
            normal1[i] = F(0, i) * q[0] + F(1, i) * q[1] + F(2, i);
            normal2[i] = F(i, 0) * p[0] + F(i, 1) * p[1] + F(i, 2);
        }
        value = normal2[0] * q[0] + normal2[1] * q[1] + (F(2, 0) * p[0] + F(2, 1) * p[1] + F(2, 2));
        // The constant keeps a match of the two epipoles, which is 0 / 0, an inlier.
        squaredGradient = normal1.dot(normal1) + normal2.dot(normal2) + 1e-20;
    }

    double squaredSampson() const { return value * value / squaredGradient; }

    Vec2d normal1, normal2; // of the epipolar lines in the two images
    double value;
    double squaredGradient;
};

// For F of about unit norm, between images that a MatchFrame has scaled.
inline double squaredSampson(const Matx33d& F, const Match& match)
{
    return EpipolarResidual(F, match).squaredSampson();
}

std::vector<Match> inliersOf(const Matx33d& F, const std::vector<Match>& matches, double eps);

// The derivative of the determinant. For a matrix of rank 2 it is e2 e1', up to scale.
Matx33d cofactors(const Matx33d& F);

// The epipole of the second image, at any scale.
Vec3d secondEpipole(const Matx33d& F);

Matx33d withUnitNorm(const Matx33d& F);

// A matrix of rank 2 and unit norm close to F, which must be nearly singular.
Matx33d withRankTwo(const Matx33d& F);

// The epipolar lines of `points`, n x 2, for F of any scale.
void epipolarLines(const Matx33d& F, const Mat_<double>& points, std::vector<Vec3d>& lines);

// Of the points in the first image and of those in the second.
std::pair<Spread, Spread> spreadsOf(const std::vector<Match>& finiteMatches);

// Coordinates in which the solvers are well conditioned. Both images get one scale, so that Sampson
// distances keep their meaning.
class MatchFrame
{
public:
    explicit MatchFrame(const std::vector<Match>& finiteMatches);

    double toFrame(double distance) const { return distance / scale; }
    double toPixels(double distance) const { return distance * scale; }
    Match toFrame(const Match& match) const;
    std::vector<Match> toFrame(std::vector<Match> matches) const;
    // Of unit norm, with its largest entry positive.
    Matx33d toPixels(const Matx33d& F) const;
    // How far a match in the frame has moved from one image to the other.
    double displacementOf(const Match& match) const
    {
        return norm(match.second - match.first + (centre2 - centre1) / scale);
    }

private:
    Vec2d centre1, centre2;
    double scale;
};

// Orders by position, so that equal matches are adjacent.
bool comesBefore(const Match& a, const Match& b);

// The matches with finite coordinates, each once, in the order of comesBefore.
std::vector<Match> distinctMatches(std::vector<Match> matches);

// Evenly spaced matches, no more than `limit`.
std::vector<Match> thinned(const std::vector<Match>& matches, size_t limit);

} // namespace cv::incidence

#endif
