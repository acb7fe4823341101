// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "runtime/progress.hpp"

#include <algorithm>
#include <utility>

namespace cv::incidence {

struct ProgressObserver::State
{
    Callback callback;
    State* outer = nullptr;
    const char* stage = "preparing";
    double fraction = 0;
    bool cancelled = false;
};

namespace {

thread_local ProgressObserver::State* innermost = nullptr;

} // namespace

ProgressObserver::ProgressObserver(Callback callback) : state(makePtr<State>())
{
    if (!callback)
        CV_Error(Error::StsBadArg, "callback must not be empty");
    state->callback = std::move(callback);
    state->outer = std::exchange(innermost, state.get());
}

ProgressObserver::~ProgressObserver()
{
    innermost = state->outer;
}

bool ProgressObserver::isCancelled() const
{
    return state->cancelled;
}

void ProgressObserver::reset()
{
    state->cancelled = false;
}

bool reportProgress(const char* stage, double fraction)
{
    if (innermost)
    {
        innermost->stage = stage;
        innermost->fraction = fraction > 0 ? std::min(fraction, 1.0) : 0;
    }
    return !cancelRequested();
}

bool cancelRequested()
{
    ProgressObserver::State* const observer = innermost;
    if (observer && !observer->cancelled)
        observer->cancelled = !observer->callback(observer->stage, observer->fraction);
    return observer && observer->cancelled;
}

StopReason unlessCancelled(StopReason reason)
{
    return innermost && innermost->cancelled ? STOP_CANCELLED : reason;
}

} // namespace cv::incidence
