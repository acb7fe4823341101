// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/cloud.hpp"

namespace cv::incidence::registration {
namespace {

constexpr int SAMPLE_SIZE = 1000; // gives a median to a few percent of the spread
constexpr int FEWEST_SAMPLED = 50, SPACING_SAMPLE = 250;
constexpr double WITHIN_RADIUS = 0.6; // the share of the points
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

float medianSpacing(const Cloud& cloud)
{
    std::vector<float> squares;
    PointIndex::Neighbors found;
    for (const Vec3f& point : evenSample(cloud, SPACING_SAMPLE))
    {
        cloud.index.nearest(point, 2, found);
        squares.push_back(found.back().squaredDistance);
    }
    return squares.empty() ? 0 : std::sqrt(geometry::median(squares));
}

} // namespace

Cloud::Cloud(const Input& input, const Frame& frame)
    : Frame(frame), rows(input.rows), normals(input.normals), dimensions(input.dims),
      radius(input.radius / unitLength)
{
    Points points(rows.rows);
    for (int row = 0; row < rows.rows; row++)
    {
        const Vec3d point = exactPoint(row);
        points[row] = isUsable(point) ? Vec3f(point) : Vec3f::all(NAN);
    }
    index = PointIndex(points);
    pointSpacing = medianSpacing(*this);
}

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

Input::Input(int dimensions, Mat_<double> points, Mat_<double> pointNormals)
    : dims(dimensions), rows(std::move(points)), normals(std::move(pointNormals))
{
    Sample sample = distinctFiniteSample(rows, rows.rows / SAMPLE_SIZE | 1);
    if (sample.size() < FEWEST_SAMPLED)
        sample = distinctFiniteSample(rows, 1);
    if (sample.empty())
        return;
    const auto quantileOf = [&](double share, auto measure) {
        std::vector<double> values(sample.size());
        std::transform(sample.begin(), sample.end(), values.begin(), measure);
        return geometry::quantile(std::move(values), share);
    };
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = quantileOf(0.5, [&](const Vec3d& p) { return p[axis]; });
    for (Vec3d& p : sample)
        p -= centre;
    radius = quantileOf(WITHIN_RADIUS, [](const Vec3d& p) { return std::hypot(p[0], p[1], p[2]); });
    Sample usable;
    for (const Vec3d& p : sample)
        if (isUsable(p / radius))
            usable.push_back(p / radius);
    if (!usable.empty())
        spread = geometry::principalAxes(usable);
}

bool Input::isFlat(const Vec3d& up) const
{
    if (dims == 2 || !spread)
        return dims == 2;
    double variance = 0;
    for (int k = 0; k < 3; k++)
        variance += spread->variances[k] *
                    square(spread->axes[k].dot(up == Vec3d() ? spread->normal() : up));
    return variance < square(FLAT);
}

std::shared_ptr<const Cloud> Input::inFrame(double unitLength, const Vec3d& up, bool isFlat) const
{
    Frame frame{centre, Matx33d::eye(), unitLength, isFlat};
    if (dims == 3 && spread && (isFlat || up != Vec3d()))
    {
        const Vec3d z = up == Vec3d() ? spread->normal() : up;
        frame.axes = geometry::frameAround(z[2] < 0 ? -z : z);
        if (isFlat)
            frame.centre += z * (z.dot(spread->mean) * radius);
    }
    return clouds.get(frame, [&] { return std::make_shared<Cloud>(*this, frame); });
}

CloudPair prepareClouds(const Input& source, const Input& target, const Vec3d& up, double factor)
{
    // The unit follows a larger source in coarse steps, so that one frame of the target serves
    // most.
    constexpr double STEP = 4;
    const double larger = std::max(source.radius * factor, target.radius);
    double unitLength =
        target.radius *
        std::pow(STEP, std::floor(std::log(larger / target.radius) / std::log(STEP)));
    if (!std::isnormal(unitLength))
        unitLength = std::isnormal(larger) ? larger : 1;
    const bool areFlat = source.isFlat(up) && target.isFlat(up);
    return makeBoth<Cloud>([&](int i) {
        return i == 0 ? source.inFrame(unitLength / factor, up, areFlat)
                      : target.inFrame(unitLength, up, areFlat);
    });
}

ExactMotion toCallersFrame(const CloudPair& clouds, const ExactMotion& motion)
{
    const Cloud &source = clouds[0], &target = clouds[1];
    ExactMotion outer{target.axes.t() * motion.rotation * source.axes,
                      {},
                      motion.scale * (target.unitLength / source.unitLength)};
    outer.shift =
        target.centre + target.axes.t() * motion.shift * target.unitLength - outer(source.centre);
    return outer;
}

ExactMotion toWorkingFrame(const CloudPair& clouds, const ExactMotion& motion)
{
    const Cloud &source = clouds[0], &target = clouds[1];
    return {target.axes * motion.rotation * source.axes.t(),
            target.axes * (motion(source.centre) - target.centre) / target.unitLength,
            motion.scale * (source.unitLength / target.unitLength)};
}

Points evenSample(const Cloud& cloud, int count)
{
    Points sample(std::min(count, cloud.size()));
    for (size_t i = 0; i < sample.size(); i++)
        sample[i] = cloud[static_cast<int>(uint64{i} * cloud.size() / sample.size())];
    return sample;
}

Box::Box(const Points& points, float margin) : low(points.front()), high(low)
{
    for (const Vec3f& point : points)
        for (int i = 0; i < 3; i++)
        {
            low[i] = std::min(low[i], point[i] - margin);
            high[i] = std::max(high[i], point[i] + margin);
        }
}

float separation(const Motion& a, const Motion& b, const Points& points)
{
    constexpr size_t FEW = 16;
    const size_t count = std::min(points.size(), FEW);
    float sum = 0;
    for (size_t i = 0; i < count; i++)
    {
        const Vec3f& point = points[i * points.size() / count];
        sum += squaredLength(a(point) - b(point));
    }
    return std::sqrt(sum / static_cast<float>(count));
}

} // namespace cv::incidence::registration
