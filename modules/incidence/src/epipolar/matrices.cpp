// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/matrices.hpp"
#include "input/rows.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::epipolar {

std::vector<Matx33d> readMatrices(InputArray F)
{
    std::vector<Matx33d> matrices;
    const auto append = [&](InputArray array) {
        const Mat_<double> rows = readRows(array, rowWidth(array) == 9 ? 9 : 3, "F");
        if (rows.total() % 9 != 0)
            CV_Error_(Error::StsBadSize,
                      ("F must have 3 rows for each matrix, not %d in all", rows.rows));
        if (!checkRange(rows))
            CV_Error(Error::StsBadArg, "F has a NaN or infinite entry");
        for (size_t i = 0; i < rows.total(); i += 9)
            matrices.emplace_back(rows[0] + i);
    };
    // OpenCV 5 has no view of a vector whose elements are as large as a Matx33d.
    std::vector<Mat> list;
    if (F.isMatVector())
        F.getMatVector(list);
    else if (F.kind() == _InputArray::STD_VECTOR && F.type() == CV_64FC(9))
        append(Mat(*static_cast<const std::vector<Matx33d>*>(F.getObj())));
    else
        append(F);
    for (size_t i = 0; i < list.size(); i++)
    {
        if (list[i].total() != 9)
            CV_Error_(Error::StsBadSize, ("F[%zu] must be one 3 x 3 matrix", i));
        append(list[i]);
    }
    return matrices;
}

void epipolarLines(const Matx33d& F, const Mat_<double>& points, std::vector<Vec3d>& lines)
{
    constexpr double ROUNDING = 1e-12; // of a sum, as a share of its terms, with a wide margin

    // A power of two keeps squares in range and changes no digit.
    int exponent = 0;
    std::frexp(F.val[largestEntry(F)], &exponent);
    Matx33d G;
    for (int i = 0; i < 9; i++)
        G.val[i] = std::ldexp(F.val[i], -exponent);

    lines.resize(points.rows);
    for (int i = 0; i < points.rows; i++)
    {
        const double x = points(i, 0), y = points(i, 1);
        Vec3d& line = lines[i];
        for (int k = 0; k < 3; k++)
            line[k] = G(k, 0) * x + G(k, 1) * y + G(k, 2);
        // The epipole's own line is zero, or rounding noise. It gets that of a point beside it,
        // which passes through its match, the other epipole.
        const double terms = std::abs(G(0, 0) * x) + std::abs(G(0, 1) * y) + std::abs(G(1, 0) * x) +
                             std::abs(G(1, 1) * y);
        if (std::abs(line[0]) + std::abs(line[1]) <= ROUNDING * terms && std::isfinite(terms))
            line = Vec3d(G(0, 0), G(1, 0), G(2, 0));
    }
}

} // namespace cv::incidence::epipolar
