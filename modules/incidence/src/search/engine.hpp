// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_ENGINE_HPP
#define OPENCV_INCIDENCE_SEARCH_ENGINE_HPP

// A whole search: a plan for each site, and the threads that carry it out.

#include "search/site_search.hpp"

#include <functional>

namespace cv::incidence {

// Throws an error that names the argument at fault.
void checkSearchArguments(double eps, const SearchParams& params);

class Search : public Query
{
public:
    using MakeCollector = std::function<std::unique_ptr<Collector>(int part)>;

    // Plans the search and builds its grids.
    Search(const Query& query, const SearchParams& params, Goal goal);
    Search(const Search&) = delete; // its stages refer to it

    // The number of incidences of each shape, n x 1.
    Mat_<int> count() const;

    // A part is one bucket of shapes in one site. For Goal::BLOCKS it has one collector; otherwise
    // it may have several at once.
    int parts() const;
    void collect(const MakeCollector& makeCollector) const { run(makeCollector, nullptr); }

    // Whether collectors that run at once may get the same shape.
    bool sharesShapes() const { return shared; }

private:
    struct Stage
    {
        std::unique_ptr<SiteSearch> search;
        int slices; // few buckets are cut along the cells, to keep all threads busy
    };

    void addStage(std::unique_ptr<SiteSearch> search, Goal goal);

    // With `counts`, the collectors only get what the kernels did not count.
    void run(const MakeCollector& makeCollector, int* counts) const;

    std::vector<Stage> stages; // run one after the other
    bool shared = false;
};

} // namespace cv::incidence

#endif
