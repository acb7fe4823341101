// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SAMPLER_HPP
#define OPENCV_INCIDENCE_FITTING_SAMPLER_HPP

#include "consensus/sampling.hpp"
#include "fitting/scene.hpp"

namespace cv::incidence::fitting {

// A shape through a minimal sample.
template <class Shape>
struct Hypothesis
{
    typename Shape::Row row;
    std::array<int, Shape::SAMPLE> sample;
};

// Draws minimal samples from the free points. Local samples, from a window of random size on the
// store's curve, find small and compact models; global ones find those strewn among outliers.
template <class Shape>
class Sampler
{
public:
    explicit Sampler(const Scene<Shape>& fitted) : scene(fitted), store(fitted.store) {}

    // There must be free points for a minimal sample.
    std::optional<Hypothesis<Shape>> draw(RNG& rng) const
    {
        const std::vector<int>& free = scene.free;
        const int count = static_cast<int>(free.size());
        const int rank = drawIndex(rng, count);
        const int window = drawWindow(rng, count);
        const int* neighbours = &free[std::clamp(rank - window / 2, 0, count - window)];

        std::array<int, Shape::SAMPLE> sample{free[rank]};
        if (!usesNormals())
        {
            for (int k = 1; k < Shape::SAMPLE; k++)
                sample[k] = neighbours[drawIndex(rng, window)];
        }
        else if (!findPartners(rng, neighbours, window, sample))
            return std::nullopt;

        // A point that was drawn twice fixes no shape.
        const auto row = Shape::through(scene.pointsOf(sample));
        if (!row || (Shape::ROUND && !scene.radii.nearlyAllow((*row)[Shape::Row::rows - 1])))
            return std::nullopt;
        if (store.oriented())
        {
            const Shape shape(*row);
            if (!std::all_of(sample.begin(), sample.end(),
                             [&](int i) { return scene.aligned(shape, i); }))
                return std::nullopt;
        }
        return Hypothesis<Shape>{*row, sample};
    }

    // A cautious chance that one sample lies on a model that holds this share of the free points.
    double chanceToHit(double share) const
    {
        share = std::min(share, 1.0);
        return usesNormals() ? PARTNER_CHANCE * share
                             : GLOBAL_SHARE * std::pow(share, Shape::SAMPLE);
    }

    // The inverse of chanceToHit.
    double shareWithChance(double chance) const
    {
        return std::min(1.0, usesNormals() ? chance / PARTNER_CHANCE
                                           : std::pow(chance / GLOBAL_SHARE, 1.0 / Shape::SAMPLE));
    }

private:
    static constexpr double GLOBAL_SHARE = 0.5;
    // The chance that a point's normal leads to the rest of a good sample among its neighbours.
    static constexpr double PARTNER_CHANCE = Shape::ROUND ? 0.15 : 0.25;

    bool usesNormals() const { return Shape::CODIM == 1 && store.oriented(); }

    int drawWindow(RNG& rng, int count) const
    {
        if (!usesNormals() && rng.next() < GLOBAL_SHARE * 0x1p32)
            return count;
        const int smallest = Shape::ROUND && usesNormals() ? 128 : 32;
        int sizes = 1;
        while ((smallest << (sizes - 1)) < count)
            sizes++;
        return std::min(count, smallest << drawIndex(rng, sizes));
    }

    // Completes a sample with neighbours that may be on one shape with its first point. It tries a
    // fixed number, since a branch on each would cost more than the test.
    bool findPartners(RNG& rng, const int* neighbours, int window,
                      std::array<int, Shape::SAMPLE>& sample) const
    {
        constexpr int TRIES = 8 * (Shape::SAMPLE - 1);
        int partners[TRIES];
        int found = 0;
        for (int k = 0; k < TRIES; k++)
        {
            partners[found] = neighbours[drawIndex(rng, window)];
            found += mayShareShape(sample[0], partners[found]);
        }
        int size = 1;
        for (int k = 0; k < found && size < Shape::SAMPLE; k++)
        {
            sample[size] = partners[k];
            size += std::all_of(&sample[1], &sample[size],
                                [&](int other) { return mayShareShape(other, partners[k]); });
        }
        return size == Shape::SAMPLE;
    }

    // On a flat shape both normals are perpendicular to the chord. On a round one they are mirror
    // images in the chord's bisector.
    bool mayShareShape(int first, int second) const
    {
        using Point = typename Shape::Point;
        const Point &a = store.normals[first], &b = store.normals[second];
        double squaredChord = 0, alongA = 0, alongB = 0;
        for (int axis = 0; axis < Shape::DIM; axis++)
        {
            const double chord = store.points[second][axis] - store.points[first][axis];
            squaredChord += chord * chord;
            alongA += chord * a[axis];
            alongB += chord * b[axis];
        }
        const double limit = scene.maxMisalignment / 2;

        if (!Shape::ROUND)
            return std::max(square(alongA), square(alongB)) < limit * squaredChord;
        const double mirrored = a.dot(b) * squaredChord - 2 * alongA * alongB;
        return square(mirrored) > (1 - limit) * square(squaredChord);
    }

    const Scene<Shape>& scene;
    const PointStore<Shape::DIM>& store;
};

} // namespace cv::incidence::fitting

#endif
