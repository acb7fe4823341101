// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SWEEP_POINTS_HPP
#define OPENCV_INCIDENCE_SEARCH_SWEEP_POINTS_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence::sweep {

// The points that are swept, in coordinates in which their box is centred and its longest side
// is 1.
struct Points
{
    // `weights` is empty or a column. With `sorted`, the points are ordered for runsNear.
    Points(const Mat& rows, const Mat_<double>& weights, bool sorted);

    int size() const { return static_cast<int>(row.size()); }

    // In double, and not dithered.
    Vec3d exact(int index) const;

    // Runs of indices that hold every point within `reach` of (x, y).
    std::vector<Range> runsNear(double x, double y, double reach) const;

    // The weights, with 0 for points in a clump: a spot of a few cells that is far fuller than
    // every spot around it. All shapes through a clump would stand out.
    std::vector<float> weightsWithoutClumps(double cell) const;

    Mat source;
    int dims;
    bool weighted;
    Vec3d centre;        // of the box, in the caller's units
    double unit = 0;     // its longest side, likewise; 0 if the points span no box
    Vec3d sides;         // 1 at most
    double rounding = 0; // how far rounding to a lattice may have moved a point

    // These are padded for vector loads.
    std::vector<float> axis[3]; // dithered, if they lie on a lattice
    std::vector<float> weight;  // with a mean square of 1; set to 0 once a shape explains a point

    std::vector<int> row; // in `source`

private:
    void sortIntoSquares();

    std::vector<int> squareStart;
};

} // namespace cv::incidence::sweep

#endif
