// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_IMAGES_HPP
#define OPENCV_INCIDENCE_IMAGES_HPP

#include "opencv2/incidence/edges.hpp"
#include "opencv2/incidence/fitting.hpp"

namespace cv {
namespace incidence {

//! @addtogroup incidence_fitting
//! @{

/** @brief Finds the lines and their segments, the circles or the ellipses of an image.

Edges are traced in brightness and in colour, at every scale, so sharp and blurred outlines are
found alike, and are judged against the noise and texture around them. Long curves that are too
faint to trace are found by cv::incidence::sweepShapes. Each model is then measured on the grey
values, as by cv::incidence::measureShape. A stroke up to about 2 pixels wide gives one shape along
its middle, and a wider one gives its two sides. Nothing is drawn at random: `seed`, `confidence`
and `maxSamples` have no effect.

@param image Any image that cv::incidence::extractEdgePoints takes.
@param shapeType cv::incidence::SHAPE_LINE_2D, cv::incidence::SHAPE_CIRCLE_2D or
cv::incidence::SHAPE_ELLIPSE_2D.
@param params Limits, in pixels. With an eps of 0 each model gets the tolerance that suits its
scale. A `maxRadius` of 0 stands for the image's diagonal. Raise `maxModels` to get all the segments
of a photo. With both radii, a `maxModels` of 1 and infinite `falseAlarms`, the best circle there is
comes back, however weak: see its score.
@param edgeParams The finest scale, if above the default, and the threshold at every scale.
@param mask Optional, CV_8UC1 and of the image's size: only its non-zero pixels count. Its border
makes no edge.
@return The models, in the image's pixels; the centre of the top left one is (0, 0). `labels` and
`patches` are those of the inliers, which the other overload gives.
*/
CV_EXPORTS_W FitResult fitImage(InputArray image, int shapeType,
                                const FitParams& params = FitParams(),
                                const EdgeParams& edgeParams = EdgeParams(),
                                InputArray mask = noArray());

/** @brief Does the same, and gives the edge points that the models rest on.

@param image Any image that cv::incidence::extractEdgePoints takes.
@param shapeType As above.
@param points Output, N x 2, CV_32F: the inliers of all models, a row for each of `labels`.
@param normals Output, N x 2, CV_32F: their unit gradients.
@param params As above.
@param edgeParams As above.
@param mask As above.
@return The models.
*/
CV_EXPORTS_AS(fitImageWithPoints)
FitResult fitImage(InputArray image, int shapeType, OutputArray points, OutputArray normals,
                   const FitParams& params = FitParams(),
                   const EdgeParams& edgeParams = EdgeParams(), InputArray mask = noArray());

/** @brief Measures a line, a circle or an ellipse whose place is roughly known, as a gauge does.

It seeks the step or thin stroke that is strongest along the whole shape, within `reach` of it, and
fits the shape to the grey values across that edge. The shrinking of a rim by blur is undone. Only
the pixels around the shape are read, and the edge may be too faint to see in any one place.

@param image Any image that cv::incidence::extractEdgePoints takes.
@param shapeType cv::incidence::SHAPE_LINE_2D, cv::incidence::SHAPE_CIRCLE_2D or
cv::incidence::SHAPE_ELLIPSE_2D.
@param shape The numbers of one row of `models`, or for a line also `x1 y1 x2 y2`, the stretch that
is to be measured.
@param reach How far the edge may be from the shape, in pixels, from 0 to 20. An ellipse may be off
by that much in its centre and size, but only by about 2 pixels in its form.
@param params `polarity` picks the edge. `falseAlarms`, `eps`, `minInliers`, `minArc`, `minLength`
and the limits on the radius and the axis apply as in cv::incidence::fitImage.
@param mask As for cv::incidence::fitImage.
@return One model, or none if there is no such edge.
*/
CV_EXPORTS_W FitResult measureShape(InputArray image, int shapeType, InputArray shape,
                                    double reach = 5, const FitParams& params = FitParams(),
                                    InputArray mask = noArray());

//! @}

} // namespace incidence
} // namespace cv

#endif
