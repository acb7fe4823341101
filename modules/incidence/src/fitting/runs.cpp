// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/runs.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// Points strewn at random along a curve leave a gap of 12 medians once in 4,000 times.
constexpr double WIDE_GAP = 12;
constexpr int FEWEST_IN_RUN = 6;

struct Station
{
    bool operator<(const Station& other) const
    {
        return position != other.position ? position < other.position : inlier < other.inlier;
    }

    double position;
    int inlier;
};

std::vector<double> gapsOf(const std::vector<Station>& stations)
{
    std::vector<double> gaps(stations.size() - 1);
    for (size_t k = 0; k < gaps.size(); k++)
        gaps[k] = stations[k + 1].position - stations[k].position;
    return gaps;
}

void startAfterWidestGap(std::vector<Station>& stations)
{
    const std::vector<double> gaps = gapsOf(stations);
    const auto widest = std::max_element(gaps.begin(), gaps.end());
    if (*widest <= stations.front().position + 2 * CV_PI - stations.back().position)
        return;
    const auto start = stations.begin() + (widest - gaps.begin() + 1);
    std::for_each(stations.begin(), start, [](Station& station) { station.position += 2 * CV_PI; });
    std::rotate(stations.begin(), start, stations.end());
}

} // namespace

double splitIntoRuns(Model& curve, const Cloud& points)
{
    const ShapeKind& kind = *curve.kind;
    const auto count = static_cast<int>(curve.inliers.size());
    if (count < 2)
        return 0;
    std::vector<Station> stations(count);
    for (int k = 0; k < count; k++)
        stations[k] = {kind.position(curve.row, points[curve.inliers[k]]), k};
    std::sort(stations.begin(), stations.end());
    if (!kind.flat)
        startAfterWidestGap(stations);
    const std::vector<double> gaps = gapsOf(stations);
    // A gap never breaks a run if it is narrower than the band.
    const double band = 2 * curve.tolerance / (kind.flat ? 1 : kind.radii(curve.row)[1]);
    const double widest = std::max(WIDE_GAP * geometry::median(gaps), band);
    const int fewest = std::min(FEWEST_IN_RUN, count / 2 + 1);
    curve.patches.assign(count, NONE);
    double covered = 0;
    int runs = 0;
    for (int begin = 0, end = 1; end <= count; end++)
        if (end == count || gaps[end - 1] > widest)
        {
            if (end - begin >= fewest)
            {
                for (int k = begin; k < end; k++)
                    curve.patches[stations[k].inlier] = runs;
                covered += stations[end - 1].position - stations[begin].position;
                runs++;
            }
            begin = end;
        }
    if (runs == 0)
        curve.patches.clear();
    return runs > 0 ? covered : stations.back().position - stations.front().position;
}

} // namespace cv::incidence::fitting
