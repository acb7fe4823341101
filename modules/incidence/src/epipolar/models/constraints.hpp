// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_MODELS_CONSTRAINTS_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_MODELS_CONSTRAINTS_HPP

#include "epipolar/models/model.hpp"

namespace cv::incidence::epipolar {

// What a match must satisfy: x2' M x1 = 0, or x2 = M x1 up to scale.
struct LineError;
struct PointError;

// The part of a model that follows from that alone.
template <class Error>
class Constraint : public Model
{
public:
    Constraint(const MatchFrame& matchFrame, int degreesOfFreedom);

    std::vector<double> measure(const Matx33d& M, const Matches& matches) const final;
    geometry::NormalEquations<9> linearize(const Matx33d& M, const Matches& matches,
                                           const RobustLoss& loss) const final;
    double inSecondImage(const Matx33d& M, double distance, const Matches& typical) const final;
    Matx33d toPixels(const Matx33d& M) const final;
};

extern template class Constraint<LineError>;
extern template class Constraint<PointError>;

// Models under which a point's partner lies on a line.
using LineConstraint = Constraint<LineError>;

// Models under which it lies at a point.
class PointConstraint : public Constraint<PointError>
{
public:
    using Constraint::Constraint;

    void dropHidden(const Matx33d& M, Matches& matches) const final;
    double separation(const Matx33d& a, const Matx33d& b) const final;
};

// Keeps the matches for which sideOf has the sign that most of their weight gives it, or is 0.
template <class SideOf>
void keepMajority(Matches& matches, SideOf sideOf)
{
    double balance = 0;
    bool seen[2] = {};
    for (const Match& match : matches)
    {
        const bool positive = sideOf(match) > 0;
        balance += positive ? match.weight : -match.weight;
        seen[positive] = true;
    }
    if (seen[0] && seen[1])
        matches = matchesWhere(matches, [&](const Match& match) {
            return balance < 0 ? sideOf(match) <= 0 : sideOf(match) >= 0;
        });
}

// The sine of the angle between two matrices, as vectors of nine numbers.
inline double sineBetween(const Matx33d& a, const Matx33d& b)
{
    return std::sqrt(std::max(0.0, 1 - a.dot(b) * a.dot(b) / (a.dot(a) * b.dot(b))));
}

} // namespace cv::incidence::epipolar

#endif
