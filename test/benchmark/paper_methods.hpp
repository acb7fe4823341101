// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_BENCHMARK_PAPER_METHODS_HPP
#define INCIDENCE_BENCHMARK_PAPER_METHODS_HPP

// The four methods of the paper's section 10 for points in the unit square and lines that cross it,
// with the paper's grid sizes. The module's own methods use far coarser grids.

#include "search_scenes.hpp"

#include <vector>

namespace bench {

// As in the paper, counting counts the inspected pairs and tests none. Reporting tests them all and
// lists the true ones.
struct Outcome
{
    explicit Outcome(const Scene& scene, bool report)
        : reporting(report), inspected(scene.shapes.rows)
    {}

    bool reporting;
    std::vector<int> inspected; // by line
    std::vector<cv::Vec2i> pairs;
};

using PaperMethod = void (*)(const Scene& scene, float eps, Outcome& outcome);

void naive(const Scene& scene, float eps, Outcome& outcome);
void naiveDuality(const Scene& scene, float eps, Outcome& outcome);
void efficientDuality(const Scene& scene, float eps, Outcome& outcome);

// Snaps the lines to O(1 / eps^2) representatives and searches once for each that is used. What it
// counts is within 5 eps.
void largeN(const Scene& scene, float eps, Outcome& outcome);

} // namespace bench

#endif
