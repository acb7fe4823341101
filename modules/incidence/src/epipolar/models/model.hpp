// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_MODELS_MODEL_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_MODELS_MODEL_HPP

#include "epipolar/matches.hpp"
#include "geometry/least_squares.hpp"

#include <array>
#include <memory>

namespace cv::incidence::epipolar {

// A match at Sampson distance d adds 1 / sqrt(1 + (d / scale)^2) to the support of a matrix, less
// the value at `reach`, and nothing beyond. The errors of real keypoints have long tails, so a
// match a few eps away still pulls a little.
struct RobustLoss
{
    // In eps. On real pairs results are level for scales from 0.35 to 0.7 and reaches from 3 to 8.
    static constexpr double SCALE = 0.5, REACH = 4;

    explicit RobustLoss(double eps) : scale(SCALE * eps), reach(REACH * eps) {}

    double gainAt(double squared) const { return scale / std::sqrt(scale * scale + squared); }

    double scale;
    double reach;
};

// Two matrices are different answers from this separation on, about 15 degrees.
constexpr double DIFFERENT = 0.25;

// The ways in which a matrix can change and stay of its kind. Those past its freedom are zero.
constexpr int MAX_FREEDOM = 8;
using Directions = std::array<Matx33d, MAX_FREEDOM>;

// A kind of relation between two views. An instance of it is a 3 x 3 matrix of unit norm. Matches,
// matrices and distances are all in the model's frame.
//
// The first group of functions depends only on what a match must satisfy: see constraints.hpp.
class Model
{
public:
    Model(const MatchFrame& matchFrame, int matchEquations, int degreesOfFreedom)
        : frame(matchFrame), equations(matchEquations), freedom(degreesOfFreedom),
          sampleSize((freedom + equations - 1) / equations)
    {}
    virtual ~Model() = default;

    // The squared Sampson distance of each match.
    virtual std::vector<double> measure(const Matx33d& M, const Matches& matches) const = 0;
    // The negated support, linearised in the nine entries of M. The matrix is filled in full.
    virtual geometry::NormalEquations<9> linearize(const Matx33d& M, const Matches& matches,
                                                   const RobustLoss& loss) const = 0;
    // In the second image's pixels, what a Sampson distance comes to at matches like these.
    virtual double inSecondImage(const Matx33d& M, double distance,
                                 const Matches& typical) const = 0;
    virtual Matx33d toPixels(const Matx33d& M) const = 0;

    // Appends the matrices that fit `sampleSize` matches, with all of them in front of the cameras.
    virtual void solve(const Match* sample, std::vector<Matx33d>& models) const = 0;
    // Of matches that are close to M, removes those that would lie behind a camera.
    virtual void dropHidden(const Matx33d& M, Matches& matches) const = 0;
    virtual Directions directionsAt(const Matx33d& M) const = 0;
    // The matrix of this kind that is nearest to one that has strayed a little.
    virtual Matx33d project(const Matx33d& M) const = 0;
    // How differently two matrices place the cameras, as the sine of an angle.
    virtual double separation(const Matx33d& a, const Matx33d& b) const = 0;
    // The kind of homography H, if any, whose matches fit [e]x H for every epipole e.
    virtual std::unique_ptr<Model> withoutParallax() const { return nullptr; }
    // Among matrices that fit alike, the one with the least of this is the likeliest.
    virtual double unevennessOf(const Matx33d& /*M*/, const Matches& /*inliers*/) const
    {
        return 0;
    }
    // If so, a point behind a camera is no inlier to the caller either, and a dominant plane is an
    // answer in itself: the rotation.
    virtual bool knowsCameras() const { return false; }

    Matches within(const Matx33d& M, const Matches& matches, double reach) const;
    // Those of them that are in front of the cameras.
    Matches inliersOf(const Matx33d& M, const Matches& matches, double reach) const;
    // The matches beyond `reach`.
    Matches outliersOf(const Matx33d& M, const Matches& matches, double reach) const;

    // How the chance of lying within a distance grows with it.
    double volumeOf(double distance) const
    {
        return equations == 1 ? distance : distance * distance;
    }

    const MatchFrame frame;
    const int equations; // that one match gives
    const int freedom;
    const int sampleSize;
};

} // namespace cv::incidence::epipolar

#endif
