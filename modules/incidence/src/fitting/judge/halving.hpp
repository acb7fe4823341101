// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_JUDGE_HALVING_HPP
#define OPENCV_INCIDENCE_FITTING_JUDGE_HALVING_HPP

#include "opencv2/core.hpp"

#include <cmath>
#include <vector>

namespace cv::incidence::fitting {

// Where points lie in a box is told by halving it again and again, and telling how they divide.
// That saves nats wherever they are uneven. The background and each model's extent are coded so.

// A point's weight is a whole number of these parts, so that sums of weights are exact.
constexpr int WHOLE = 8;
// Halving a cell with fewer than three points cannot pay.
constexpr int LEAST_HALVED = 3 * WHOLE;

class HalvingCode
{
public:
    static const HalvingCode& instance()
    {
        static const HalvingCode code;
        return code;
    }

    // The nats that one halving saves, by the Krichevsky-Trofimov estimator, less one for the
    // choice to halve. It is below 0 if the weight divides about evenly.
    double saving(int64 first, int64 second) const
    {
        return at(first, halves, 0.5) + at(second, halves, 0.5) - at(first + second, wholes, 1) +
               static_cast<double>(first + second) * (CV_LOG2 / WHOLE) - constant;
    }

private:
    static constexpr int TABULATED = 256 * WHOLE;

    HalvingCode()
    {
        for (int weight = 0; weight < TABULATED; weight++)
        {
            halves.push_back(logGamma(1.0 * weight / WHOLE + 0.5));
            wholes.push_back(logGamma(1.0 * weight / WHOLE + 1));
        }
    }

    // By Stirling's series, to a thousandth. std::lgamma is not safe on several threads.
    static double logGamma(double x)
    {
        const double twelfth = 1. / 12;
        return (x + 0.5) * std::log(x + 1) - (x + 1) + twelfth / (x + 1) +
               std::log(std::sqrt(CV_2PI) / x);
    }

    static double at(int64 weight, const std::vector<double>& table, double shift)
    {
        return weight < TABULATED ? table[weight]
                                  : logGamma(static_cast<double>(weight) / WHOLE + shift);
    }

    std::vector<double> halves, wholes;
    double constant = 1 + std::log(CV_PI);
};

// The nats for points that are strewn evenly over a box, as a Poisson process. Summed over the
// background and the models, it includes the cost of the labels.
inline double evenCost(double points, double logVolume)
{
    return points > 0 ? points * (logVolume - std::log(points) + 1) : 0;
}

} // namespace cv::incidence::fitting

#endif
