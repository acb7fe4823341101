// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/balls.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cv::incidence::fitting {
namespace {

constexpr int FAN_OUT = 8;

} // namespace

Balls::Balls(const Cloud& cloud) : points(cloud)
{
    while (true)
    {
        const Cloud& below = levels.empty() ? points : levels.back().centres;
        if (below.size() <= FAN_OUT * FAN_OUT)
            return;
        Level level;
        for (size_t first = 0; first < below.size(); first += FAN_OUT)
        {
            const size_t last = std::min(first + FAN_OUT, below.size());
            Vec3d centre;
            for (size_t i = first; i < last; i++)
                centre += below[i];
            centre /= static_cast<double>(last - first);
            double farthest = 0, widest = 0;
            for (size_t i = first; i < last; i++)
            {
                farthest = std::max(farthest, (below[i] - centre).dot(below[i] - centre));
                widest = levels.empty() ? 0 : std::max(widest, levels.back().radii[i]);
            }
            level.centres.push_back(centre);
            level.radii.push_back(std::sqrt(farthest) + widest);
        }
        levels.push_back(std::move(level));
    }
}

// A distance changes no faster than the point moves, so a ball whose centre is too far holds
// nothing near.
void Balls::findNear(const ShapeKind& kind, const Row& row, double reach, std::vector<int>& found,
                     std::vector<double>& offsets) const
{
    found.resize(levels.empty() ? points.size() : levels.back().centres.size());
    std::iota(found.begin(), found.end(), 0);
    for (auto depth = static_cast<int>(levels.size()) - 1;; depth--)
    {
        offsets.resize(found.size());
        kind.measure(row, depth < 0 ? points.data() : levels[depth].centres.data(), found.data(),
                     static_cast<int>(found.size()), offsets.data());
        size_t kept = 0;
        for (size_t k = 0; k < found.size(); k++)
        {
            const double radius = depth < 0 ? 0 : levels[depth].radii[found[k]];
            found[kept] = found[k];
            offsets[kept] = offsets[k];
            kept += std::abs(offsets[k]) <= reach + radius;
        }
        found.resize(depth < 0 ? kept : kept * FAN_OUT);
        if (depth < 0)
            return offsets.resize(kept);
        for (size_t k = kept; k-- > 0;)
            std::iota(&found[k * FAN_OUT], &found[k * FAN_OUT] + FAN_OUT, found[k] * FAN_OUT);
        const size_t below = depth > 0 ? levels[depth - 1].centres.size() : points.size();
        while (!found.empty() && found.back() >= static_cast<int>(below))
            found.pop_back();
    }
}

} // namespace cv::incidence::fitting
