// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_RUNS_HPP
#define OPENCV_INCIDENCE_FITTING_RUNS_HPP

#include <vector>

namespace cv::incidence::fitting {

// A point, and how far along a curve it lies.
struct Station
{
    double position;
    int point;
};

template <class Shape, class Point>
std::vector<Station> stationsOn(const Shape& shape, const std::vector<Point>& points,
                                const std::vector<int>& indices)
{
    std::vector<Station> stations;
    stations.reserve(indices.size());
    for (const int i : indices)
        stations.push_back({shape.position(points[i]), i});
    return stations;
}

// The stations from `begin` up to `end`, which follow each other without a gap.
struct Run
{
    int begin;
    int end;
};

// Sorts the stations and splits them where a gap is far wider than the usual one. Runs of only a
// few stations are left out, unless they hold most of them. On a closed curve of length `period`
// (else 0) the stations are turned so that no run wraps around.
std::vector<Run> findRuns(std::vector<Station>& stations, double period);

} // namespace cv::incidence::fitting

#endif
