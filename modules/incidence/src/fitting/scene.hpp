// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SCENE_HPP
#define OPENCV_INCIDENCE_FITTING_SCENE_HPP

#include <numeric>

#include "fitting/result.hpp"

namespace cv::incidence::fitting {

// The usable, distinct points, centred and about 1 across, along a Z curve. So units, origin and
// the order of rows do not matter, and each cell of a binary subdivision of space is a range of
// points.
struct CV_EXPORTS Scene
{
    // `normalRows` may be empty, and so may `mapSize`, which is that of an organised map.
    Scene(const Mat_<double>& rows, const Mat_<double>& normalRows, Size mapSize);

    // One in `stride` of another's points, as they are judged.
    Scene(const Scene& whole, int stride);

    int size() const { return static_cast<int>(points.size()); }
    bool oriented() const { return !normals.empty(); }
    float scaleAt(int point) const { return scales.empty() ? 1 : scales[point]; }
    const Cloud& exact() const { return undithered.empty() ? points : undithered; }

    std::vector<int> allPoints() const
    {
        std::vector<int> all(points.size());
        std::iota(all.begin(), all.end(), 0);
        return all;
    }

    // The origin of the caller's frame, where a sensor usually is.
    Vec3d callersOrigin() const { return -provenance.origin / provenance.unit; }

    // Moves the points, and restores the order. `sources` lists them all in order, and then those
    // that are to get one more copy.
    void displace(const std::vector<int>& sources, const Cloud& moved);

    int dims;
    int thinning = 1; // it has one in this many of the points
    Size map;
    Cloud points;
    Cloud undithered;            // where they were before displace(), or none
    Cloud normals;               // the caller's, of unit length, or none
    std::vector<float> scales;   // each point's noise relative to the usual, or none
    std::vector<Vec3f> slopes;   // in a map, the normals of its smooth parts, and 0 elsewhere
    std::vector<int> pixels;     // in a map, each point's
    double noise = 0;            // the sensor's, which no surface is taken to have less of
    double mapFill = 0;          // the share of a map's points that are not amid holes
    std::vector<short> partings; // the halvings of space that part each point from the one before
    std::optional<Vec3d> scanner;
    int fewestLevels = INT_MAX; // of the values that a rounded coordinate takes
    double side = 0;            // of the cube that is halved
    double stretch = 1;         // its volume over that of the box that it stands for
    double thickness = 0;       // the shortest side of that box
    Provenance provenance;

private:
    void chooseFrame(const Cloud& sample);
};

// Quantiles of this many points are good to a few percent.
constexpr int MEASURED_POINTS = 1024;

// The size of an organised map of 3D points, and empty for any other array.
Size mapSizeOf(InputArray points);

// At most `limit` of the values at(0) to at(count - 1), evenly picked.
template <class At>
auto pickEvenly(size_t count, int limit, At at)
{
    std::vector<std::decay_t<decltype(at(0))>> picked(std::min<size_t>(count, limit));
    const double stride = static_cast<double>(count) / std::max<size_t>(picked.size(), 1);
    for (size_t k = 0; k < picked.size(); k++)
        picked[k] = at(static_cast<size_t>((k + 0.5) * stride));
    return picked;
}

inline Cloud spread(const Cloud& points, int limit)
{
    return pickEvenly(points.size(), limit, [&](size_t k) { return points[k]; });
}

inline Cloud spread(const Cloud& points, const std::vector<int>& indices, int limit)
{
    return pickEvenly(indices.size(), limit, [&](size_t k) { return points[indices[k]]; });
}

// A view of the points for the search.
Mat rowsOf(const Cloud& points, int dims);

} // namespace cv::incidence::fitting

#endif
