// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/refine.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {
namespace {

using Matx99d = Matx<double, 9, 9>;
using Vec9d = Vec<double, 9>;

constexpr double LEAST_DAMPING = 1e-12;

double gainAt(double squaredDistance, const RobustLoss& loss)
{
    return loss.scale / std::sqrt(loss.scale * loss.scale + squaredDistance);
}

// One match in the reweighted least-squares problem.
struct Term
{
    Vec9d row; // the derivative of the Sampson distance by F, times the length of the gradient
    double value = 0;
    double weight = 0;
    double gain = 0; // 0 beyond the loss's reach, and then so is all the rest
};

inline Term termOf(const Matx33d& F, const Match& match, const RobustLoss& loss)
{
    Term term;
    const EpipolarResidual residual(F, match);
    const double inverse = 1 / residual.squaredGradient, ratio = residual.value * inverse;
    const double squared = residual.value * ratio;
    if (!(squared < loss.reach * loss.reach))
        return term;
    const Vec3d p = homogeneous(match.first), q = homogeneous(match.second);
    const Vec3d back1(ratio * residual.normal1[0], ratio * residual.normal1[1], 0);
    const Vec3d back2(ratio * residual.normal2[0], ratio * residual.normal2[1], 0);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            term.row[3 * i + j] = (q[i] - back2[i]) * p[j] - q[i] * back1[j];
    term.value = residual.value;
    term.gain = gainAt(squared, loss);
    term.weight = match.weight * term.gain * term.gain * term.gain * inverse;
    return term;
}

struct NormalEquations
{
    NormalEquations(const Matx33d& around, const std::vector<Match>& matches,
                    const RobustLoss& loss);

    // The inverse among the steps at right angles to F, which keep its norm, and to its cofactors,
    // which keep its rank. Zero if there is none.
    Matx99d inverse(double damping) const;

    Matx33d F;
    Matx99d matrix;
    Vec9d gradient;
    double support = 0;
    int terms = 0;
};

NormalEquations::NormalEquations(const Matx33d& around, const std::vector<Match>& matches,
                                 const RobustLoss& loss)
    : F(around)
{
    const double floor = gainAt(loss.reach * loss.reach, loss);
    for (const Match& match : matches)
    {
        const Term term = termOf(F, match, loss);
        if (term.gain == 0)
            continue;
        terms++;
        support += match.weight * (term.gain - floor);
        for (int i = 0; i < 9; i++)
        {
            const double weighted = term.weight * term.row[i];
            gradient[i] += weighted * term.value;
            for (int j = 0; j <= i; j++)
                matrix(i, j) += weighted * term.row[j];
        }
    }
    for (int i = 0; i < 9; i++)
        for (int j = 0; j < i; j++)
            matrix(j, i) = matrix(i, j);
}

Matx99d NormalEquations::inverse(double damping) const
{
    const Vec9d norm(F.val), rank(withUnitNorm(cofactors(F)).val);
    const Matx99d fixed = norm * norm.t() + rank * rank.t();
    Matx99d free = Matx99d::eye() - fixed;
    Matx99d system = free * matrix * free + (fixed + Matx99d::eye() * damping) * trace(matrix);
    const size_t step = 9 * sizeof(double);
    return Cholesky(system.val, step, 9, free.val, step, 9) ? free : Matx99d::zeros();
}

} // namespace

double supportOf(const Matx33d& F, const std::vector<Match>& matches, const RobustLoss& loss)
{
    const double floor = gainAt(loss.reach * loss.reach, loss);
    double support = 0;
    for (const Match& match : matches)
        support += match.weight * std::max(0.0, gainAt(squaredSampson(F, match), loss) - floor);
    return support;
}

Matx33d refineFundamental(const Matx33d& F, const std::vector<Match>& matches,
                          const RobustLoss& loss, int maxSteps)
{
    NormalEquations best(withRankTwo(F), matches, loss);
    double damping = LEAST_DAMPING;
    for (int step = 0; step < maxSteps; step++)
    {
        const Vec9d descent = best.inverse(damping) * best.gradient;
        const NormalEquations moved(withRankTwo(best.F - Matx33d(descent.val)), matches, loss);
        const double gained = moved.support - best.support;
        if (gained > 0)
            best = moved;
        if (std::abs(gained) <= 3e-5 * best.support)
            break;
        damping = gained > 0 ? std::max(LEAST_DAMPING, damping / 10) : damping * 1000;
    }
    return best.F;
}

void limitLeverage(const Matx33d& F, std::vector<Match>& matches, const RobustLoss& loss)
{
    // A few wrong matches can share the leverage, and show only once one of them has lost it.
    for (int round = 0; round < 3; round++)
    {
        const NormalEquations equations(F, matches, loss);
        const Matx99d inverse = equations.inverse(LEAST_DAMPING);
        // Leverages sum to the 7 degrees of freedom; the limit is no less than twice their mean.
        const double limit = std::max(0.15, 14.0 / std::max(equations.terms, 1));
        bool lowered = false;
        for (Match& match : matches)
        {
            const Term term = termOf(F, match, loss);
            const double leverage =
                term.gain == 0 ? 0 : term.weight * term.row.dot(inverse * term.row);
            if (leverage > limit && limit < 1)
            {
                match.weight *= limit / leverage * std::max(1e-3, 1 - leverage) / (1 - limit);
                lowered = true;
            }
        }
        if (!lowered)
            return;
    }
}

Matx33d polish(const Matx33d& F, std::vector<Match> matches, double eps)
{
    limitLeverage(F, matches, fineLoss(eps));
    return refineFundamental(F, matches, fineLoss(eps), 20);
}

} // namespace cv::incidence
