// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_MATRICES_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_MATRICES_HPP

#include "input/rows.hpp"

#include <vector>

namespace cv::incidence {

// The argument F: finite 3 x 3 matrices, stacked, one a row, or in a vector.
inline std::vector<Matx33d> readMatrices(InputArray F)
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
    std::vector<Mat> list;
    if (F.isMatVector())
        F.getMatVector(list);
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

} // namespace cv::incidence

#endif
