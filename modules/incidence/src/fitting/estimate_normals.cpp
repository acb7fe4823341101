// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/scene.hpp"
#include "geometry/normals.hpp"
#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "runtime/parallel.hpp"

#include <limits>

namespace cv::incidence {

void estimateNormals(InputArray points, OutputArray normals, int neighbors)
{
    constexpr int MOST_NEIGHBORS = 1000, IN_A_MAP = 24;
    // Below this share of their length, neighbours are in a row, and fix no normal in 3D.
    constexpr double LEAST_BREADTH = 1e-6;
    const Mat_<double> rows = readPoints(points, "points");
    const int dims = rows.cols;
    requireArgument(neighbors == 0 || (neighbors >= dims && neighbors <= MOST_NEIGHBORS),
                    "neighbors", "0, or from the points' dimension to 1000", neighbors);
    if (rows.empty())
        return normals.release();
    const Size mapSize = fitting::mapSizeOf(points);
    if (neighbors == 0)
        neighbors = mapSize.empty() ? geometry::NEIGHBORS_PER_DIMENSION * dims : IN_A_MAP;

    const fitting::Scene scene(rows, Mat_<double>(), mapSize);
    const int reach = cvCeil((std::sqrt(neighbors + 1) - 1) / 2);
    const Mat_<int> grid = Mat(scene.provenance.pointOfRow).reshape(1, mapSize.height);
    const geometry::Links links = mapSize.empty()
                                      ? geometry::linkNearest(scene.points, dims, neighbors)
                                      : geometry::linkGrid(grid, scene.size(), reach);
    const Vec3d viewpoint = scene.callersOrigin();
    const Vec3f unknown = Vec3f::all(std::numeric_limits<float>::quiet_NaN());
    std::vector<Vec3f> found(scene.size(), unknown);
    forRanges(scene.size(), 10.0 * neighbors * scene.size(), [&](const Range& range) {
        for (int i = range.start; i < range.end; i++)
        {
            const geometry::LocalShape shape =
                geometry::localShape(scene.points, dims, i, links[i]);
            if (shape.breadth > LEAST_BREADTH * shape.length)
                found[i] =
                    shape.normal * (shape.normal.dot(viewpoint - scene.points[i]) < 0 ? -1 : 1);
        }
    });

    Mat result(rows.rows, dims, CV_32F);
    for (int row = 0; row < rows.rows; row++)
    {
        const int point = scene.provenance.pointOfRow[row];
        std::copy_n((point == fitting::NONE ? unknown : found[point]).val, dims,
                    result.ptr<float>(row));
    }
    if (mapSize.empty() || !normals.isMat())
        writeRows(result, normals);
    else
        result.reshape(dims, mapSize.height).copyTo(normals);
}

} // namespace cv::incidence
