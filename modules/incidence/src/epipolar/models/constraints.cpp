// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/features/guided.hpp"
#include "epipolar/matrices.hpp"
#include "epipolar/models/constraints.hpp"
#include "epipolar/models/support.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::epipolar {

// Keeps a match of the two epipoles, which is 0 / 0, an inlier.
constexpr double TINY = 1e-20;

// Of the equation left' M right = 0.
static void setResidual(const Vec3d& left, const Vec3d& right, double value, Residual& residual)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            residual.derivative[3 * i + j] = left[i] * right[j];
    residual.value = value;
}

// The equation x2' M x1 = 0 at one match.
struct LineError
{
    LineError(const Matx33d& M, const Match& match)
    {
        const Vec2d &p = match.first, &q = match.second;
        for (int i = 0; i < 2; i++)
        {
            normal1[i] = M(0, i) * q[0] + M(1, i) * q[1] + M(2, i);
            normal2[i] = M(i, 0) * p[0] + M(i, 1) * p[1] + M(i, 2);
        }
        value = normal2[0] * q[0] + normal2[1] * q[1] + (M(2, 0) * p[0] + M(2, 1) * p[1] + M(2, 2));
        squaredGradient = normal1.dot(normal1) + normal2.dot(normal2) + TINY;
    }

    double squaredSampson() const { return value * value / squaredGradient; }
    double squaredStretch() const { return squaredGradient / normal2.dot(normal2); }

    void linearize(const Match& match, Residual* residual) const
    {
        // The derivative of a Sampson distance is that of the equation at the nearest exact match.
        const double unit = 1 / std::sqrt(squaredGradient), back = value * unit * unit;
        setResidual(homogeneous(match.second - normal2 * back) * unit,
                    homogeneous(match.first - normal1 * back), value * unit, *residual);
    }

    // Of unit norm, with its largest entry positive.
    static Matx33d toPixels(const Matx33d& M, const MatchFrame& frame)
    {
        const Matx33d F =
            frame.fromPixels(&Match::second).t() * M * frame.fromPixels(&Match::first);
        return withUnitNorm(F * (1 / F.val[largestEntry(F)]));
    }

    static constexpr int EQUATIONS = 1;
    static constexpr auto SUM_SUPPORT = &sumSupportOnLines;
    static constexpr auto MATCH = &GuidedMatcher::bestOnLines;

    Vec2d normal1, normal2; // of the epipolar lines in the two images
    double value, squaredGradient;
};

// The two equations u - x2 w = 0 and v - y2 w = 0 at one match, where (u, v, w) = M x1.
struct PointError
{
    PointError(const Matx33d& M, const Match& match)
    {
        const Vec2d &p = match.first, &q = match.second;
        w = M(2, 0) * p[0] + M(2, 1) * p[1] + M(2, 2);
        for (int i = 0; i < 2; i++)
        {
            values[i] = M(i, 0) * p[0] + M(i, 1) * p[1] + M(i, 2) - q[i] * w;
            slopes[i] = Vec2d(M(i, 0) - q[i] * M(2, 0), M(i, 1) - q[i] * M(2, 1));
        }
        a = slopes[0].dot(slopes[0]) + w * w + TINY;
        b = slopes[0].dot(slopes[1]);
        c = slopes[1].dot(slopes[1]) + w * w + TINY;
    }

    // The values, times the adjugate of their covariance.
    Vec2d pull() const { return {c * values[0] - b * values[1], a * values[1] - b * values[0]}; }
    double squaredSampson() const { return std::abs(pull().dot(values) / (a * c - b * b)); }
    double squaredStretch() const { return (a + c) / (2 * w * w); }

    void linearize(const Match& match, Residual* residuals) const
    {
        const double area = a * c - b * b;
        const Vec2d back = pull() * (1 / area);
        const Vec3d p = homogeneous(match.first - slopes[0] * back[0] - slopes[1] * back[1]);
        const Vec2d q = match.second + back * w;
        // Two mixtures of the equations that are independent and of unit variance.
        const double unit = 1 / std::sqrt(a), across = unit / std::sqrt(area);
        const Vec2d mixtures[] = {{unit, 0}, {-b * across, a * across}};
        for (const Vec2d& mixture : mixtures)
            setResidual({mixture[0], mixture[1], -mixture.dot(q)}, p, mixture.dot(values),
                        *residuals++);
    }

    // With 1 as its last entry, or of unit norm if that entry is 0.
    static Matx33d toPixels(const Matx33d& M, const MatchFrame& frame)
    {
        const Matx33d H = frame.toPixels(&Match::second) * M * frame.fromPixels(&Match::first);
        Matx33d scaled;
        for (int i = 0; i < 9; i++)
            scaled.val[i] = H.val[i] / H(2, 2);
        return std::isfinite(scaled.dot(scaled)) ? scaled : withUnitNorm(H);
    }

    static constexpr int EQUATIONS = 2;
    static constexpr auto SUM_SUPPORT = &sumSupportAtPoints;
    static constexpr auto MATCH = &GuidedMatcher::bestAtPoints;

    Vec2d values, slopes[2]; // the slopes are by x1 and y1; by x2 and y2 they are -w
    double w;
    double a, b, c; // the values' covariance is (a b; b c)
};

template <class Error>
Constraint<Error>::Constraint(const MatchFrame& matchFrame, int degreesOfFreedom)
    : Model(matchFrame, Error::EQUATIONS, degreesOfFreedom)
{}

template <class Error>
std::vector<double> Constraint<Error>::measure(const Matx33d& M, const Matches& matches) const
{
    std::vector<double> squares(matches.size());
    std::transform(matches.begin(), matches.end(), squares.begin(),
                   [M](const Match& match) { return Error(M, match).squaredSampson(); });
    return squares;
}

template <class Error>
void Constraint<Error>::linearize(const Matx33d& M, const Match* matches, int count,
                                  Residual* residuals) const
{
    for (int i = 0; i < count; i++)
        Error(M, matches[i]).linearize(matches[i], residuals + i * Error::EQUATIONS);
}

template <class Error>
void Constraint<Error>::sumSupport(const float* matrices, int count, const float* matches,
                                   int matchCount, float reach, float* sums) const
{
    Error::SUM_SUPPORT(matrices, count, matches, matchCount, reach, sums);
}

// A Sampson distance is shared between the images, so in the second alone it is longer.
template <class Error>
double Constraint<Error>::inSecondImage(const Matx33d& M, double distance,
                                        const Matches& typical) const
{
    constexpr double MAX_ZOOM = 16; // beyond which no descriptor is recognised
    std::vector<double> squares{2};
    for (const Match& match : typical)
        squares.push_back(std::fmin(Error(M, match).squaredStretch(), MAX_ZOOM * MAX_ZOOM));
    return frame.toPixels(distance) *
           std::sqrt(std::max(2.0, geometry::median(std::move(squares))));
}

template <class Error>
std::vector<DMatch> Constraint<Error>::matchIncidences(const GuidedMatcher& matcher,
                                                       const Matx33d& M, double band) const
{
    return (matcher.*Error::MATCH)(toPixels(M), band);
}

template <class Error>
Matx33d Constraint<Error>::toPixels(const Matx33d& M) const
{
    return Error::toPixels(M, frame);
}

template class Constraint<LineError>;
template class Constraint<PointError>;

// What both cameras see of a plane lies on one side of the line that M sends to infinity.
void PointConstraint::dropHidden(const Matx33d& M, Matches& matches) const
{
    const Vec3d horizon(M.val + 6);
    keepMajority(matches,
                 [&](const Match& match) { return horizon.dot(homogeneous(match.first)); });
}

double PointConstraint::separation(const Matx33d& a, const Matx33d& b) const
{
    return sineBetween(a, b);
}

} // namespace cv::incidence::epipolar
