// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_LEAST_SQUARES_HPP
#define OPENCV_INCIDENCE_GEOMETRY_LEAST_SQUARES_HPP

#include "geometry/algebra.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::geometry {

// A weighted least-squares problem, linearised about some model.
template <int Unknowns>
struct NormalEquations
{
    using Vector = Vec<double, Unknowns>;

    void add(const Vector& derivative, double residual, double weight = 1)
    {
        for (int i = 0; i < Unknowns; i++)
        {
            const double weighted = weight * derivative[i];
            gradient[i] += weighted * residual;
            for (int j = 0; j <= i; j++)
                matrix(i, j) += weighted * derivative[j];
        }
    }

    // Keeps an unknown out of the step. Call it after the last add().
    void hold(int unknown)
    {
        for (int i = 0; i < Unknowns; i++)
            matrix(i, unknown) = matrix(unknown, i) = 0;
        gradient[unknown] = 0;
    }

    // The Gauss-Newton step, with the diagonal enlarged by the share `damping`. An unknown that no
    // residual depends on stays. The step is zero if the equations are singular otherwise.
    Vector step(double damping = 0) const
    {
        Matx<double, Unknowns, Unknowns> damped = matrix;
        for (int i = 0; i < Unknowns; i++)
            damped(i, i) = matrix(i, i) > 0 ? matrix(i, i) * (1 + damping) : 1;
        Vector descent = -gradient;
        solveSymmetric(damped, descent);
        return descent;
    }

    Matx<double, Unknowns, Unknowns> matrix; // the lower triangle of J'WJ
    Vector gradient;                         // J'Wr
    double cost = 0; // the caller sums it, since only the caller knows its robust loss
};

// Lowers a cost from `model` on, and never returns a model that costs more.
//
//   NormalEquations<N> linearize(const Model&);       // with the cost
//   Model move(const Model&, const Vec<double, N>&);  // applies a step
//
// It stops when a step changes the cost by less than the share `tolerance`.
template <class Model, class Linearize, class Move>
Model levenbergMarquardt(Model model, Linearize linearize, Move move, int maxSteps = 20,
                         double tolerance = 1e-6)
{
    // Most starts are near the minimum, so it begins as Gauss-Newton and damps once that fails.
    constexpr double LEAST_DAMPING = 1e-9, DAMPING_AFTER_FAILURE = 1e-3, FACTOR = 10;
    auto equations = linearize(model);
    double damping = LEAST_DAMPING;
    for (int step = 0; step < maxSteps; step++)
    {
        const Model moved = move(model, equations.step(damping));
        const auto there = linearize(moved);
        const double gain = equations.cost - there.cost;
        if (gain > 0)
        {
            model = moved;
            equations = there;
        }
        if (std::abs(gain) <= tolerance * std::abs(equations.cost))
            break;
        damping = gain > 0 ? std::max(LEAST_DAMPING, damping / FACTOR)
                           : std::max(DAMPING_AFTER_FAILURE, damping * FACTOR);
    }
    return model;
}

} // namespace cv::incidence::geometry

#endif
