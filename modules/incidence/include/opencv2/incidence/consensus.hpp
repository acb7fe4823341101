// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_CONSENSUS_HPP
#define OPENCV_INCIDENCE_CONSENSUS_HPP

#include "opencv2/core.hpp"

#include <functional>

namespace cv {
namespace incidence {

//! @addtogroup incidence
//! @{

//! Why an estimator stopped sampling.
enum StopReason
{
    STOP_CONFIDENT = 0,    //!< a better or further model is unlikely, at the confidence asked for
    STOP_BUDGET = 1,       //!< the work budget ran out first
    STOP_TOO_FEW_DATA = 2, //!< the input holds too few distinct points to determine a model
    STOP_CANCELLED = 3     //!< a ProgressObserver cancelled the call; the result is the best so far
};

/** @brief Follows, and can cancel, the estimators that its thread calls while it lives.

@code
std::atomic<bool> stop(false); // another thread may set it
ProgressObserver observer([&](const char* stage, double fraction) {
    std::printf("%s: %.0f%%\n", stage, 100 * fraction);
    return !stop;
});
FitResult planes = fitPlanes(points); // planes.stopReason may be STOP_CANCELLED
@endcode

A cancelled estimator finishes the step that it is in, and returns its best result so far. An
observer that never cancels changes no result. Observers are local variables: they end on the thread
that made them, in reverse order, and only the innermost one is called.
*/
class CV_EXPORTS ProgressObserver
{
public:
    /** Gets the name of the current stage, for display, and an estimate of the share of that stage
    that is done, from 0 to 1, which may fall. Returns false to cancel. It is called on the
    observer's thread, between steps, and should be quick. */
    typedef std::function<bool(const char* stage, double fraction)> Callback;

    /** @brief Starts observing the calling thread.
    @param callback Must not be empty. An exception from it leaves through the estimator.
    */
    explicit ProgressObserver(Callback callback);
    ~ProgressObserver();
    ProgressObserver(const ProgressObserver&) = delete;
    ProgressObserver& operator=(const ProgressObserver&) = delete;

    //! Whether the callback has returned false. From then on every estimator stops early.
    bool isCancelled() const;

    //! Lets later estimators run in full again.
    void reset();

    //! @cond IGNORED
    struct State;
    //! @endcond

private:
    Ptr<State> state;
};

//! @}

} // namespace incidence
} // namespace cv

#endif
