// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SWEEP_HPP
#define OPENCV_INCIDENCE_SWEEP_HPP

#include "opencv2/incidence/consensus.hpp"
#include "opencv2/incidence/search.hpp"

namespace cv {
namespace incidence {

//! @addtogroup incidence_search
//! @{

//! Options of cv::incidence::sweepShapes.
struct CV_EXPORTS_W_SIMPLE SweepParams
{
    //! Sets the defaults.
    CV_WRAP SweepParams();

    /** The largest distance of a point from its shape. At 0, the default, the sweep runs at several
    resolutions, and each shape gets the tolerance at which it stands out most. */
    CV_PROP_RW double eps;
    //! The most shapes to return; 10 by default.
    CV_PROP_RW int maxShapes;
    /** The least score of a shape; 2 by default. A caller that has a test of its own may go below 0
    to get weaker candidates. */
    CV_PROP_RW double minScore;
    /** The number of cells along the longest side of the points' box: from 16 up to 8,192 for
    lines, 2,048 for circles and 512 for planes. The time grows with its square for lines, and with
    its cube otherwise. 0, the default, ties it to the number of points. No cell is made narrower
    than eps, unless that is over 1/16 of the side. */
    CV_PROP_RW int resolution;
    //! The smallest radius of a circle; 0 by default. Radii below 5 cells are not swept.
    CV_PROP_RW double minRadius;
    /** The largest radius, which may equal the smallest. 0, the default, means 0.6 of the longest
    side. */
    CV_PROP_RW double maxRadius;
    /** Only lines and planes whose normal is near this direction, of either sign, are swept. In 2D
    its z is 0. Zero, the default, allows all. */
    CV_PROP_RW Vec3d axis;
    //! How near, in radians, from 0 to pi / 2; pi / 18 by default.
    CV_PROP_RW double axisAngle;
    //! Asks for normals perpendicular to `axis` instead, as those of walls; false by default.
    CV_PROP_RW bool acrossAxis;
    /** The most memory for the tables of all threads, in megabytes; 256 by default. Fewer threads
    work if need be. The points come on top: each takes about 50 bytes, and those near a shape
    twice that. */
    CV_PROP_RW int maxMegabytes;
};

//! The shapes that a sweep found, those with the highest score first.
struct CV_EXPORTS_W_SIMPLE SweepResult
{
    //! Makes a result without shapes.
    CV_WRAP SweepResult();

    //! K rows, CV_64F, laid out as cv::incidence::ShapeType says. Normals have unit length.
    CV_PROP_RW Mat shapes;
    //! K x 1, CV_32S: the exact number of points within each shape's tolerance, of any weight.
    CV_PROP_RW Mat counts;
    //! K x 1, CV_64F: -log10 of the number of shapes that chance would make stand out as much.
    CV_PROP_RW Mat scores;
    /** K x 1, CV_64F: eps, if that was given, or else the tolerance at which each shape stands out
    most. That is from 1.5 times its noise, on a dense background, to 3 or 4 times on none. */
    CV_PROP_RW Mat tolerances;
    //! The width of a cell of the finest sweep, in the points' units; 0 if there was none.
    CV_PROP_RW double cellSize;
    /** One of cv::incidence::StopReason: confident if no further shape stands out at this
    resolution, and budget if `maxShapes` were found. */
    CV_PROP_RW int stopReason;
};

/** @brief Finds the lines, circles or planes that stand out most, by counting all of them at once.

No samples are drawn, so the time does not depend on the share of the points that a shape holds.
Every shape is counted in a strip two cells wide, and compared with the fuller of the strips beside
it. The best are swept again more finely, refitted and scored. A shape is found if it holds about
8 sqrt(b) points or more, where b is the number that its strip holds by chance, and at least 50.

The evidence must be spread along a shape, so a clump makes none. Coordinates that are rounded to a
lattice are dithered. Points far from all others, such as sentinels, are left out. The centre of a
circle must lie in the points' box. The result is the same for any number of threads and any
instruction set. A cv::incidence::ProgressObserver can follow and cancel the call.

@param points 2D or 3D points, as the shape type needs.
@param shapeType cv::incidence::SHAPE_LINE_2D, cv::incidence::SHAPE_CIRCLE_2D or
cv::incidence::SHAPE_PLANE.
@param weights Optional: a number for each point, of either sign and at any scale, in an array of
any shape. A shape then stands out by a greater sum than its sides have. Subtract the background
from pixel values, and negate them to find dark shapes. A point whose weight is 0 or not finite is
left out.
@param params Tolerance, limits and resolution.
@return Each shape once, with its count, score and tolerance.
*/
CV_EXPORTS_W SweepResult sweepShapes(InputArray points, int shapeType,
                                     InputArray weights = noArray(),
                                     const SweepParams& params = SweepParams());

//! @}

} // namespace incidence
} // namespace cv

#endif
