// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_PLANNING_WORKLOAD_HPP
#define OPENCV_INCIDENCE_SEARCH_PLANNING_WORKLOAD_HPP

// How much of each kind of work a plan will take, predicted from samples of the data.

#include "search/planning/planner.hpp"

namespace cv::incidence {

struct Work
{
    double treeSteps = 0;  // levels descended by points and shapes
    double groups = 0;     // cells and buckets, times their depth
    double pairings = 0;   // of a bucket and a cell
    double scans = 0;      // pairings that are not empty
    double candidates = 0; // shapes checked against a cell's box
    double visits = 0;     // shapes that cross a cell
    double runs = 0;       // stretches of points that are tested
    double tests = 0;      // points in them
    double binned = 0;     // points counted into a dual column
    double moved = 0;      // and put in its order
    double faced = 0;      // normals compared with a bucket's
    double selected = 0;   // and copied, as they may agree
};

// The distribution of a distance or an angle between a point and a shape, from a sample.
class DistanceShares
{
public:
    void add(float distance);

    // Ends the sample. Where it is too thin, the share goes with this power of the distance.
    void finish(int power);

    // The share of all pairs that are this close.
    double within(double distance) const;

private:
    static constexpr int OCTAVES = 48;
    static constexpr int FIRST_EXPONENT = -28;

    double shares[OCTAVES + 1] = {}; // up to the start of each octave
    int count = 0;
};

class Workload
{
public:
    static constexpr int DEEPEST = 18;

    // `cellShare` is the share of the cost of making cells that falls to this search.
    Workload(const SiteJob& job, const LiftedShapes& shapes, int sampleSize, double cellShare);

    // The share of the points whose normals may agree with those of a bucket.
    double facingShare(int bucketDepth) const;

    // `step` is the number of points tested at once.
    Work predict(const Plan& plan, Goal goal, int step) const;

private:
    void sampleDistances(const Table& points, int sampleSize);

    const LiftedShapes& shapes;
    double pointCount, cellCostShare, maxAngle;
    std::vector<double> cellSides, bucketSides; // by depth
    DistanceShares distances, angles;
    double radius = 1; // a typical one; 1 for flat shapes
    double offsetSpread = 0;
};

} // namespace cv::incidence

#endif
