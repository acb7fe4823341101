// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_PROPOSE_RANKING_HPP
#define OPENCV_INCIDENCE_FITTING_PROPOSE_RANKING_HPP

#include "fitting/task.hpp"

namespace cv::incidence::fitting {

// Ranks shapes, with no tolerance given, by how some points crowd towards them: the evidence, in
// nats, that each halving of a band keeps more than half of its points.
class Ranking
{
public:
    struct Rank
    {
        bool operator<(const Rank& other) const { return evidence < other.evidence; }

        double evidence = 0;
        double width = 0; // the band at which the points stop crowding
        int points = 0;   // within twice that
        int row = 0;
    };

    // The first band is `widest`, or if that is 0 half the spread of the points.
    Ranking(const Task& job, const ShapeKind& shapeKind, Cloud ranked, double widest);

    Rank rankOf(const Row& row);

    // Of many rows only the fullest at a few widths, by the search.
    std::vector<Rank> leaders(const std::vector<Row>& rows);

    Vec3d middle;
    double spread = 0; // the root mean square distance from there

private:
    const Task& task;
    const ShapeKind& kind;
    Cloud points;
    double top;
    int octaves;
    std::vector<double> offsets;
};

} // namespace cv::incidence::fitting

#endif
