// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/balls/ball_tree.hpp"
#include "search/site_search.hpp"

#include <cmath>

namespace cv::incidence {
namespace {

// Shapes that stay in the second-level cache. Each bucket reads the whole tree once.
constexpr int SHAPES_PER_BUCKET = 4096;

// Nanoseconds with 16 lanes, measured on even points: to put a point in the tree, to test a pair by
// brute force, and for a shape's descent, by the 2/3 power of the points.
constexpr double BUILD_COST = 25, PAIR_COST = 0.12, DESCENT_COST = 0.5;

// No point and shape that fit the frame are this far apart, so a larger eps adds no pair.
constexpr double LARGEST_EPS = 16 * LARGEST_RADIUS;

// Each own coordinate rounds 6 times at the size of the point and of its offset, which is 11 for
// three of them; the distance rounds 5 times more, and a size once.
constexpr double ERROR_PER_LENGTH = 18 * (FLT_EPSILON / 2);

// A shape's own coordinates and lengths, in a site's frame.
class Placement
{
public:
    Placement(ShapeType shapeType, const double* row, const Frame& siteFrame)
        : type(shapeType), shape(row), frame(siteFrame)
    {
        const double* place =
            type == SHAPE_CIRCLE_3D || type == SHAPE_ELLIPSE_2D ? shape : shape + 3;
        for (int axis = 0; axis < (type == SHAPE_ELLIPSE_2D ? 2 : 3); axis++)
            anchor[axis] = frame.local(place[axis], axis);
        if (type == SHAPE_ELLIPSE_2D)
            size = std::max(shape[2], shape[3]) * frame.scale;
        else if (type == SHAPE_CIRCLE_3D || type == SHAPE_CYLINDER)
            size = shape[6] * frame.scale;
    }

    bool fitsFloats() const
    {
        return size <= FARTHEST_SHAPE && norm(anchor, NORM_L1) <= LARGEST_RADIUS;
    }

    // Writes the ShapeColumns.
    void store(float siteRadius, ShapeBlock& block, int entry) const
    {
        double values[SHAPE_COLUMNS] = {};
        const double length = type == SHAPE_ELLIPSE_2D ? placeEllipse(values) : placeAxial(values);
        values[DISTANCE_ERROR] = ERROR_PER_LENGTH * (length + 2 * siteRadius) + 2 * frame.noise +
                                 32 * DBL_EPSILON * norm(anchor, NORM_L1);
        for (int column = 0; column < SHAPE_COLUMNS; column++)
            block.columns[column][entry] = static_cast<float>(values[column]);
    }

private:
    // Returns the size of the offset.
    double setAxis(double* values, const Vec3d& direction) const
    {
        std::copy_n(direction.val, 3, values);
        values[3] = -direction.dot(anchor);
        return std::abs(values[3]);
    }

    // These return the size at which the distance rounds, beside the points' own.
    double placeAxial(double* values) const
    {
        const Vec3d axis(type == SHAPE_CIRCLE_3D ? shape + 3 : shape), h = axis * (1 / norm(axis));
        // Any U will do for an axis that is within rounding of z.
        const double level = std::sqrt(h[0] * h[0] + h[1] * h[1]);
        const Vec3d u = level > DBL_EPSILON ? Vec3d(h[1], -h[0], 0) / level : Vec3d(1, 0, 0);
        const double across = setAxis(values + U_AXIS, u) + setAxis(values + V_AXIS, h.cross(u));
        const double along = setAxis(values + H_AXIS, h);
        values[FIRST_SIZE] = size;
        if (type != SHAPE_CONE)
            return across + (type == SHAPE_CIRCLE_3D ? along : 0) + size / 4;
        values[FIRST_SIZE] = std::cos(shape[6]);
        values[SECOND_SIZE] = std::sin(shape[6]);
        return across * values[FIRST_SIZE] + along * values[SECOND_SIZE];
    }

    double placeEllipse(double* values) const
    {
        const double cosine = std::cos(shape[4]), sine = std::sin(shape[4]);
        const Vec3d u = shape[2] >= shape[3] ? Vec3d(cosine, sine, 0) : Vec3d(-sine, cosine, 0);
        // Semi-axes below the noise are raised to it, so that their squares are floats.
        const double a = std::max(size, frame.noise),
                     b = std::max(std::min(shape[2], shape[3]) * frame.scale, frame.noise);
        values[FIRST_SIZE] = a;
        values[SECOND_SIZE] = b;
        values[ELLIPSE_RATIO] = b / a * (b / a);
        return setAxis(values + U_AXIS, u) + setAxis(values + V_AXIS, {-u[1], u[0], 0}) + a / 4;
    }

    ShapeType type;
    const double* shape;
    const Frame& frame;
    Vec3d anchor;
    double size = 0;
};

class BallSearch : public SiteSearch
{
public:
    BallSearch(const SiteJob& siteJob, std::vector<int>& unfit) : job(siteJob)
    {
        const Shapes& shapes = job.query.shapes;
        double shape[WIDEST_SHAPE];
        for (int row = 0; row < shapes.rows.rows; row++)
            if (shapes.load(row, shape) &&
                !Placement(shapes.type, shape, job.site.frame).fitsFloats())
                unfit.push_back(row);

        const double m = job.site.size(), n = shapes.rows.rows;
        const double byPairs = PAIR_COST * m * n, byTree = DESCENT_COST * std::cbrt(m * m) * n;
        const double building = BUILD_COST * m / (job.query.points.reused ? QUERIES_PER_INDEX : 1);
        const bool descends = job.method == SEARCH_AUTO
                                  ? building + byTree < byPairs || job.goal == Goal::BLOCKS
                                  : job.method != SEARCH_BRUTE_FORCE;
        tree = job.site.structure<BallTree>(descends ? BallTree::BALLS : BallTree::TILES);
        buckets = divUp(shapes.rows.rows, SHAPES_PER_BUCKET);
        cells = static_cast<int>(tree->cells.size());
        nanoseconds = descends ? byTree : byPairs;
    }

    std::unique_ptr<Worker> makeWorker(const Counts& counts) const override;

    const SiteJob job;
    std::shared_ptr<const BallTree> tree;
};

class BallWorker : public SiteSearch::Worker
{
public:
    BallWorker(const BallSearch& owner, const SiteSearch::Counts& shapeCounts)
        : search(owner), query(owner.job.query), site(owner.job.site), counts(shapeCounts)
    {
        work.type = query.shapes.type;
        work.oriented = query.oriented();
        work.angle = query.angleLimit();
        work.eps = static_cast<float>(std::min(query.eps * site.frame.scale, LARGEST_EPS));
        work.slackEps = static_cast<float>(std::min(work.eps * search.job.slack, LARGEST_EPS));
    }

    void scan(int bucket, const Range& cellRange, Collector& collector) override
    {
        placeBucket(bucket);
        work.sink = &collector;
        if (counts.totals)
            std::fill_n(work.counts = bucketCounts.reserve(work.shapeCount), work.shapeCount, 0);
        for (int i = cellRange.start; i < cellRange.end; i++)
        {
            work.cell = &search.tree->cells[i];
            // Most leaves are about a sixth of their cell across, or less if the points lie flat.
            constexpr float SMALL_LEAF = 1 / 16.f;
            work.skipCertain = !work.oriented && work.slackEps > SMALL_LEAF * work.cell->radius;
            scanBalls(work);
            collector.endScan();
        }
        for (int i = 0; counts.totals && i < work.shapeCount; i++)
            counts.add(work.firstShape + i, work.counts[i]);
    }

private:
    // Done here, so that the placed shapes never leave the cache.
    void placeBucket(int bucket)
    {
        work.firstShape = bucket * SHAPES_PER_BUCKET;
        work.shapeCount = std::min(SHAPES_PER_BUCKET, query.shapes.rows.rows - work.firstShape);
        ShapeBlock* blocks = placed.reserve(divUp(work.shapeCount, ShapeBlock::SIZE));
        work.shapes = blocks;
        double shape[WIDEST_SHAPE];
        for (int i = 0; i < static_cast<int>(alignSize(work.shapeCount, FAN)); i++)
        {
            ShapeBlock& block = blocks[i / ShapeBlock::SIZE];
            const int entry = i % ShapeBlock::SIZE;
            if (i < work.shapeCount && query.shapes.load(work.firstShape + i, shape))
                if (const Placement placement(work.type, shape, site.frame); placement.fitsFloats())
                {
                    placement.store(site.radius, block, entry);
                    continue;
                }
            for (auto& column : block.columns)
                column[entry] = ABSENT;
        }
    }

    const BallSearch& search;
    const Query& query;
    const Site& site;
    const SiteSearch::Counts counts;
    BallScan work{};
    Buffer<ShapeBlock> placed;
    Buffer<int> bucketCounts;
};

std::unique_ptr<SiteSearch::Worker> BallSearch::makeWorker(const Counts& counts) const
{
    return std::make_unique<BallWorker>(*this, counts);
}

} // namespace

std::unique_ptr<SiteSearch> searchByBalls(const SiteJob& job, std::vector<int>& unfit)
{
    return std::make_unique<BallSearch>(job, unfit);
}

} // namespace cv::incidence
