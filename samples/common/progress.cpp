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
    display = std::async(std::launch::async, [step, start, done = finished.get_future()] {
        int width = 0;
        while (done.wait_for(std::chrono::milliseconds(100)) == std::future_status::timeout)
        {
            const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
            if (spent.count() >= 1)
                width = std::fprintf(stderr, "\r%s... %.1f s", step.c_str(), spent.count());
        }
        if (width > 0)
            std::fprintf(stderr, "\r%*s\r", width, "");
    });
}

Progress::~Progress()
{
    finished.set_value();
    if (display.valid())
        display.wait();
}

} // namespace samples
