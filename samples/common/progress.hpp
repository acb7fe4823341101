// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_PROGRESS_HPP
#define INCIDENCE_SAMPLES_PROGRESS_HPP

#include <opencv2/incidence/consensus.hpp>

#include <atomic>
#include <future>
#include <optional>
#include <string>

namespace samples {

// While it lives, and from a second after `start`, shows a step, the estimator's stage and the
// seconds spent on stderr, if that is a terminal.
class Progress
{
public:
    Progress(const std::string& step, std::chrono::steady_clock::time_point start);
    ~Progress();

private:
    std::string describeStage() const;

    std::atomic<const char*> stage{nullptr};
    std::atomic<double> fraction{0};
    std::optional<cv::incidence::ProgressObserver> observer;
    std::promise<void> finished;
    std::future<void> display;
};

} // namespace samples

#endif
