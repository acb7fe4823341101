// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/settle/balls.hpp"
#include "geometry/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace cv::incidence::fitting {
namespace {

constexpr int FAN_OUT = 8;

} // namespace

Balls::Balls(const Cloud& cloud, const std::vector<float>& pointScales, std::vector<int> picked)
    : points(cloud), scales(pointScales), indices(std::move(picked))
{
    // Returns the balls around each FAN_OUT of `count` smaller ones.
    const auto enclose = [this](int count, int run, auto centreOf, auto radiusOf, auto scaleOf) {
        Level level{{}, {}, {}, FAN_OUT * run};
        for (int first = 0; first < count; first += FAN_OUT)
        {
            const int last = std::min(first + FAN_OUT, count);
            Vec3d centre;
            for (int i = first; i < last; i++)
                centre += centreOf(i);
            centre /= last - first;
            double farthest = 0, widest = 0;
            float scale = 0;
            for (int i = first; i < last; i++)
            {
                farthest = std::max(farthest, (centreOf(i) - centre).dot(centreOf(i) - centre));
                widest = std::max(widest, radiusOf(i));
                scale = scales.empty() ? 0 : std::max(scale, scaleOf(i));
            }
            level.centres.push_back(centre);
            level.radii.push_back(std::sqrt(farthest) + widest);
            if (!scales.empty())
                level.scales.push_back(scale);
        }
        return level;
    };
    if (size() > FAN_OUT * FAN_OUT)
        levels.push_back(enclose(
            size(), 1, [this](int i) { return points[indices[i]]; }, [](int) { return 0.0; },
            [this](int i) { return scales[indices[i]]; }));
    while (!levels.empty() && levels.back().centres.size() > FAN_OUT * FAN_OUT)
    {
        const Level& below = levels.back();
        levels.push_back(enclose(
            static_cast<int>(below.centres.size()), below.run,
            [&](int i) { return below.centres[i]; }, [&](int i) { return below.radii[i]; },
            [&](int i) { return below.scales[i]; }));
    }
}

// A distance changes no faster than the point moves, so a ball whose centre is too far holds
// nothing near.
void Balls::findNear(const ShapeKind& kind, const Row& row, double reach, const Ball& region,
                     int stride, std::vector<int>& found, std::vector<double>& offsets) const
{
    const auto keepNear = [&](const Cloud& centres, const std::vector<float>& factors,
                              auto radiusOf) {
        const auto isOutside = [&](int i) {
            const Vec3d gap = centres[i] - region.centre;
            return gap.dot(gap) > geometry::square(region.radius + radiusOf(i));
        };
        if (!region.isEverywhere())
            found.erase(std::remove_if(found.begin(), found.end(), isOutside), found.end());
        offsets.resize(found.size());
        kind.measure(row, centres.data(), found.data(), static_cast<int>(found.size()),
                     offsets.data());
        size_t kept = 0;
        for (size_t k = 0; k < found.size(); k++)
        {
            found[kept] = found[k];
            offsets[kept] = offsets[k];
            kept += std::abs(offsets[k]) <=
                    reach * (factors.empty() ? 1 : factors[found[k]]) + radiusOf(found[k]);
        }
        found.resize(kept);
        offsets.resize(kept);
    };
    // Replaces each ball by every `step`-th of its `parts`.
    std::vector<int> balls;
    const auto open = [&](int parts, int step, size_t count) {
        balls.swap(found);
        found.resize(balls.size() * (parts / step + 1));
        size_t next = 0;
        for (const int ball : balls)
            for (int i = step == 1 ? ball * parts : (ball * parts + step - 1) / step * step,
                     end = std::min((ball + 1) * parts, static_cast<int>(count));
                 i < end; i += step)
                found[next++] = i;
        found.resize(next);
    };
    found.assign(1, 0);
    int run = FAN_OUT * FAN_OUT * (levels.empty() ? 1 : levels.back().run);
    for (auto level = levels.rbegin(); level != levels.rend() && level->run > 2 * stride; ++level)
    {
        open(run / level->run, 1, level->centres.size());
        run = level->run;
        keepNear(level->centres, level->scales, [&](int i) { return level->radii[i]; });
    }
    open(run, stride, indices.size());
    for (int& place : found)
        place = indices[place];
    keepNear(points, scales, [](int) { return 0.0; });
}

} // namespace cv::incidence::fitting
