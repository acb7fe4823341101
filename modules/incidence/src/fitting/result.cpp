// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/result.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

namespace cv::incidence::fitting {
namespace {

struct Stretch
{
    void add(double position)
    {
        low = std::min(low, position);
        high = std::max(high, position);
    }

    double low = DBL_MAX, high = -DBL_MAX;
};

Vec3d pointOnLine(const ShapeKind& kind, const Row& row, double position)
{
    if (kind.dims == 2)
        return {row[1] * position - row[0] * row[2], -row[0] * position - row[1] * row[2], 0};
    return Vec3d(row.val + 3) + Vec3d(row.val) * position;
}

class Writer
{
public:
    Writer(const Cloud& cloud, const Provenance& source, FitResult& output)
        : labels(cloud.size(), NONE), patches(cloud.size(), NONE), points(cloud),
          provenance(source), result(output)
    {}

    void write(const Model& model, int label)
    {
        const ShapeKind& kind = *model.kind;
        const Row row = kind.moved(model.row, provenance.origin, provenance.unit);
        std::copy_n(row.val, kind.width, result.models.ptr<double>(label));
        std::copy_n(model.sigmas.val, kind.width, result.sigmas.ptr<double>(label));
        result.coverage.at<double>(label) = model.coverage;
        result.contrast.at<double>(label) = model.contrast;
        result.polarity.at<int>(label) = model.polarity;
        result.shapes.at<int>(label) = kind.type;
        result.scores.at<double>(label) = model.score;
        result.tolerances.at<double>(label) = model.tolerance * provenance.unit;
        result.rmse.at<double>(label) = rootMeanSquare(model) * provenance.unit;
        for (const int i : model.inliers)
            labels[i] = label;
        writePatches(model, row, label);
    }

    std::vector<int> labels, patches; // for each point

private:
    double rootMeanSquare(const Model& model)
    {
        const int count = static_cast<int>(model.inliers.size());
        offsets.resize(count);
        model.kind->measure(model.row, points.data(), model.inliers.data(), count, offsets.data());
        return std::sqrt(std::inner_product(offsets.begin(), offsets.end(), offsets.begin(), 0.0) /
                         std::max(count, 1));
    }

    void writePatches(const Model& model, const Row& callersRow, int label)
    {
        const ShapeKind& kind = *model.kind;
        const bool isLine = kind.flat && kind.span == 1;
        const bool hasAxis = isLine || (!kind.flat && kind.span == 2 && kind.direction != NONE);
        std::vector<Stretch> stretches;
        Stretch extent;
        for (size_t k = 0; k < model.inliers.size(); k++)
        {
            const int i = model.inliers[k], patch = model.patches.empty() ? 0 : model.patches[k];
            if (patch == NONE)
                continue;
            patches[i] = result.patchLabels.rows + patch;
            if (patch >= static_cast<int>(stretches.size()))
                stretches.resize(patch + 1);
            if (!hasAxis)
                continue;
            const double position =
                kind.position(callersRow, provenance.origin + points[i] * provenance.unit);
            stretches[patch].add(position);
            extent.add(position);
        }
        if (hasAxis && !stretches.empty())
        {
            result.extents.at<double>(label, 0) = extent.low;
            result.extents.at<double>(label, 1) = extent.high;
        }
        for (const Stretch& stretch : stretches)
        {
            result.patchLabels.push_back(label);
            if (!isLine || stretch.low > stretch.high)
                continue;
            double ends[6];
            std::copy_n(pointOnLine(kind, callersRow, stretch.low).val, 3, ends);
            std::copy_n(pointOnLine(kind, callersRow, stretch.high).val, 3, ends + kind.dims);
            result.segments.push_back(Mat(1, 2 * kind.dims, CV_64F, ends));
            result.segmentLabels.push_back(label);
        }
    }

    const Cloud& points;
    const Provenance& provenance;
    FitResult& result;
    std::vector<double> offsets;
};

// The rows of each model, repeated ones included.
std::vector<int> supportOf(const std::vector<Model>& models, size_t points,
                           const Provenance& provenance)
{
    const std::vector<int> copies = rowsOfEachPoint(provenance, points);
    std::vector<int> support;
    support.reserve(models.size());
    for (const Model& model : models)
        support.push_back(std::accumulate(model.inliers.begin(), model.inliers.end(), 0,
                                          [&](int sum, int i) { return sum + copies[i]; }));
    return support;
}

Mat columnOfRows(const std::vector<int>& ofPoints, const std::vector<int>& pointOfRow)
{
    const size_t count = pointOfRow.empty() ? ofPoints.size() : pointOfRow.size();
    Mat column(static_cast<int>(count), 1, CV_32S);
    int* values = count > 0 ? column.ptr<int>() : nullptr;
    for (size_t row = 0; row < count; row++)
    {
        const int point = pointOfRow.empty() ? static_cast<int>(row) : pointOfRow[row];
        values[row] = point == NONE ? NONE : ofPoints[point];
    }
    return column;
}

} // namespace

std::vector<int> rowsOfEachPoint(const Provenance& provenance, size_t count)
{
    std::vector<int> copies(count, provenance.pointOfRow.empty());
    for (const int point : provenance.pointOfRow)
        if (point != NONE)
            copies[point]++;
    return copies;
}

FitResult resultOf(const std::vector<Model>& models, const Cloud& points, int width,
                   const Provenance& provenance)
{
    const int count = static_cast<int>(models.size());
    const std::vector<int> support = supportOf(models, points.size(), provenance);
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return support[a] > support[b]; });

    FitResult result;
    result.models = Mat(count, width, CV_64F, Scalar(0));
    result.sigmas = Mat(count, width, CV_64F, Scalar(0));
    result.extents = Mat(count, 2, CV_64F, Scalar(0));
    for (Mat* column : {&result.support, &result.shapes, &result.polarity})
        column->create(count, 1, CV_32S);
    for (Mat* column :
         {&result.scores, &result.rmse, &result.tolerances, &result.coverage, &result.contrast})
        column->create(count, 1, CV_64F);
    result.patchLabels = Mat(0, 1, CV_32S);
    Writer writer(points, provenance, result);
    for (int label = 0; label < count; label++)
    {
        result.support.at<int>(label) = support[order[label]];
        writer.write(models[order[label]], label);
    }
    result.labels = columnOfRows(writer.labels, provenance.pointOfRow);
    result.patches = columnOfRows(writer.patches, provenance.pointOfRow);
    return result;
}

} // namespace cv::incidence::fitting
