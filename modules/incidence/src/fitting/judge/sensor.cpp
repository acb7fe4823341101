// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/judge/sensor.hpp"
#include "geometry/statistics.hpp"

#include <cfloat>
#include <numeric>

namespace cv::incidence::fitting {
namespace {

// So few points on a lattice were typed in, and are meant exactly.
constexpr int MOST_TYPED = 10;
// Fewer values of a coordinate are more likely to be shapes than steps.
constexpr size_t FEWEST_LEVELS = 4;
// Steps of up to this many spacings make terraces that touch. Wider ones part real shapes.
constexpr double WIDEST_STEP = 12;
// More copies of a point on a lattice are a sensor's mark for no return.
constexpr int MOST_JOINED = 64;
// Of a step: the error of a coordinate that was once a float.
constexpr double ROUNDING = 1e-2;

// Noise is measured across this many pixels, since a camera smooths nearer ones alike.
constexpr int NOISE_REACH = 4;
// Of a pixel's width: a map with less noise is rendered, and would split at every facet.
constexpr double NOISE_PER_PIXEL = 0.1;
// A slope is taken between the pixels this far to each side, unless they bend by this many radians.
constexpr int SLOPE_REACH = 2;
constexpr double MOST_BEND = 0.4;

// The values that a rounded coordinate takes. None if it is not rounded.
class Levels
{
public:
    explicit Levels(std::vector<double> coordinates) : values(std::move(coordinates))
    {
        std::sort(values.begin(), values.end());
        const size_t all = values.size();
        size_t repeated = 0;
        for (size_t i = 1; i < all; i++)
            repeated += values[i] == values[i - 1] && (i == 1 || values[i - 1] > values[i - 2]);
        values.erase(std::unique(values.begin(), values.end()), values.end());
        if (values.size() < FEWEST_LEVELS || values.size() == all)
            return;
        std::vector<double> gaps(values.size());
        std::adjacent_difference(values.begin(), values.end(), gaps.begin());
        const double least = *std::min_element(gaps.begin() + 1, gaps.end());
        const auto isMultiple = [least](double gap) {
            return std::abs(std::remainder(gap, least)) <= ROUNDING * least;
        };
        if (std::all_of(gaps.begin() + 1, gaps.end(), isMultiple))
            evenStep = least;
        // The steps of a depth camera grow with depth. Most of them are then met more than once.
        uneven = evenStep == 0 && 2 * repeated >= values.size();
    }

    int count() const { return static_cast<int>(values.size()); }

    double stepAt(double value) const
    {
        if (!uneven)
            return evenStep;
        // The least gap nearby, since levels may be missing.
        const auto next = std::lower_bound(values.begin() + 2, values.end() - 2, value);
        return std::min({next[-1] - next[-2], next[0] - next[-1], next[1] - next[0]});
    }

private:
    std::vector<double> values;
    double evenStep = 0;
    bool uneven = false;
};

// Whether the points of one level are a dense shape that is wider than the step to the next.
bool areLayers(const Scene& scene, Cloud sample, int axis, double step)
{
    const auto gapAt = [&](size_t k) { return norm(scene.points[k + 1] - scene.points[k]); };
    if (step <=
        WIDEST_STEP * geometry::median(pickEvenly(scene.size() - 1, MEASURED_POINTS, gapAt)))
        return false;
    std::stable_sort(sample.begin(), sample.end(),
                     [axis](const Vec3d& a, const Vec3d& b) { return a[axis] < b[axis]; });
    size_t far = 0;
    for (size_t k = 0, first = 0; k < sample.size(); k++)
    {
        first = sample[k][axis] == sample[first][axis] ? first : k;
        far += 2 * norm(sample[k] - sample[first]) > step;
    }
    return 3 * far > sample.size();
}

} // namespace

void ditherRounding(Scene& scene)
{
    const Cloud sample = spread(scene.points, MEASURED_POINTS);
    std::vector<std::pair<int, Levels>> rounded;
    for (int axis = 0; axis < scene.dims && scene.size() > MOST_TYPED; axis++)
    {
        Levels levels(
            pickEvenly(sample.size(), MEASURED_POINTS, [&](size_t k) { return sample[k][axis]; }));
        if (const double step = levels.stepAt(0);
            step > FLT_EPSILON && !areLayers(scene, sample, axis, step))
        {
            scene.fewestLevels = std::min(scene.fewestLevels, levels.count());
            rounded.emplace_back(axis, std::move(levels));
        }
    }
    if (rounded.empty())
        return;
    // On a lattice, repeats are points that rounding has joined, unless all were written as often.
    std::vector<int> sources(scene.size());
    std::iota(sources.begin(), sources.end(), 0);
    if (static_cast<int>(rounded.size()) == scene.dims)
    {
        const std::vector<int> copies = rowsOfEachPoint(scene.provenance, scene.size());
        const int least = *std::min_element(copies.begin(), copies.end());
        for (int point = 0; point < scene.size(); point++)
            sources.insert(sources.end(), std::min(copies[point] / least, MOST_JOINED) - 1, point);
    }
    RNG rng;
    Cloud moved = spread(scene.points, sources, INT_MAX);
    for (Vec3d& point : moved)
        for (const auto& [axis, levels] : rounded)
            point[axis] += levels.stepAt(point[axis]) * rng.uniform(-0.5, 0.5);
    scene.displace(sources, moved);
}

void measureSlopes(Scene& scene)
{
    const std::vector<int>& points = scene.provenance.pointOfRow;
    const int width = scene.map.width;
    scene.slopes.assign(scene.size(), Vec3f());
    for (int y = SLOPE_REACH; y + SLOPE_REACH < scene.map.height; y++)
        for (int pixel = y * width + SLOPE_REACH; pixel + SLOPE_REACH < (y + 1) * width; pixel++)
        {
            Vec3d chords[2];
            bool isSmooth = points[pixel] != NONE;
            for (int k = 0; k < 2 && isSmooth; k++)
            {
                const int step = SLOPE_REACH * (k == 0 ? 1 : width);
                const int before = points[pixel - step], after = points[pixel + step];
                if (before == NONE || after == NONE)
                    break;
                chords[k] = scene.points[after] - scene.points[before];
                const Vec3d bend =
                    scene.points[after] + scene.points[before] - 2 * scene.points[points[pixel]];
                isSmooth = bend.dot(bend) < geometry::square(MOST_BEND) * chords[k].dot(chords[k]);
            }
            if (isSmooth)
                scene.slopes[points[pixel]] = normalize(chords[0].cross(chords[1]));
        }
}

void scaleNoiseByDepth(Scene& scene)
{
    const auto depthOf = [&, camera = scene.callersOrigin()](int point) {
        return std::abs(scene.points[point][2] - camera[2]);
    };
    // A pixel's depth, and how far it is from the line between pixels above and below.
    std::vector<std::pair<double, double>> samples;
    std::vector<double> chords;
    const std::vector<int>& pixels = scene.provenance.pointOfRow;
    const int step = NOISE_REACH * scene.map.width;
    RNG rng;
    for (int k = 0; k < 3 * MEASURED_POINTS && scene.map.height > 2 * NOISE_REACH; k++)
    {
        const int pixel = rng.uniform(step, scene.map.area() - step);
        const int above = pixels[pixel - step], own = pixels[pixel], below = pixels[pixel + step];
        if (std::min({above, own, below}) != NONE)
        {
            const Vec3d chord = normalize(scene.points[below] - scene.points[above]);
            chords.push_back(norm(scene.points[below] - scene.points[above]));
            samples.emplace_back(depthOf(own),
                                 norm(chord.cross(scene.points[own] - scene.points[above])));
        }
    }
    if (samples.size() < MEASURED_POINTS / 2)
        return;
    std::sort(samples.begin(), samples.end());
    const size_t third = samples.size() / 3;
    const auto noiseFrom = [&](size_t first) {
        return FLT_EPSILON + geometry::median(pickEvenly(third, MEASURED_POINTS, [&](size_t k) {
                   return samples[first + k].second;
               }));
    };
    const double nearDepth = samples[third / 2].first,
                 usualDepth = samples[third + third / 2].first,
                 farDepth = samples[2 * third + third / 2].first;
    scene.noise =
        std::max(noiseFrom(third), NOISE_PER_PIXEL * geometry::median(chords) / (2 * NOISE_REACH));
    if (!(nearDepth > 0 && farDepth > nearDepth))
        return;
    const auto power = static_cast<float>(std::clamp(
        std::log(noiseFrom(2 * third) / noiseFrom(0)) / std::log(farDepth / nearDepth), 0.0, 2.0));
    scene.scales.resize(scene.size());
    for (int i = 0; i < scene.size(); i++)
    {
        // The law is not carried far past the depths that it was measured at.
        const double depth = std::clamp(depthOf(i), nearDepth / 2, farDepth * 2);
        scene.scales[i] = std::pow(static_cast<float>(depth / usualDepth), power);
    }
}

} // namespace cv::incidence::fitting
