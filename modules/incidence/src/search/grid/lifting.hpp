// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_LIFTING_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_LIFTING_HPP

// A shape as a function that is linear in (p, |p|^2), so that one search serves four shapes.
//
//   flat   lines in 2D, planes (sections 2, 3)     f(p) = normal . p + offset
//   round  circles in 2D, spheres (4 to 6)         f(p) = |p - centre|^2 - radius^2 - eps^2
//
// A point is incident where |f| is small. Shapes of nearby `position` (normal or centre) have
// nearly the same f up to a constant, which the dual grid relies on.

#include "search/kernels/scan.hpp"
#include "search/site_search.hpp"

namespace cv::incidence {

class LiftedShapes
{
public:
    // Lifts those of `rows` that come near the site. Those for which floats do not serve are
    // appended to `unfit`.
    void assign(const SiteJob& job, const RowList& rows, std::vector<int>& unfit);

    // What to group the shapes by: their positions, with far centres drawn in towards the site,
    // from where only their direction matters.
    const Table& positions() const;

    // Names the columns of a table like this one, from entry `first` on.
    ShapeColumns columnsOf(const Table& entries, int first = 0) const;

    // A scan of these shapes that neither culls nor sorts, with the rest left to fill in.
    Scan bruteForceScan() const;

    Table table; // the position and the offset, then for a round shape f at its anchor
    ShapeType type = SHAPE_LINE_2D;
    int dims = 0;
    bool round = false, oriented = false;
    float eps = 0, slackEps = 0, noise = 0; // in the frame
    AngleLimit angle{};

private:
    Vec3f siteHalfSide;
    mutable Table drawnIn; // made on demand
};

} // namespace cv::incidence

#endif
