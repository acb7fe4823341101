// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/gauge.hpp"

#include "geometry/least_squares.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <utility>

namespace cv::incidence::fitting {
namespace {

using geometry::square;

// An edge is located by the moments of its slope under a Gaussian window. That scatters least when
// it is somewhat wider than the blur, but it must not reach the next edge. In pixels.
constexpr double NARROWEST_WINDOW = 1.1, WIDEST_WINDOW = 3.3, WINDOW_PER_BLUR = 1.3;

// Reading again is of no use once the curve and the window change by less than this share of it.
constexpr double SETTLED = 0.3;
constexpr int MOST_READINGS = 4;

// Under more blur than this share of its radius a disc is a spot, whose size cannot be told from
// the blur. It keeps the radius at which it was found, where it is steepest.
constexpr double MOST_BLUR = 0.5;

constexpr double TUKEY_LIMIT = 4.685;  // in standard deviations: 95% efficient
constexpr double LEAST_SCATTER = 0.05; // pixels: the pixel grid alone moves an edge nearly so far

// A sector's edge: first as the window shows it, then as it is.
struct Peak
{
    double height, offset, variance;
    int shift = 0; // of the window
};

// A step's slope, or a stroke's height above the ground at the profile's ends, is near a Gaussian.
Peak peakOf(const float* profile, int half, bool stroke, const double* window)
{
    const double ground = (profile[half] + profile[-half]) / 2;
    const double tilt = (profile[half] - profile[-half]) / (2.0 * half);
    double sum = 0, first = 0, second = 0;
    for (int k = -half; k < half; k++)
    {
        const double x = stroke ? k : k + 0.5;
        const double value = window[k + half] * (stroke ? profile[k] - ground - tilt * k
                                                        : profile[k + 1] - profile[k]);
        sum += value;
        first += value * x;
        second += value * x * x;
    }
    if (sum == 0)
        return {};
    return {sum, first / sum, second / sum - square(first / sum)};
}

class Gauge
{
public:
    Gauge(const Planes& source, Target aim, const FitParams& options)
        : planes(source), target(std::move(aim)), params(options),
          plane(contrastOf(planes, target, 2).plane)
    {
        reading.curve = target.curve;
    }

    // Returns whether another reading would differ.
    bool read()
    {
        const Profiles profiles(planes, plane, target, cvCeil(3 * window) + target.roughness);
        const double blur = profiles.count() > 0 ? locate(profiles) : 0;
        const double moved = fit(profiles) / planes.scale;
        reading.blur = square(blur * planes.scale);
        target.curve = reading.curve;
        // A window must not reach across a rim.
        const double room =
            reading.curve.straight()
                ? WIDEST_WINDOW
                : (reading.curve.radius - norm(reading.curve.stretch)) / planes.scale / 2;
        const double wanted =
            std::max(NARROWEST_WINDOW, std::min({WINDOW_PER_BLUR * blur, WIDEST_WINDOW, room}));
        const double used = std::exchange(window, wanted);
        return std::max(moved, std::abs(wanted - used)) > SETTLED * used;
    }

    Reading finish()
    {
        if (firstRadius > 0 && reading.blur > square(MOST_BLUR * firstRadius))
            reading.curve.radius = allowed(firstRadius);
        reading.contrast = contrastOf(planes, target, 2 * window);
        return std::move(reading);
    }

private:
    double allowed(double radius) const
    {
        return std::clamp(radius, params.minRadius,
                          params.maxRadius > 0 ? params.maxRadius : DBL_MAX);
    }

    template <class Value>
    double medianOf(size_t count, Value value)
    {
        scratch.resize(count);
        for (size_t k = 0; k < count; k++)
            scratch[k] = value(k);
        return geometry::quantileInPlace(scratch.begin(), scratch.end(), 0.5);
    }

    // Finds each sector's peak and weight. Returns the blur.
    double locate(const Profiles& profiles)
    {
        const int half = profiles.half - target.roughness;
        std::vector<double> shape(2 * static_cast<size_t>(half));
        for (int k = -half; k < half; k++)
            shape[k + half] = std::exp(-square((target.stroke ? k : k + 0.5) / window) / 2);
        peaks.resize(profiles.count());
        double sum = 0, squares = 0;
        for (int k = 0; k < profiles.count(); k++)
        {
            peaks[k] = {};
            for (int shift = -target.roughness; shift <= target.roughness; shift++)
                if (const Peak peak =
                        peakOf(profiles[k] + shift, half, target.stroke, shape.data());
                    std::abs(peak.height) > std::abs(peaks[k].height))
                    peaks[k] = {peak.height, peak.offset, peak.variance, shift};
            sum += std::abs(peaks[k].height);
            squares += square(peaks[k].height);
        }
        // The window multiplies two Gaussians, so their inverse variances add. `kept` is the share
        // of an offset that shows through it.
        const size_t count = peaks.size();
        geometry::Moments<1> widths;
        for (const Peak& peak : peaks)
            widths.add(std::clamp(peak.variance / square(window), 0.0, 1.0),
                       square(peak.height) + DBL_MIN);
        const double kept = std::max(0.25, 1 - widths.mean()[0]);
        blurError = square(window / kept) * std::sqrt(std::max(0.0, widths.covariance()(0, 0)) /
                                                      static_cast<double>(count));
        const double variance = square(window) * (1 - kept) / kept;
        const double blur = std::max(0.0, variance - (target.stroke ? 0 : 1 / 12.0)); // the slope's
        const double usual = squares / std::max(sum, DBL_MIN);
        priors.resize(count);
        for (size_t k = 0; k < count; k++)
        {
            Peak& peak = peaks[k];
            const double curvature = profiles.sectors[k].middle.curvature * planes.scale;
            const bool inWindow = std::abs(peak.offset) < window && peak.height != 0;
            priors[k] = inWindow ? std::min(1.0, square(peak.height / usual)) : 0;
            peak.offset =
                inWindow
                    ? (peak.shift + peak.offset / kept + shrinkage(blur, curvature)) * planes.scale
                    : 0;
        }
        return std::sqrt(blur);
    }

    // Moves the curve to the peaks, by reweighted least squares. Returns how far.
    double fit(const Profiles& profiles)
    {
        const size_t count = profiles.sectors.size();
        Curve& curve = reading.curve;
        reading.marks.clear();
        reading.covariance = {};
        if (static_cast<int>(count) <= curve.freedom)
            return 0;
        const auto lever = [&](size_t k) { return profiles.sectors[k].middle.lever; };
        Curve::Motion motion;
        const auto residual = [&](size_t k) { return peaks[k].offset - lever(k).dot(motion); };
        geometry::NormalEquations<5> equations;
        std::vector<double> weights(count);
        double alike = 0, squares = 0;
        const auto error = [&](size_t k) { return std::sqrt(weights[k]) * residual(k); };
        // Neighbours on a rough or bent edge err alike, so each counts for what the one before does
        // not foretell. Otherwise a wave at the end of an arc would swing the hidden side far out.
        const auto solve = [&](int held) {
            equations = {};
            squares = 0;
            for (size_t k = 0, before = count - 1; k < count; before = k++)
            {
                const double share = profiles.adjoin(before, k) ? alike : 0;
                const double fresh = error(k) - share * error(before),
                             weight = 1 / (1 - square(share));
                equations.add(lever(k) * std::sqrt(weights[k]) -
                                  lever(before) * (share * std::sqrt(weights[before])),
                              -fresh, weight);
                squares += weight * square(fresh);
            }
            for (int unknown = 0; unknown < 5; unknown++)
                if (unknown >= curve.freedom || unknown == held)
                    equations.hold(unknown);
            motion += equations.step();
        };
        for (int round = 0; round < 2; round++)
        {
            const double scatter = geometry::SIGMA_PER_MAD *
                                   medianOf(count, [&](size_t k) { return std::abs(residual(k)); });
            const double limit =
                TUKEY_LIMIT * std::max(scatter, (LEAST_SCATTER + target.roughness) * planes.scale);
            std::vector<float> errors(count);
            for (size_t k = 0; k < count; k++)
            {
                weights[k] = priors[k] * geometry::tukeyWeight(residual(k), limit);
                errors[k] = static_cast<float>(error(k));
            }
            alike = round > 0 ? likenessOf(errors) : 0;
            solve(NONE);
        }
        const double radius = curve.radius + motion[Curve::RADIUS];
        const bool held = !curve.straight() && allowed(radius) != radius;
        if (held)
        {
            motion[Curve::RADIUS] = allowed(radius) - curve.radius;
            solve(Curve::RADIUS);
        }

        double moved = 0;
        for (size_t k = 0; k < count; k++)
        {
            moved = std::max(moved, std::abs(lever(k).dot(motion)));
            if (weights[k] > 0.25)
                reading.marks.push_back({profiles.sectors[k].span, residual(k)});
        }
        // Beyond the window the peaks say nothing, so such a fit rests on too few of them.
        Curve fitted = curve;
        fitted.move(motion);
        if (!(moved < profiles.half * planes.scale && fitted.isProper()))
            return 0;
        curve = fitted;
        curve.radius = held ? allowed(radius) : curve.radius; // to the last digit
        const auto used =
            std::count_if(weights.begin(), weights.end(), [](double w) { return w > 0; });
        if (used > curve.freedom)
            reading.covariance =
                inverseOf(equations) * (squares / static_cast<double>(used - curve.freedom));
        if (used > curve.freedom && !curve.straight() && !held)
            reading.covariance(Curve::RADIUS, Curve::RADIUS) +=
                square(blurError * square(planes.scale) / (2 * curve.radius));
        return moved;
    }

    // With zeros for the unknowns that are held.
    static Matx<double, 5, 5> inverseOf(geometry::NormalEquations<5> equations)
    {
        Matx<double, 5, 5> inverse;
        for (int i = 0; i < 5; i++)
            (equations.matrix(i, i) > 0 ? inverse : equations.matrix)(i, i) = 1;
        geometry::solveSymmetric(equations.matrix, inverse);
        return inverse;
    }

    const Planes& planes;
    Target target;
    const FitParams& params;
    int plane;
    double firstRadius = target.curve.radius;
    Reading reading;
    double window = NARROWEST_WINDOW;
    double blurError = 0; // the standard error of the blur's variance
    std::vector<Peak> peaks;
    std::vector<double> priors, scratch; // the former: each peak's weight by its height
};

} // namespace

// The first term is exact for a slight blur. The rest fades it out where the disc is no more than a
// Gaussian spot, whose rim is taken to be that peak.
double shrinkage(double variance, double curvature)
{
    const double u = variance * curvature * curvature;
    return variance * curvature / 2 * std::max(0.0, 1 - u * (1.25 + 1.5 * u));
}

void Reading::describe(Model& model) const
{
    model.row = curve.row(*model.kind);
    model.sigmas = curve.sigmas(*model.kind, covariance);
    model.contrast = contrast.height;
    model.polarity = contrast.polarity;
}

Reading gauge(const Planes& planes, Target target, const FitParams& params)
{
    Gauge instrument(planes, std::move(target), params);
    for (int k = 0; k < MOST_READINGS && instrument.read();)
        k++;
    return instrument.finish();
}

} // namespace cv::incidence::fitting
