// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "progress.hpp"

#include <cstdio>

#include <unistd.h>

namespace samples {

Progress::Progress(const std::string& step, std::chrono::steady_clock::time_point start)
{
    if (!isatty(STDERR_FILENO))
        return;
    observer.emplace([this](const char* current, double done) {
        stage = current;
        fraction = done;
        return true;
    });
    display = std::async(std::launch::async, [this, step, start, done = finished.get_future()] {
        int width = 0;
        while (done.wait_for(std::chrono::milliseconds(100)) == std::future_status::timeout)
        {
            const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
            if (spent.count() >= 1)
                width = std::fprintf(stderr, "\r%-*s", width,
                                     cv::format("%s... %.1f s%s", step.c_str(), spent.count(),
                                                describeStage().c_str())
                                         .c_str()) -
                        1;
        }
        if (width > 0)
            std::fprintf(stderr, "\r%*s\r", width, "");
    });
}

std::string Progress::describeStage() const
{
    const char* const current = stage;
    return current ? cv::format(" (%s, %.0f%%)", current, 100 * fraction) : "";
}

Progress::~Progress()
{
    finished.set_value();
    if (display.valid())
        display.wait();
}

} // namespace samples
