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
found alike. A stroke up to about 2 pixels wide gives one shape along its middle, and a wider one
gives its two sides. Nothing is drawn at random: `seed`, `confidence` and `maxSamples` have no
effect.

@param image Any image that cv::incidence::extractEdgePoints takes.
@param shapeType cv::incidence::SHAPE_LINE_2D, cv::incidence::SHAPE_CIRCLE_2D or
cv::incidence::SHAPE_ELLIPSE_2D.
@param params Limits, in pixels. With an eps of 0 each model gets the tolerance that suits its
scale. A `maxRadius` of 0 stands for the image's diagonal. Raise `maxModels` to get all the segments
of a photo.
@param edgeParams The finest scale, if above the default, and the threshold at every scale.
@return The models, in the image's pixels; the centre of the top left one is (0, 0). `labels` and
`patches` are those of the inliers, which the other overload gives.
*/
CV_EXPORTS_W FitResult fitImage(InputArray image, int shapeType,
                                const FitParams& params = FitParams(),
                                const EdgeParams& edgeParams = EdgeParams());

/** @brief Does the same, and gives the edge points that the models rest on.

@param image Any image that cv::incidence::extractEdgePoints takes.
@param shapeType As above.
@param points Output, N x 2, CV_32F: the inliers of all models, a row for each of `labels`.
@param normals Output, N x 2, CV_32F: their unit gradients.
@param params As above.
@param edgeParams As above.
@return The models.
*/
CV_EXPORTS_AS(fitImageWithPoints)
FitResult fitImage(InputArray image, int shapeType, OutputArray points, OutputArray normals,
                   const FitParams& params = FitParams(),
                   const EdgeParams& edgeParams = EdgeParams());

//! @}

} // namespace incidence
} // namespace cv

#endif
