// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/cloud.hpp"

#include <tuple>

namespace cv::incidence {
namespace {

Point3d rowOf(const Mat_<double>& rows, int row)
{
    const double* p = rows[row];
    return {p[0], p[1], rows.cols == 3 ? p[2] : 0};
}

// Distinct, since depth cameras put all their holes at one point.
std::vector<Point3d> distinctFiniteSample(const Mat_<double>& rows, int stride)
{
    std::vector<Point3d> sample;
    for (int row = 0; row < rows.rows; row += stride)
    {
        const Point3d p = rowOf(rows, row);
        if (std::isfinite(p.x) && std::isfinite(p.y) && std::isfinite(p.z))
            sample.push_back(p);
    }
    std::sort(sample.begin(), sample.end(), [](const Point3d& a, const Point3d& b) {
        return std::tie(a.x, a.y, a.z) < std::tie(b.x, b.y, b.z);
    });
    sample.erase(std::unique(sample.begin(), sample.end()), sample.end());
    return sample;
}

// Sets the centre, and returns a radius that outliers do not move.
double centreCloud(Cloud& cloud)
{
    constexpr int SAMPLE_SIZE = 1000;
    std::vector<Point3d> sample =
        distinctFiniteSample(cloud.rows, cloud.rows.rows / SAMPLE_SIZE | 1);
    if (sample.size() < SAMPLE_SIZE / 20)
        sample = distinctFiniteSample(cloud.rows, 1);
    if (sample.empty())
        return 0;
    const auto quantileOf = [&](double share, auto measure) {
        std::vector<double> values(sample.size());
        std::transform(sample.begin(), sample.end(), values.begin(), measure);
        return quantile(values, share);
    };
    cloud.centre = {quantileOf(0.5, [](const Point3d& p) { return p.x; }),
                    quantileOf(0.5, [](const Point3d& p) { return p.y; }),
                    quantileOf(0.5, [](const Point3d& p) { return p.z; })};
    return quantileOf(0.6, [&](const Point3d& p) {
        const Point3d offset = p - cloud.centre;
        return std::hypot(offset.x, offset.y, offset.z);
    });
}

void buildTree(Cloud& cloud)
{
    std::vector<KdTree::Entry> entries;
    entries.reserve(cloud.rows.rows);
    for (int row = 0; row < cloud.rows.rows; row++)
        if (const Point3d point = cloud.exactPoint(row); isUsable(point))
            entries.push_back({point, row});
    cloud.tree = KdTree(std::move(entries));
}

} // namespace

Point3d Cloud::exactPoint(int row) const
{
    return (rowOf(rows, row) - centre) * (1 / unitLength);
}

Point3f Cloud::givenNormal(int row) const
{
    const Point3d normal = normals.empty() ? Point3d() : rowOf(normals, row);
    const double length = norm(normal);
    return length > 0 && std::isfinite(length) ? normal / length : Point3d();
}

void prepareClouds(CloudPair& clouds)
{
    const double radius = std::max(centreCloud(clouds[0]), centreCloud(clouds[1]));
    clouds[0].unitLength = clouds[1].unitLength = std::isnormal(radius) ? radius : 1;
    forEachIndex(2, [&](int i) { buildTree(clouds[i]); });
}

std::vector<Point3f> evenSample(const Cloud& cloud, int count)
{
    std::vector<Point3f> sample(std::min(count, cloud.size()));
    for (size_t i = 0; i < sample.size(); i++)
        sample[i] = cloud[static_cast<int>(i * cloud.size() / sample.size())];
    return sample;
}

float pointSpacing(const Cloud& cloud)
{
    std::vector<float> squares;
    for (const Point3f& point : evenSample(cloud, 500))
        squares.push_back(squared(cloud[cloud.tree.neighbours(point, 2).back()] - point));
    return std::sqrt(quantile(squares, 0.5));
}

} // namespace cv::incidence
