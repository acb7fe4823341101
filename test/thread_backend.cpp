// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// ThreadSanitizer cannot see the synchronisation inside a prebuilt OpenCV or TBB, and would report
// every cv::parallel_for_. Linking this file runs those loops on std::thread, which it does see.

#include <opencv2/core.hpp>
#include <opencv2/core/parallel/parallel_backend.hpp>

#include <algorithm>
#include <atomic>
#include <thread>
#include <vector>

namespace {

thread_local int threadIndex = 0;

class ThreadBackend : public cv::parallel::ParallelForAPI
{
public:
    void parallel_for(int tasks, FN_parallel_for_body_cb_t body, void* data) override
    {
        std::vector<std::thread> threads(std::min<int>(tasks, count));
        const auto stride = static_cast<int>(threads.size());
        for (int index = 0; index < stride; ++index)
            threads[index] = std::thread([=] {
                threadIndex = index;
                for (int task = index; task < tasks; task += stride)
                    body(task, task + 1, data);
            });
        for (std::thread& thread : threads)
            thread.join();
    }

    int getThreadNum() const override { return threadIndex; }
    int getNumThreads() const override { return count; }
    int setNumThreads(int wanted) override { return count.exchange(std::max(wanted, 1)); }
    const char* getName() const override { return "std::thread"; }

private:
    std::atomic<int> count{4};
};

const struct Installer
{
    Installer() { cv::parallel::setParallelForBackend(std::make_shared<ThreadBackend>(), false); }
} installer;

} // namespace
