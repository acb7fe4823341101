// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/cloud.hpp"

#include "geometry/pca.hpp"

namespace cv::incidence::registration {
namespace {

constexpr int SAMPLE_SIZE = 1000; // gives a median to a few percent of the spread
// The thickness of flat data in radii. It is a tenth of a voxel, so the search could not see it.
constexpr double FLAT = 0.005;

using Sample = std::vector<Vec3d>;

Vec3d rowOf(const Mat_<double>& rows, int row)
{
    const double* p = rows[row];
    return {p[0], p[1], rows.cols == 3 ? p[2] : 0};
}

// Distinct, since depth cameras put all their holes at one point.
Sample distinctFiniteSample(const Mat_<double>& rows, int stride)
{
    Sample sample;
    for (int row = 0; row < rows.rows; row += stride)
    {
        const Vec3d p = rowOf(rows, row);
        if (std::isfinite(p[0]) && std::isfinite(p[1]) && std::isfinite(p[2]))
            sample.push_back(p);
    }
    std::sort(sample.begin(), sample.end(), [](const Vec3d& a, const Vec3d& b) {
        return std::lexicographical_compare(a.val, a.val + 3, b.val, b.val + 3);
    });
    sample.erase(std::unique(sample.begin(), sample.end()), sample.end());
    return sample;
}

// Sets a centre and a radius that outliers do not move. Returns some points, in radii from there.
Sample centreCloud(Cloud& cloud)
{
    Sample sample = distinctFiniteSample(cloud.rows, cloud.rows.rows / SAMPLE_SIZE | 1);
    if (sample.size() < SAMPLE_SIZE / 20)
        sample = distinctFiniteSample(cloud.rows, 1);
    if (sample.empty())
        return {};
    const auto quantileOf = [&](double share, auto measure) {
        std::vector<double> values(sample.size());
        std::transform(sample.begin(), sample.end(), values.begin(), measure);
        return geometry::quantile(std::move(values), share);
    };
    for (int axis = 0; axis < 3; axis++)
        cloud.centre[axis] = quantileOf(0.5, [&](const Vec3d& p) { return p[axis]; });
    for (Vec3d& p : sample)
        p -= cloud.centre;
    cloud.radius = quantileOf(0.6, [](const Vec3d& p) { return std::hypot(p[0], p[1], p[2]); });
    Sample usable;
    for (const Vec3d& p : sample)
        if (isUsable(p / cloud.radius))
            usable.push_back(p / cloud.radius);
    return usable;
}

// Turns the clouds so that z is up, or across them if both are flat. Flat clouds move to z = 0.
void chooseAxes(CloudPair& clouds, const std::array<Sample, 2>& samples, const Vec3d& up)
{
    const bool knowsUp = up != Vec3d();
    std::array<Vec3d, 2> normals{up, up}, means;
    bool areFlat = true;
    for (int i = 0; i < 2 && areFlat; i++)
    {
        if (samples[i].empty())
            return;
        const geometry::PrincipalAxes<3> spread = geometry::principalAxes(samples[i]);
        normals[i] = knowsUp ? up : spread.normal();
        means[i] = spread.mean * clouds[i].radius;
        double variance = 0;
        for (int k = 0; k < 3; k++)
            variance += spread.variances[k] * square(spread.axes[k].dot(normals[i]));
        areFlat = variance < square(FLAT);
    }
    for (int i = 0; i < 2 && (areFlat || knowsUp); i++)
    {
        clouds[i].isFlat = areFlat;
        clouds[i].axes = geometry::frameAround(normals[i][2] < 0 ? -normals[i] : normals[i]);
        if (areFlat)
            clouds[i].centre += normals[i] * normals[i].dot(means[i]);
    }
}

void buildIndex(Cloud& cloud)
{
    Points points(cloud.rows.rows);
    for (int row = 0; row < cloud.rows.rows; row++)
    {
        const Vec3d point = cloud.exactPoint(row);
        points[row] = isUsable(point) ? Vec3f(point) : Vec3f::all(NAN);
    }
    cloud.index = PointIndex(points);
}

} // namespace

Vec3d Cloud::exactPoint(int row) const
{
    return axes * (rowOf(rows, row) - centre) * (1 / unitLength);
}

Vec3f Cloud::givenNormal(int row) const
{
    const Vec3d normal = normals.empty() ? Vec3d() : rowOf(normals, row);
    const double length = norm(normal);
    return std::isnormal(length) ? axes * normal / length : Vec3d();
}

void prepareClouds(CloudPair& clouds, const Vec3d& up)
{
    const std::array<Sample, 2> samples{centreCloud(clouds[0]), centreCloud(clouds[1])};
    const double radius = std::max(clouds[0].radius, clouds[1].radius);
    clouds[0].unitLength = clouds[1].unitLength = std::isnormal(radius) ? radius : 1;
    if (clouds[0].dims() == 3)
        chooseAxes(clouds, samples, up);
    else
        clouds[0].isFlat = clouds[1].isFlat = true;
    forBoth([&](int i) { buildIndex(clouds[i]); });
}

ExactMotion toCallersFrame(const CloudPair& clouds, const ExactMotion& motion)
{
    const Cloud &source = clouds[0], &target = clouds[1];
    const Matx33d rotation = target.axes.t() * motion.rotation * source.axes;
    return {rotation, target.centre + target.axes.t() * motion.shift * target.unitLength -
                          rotation * source.centre};
}

ExactMotion toWorkingFrame(const CloudPair& clouds, const ExactMotion& motion)
{
    const Cloud &source = clouds[0], &target = clouds[1];
    return {target.axes * motion.rotation * source.axes.t(),
            target.axes * (motion(source.centre) - target.centre) / target.unitLength};
}

Points evenSample(const Cloud& cloud, int count)
{
    Points sample(std::min(count, cloud.size()));
    for (size_t i = 0; i < sample.size(); i++)
        sample[i] = cloud[static_cast<int>(uint64{i} * cloud.size() / sample.size())];
    return sample;
}

float pointSpacing(const Cloud& cloud)
{
    std::vector<float> squares;
    PointIndex::Neighbors found;
    for (const Vec3f& point : evenSample(cloud, SAMPLE_SIZE / 4))
    {
        cloud.index.nearest(point, 2, found);
        squares.push_back(found.back().squaredDistance);
    }
    return std::sqrt(geometry::median(squares));
}

float separation(const Motion& a, const Motion& b, const Points& points)
{
    const size_t count = std::min<size_t>(points.size(), 16);
    float sum = 0;
    for (size_t i = 0; i < count; i++)
    {
        const Vec3f& point = points[i * points.size() / count];
        sum += squaredLength(a(point) - b(point));
    }
    return std::sqrt(sum / static_cast<float>(count));
}

} // namespace cv::incidence::registration
