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
namespace {

// Keeps a match of the two epipoles, which is 0 / 0, an inlier.
constexpr double TINY = 1e-20;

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

    Vec2d values, slopes[2]; // the slopes are by x1 and y1; by x2 and y2 they are -w
    double w;
    double a, b, c; // the values' covariance is (a b; b c)
};

template <class Error>
std::vector<double> measureAll(const Matx33d& M, const Matches& matches)
{
    std::vector<double> squares(matches.size());
    const Matx33d local = M; // which no store can change, so the loop runs in vector registers
    for (size_t i = 0; i < matches.size(); i++)
        squares[i] = Error(local, matches[i]).squaredSampson();
    return squares;
}

// A Sampson distance is shared between the images, so in the second alone it is this much longer.
template <class Error>
double stretchOf(const Matx33d& M, const Matches& typical)
{
    constexpr double MAX_ZOOM = 16; // beyond which no descriptor is recognised
    std::vector<double> squares{2};
    for (const Match& match : typical)
        squares.push_back(std::fmin(Error(M, match).squaredStretch(), MAX_ZOOM * MAX_ZOOM));
    return std::sqrt(std::max(2.0, geometry::median(std::move(squares))));
}

} // namespace

std::vector<double> LineConstraint::measure(const Matx33d& M, const Matches& matches) const
{
    return measureAll<LineError>(M, matches);
}

void LineConstraint::linearize(const Matx33d& M, const Match* matches, int count,
                               Residual* residuals) const
{
    for (int k = 0; k < count; k++)
    {
        // The derivative of a Sampson distance is that of the equation at the nearest exact match.
        const LineError error(M, matches[k]);
        const double unit = 1 / std::sqrt(error.squaredGradient), back = error.value * unit * unit;
        const Vec3d p = homogeneous(matches[k].first - error.normal1 * back);
        const Vec3d q = homogeneous(matches[k].second - error.normal2 * back) * unit;
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                residuals[k].derivative[3 * i + j] = q[i] * p[j];
        residuals[k].value = error.value * unit;
    }
}

void LineConstraint::sumSupport(const float* matrices, int count, const float* matches,
                                int matchCount, float reach, float* sums) const
{
    sumSupportOnLines(matrices, count, matches, matchCount, reach, sums);
}

double LineConstraint::inSecondImage(const Matx33d& M, double distance,
                                     const Matches& typical) const
{
    return frame.toPixels(distance) * stretchOf<LineError>(M, typical);
}

std::vector<DMatch> LineConstraint::matchIncidences(const GuidedMatcher& matcher, const Matx33d& M,
                                                    double band) const
{
    return matcher.bestOnLines(toPixels(M), band);
}

Matx33d LineConstraint::toPixels(const Matx33d& M) const
{
    const Matx33d F = frame.fromPixels(&Match::second).t() * M * frame.fromPixels(&Match::first);
    return withUnitNorm(F * (1 / F.val[largestEntry(F)]));
}

std::vector<double> PointConstraint::measure(const Matx33d& M, const Matches& matches) const
{
    return measureAll<PointError>(M, matches);
}

void PointConstraint::linearize(const Matx33d& M, const Match* matches, int count,
                                Residual* residuals) const
{
    for (int k = 0; k < count; k++)
    {
        const PointError error(M, matches[k]);
        const double area = error.a * error.c - error.b * error.b;
        const Vec2d back = error.pull() * (1 / area);
        const Vec3d p =
            homogeneous(matches[k].first - error.slopes[0] * back[0] - error.slopes[1] * back[1]);
        const Vec2d q = matches[k].second + back * error.w;
        // Two mixtures of the equations that are independent and of unit variance.
        const double unit = 1 / std::sqrt(error.a), across = unit / std::sqrt(area);
        const Vec2d mixtures[] = {{unit, 0}, {-error.b * across, error.a * across}};
        for (const Vec2d& mixture : mixtures)
        {
            const Vec3d rows(mixture[0], mixture[1], -mixture.dot(q));
            for (int i = 0; i < 3; i++)
                for (int j = 0; j < 3; j++)
                    residuals->derivative[3 * i + j] = rows[i] * p[j];
            residuals++->value = mixture.dot(error.values);
        }
    }
}

void PointConstraint::sumSupport(const float* matrices, int count, const float* matches,
                                 int matchCount, float reach, float* sums) const
{
    sumSupportAtPoints(matrices, count, matches, matchCount, reach, sums);
}

double PointConstraint::inSecondImage(const Matx33d& M, double distance,
                                      const Matches& typical) const
{
    return frame.toPixels(distance) * stretchOf<PointError>(M, typical);
}

std::vector<DMatch> PointConstraint::matchIncidences(const GuidedMatcher& matcher, const Matx33d& M,
                                                     double band) const
{
    return matcher.bestAtPoints(toPixels(M), band);
}

Matx33d PointConstraint::toPixels(const Matx33d& M) const
{
    const Matx33d H = frame.toPixels(&Match::second) * M * frame.fromPixels(&Match::first);
    Matx33d scaled;
    for (int i = 0; i < 9; i++)
        scaled.val[i] = H.val[i] / H(2, 2);
    return std::isfinite(scaled.dot(scaled)) ? scaled : withUnitNorm(H);
}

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
