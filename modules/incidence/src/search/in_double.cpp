// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The search for shapes and sites that are beyond floats. Most such shapes are far from the site,
// and most such sites are one point many times over, so few pairs are left to test.

#include "precomp.hpp"

#include "input/rows.hpp"
#include "search/distance.hpp"
#include "search/site_search.hpp"

namespace cv::incidence {
namespace {

constexpr int SHAPES_PER_BUCKET = 64; // enough to share a block, few enough to share out
constexpr double NANOSECONDS_PER_PAIR = 8;

class DoubleSearch : public SiteSearch
{
public:
    DoubleSearch(const SiteJob& job, const RowList& candidates)
        : query(job.query), site(job.site), onePlace(isOnePlace())
    {
        double shape[WIDEST_SHAPE];
        loadRow(query.points.rows, site.table.rows[0], first.val);
        for (int i = 0; i < candidates.count; i++)
            if (query.shapes.load(candidates[i], shape) && mayTouch(shape))
                shapes.push_back(candidates[i]);
        for (int i = 0; !shapes.empty() && i < site.size(); i++)
            points.push_back(site.table.rows[i]);
        buckets = divUp(static_cast<int>(shapes.size()), SHAPES_PER_BUCKET);
        nanoseconds = NANOSECONDS_PER_PAIR * static_cast<double>(shapes.size()) *
                      (takesWhole() ? 1 : site.size());
    }

    std::unique_ptr<Worker> makeWorker(const Counts&) const override
    {
        return std::make_unique<Lister>(*this);
    }

private:
    struct Lister : Worker
    {
        explicit Lister(const DoubleSearch& owner) : search(owner) {}

        void scan(int bucket, const Range&, Collector& collector) override
        {
            const size_t begin = static_cast<size_t>(bucket) * SHAPES_PER_BUCKET;
            for (size_t i = begin; i < std::min(begin + SHAPES_PER_BUCKET, search.shapes.size());
                 i++)
                if (search.takesWhole())
                    collector.addRun(search.shapes[i], search.points.data(), 0, search.site.size());
                else
                    for (const int point : search.points)
                        collector.addDoubt(search.shapes[i], point);
        }

        const DoubleSearch& search;
    };

    bool takesWhole() const { return onePlace && !query.oriented(); }

    bool isOnePlace() const
    {
        const Mat& rows = query.points.rows;
        const RowList& members = site.table.rows;
        Vec3d place, other;
        loadRow(rows, members[0], place.val);
        other = place;
        for (int i = 1; i < members.count && other == place; i++)
            loadRow(rows, members[i], other.val);
        return other == place;
    }

    bool mayTouch(const double* shape) const
    {
        const double distance = distanceToShape(query.shapes.type, first.val, shape);
        if (onePlace)
            return distance <= query.eps;
        // The distance rounds a few times, at the size of the coordinates and of the row's lengths.
        const ShapeLayout& layout = layoutOf(query.shapes.type);
        const bool flat = query.shapes.type == SHAPE_LINE_2D || query.shapes.type == SHAPE_PLANE;
        double size = norm(first, NORM_L1) + distance;
        for (int i = 0; !flat && i < layout.width; i++)
            if (layout.direction < 0 || i < layout.direction || i >= layout.direction + 3)
                size += std::abs(shape[i]);
        const double diameter =
            2 * (site.radius * (1 + FLT_EPSILON) + FLT_EPSILON) / site.frame.scale;
        return !(distance > query.eps + diameter + 64 * DBL_EPSILON * size);
    }

    const Query& query;
    const Site& site;
    const bool onePlace;
    Vec3d first; // of the points
    std::vector<int> shapes, points;
};

} // namespace

std::unique_ptr<SiteSearch> searchInDouble(const SiteJob& job, const RowList& shapes)
{
    return std::make_unique<DoubleSearch>(job, shapes);
}

} // namespace cv::incidence
