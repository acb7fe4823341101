// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_HPP
#define OPENCV_INCIDENCE_FITTING_HPP

#include "opencv2/incidence/consensus.hpp"
#include "opencv2/incidence/edges.hpp"
#include "opencv2/incidence/search.hpp"

namespace cv {
namespace incidence {

//! @addtogroup incidence_fitting
//! @{

//! Options of cv::incidence::fitLines and of the other fitting functions.
struct CV_EXPORTS_W_SIMPLE FitParams
{
    //! Sets the defaults that each field names.
    CV_WRAP FitParams();

    /** The largest distance of an inlier from its model, in the units of the points: about 3
    times their noise, or on the output of cv::incidence::extractEdgePoints 0.75 for lines and 1.25
    for circles. At 0, the default, each model gets its own, from its residuals. */
    CV_PROP_RW double eps;
    //! The most models to return; 100 by default. Fewer are returned if fewer are significant.
    CV_PROP_RW int maxModels;
    //! The fewest inliers of a model; 0 by default, which leaves it to the significance test.
    CV_PROP_RW int minInliers;
    //! The smallest radius of a round shape; 0 by default. Radii below 2 eps are never fitted.
    CV_PROP_RW double minRadius;
    //! The largest radius. 0, the default, allows any that the points tell from a flat shape.
    CV_PROP_RW double maxRadius;
    /** The largest angle between an inlier's normal and its model's, in radians, above 0 and up to
    pi / 2; pi / 12 by default. It applies to given normals. */
    CV_PROP_RW double maxAngle;
    /** For circles and ellipses in images, or in 2D points with normals: the least angle, in
    radians, that runs of inliers must cover; 0.4 pi, a fifth of the circle, by default. */
    CV_PROP_RW double minArc;
    /** The number of models that pure noise may be expected to yield; 0.01 by default. Larger
    values admit weaker models, and infinity turns the significance test off. */
    CV_PROP_RW double falseAlarms;
    //! The wanted chance that no better model was missed, above 0 and below 1; 0.99 by default.
    CV_PROP_RW double confidence;
    //! The work budget: the most minimal samples to draw; 100,000 by default.
    CV_PROP_RW int maxSamples;
    //! The seed of the sampling; 0 by default. It fixes the result, at any number of threads.
    CV_PROP_RW int seed;
    //! How batches of candidates are scored. At a slack of 1 the method changes only the time.
    CV_PROP_RW SearchParams search;
    /** Only models whose direction is near this one, of either sign, are returned: the normal of a
    plane, of a 2D line or of a circle in space, and the axis of a 3D line, a cylinder or a cone. In
    2D its z is 0. Zero, the default, allows all. */
    CV_PROP_RW Vec3d axis;
    //! How near, in radians, from 0 to pi / 2; pi / 18 by default.
    CV_PROP_RW double axisAngle;
    //! Asks for directions perpendicular to `axis` instead, as those of walls; false by default.
    CV_PROP_RW bool acrossAxis;
    /** The least length of a line's segment, and of a cylinder or a cone along its axis; 0 by
    default. */
    CV_PROP_RW double minLength;
    /** In images: 1 asks for shapes that are brighter than their surroundings, and -1 for darker
    ones, as FitResult::polarity tells them. 0, the default, allows both. */
    CV_PROP_RW int polarity;
};

//! The models that a fitting function found, those with the most inliers first.
struct CV_EXPORTS_W_SIMPLE FitResult
{
    //! Makes a result without models.
    CV_WRAP FitResult();

    /** K rows, CV_64F, laid out as cv::incidence::ShapeType says. Normals and directions have unit
    length. */
    CV_PROP_RW Mat models;
    //! K x 1, CV_32S: the number of inliers of each model.
    CV_PROP_RW Mat support;
    //! N x 1, CV_32S: for each point the row of the one model that it is an inlier of, or -1.
    CV_PROP_RW Mat labels;
    /** For lines, the stretches that inliers cover, one or more for each line: S x 4 (`x1 y1 x2
    y2`) or S x 6 (`x1 y1 z1 x2 y2 z2`), CV_64F. Empty for other shapes. */
    CV_PROP_RW Mat segments;
    //! S x 1, CV_32S, ascending: for each segment the row of its line.
    CV_PROP_RW Mat segmentLabels;
    //! The eps that was given, or else the largest of `tolerances`; 0 if there is no model then.
    CV_PROP_RW double eps;
    //! The number of minimal samples drawn.
    CV_PROP_RW int samples;
    //! One of cv::incidence::StopReason.
    CV_PROP_RW int stopReason;
    //! K x 1, CV_32S: the cv::incidence::ShapeType of each model.
    CV_PROP_RW Mat shapes;
    /** K x 1, CV_64F: how sure each model is, as -log10 of the number of models as good that chance
    would give. */
    CV_PROP_RW Mat scores;
    //! K x 1, CV_64F: the root mean square distance of each model's inliers.
    CV_PROP_RW Mat rmse;
    //! K x 1, CV_64F: the distance that no inlier of a model exceeds; eps, if that was given.
    CV_PROP_RW Mat tolerances;
    /** K x 2, CV_64F: where the patches of a line, a cylinder or a cone begin and end, measured
    along its direction from the point in its row. For a 2D line that is along (b, -a), from the
    point nearest to the origin. 0 for other shapes. */
    CV_PROP_RW Mat extents;
    /** N x 1, CV_32S: for each point its patch, which is a connected part of a model, or -1.
    Patches are numbered across models. An inlier that lies apart from the others is in none. */
    CV_PROP_RW Mat patches;
    //! P x 1, CV_32S, ascending: for each patch the row of its model.
    CV_PROP_RW Mat patchLabels;
    /** K rows like those of `models`, CV_64F: the standard error of each number. It is 0 where the
    inliers are too few to show their noise. */
    CV_PROP_RW Mat sigmas;
    //! K x 1, CV_64F: the share of a circle's or an ellipse's rim with inliers. 0 for other shapes.
    CV_PROP_RW Mat coverage;
    //! K x 1, CV_64F: the height of each model's step or stroke, in an image's units. 0 for points.
    CV_PROP_RW Mat contrast;
    /** K x 1, CV_32S: in images, 1 for a bright stroke, for a rim that is brighter inside, and for
    a step that is brighter where a x + b y + c is positive; -1 for the opposite. 0 for points. */
    CV_PROP_RW Mat polarity;
};

/** @brief Finds the lines in a set of 2D points, and how many there are.

The result is the shortest description of the points that the search finds, as models and a
background. Each model is a least squares fit, in Euclidean distance, to its inliers. A minimal set,
such as two points, is its shape. Every fitting function aims to keep these promises, each of which
is tested on random scenes:

1. `maxModels = 1` gives the model with the most inliers, but for a slice through several surfaces
   or a clump.
2. More points from the same scene, or the right eps, lose no model.
3. A shape that was asked for is returned when it fits as well as another kind does, unless it is
   only that kind's limit, as a huge circle is a line's.
4. Noise, blobs and rounded coordinates give nothing.
5. cv::incidence::STOP_CONFIDENT means that no shape that would enter the result was missed, with
   the given confidence.

@param points N 2D points.
@param normals Optional: for each point a vector across the shape, of any length and either sign,
such as the image gradient. An inlier's normal must then agree with its model's.
Points whose normal is zero or not finite are left out.
@param params Tolerance, limits, budget and seed.
@return Models as rows `a b c` with a^2 + b^2 = 1, their inliers and their segments.
*/
CV_EXPORTS_W FitResult fitLines(InputArray points, InputArray normals = noArray(),
                                const FitParams& params = FitParams());

/** @brief Finds circles and circular arcs in 2D points, as cv::incidence::fitLines finds lines.

@param points N 2D points.
@param normals Optional, as for cv::incidence::fitLines.
@param params Tolerance, limits on the radius, budget and seed.
@return Models as rows `cx cy r`, and their inliers.
*/
CV_EXPORTS_W FitResult fitCircles(InputArray points, InputArray normals = noArray(),
                                  const FitParams& params = FitParams());

/** @brief Finds ellipses and their arcs in 2D points, as cv::incidence::fitLines finds lines.

@param points N 2D points.
@param normals Optional, as for cv::incidence::fitLines.
@param params Tolerance, limits on the semi-axes, budget and seed.
@return Models as rows `cx cy a b angle`, and their inliers.
*/
CV_EXPORTS_W FitResult fitEllipses(InputArray points, InputArray normals = noArray(),
                                   const FitParams& params = FitParams());

/** @brief Finds planes in a point cloud, as cv::incidence::fitLines finds lines.

@param points N 3D points, or an organised three-channel map with NaN in its holes.
@param normals Optional surface normals, of any length and either sign.
@param params Tolerance, limits, budget and seed.
@return Models as rows `a b c d` with a^2 + b^2 + c^2 = 1, and their inliers.
*/
CV_EXPORTS_W FitResult fitPlanes(InputArray points, InputArray normals = noArray(),
                                 const FitParams& params = FitParams());

/** @brief Finds spheres and their caps in a point cloud, as cv::incidence::fitLines finds lines.

@param points N 3D points, or an organised three-channel map with NaN in its holes.
@param normals Optional surface normals, of any length and either sign.
@param params Tolerance, limits on the radius, budget and seed.
@return Models as rows `cx cy cz r`, and their inliers.
*/
CV_EXPORTS_W FitResult fitSpheres(InputArray points, InputArray normals = noArray(),
                                  const FitParams& params = FitParams());

/** @brief Finds cylinders in a point cloud, as cv::incidence::fitLines finds lines.

A third of the circumference is enough. Points that a plane or a sphere explains are left out.

@param points N 3D points, or an organised three-channel map with NaN in its holes.
@param normals Optional surface normals, of any length and either sign.
@param params Tolerance, limits on the radius and the axis, budget and seed.
@return Models as rows `vx vy vz x0 y0 z0 r`, their inliers, and their extents along the axis.
*/
CV_EXPORTS_W FitResult fitCylinders(InputArray points, InputArray normals = noArray(),
                                    const FitParams& params = FitParams());

/** @brief Finds cones in a point cloud, as cv::incidence::fitCylinders finds cylinders.

Points that a plane, a sphere or a cylinder explains are left out.

@param points N 3D points, or an organised three-channel map with NaN in its holes.
@param normals Optional surface normals, of any length and either sign.
@param params Tolerance, limits on the axis, budget and seed. The limits on the radius apply to
the cone's widest inliers.
@return Models as rows `vx vy vz x0 y0 z0 halfAngle`, their inliers, and their extents along the
axis from the apex.
*/
CV_EXPORTS_W FitResult fitCones(InputArray points, InputArray normals = noArray(),
                                const FitParams& params = FitParams());

/** @brief Splits a point cloud into planes, spheres, cylinders and cones.

Each patch goes to the simplest shape that explains it.

@param points N 3D points, or an organised three-channel map with NaN in its holes.
@param normals Optional surface normals, of any length and either sign.
@param params Tolerance, limits, budget and seed.
@return Models as rows of 7 numbers, padded with zeros, whose kinds are in `shapes`; their inliers
and their patches.
*/
CV_EXPORTS_W FitResult fitSurfaces(InputArray points, InputArray normals = noArray(),
                                   const FitParams& params = FitParams());

/** @brief Estimates the normal of the curve or surface at each point.

It is the direction in which a point and its neighbours vary least. It has unit length and faces the
origin, where a scanner usually is. The fitting functions need no normals.

@param points N 2D or 3D points, or an organised three-channel map, in which NaN or a zero vector
marks a hole.
@param normals Output, CV_32F: N x 2 or N x 3, or for a map a map. NaN where a point is a hole or
has too few neighbours to fix a normal.
@param neighbors How many neighbours to use, from the dimension of the points to 1,000; in a map,
the smallest square window that holds so many. 0 stands for 8 in 2D, 12 in 3D and 24 in a map.
*/
CV_EXPORTS_W void estimateNormals(InputArray points, OutputArray normals, int neighbors = 0);

/** @brief Finds lines in a point cloud, as cv::incidence::fitLines does in 2D.

A line must stand out from its surroundings: a strip of an evenly sampled surface is not one.

@param points N 3D points.
@param normals Optional: for each point any vector perpendicular to its line.
@param params Tolerance, limits, budget and seed.
@return Models as rows `vx vy vz x0 y0 z0`, their inliers and their segments.
*/
CV_EXPORTS_W FitResult fitLines3D(InputArray points, InputArray normals = noArray(),
                                  const FitParams& params = FitParams());

/** @brief Finds circles and arcs in a point cloud, as cv::incidence::fitLines3D finds lines.

@param points N 3D points.
@param normals Optional: for each point any vector perpendicular to its circle's tangent.
@param params Tolerance, limits on the radius, budget and seed.
@return Models as rows `cx cy cz nx ny nz r`, and their inliers.
*/
CV_EXPORTS_W FitResult fitCircles3D(InputArray points, InputArray normals = noArray(),
                                    const FitParams& params = FitParams());

//! @}

} // namespace incidence
} // namespace cv

#endif
