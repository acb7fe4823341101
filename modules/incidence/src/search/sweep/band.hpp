// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SWEEP_BAND_HPP
#define OPENCV_INCIDENCE_SEARCH_SWEEP_BAND_HPP

#include "search/sweep/family.hpp"
#include "search/sweep/points.hpp"

#include <vector>

namespace cv::incidence::sweep {

// By what share a smooth background may be fuller in a strip than in sides that reach `width` from
// its middle. The diagonal of a box is: its chords shorten to both sides, to nothing within half of
// the box.
inline double unevenness(double width)
{
    return 2 * width;
}

struct Finding
{
    Shape shape;
    double tolerance;
    double score; // -ln of the number of shapes that chance would make stand out as much
};

// The points within reach of a candidate, on which it is refitted and scored.
class Band
{
public:
    // Fits go by the flattened weights, and scores by the points' own.
    Band(const Points& points, const Weights& flattened, const Family& wanted, const Shape& shape,
         double reach);

    // Refits at ever smaller tolerances, from `tolerance` down, and returns the best.
    Finding refine(Shape shape, double tolerance) const;

    double score(const Shape& shape, double tolerance) const;

    // The indices of the points within `tolerance`.
    std::vector<int> inliers(const Shape& shape, double tolerance) const;

private:
    // Coordinates are u, v and depth for a flat shape, and x and y for a circle.
    struct Member
    {
        Vec3d exact;
        Vec3f dithered;
        float weight, flattened;
        int piece, index;
    };

    // Returns the weighted root mean square of the distances before the step.
    double refit(Shape& shape, double tolerance) const;

    const Family& family;
    double width, leastTolerance;
    int pieces;
    std::vector<Member> members;
};

} // namespace cv::incidence::sweep

#endif
