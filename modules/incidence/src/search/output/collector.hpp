// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_OUTPUT_COLLECTOR_HPP
#define OPENCV_INCIDENCE_SEARCH_OUTPUT_COLLECTOR_HPP

#include "search/query.hpp"

namespace cv::incidence {

// Gets the incidences of one task, on one thread, and decides the doubtful pairs in double. A
// subclass needs only addPoints.
class Collector : public ScanSink
{
public:
    explicit Collector(const Query& asked) : query(asked) {}

    void addRun(int shape, const int* order, int begin, int end) override;
    void addPairs(const int* shapes, const int* points, int count) override;
    void addDoubt(int shape, int point) final;

    // Passes the doubts that are incidences to addPairs.
    void settleDoubts();

    // The `order` given to addRun is about to change.
    virtual void endScan() {}

private:
    struct Doubt
    {
        int shape, point;
    };
    static constexpr int MOST_DOUBTS = 256;

    bool isIncident(int point, const double* shape) const;

    const Query query;
    int doubtCount = 0;
    Doubt doubts[MOST_DOUBTS];
};

} // namespace cv::incidence

#endif
