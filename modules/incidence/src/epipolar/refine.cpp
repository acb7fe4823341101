// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/refine.hpp"
#include "geometry/least_squares.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cv::incidence::epipolar {
namespace {

using Equations = geometry::NormalEquations<MAX_FREEDOM>;

// On real pairs a fourth step of local optimisation gains nothing.
constexpr int LOCAL_STEPS = 3;
constexpr int FINAL_STEPS = 20;
// The share of the support that a step must change. It is far below what noise does.
constexpr double CONVERGED = 3e-4;

Matx<double, MAX_FREEDOM, 9> basisAt(const Model& model, const Matx33d& M)
{
    Matx<double, MAX_FREEDOM, 9> basis;
    const Directions directions = model.directionsAt(M);
    for (int i = 0; i < model.freedom; i++)
        std::copy_n(directions[i].val, 9, &basis(i, 0));
    return basis;
}

Matx33d minimize(const Model& model, const Matx33d& start, const Matches& all, double eps,
                 size_t maxMatches, int maxSteps)
{
    // Matches beyond twice the reach do not come within it in one refinement.
    const RobustLoss loss(eps);
    const Matches matches = thinned(model.inliersOf(start, all, 2 * loss.reach), maxMatches);
    const auto linearize = [&](const Matx33d& M) {
        const geometry::NormalEquations<9> entries = model.linearize(M, matches, loss);
        const auto basis = basisAt(model, M);
        return Equations{basis * entries.matrix * basis.t(), basis * entries.gradient,
                         entries.cost};
    };
    const auto move = [&](const Matx33d& M, const Equations::Vector& step) {
        return model.project(M + Matx33d((basisAt(model, M).t() * step).val));
    };
    return geometry::levenbergMarquardt(model.project(start), linearize, move, maxSteps, CONVERGED);
}

} // namespace

std::vector<double> gainsOf(const Model& model, const Matx33d& M, Matches matches, double eps)
{
    const RobustLoss loss(eps);
    std::vector<double> gains(matches.size());
    numberRows(matches);
    matches = model.inliersOf(M, matches, loss.reach);
    const std::vector<double> squares = model.measure(M, matches);
    const double floor = loss.gainAt(loss.reach * loss.reach);
    for (size_t i = 0; i < matches.size(); i++)
        gains[matches[i].row] = matches[i].weight * (loss.gainAt(squares[i]) - floor);
    return gains;
}

double supportOf(const Model& model, const Matx33d& M, const Matches& matches, double eps)
{
    const std::vector<double> gains = gainsOf(model, M, matches, eps);
    return std::accumulate(gains.begin(), gains.end(), 0.0);
}

Matx33d polish(const Model& model, const Matx33d& M, const Matches& matches, double eps)
{
    return minimize(model, M, matches, eps, matches.size(), FINAL_STEPS);
}

Matx33d refine(const Model& model, const Matx33d& M, const Matches& matches, double eps)
{
    return minimize(model, M, matches, eps, SUBSET_MATCHES, LOCAL_STEPS);
}

} // namespace cv::incidence::epipolar
