// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/runs.hpp"

#include <algorithm>
#include <numeric>

namespace cv::incidence::fitting {
namespace {

// Points strewn at random along a curve leave a gap of 8 medians once in 256 times.
constexpr double WIDE_GAP = 8;
constexpr int FEWEST_IN_RUN = 6;

// Deals the stations into bins first, which leaves little for comparisons to do.
void sortByPosition(std::vector<Station>& stations)
{
    const auto before = [](const Station& a, const Station& b) {
        return a.position != b.position ? a.position < b.position : a.point < b.point;
    };
    double low = DBL_MAX, high = -DBL_MAX;
    for (const Station& station : stations)
    {
        low = std::min(low, station.position);
        high = std::max(high, station.position);
    }
    const int bins = 2 * static_cast<int>(stations.size());
    const double scale = (bins - 1) / std::max(high - low, 1.0);
    const auto binOf = [&](const Station& station) {
        return static_cast<int>((station.position - low) * scale);
    };
    std::vector<int> ends(bins + 1);
    for (const Station& station : stations)
        ends[binOf(station) + 1]++;
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<Station> sorted(stations.size());
    for (const Station& station : stations)
        sorted[ends[binOf(station)]++] = station;
    for (auto first = sorted.begin(); first != sorted.end();)
    {
        const auto last = sorted.begin() + ends[binOf(*first)];
        if (last - first > 1)
            std::sort(first, last, before);
        first = last;
    }
    stations.swap(sorted);
}

double gapBefore(const std::vector<Station>& stations, size_t i)
{
    return stations[i].position - stations[i - 1].position;
}

void startAfterWidestGap(std::vector<Station>& stations, double period)
{
    double widest = stations.front().position + period - stations.back().position;
    auto start = stations.begin();
    for (size_t i = 1; i < stations.size(); i++)
        if (gapBefore(stations, i) > widest)
        {
            widest = gapBefore(stations, i);
            start = stations.begin() + i;
        }
    std::for_each(stations.begin(), start, [period](Station& s) { s.position += period; });
    std::rotate(stations.begin(), start, stations.end());
}

// Of a few dozen gaps, evenly picked.
double medianGap(const std::vector<Station>& stations)
{
    const size_t stride = (stations.size() / 32) | 1;
    std::vector<double> gaps;
    gaps.reserve(stations.size() / stride + 1);
    for (size_t i = 1; i < stations.size(); i += stride)
        gaps.push_back(gapBefore(stations, i));
    const auto median = gaps.begin() + gaps.size() / 2;
    std::nth_element(gaps.begin(), median, gaps.end());
    return *median;
}

} // namespace

std::vector<Run> findRuns(std::vector<Station>& stations, double period)
{
    const int count = static_cast<int>(stations.size());
    if (count < 2)
        return {};
    sortByPosition(stations);
    if (period > 0)
        startAfterWidestGap(stations, period);
    // A gap never breaks a run if it is narrower than the band, or a circle hardly bends over it.
    const double maxGap =
        std::max({WIDE_GAP * medianGap(stations), 2.0, std::sqrt(period / (2 * CV_PI))});
    const int fewest = std::min(FEWEST_IN_RUN, count / 2 + 1);
    std::vector<Run> runs;
    for (int begin = 0, end = 1; end <= count; end++)
        if (end == count || gapBefore(stations, end) > maxGap)
        {
            if (end - begin >= fewest)
                runs.push_back({begin, end});
            begin = end;
        }
    return runs;
}

} // namespace cv::incidence::fitting
