// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SWEEP_POINTS_HPP
#define OPENCV_INCIDENCE_SEARCH_SWEEP_POINTS_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence::sweep {

struct Weights
{
    std::vector<float> values;
    bool areCounts; // nearly all are 1 or 0, so their squares need no sums of their own
};

// The points that are swept, in coordinates in which their box is centred and its longest side
// is 1.
struct Points
{
    // `weights` is empty or a column.
    Points(const Mat& rows, const Mat_<double>& weights);

    int size() const { return static_cast<int>(row.size()); }

    // In double, and not dithered.
    Vec3d exact(int index) const;

    // Scales weights down in bins of a few cells that are far fuller than the average. All
    // shapes through a clump would otherwise stand out, and crowd out the true ones.
    Weights flattened(Weights weights, double cell) const;

    Mat source;
    int dims;
    bool weighted;
    Vec3d centre;        // of the box, in the caller's units
    double unit = 0;     // its longest side, likewise; 0 if the points span no box
    Vec3d sides;         // 1 at most
    double rounding = 0; // how far rounding to a lattice may have moved a point

    // These are padded for vector loads.
    std::vector<float> axis[3]; // dithered, if they lie on a lattice
    std::vector<float> weight;  // with a mean size of 1; set to 0 once a shape explains a point

    std::vector<int> row; // in `source`

    // The points are sorted by box, so a tile skips the boxes that it misses, and fills its table
    // a small part at a time.
    struct Box
    {
        Vec3d centre;
        Range points;
    };
    std::vector<Box> boxes; // those with points
    Vec3d boxReach;         // from a box's centre to its farthest point, along each axis

private:
    template <class Real, int Dims>
    void read(const Mat_<double>& weights);
};

} // namespace cv::incidence::sweep

#endif
