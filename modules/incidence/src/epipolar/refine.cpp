// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/refine.hpp"
#include "geometry/least_squares.hpp"
#include "geometry/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cv::incidence::epipolar {
namespace {

using Equations = geometry::NormalEquations<MAX_FREEDOM>;

// In eps. On real pairs results are level for scales from 0.35 to 1 and reaches from 2.5 to 5.
constexpr double FINE_SCALE = 0.6;
constexpr double FINE_REACH = 5;
// In eps: the loss that first draws in the matches which a minimal sample's error hides.
constexpr double WIDE_SCALE = 2;
constexpr double WIDE_REACH = 8;
// Matches beyond this many reaches do not come within reach in one refinement.
constexpr double MARGIN = 2;

// Local optimisation has only to tell hypotheses apart. The winner's goes on until a step changes
// the support by less than CONVERGED, which is far below what noise does.
constexpr int LOCAL_MATCHES = 192; // on real pairs even 128 do as well as all
constexpr int WIDE_STEPS = 2;
constexpr int FINE_STEPS = 4;
constexpr int FINAL_STEPS = 20;
constexpr double CONVERGED = 3e-5;

// Leverage is limited to this, or to so many times its mean if that is more. On real pairs poses
// are worse at 0.05, and without a limit.
constexpr double LEVERAGE_LIMIT = 0.15;
constexpr double LEVERAGE_MEANS = 2;
// A few wrong matches can share the leverage, and show only once one of them has lost it.
constexpr int LEVERAGE_ROUNDS = 3;

// So many median distances hold 95% of the matches, by the number of equations that each gives.
constexpr double NOISE_MEDIANS[] = {3, 2};
constexpr int NOISE_MATCHES = 128; // tell a median to a tenth
// The matches within the fine reach of eps show noise of up to this many times eps. Where there is
// more, they are spread evenly over that reach, as wrong matches are over any.
constexpr double VISIBLE_NOISE = 3;
constexpr int NOISE_ROUNDS = 3; // up to 27 times eps

double gainAt(double squaredDistance, const RobustLoss& loss)
{
    return loss.scale / std::sqrt(loss.scale * loss.scale + squaredDistance);
}

// Calls visit(index, residuals, gain) for the matches within the loss's reach.
template <class Visit>
void forEachTerm(const Model& model, const Matx33d& M, const Matches& matches,
                 const RobustLoss& loss, Visit visit)
{
    constexpr int BLOCK = 32;
    Residual block[2 * BLOCK];
    const int size = static_cast<int>(matches.size());
    for (int first = 0; first < size; first += BLOCK)
    {
        const int count = std::min(BLOCK, size - first);
        model.linearize(M, &matches[first], count, block);
        for (int i = 0; i < count; i++)
        {
            const Residual* residuals = block + i * model.equations;
            double squared = 0;
            for (int k = 0; k < model.equations; k++)
                squared += residuals[k].value * residuals[k].value;
            if (squared < loss.reach * loss.reach)
                visit(first + i, residuals, gainAt(squared, loss));
        }
    }
}

Matx<double, MAX_FREEDOM, 9> basisAt(const Model& model, const Matx33d& M)
{
    Matx<double, MAX_FREEDOM, 9> basis;
    const Directions directions = model.directionsAt(M);
    for (int i = 0; i < model.freedom; i++)
        std::copy_n(directions[i].val, 9, &basis(i, 0));
    return basis;
}

// Summed over the nine entries, and then taken to the model's own directions.
Equations equationsAt(const Model& model, const Matx33d& M, const Matches& matches,
                      const RobustLoss& loss)
{
    const double floor = gainAt(loss.reach * loss.reach, loss);
    geometry::NormalEquations<9> entries;
    forEachTerm(model, M, matches, loss, [&](int index, const Residual* residuals, double gain) {
        const double weight = matches[index].weight;
        entries.cost -= weight * (gain - floor);
        for (int k = 0; k < model.equations; k++)
            entries.add(residuals[k].derivative, residuals[k].value, weight * gain * gain * gain);
    });
    for (int i = 0; i < 9; i++)
        for (int j = 0; j < i; j++)
            entries.matrix(j, i) = entries.matrix(i, j);
    const auto basis = basisAt(model, M);
    return {basis * entries.matrix * basis.t(), basis * entries.gradient, entries.cost};
}

// Lowers the weights of the matches with high leverage. Returns whether there were any.
bool limitLeverage(const Model& model, const Matx33d& M, Matches& matches, const RobustLoss& loss)
{
    // Leverages sum to the degrees of freedom.
    const double limit = std::max(LEVERAGE_LIMIT, LEVERAGE_MEANS * model.sampleSize /
                                                      static_cast<double>(matches.size()));
    if (!(limit < 1))
        return false;
    Equations equations = equationsAt(model, M, matches, loss);
    for (int i = model.freedom; i < MAX_FREEDOM; i++)
        equations.matrix(i, i) = 1;
    const auto basis = basisAt(model, M);
    auto solved = basis;
    geometry::solveSymmetric(equations.matrix, solved);
    const Matx<double, 9, 9> covariance = basis.t() * solved;

    bool lowered = false;
    forEachTerm(model, M, matches, loss, [&](int index, const Residual* residuals, double gain) {
        double& weight = matches[index].weight;
        double leverage = 0;
        for (int k = 0; k < model.equations; k++)
            leverage += residuals[k].derivative.dot(covariance * residuals[k].derivative);
        leverage *= weight * gain * gain * gain / model.equations;
        if (leverage > limit)
        {
            constexpr double LEAST_SLACK = 1e-3; // keeps a weight above 0
            weight *= limit / leverage * std::max(LEAST_SLACK, 1 - leverage) / (1 - limit);
            lowered = true;
        }
    });
    return lowered;
}

Matx33d minimize(const Model& model, const Matx33d& start, const Matches& matches,
                 const RobustLoss& loss, int maxSteps)
{
    const auto linearize = [&](const Matx33d& M) { return equationsAt(model, M, matches, loss); };
    const auto move = [&](const Matx33d& M, const Equations::Vector& step) {
        return model.project(M + Matx33d((basisAt(model, M).t() * step).val));
    };
    return geometry::levenbergMarquardt(model.project(start), linearize, move, maxSteps, CONVERGED);
}

} // namespace

RobustLoss fineLoss(double eps)
{
    return {FINE_SCALE * eps, FINE_REACH * eps};
}

std::vector<double> gainsOf(const Model& model, const Matx33d& M, Matches matches,
                            const RobustLoss& loss)
{
    std::vector<double> gains(matches.size());
    numberRows(matches);
    matches = model.inliersOf(M, matches, loss.reach);
    const std::vector<double> squares = model.measure(M, matches);
    const double floor = gainAt(loss.reach * loss.reach, loss);
    for (size_t i = 0; i < matches.size(); i++)
        gains[matches[i].row] = matches[i].weight * (gainAt(squares[i], loss) - floor);
    return gains;
}

double supportOf(const Model& model, const Matx33d& M, const Matches& matches,
                 const RobustLoss& loss)
{
    const std::vector<double> gains = gainsOf(model, M, matches, loss);
    return std::accumulate(gains.begin(), gains.end(), 0.0);
}

Matx33d refine(const Model& model, const Matx33d& M, const Matches& matches, const RobustLoss& loss,
               int maxSteps)
{
    return minimize(model, M,
                    thinned(model.inliersOf(M, matches, MARGIN * loss.reach), LOCAL_MATCHES), loss,
                    maxSteps);
}

Matx33d optimizeLocally(const Model& model, const Matx33d& M, const Matches& matches, double eps)
{
    const Matx33d rough =
        refine(model, M, matches, {WIDE_SCALE * eps, WIDE_REACH * eps}, WIDE_STEPS);
    return refine(model, rough, matches, fineLoss(eps), FINE_STEPS);
}

double toleranceFor(const Model& model, Matx33d M, const Matches& matches, double eps)
{
    double tried = eps;
    for (int round = 0; round < NOISE_ROUNDS; round++, tried *= VISIBLE_NOISE)
    {
        const Matches close =
            thinned(model.inliersOf(M, matches, FINE_REACH * tried), NOISE_MATCHES);
        const auto count = static_cast<double>(close.size());
        if (count <= model.sampleSize)
            break;
        // A tight loss fits a part of noisy matches closely and leaves the rest, which hides noise.
        M = minimize(model, M, close, {WIDE_SCALE * tried, WIDE_REACH * tried}, WIDE_STEPS);
        const double squared = geometry::median(model.measure(M, close));
        const double tolerance = NOISE_MEDIANS[model.equations - 1] *
                                 std::sqrt(squared * count / (count - model.sampleSize));
        if (tolerance < VISIBLE_NOISE * tried)
            return std::max(tolerance, eps);
    }
    return eps;
}

Matx33d polish(const Model& model, const Matx33d& M, const Matches& matches, double eps)
{
    const RobustLoss loss = fineLoss(eps);
    Matches close = model.inliersOf(M, matches, MARGIN * loss.reach);
    for (int round = 0; round < LEVERAGE_ROUNDS; round++)
        if (!limitLeverage(model, M, close, loss))
            break;
    return minimize(model, M, close, loss, FINAL_STEPS);
}

} // namespace cv::incidence::epipolar
