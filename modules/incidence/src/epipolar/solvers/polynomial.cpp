// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/solvers/polynomial.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::epipolar {
namespace {

constexpr int DEGREE = 10;
constexpr int MAX_STEPS = 40;      // Newton's method takes about four, but many at a double root
constexpr double CONVERGED = 1e-7; // Newton's method squares such a step in the next one

// Sturm's sequence of a polynomial, kept as the quotients that link its members:
// f[k - 1] = (slope[k] x + offset[k]) f[k] - f[k + 1], where f[k] has degree DEGREE - k.
class SturmSequence
{
public:
    explicit SturmSequence(const Polynomial<DEGREE + 1>& polynomial)
    {
        Polynomial<DEGREE + 1> upper = polynomial, lower;
        for (int i = 1; i <= DEGREE; i++)
            lower[i - 1] = i * upper[i];
        for (int k = 1, degree = DEGREE - 1; k <= DEGREE; k++, degree--)
        {
            const double inverse = 1 / lower[degree];
            slope[k] = upper[degree + 1] * inverse;
            offset[k] = (upper[degree] - (degree > 0 ? slope[k] * lower[degree - 1] : 0)) * inverse;
            for (int i = 0; i < degree; i++)
            {
                const double rest = offset[k] * lower[i] - upper[i];
                upper[i] = i > 0 ? rest + slope[k] * lower[i - 1] : rest;
            }
            std::swap(upper, lower);
        }
    }

    // It falls by one as x passes a root.
    int signChanges(double x) const
    {
        double next = 0, value = 1;
        int changes = 0;
        for (int k = DEGREE; k > 0; k--)
        {
            const double previous = (slope[k] * x + offset[k]) * value - next;
            changes += (previous < 0) != (value < 0);
            next = value;
            value = previous;
        }
        return changes;
    }

private:
    double slope[DEGREE + 1] = {}, offset[DEGREE + 1] = {};
};

// Stretches (-1, 1) over all numbers, so that bisection needs no bound on the roots.
double stretched(double t)
{
    return t / (1 - std::abs(t));
}

// Of t, around one root.
struct Bracket
{
    double low, high;
    int atLow, atHigh; // the changes of sign
};

// Closes in on all roots at once, so that their long chains of operations overlap: by bisection
// while the brackets are wide, and then by Newton's method.
void closeIn(const Polynomial<DEGREE + 1>& polynomial, const Bracket* brackets, int count,
             double* roots)
{
    constexpr int BISECTIONS = 6; // from farther off, Newton's method creeps
    double left[DEGREE], right[DEGREE], sign[DEGREE];
    for (int i = 0; i < count; i++)
    {
        left[i] = brackets[i].low;
        right[i] = brackets[i].high;
        sign[i] = std::copysign(1.0, valueAt(polynomial, stretched(left[i])));
    }
    for (int step = 0; step < BISECTIONS; step++)
        for (int i = 0; i < count; i++)
        {
            const double half = (right[i] - left[i]) / 2;
            const bool above = sign[i] * valueAt(polynomial, stretched(left[i] + half)) > 0;
            left[i] += half * above;
            right[i] = left[i] + half;
        }
    for (int i = 0; i < count; i++)
    {
        roots[i] = stretched((left[i] + right[i]) / 2);
        left[i] = stretched(left[i]);
        right[i] = stretched(right[i]);
    }
    bool moving = true;
    for (int step = 0; step < MAX_STEPS && moving; step++)
    {
        moving = false;
        for (int i = 0; i < count; i++)
        {
            const double x = roots[i];
            double value = polynomial[DEGREE], slope = 0;
            for (int k = DEGREE - 1; k >= 0; k--)
            {
                slope = slope * x + value;
                value = value * x + polynomial[k];
            }
            roots[i] = std::min(right[i], std::max(left[i], x - value / slope));
            moving |= std::abs(roots[i] - x) > CONVERGED * std::abs(x);
        }
    }
}

} // namespace

int findRoots(const Polynomial<4>& cubic, double* roots)
{
    // With x = t - a / 3 it is t^3 + p t + q. From beyond the root of largest size, where the curve
    // bends one way only, Newton's method closes in steadily.
    const double a = cubic[2] / cubic[3], b = cubic[1] / cubic[3], c = cubic[0] / cubic[3];
    const double shift = a / 3, p = b - a * shift, q = c + shift * (2 * shift * shift - b);
    double t = std::sqrt(std::max(-p, 0.0)) +
               std::max(std::sqrt(std::abs(q)), std::sqrt(std::sqrt(std::abs(q))));
    for (int i = 0; i < MAX_STEPS; i++)
    {
        const double step = ((t * t + p) * t - std::abs(q)) / (3 * t * t + p);
        t -= step > 0 ? step : 0;
        if (!(step > CONVERGED * t))
            break;
    }
    t = q > 0 ? -t : t;
    roots[0] = t - shift;
    const double discriminant = -3 * t * t - 4 * p;
    if (!(discriminant > 0))
        return 1;
    roots[1] = (std::sqrt(discriminant) - t) / 2 - shift;
    roots[2] = (-std::sqrt(discriminant) - t) / 2 - shift;
    return 3;
}

int findRoots(const Polynomial<DEGREE + 1>& polynomial, double* roots)
{
    constexpr double END = 1 - 1e-9;   // roots beyond a billion are left out
    constexpr double NARROWEST = 1e-9; // roots closer than this count as one

    const SturmSequence sequence(polynomial);
    Bracket brackets[DEGREE] = {
        {-END, END, sequence.signChanges(stretched(-END)), sequence.signChanges(stretched(END))}};
    int count = brackets[0].atLow > brackets[0].atHigh;
    for (int i = 0; i < count; i++)
        for (Bracket& bracket = brackets[i];
             bracket.atLow - bracket.atHigh > 1 && bracket.high - bracket.low > NARROWEST;)
        {
            const double middle = (bracket.low + bracket.high) / 2;
            const int changes = // which rounding could put out of order
                std::clamp(sequence.signChanges(stretched(middle)), bracket.atHigh, bracket.atLow);
            const Bracket lower{bracket.low, middle, bracket.atLow, changes};
            const Bracket upper{middle, bracket.high, changes, bracket.atHigh};
            if (changes < bracket.atLow && changes > bracket.atHigh)
                brackets[count++] = upper;
            bracket = changes < bracket.atLow ? lower : upper;
        }
    closeIn(polynomial, brackets, count, roots);
    return count;
}

} // namespace cv::incidence::epipolar
