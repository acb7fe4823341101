// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_RUNTIME_PROGRESS_HPP
#define OPENCV_INCIDENCE_RUNTIME_PROGRESS_HPP

// The estimators' side of ProgressObserver. Call these on the caller's thread, between steps: a
// parallel loop's other threads have no observer. They are exported for the tests.

#include "opencv2/incidence/consensus.hpp"

namespace cv::incidence {

// Tells the observer, if any, how far a stage has come. `stage` is a string literal. Returns false
// once the caller has cancelled.
CV_EXPORTS bool reportProgress(const char* stage, double fraction);

// Asks the observer again, with no news.
CV_EXPORTS bool cancelRequested();

// What an estimator reports in the end: STOP_CANCELLED if any of its stages was, or else `reason`.
CV_EXPORTS StopReason unlessCancelled(StopReason reason);

} // namespace cv::incidence

#endif
