// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_CONSENSUS_HPP
#define OPENCV_INCIDENCE_CONSENSUS_HPP

#include "opencv2/core.hpp"

namespace cv {
namespace incidence {

//! @addtogroup incidence
//! @{

//! Why an estimator stopped sampling.
enum StopReason
{
    STOP_CONFIDENT = 0,   //!< a better or further model is unlikely, at the confidence asked for
    STOP_BUDGET = 1,      //!< the work budget ran out first
    STOP_TOO_FEW_DATA = 2 //!< the input holds too few distinct points to determine a model
};

//! @}

} // namespace incidence
} // namespace cv

#endif
