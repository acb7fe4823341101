// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EDGES_HPP
#define OPENCV_INCIDENCE_EDGES_HPP

#include "opencv2/core.hpp"

namespace cv {
namespace incidence {

//! @addtogroup incidence_fitting
//! @{

//! Options of cv::incidence::extractEdgePoints and cv::incidence::fitImage.
struct CV_EXPORTS_W_SIMPLE EdgeParams
{
    //! Sets the defaults: a sigma of 0.8, and a threshold chosen from the image.
    CV_WRAP EdgeParams();

    //! The width of the Gaussian blur in pixels, from 0 (none) to 100.
    CV_PROP_RW double sigma;
    /** The gradient that an edge must reach somewhere, in grey levels per pixel, after the image
    is stretched to 0..255 and blurred. The edge is followed down to half of it. At 0 it is chosen
    for each part of the image, to lie above the noise and texture there. */
    CV_PROP_RW double threshold;
};

/** @brief Finds the edges of an image as sub-pixel points with gradient directions.

The edges are Canny's, on the luminance and at one scale. The centre of the top left pixel is
(0, 0). To find shapes in an image, cv::incidence::fitImage is both better and faster.

@param image 1 (grey), 2 (grey, alpha), 3 (BGR) or 4 (BGRA) channels of depth CV_8U, CV_16U, CV_16S,
CV_32S, CV_32F or CV_64F. The scale of its values does not matter. A pixel that is NaN, infinite or
beyond 1e30 is missing, as one outside the mask is.
@param points Output, N x 2, CV_32F: x, y.
@param normals Output, N x 2, CV_32F: the unit gradient, which points from dark to bright.
@param params Blur and threshold.
@param mask Optional, CV_8UC1 and of the image's size: only its non-zero pixels count. Its border
makes no edge.
*/
CV_EXPORTS_W void extractEdgePoints(InputArray image, OutputArray points, OutputArray normals,
                                    const EdgeParams& params = EdgeParams(),
                                    InputArray mask = noArray());

//! @}

} // namespace incidence
} // namespace cv

#endif
