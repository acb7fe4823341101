// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_ENGINE_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_ENGINE_HPP

// The one traversal: every bucket meets every cell.

#include "search/grid/cells.hpp"
#include "search/output/collector.hpp"
#include "search/planning/planner.hpp"

#include <functional>

namespace cv::incidence {

// Throws an error that names the argument at fault.
void checkSearchArguments(double eps, const SearchParams& params);

class Search : public Query
{
public:
    using MakeCollector = std::function<std::unique_ptr<Collector>(int part)>;

    // Plans the search and builds its grids. The points and shapes must outlive it.
    Search(const PointSet& pointSet, const Shapes& shapeSet, double tolerance,
           const SearchParams& params, Goal searchGoal);

    // The number of incidences of each shape, n x 1.
    Mat_<int> count() const;

    // Every shape belongs to one part. For Goal::BLOCKS a part has one collector; otherwise it may
    // have several at once.
    int parts() const { return buckets.count() + static_cast<int>(lifted.strays.size()); }
    void collect(const MakeCollector& makeCollector) const { run(makeCollector, nullptr); }

    // Whether the collectors of one part may run at once.
    bool sharesShapes() const { return slices > 1; }

private:
    class Worker;

    // With `counts`, the collectors only get the doubtful pairs.
    void run(const MakeCollector& makeCollector, int* counts) const;

    const Goal goal;
    const ScanKernel kernel;
    const LiftedShapes lifted;
    Plan plan;
    std::shared_ptr<const CellGrid> grid;
    Groups buckets;
    int slices = 1; // few parts are cut along the cells, to keep all threads busy
};

} // namespace cv::incidence

#endif
