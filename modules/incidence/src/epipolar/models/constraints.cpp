// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/matrices.hpp"
#include "epipolar/models/constraints.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::epipolar {

// Keeps a match of the two epipoles, which is 0 / 0, an inlier.
constexpr double TINY = 1e-20;

// What one match adds to the normal equations. Each of its equations has the form left' M right = 0
// with the same `right`, so that their matrix is a Kronecker product.
struct Term
{
    Vec6d lefts; // the sum of left left', over the variance
    Vec3d pull;  // the sum of left times the value, over the variance
    Vec3d right;
};

// Of v v': xx, xy, x, yy, y, 1.
static Vec6d productsOf(const Vec3d& v)
{
    return {v[0] * v[0], v[0] * v[1], v[0], v[1] * v[1], v[1], 1};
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

    Term linearize(const Match& match) const
    {
        // The derivative of a Sampson distance is that of the equation at the nearest exact match.
        const double inverse = 1 / squaredGradient, back = value * inverse;
        const Vec3d left = homogeneous(match.second - normal2 * back);
        return {productsOf(left) * inverse, left * back, homogeneous(match.first - normal1 * back)};
    }

    // Of unit norm, with its largest entry positive.
    static Matx33d toPixels(const Matx33d& M, const MatchFrame& frame)
    {
        const Matx33d F =
            frame.fromPixels(&Match::second).t() * M * frame.fromPixels(&Match::first);
        return withUnitNorm(F * (1 / F.val[largestEntry(F)]));
    }

    static constexpr int EQUATIONS = 1;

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

    Term linearize(const Match& match) const
    {
        // The lefts are (1, 0, -x2) and (0, 1, -y2), mixed by the inverse covariance (A B; B C).
        const double inverse = 1 / (a * c - b * b);
        const double A = c * inverse, B = -b * inverse, C = a * inverse;
        const Vec2d back = pull() * inverse, q = match.second + back * w;
        const Vec2d mixed(A * q[0] + B * q[1], B * q[0] + C * q[1]);
        return {{A, B, -mixed[0], C, -mixed[1], mixed.dot(q)},
                {back[0], back[1], -back.dot(q)},
                homogeneous(match.first - slopes[0] * back[0] - slopes[1] * back[1])};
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
geometry::NormalEquations<9> Constraint<Error>::linearize(const Matx33d& M, const Matches& matches,
                                                          const RobustLoss& loss) const
{
    const double floor = loss.gainAt(loss.reach * loss.reach);
    Matx66d products;
    Matx33d gradient;
    double cost = 0;
    for (const Match& match : matches)
    {
        const Error error(M, match);
        const double squared = error.squaredSampson();
        if (!(squared < loss.reach * loss.reach))
            continue;
        const Term term = error.linearize(match);
        const double gain = loss.gainAt(squared), weight = match.weight * gain * gain * gain;
        cost -= match.weight * (gain - floor);
        const Vec6d rights = productsOf(term.right) * weight;
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < 6; j++)
                products(i, j) += term.lefts[i] * rights[j];
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                gradient(i, j) += term.pull[i] * (term.right[j] * weight);
    }
    constexpr int PRODUCT[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};
    geometry::NormalEquations<9> entries{{}, Vec<double, 9>(gradient.val), cost};
    for (int i = 0; i < 9; i++)
        for (int j = 0; j < 9; j++)
            entries.matrix(i, j) = products(PRODUCT[i / 3][j / 3], PRODUCT[i % 3][j % 3]);
    return entries;
}

// A Sampson distance is shared between the images, so in the second alone it is longer.
template <class Error>
double Constraint<Error>::inSecondImage(const Matx33d& M, double distance,
                                        const Matches& typical) const
{
    std::vector<double> squares{2};
    for (const Match& match : typical)
        squares.push_back(std::fmin(Error(M, match).squaredStretch(), MAX_ZOOM * MAX_ZOOM));
    return frame.toPixels(&Match::second)(0, 0) * distance *
           std::sqrt(std::max(2.0, geometry::median(std::move(squares))));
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
