// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/rows.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {

int rowWidth(InputArray array)
{
    if (array.empty())
        return 0;
    const Mat mat = array.getMat();
    if (mat.channels() > 1)
        return mat.channels();
    // A lone Vec, like the result of cv::fitLine, is a column.
    if (mat.dims < 2 || (mat.dims == 2 && mat.cols == 1))
        return static_cast<int>(mat.total());
    return mat.size[mat.dims - 1];
}

Mat viewRows(InputArray array, int width, const char* name)
{
    if (array.empty())
        return Mat_<double>(0, width);
    if (array.isMatVector() || array.isUMatVector() ||
        array.kind() == _InputArray::STD_VECTOR_VECTOR)
        CV_Error_(Error::StsBadArg, ("%s must be one array, not a vector of arrays", name));

    Mat mat = array.getMat();
    if (mat.depth() != CV_32S && mat.depth() != CV_32F && mat.depth() != CV_64F)
        CV_Error_(Error::StsUnsupportedFormat,
                  ("%s must have depth CV_32S, CV_32F or CV_64F, not %s", name,
                   depthToString(mat.depth())));
    if (rowWidth(mat) != width)
        CV_Error_(Error::StsBadSize, ("%s must have width %d (columns or channels), not %d", name,
                                      width, rowWidth(mat)));
    const size_t rows = mat.total() * mat.channels() / width;
    if (rows > MAX_ROWS)
        CV_Error_(Error::StsOutOfRange, ("%s has %zu rows; the limit is %d", name, rows, MAX_ROWS));

    if (mat.depth() == CV_32S || !mat.isContinuous())
    {
        Mat converted;
        mat.convertTo(converted, CV_64F);
        mat = converted;
    }
    const int size[] = {static_cast<int>(rows), width};
    return mat.reshape(1, 2, size);
}

Mat_<double> readRows(InputArray array, int width, const char* name)
{
    return viewRows(array, width, name);
}

Mat viewPoints(InputArray array, const char* name)
{
    const int width = rowWidth(array);
    if (width != 0 && width != 2 && width != 3)
        CV_Error_(Error::StsBadSize,
                  ("%s must have width 2 or 3 (columns or channels), not %d", name, width));
    return viewRows(array, width, name);
}

Mat_<double> readPoints(InputArray array, const char* name)
{
    return viewPoints(array, name);
}

Mat viewNormals(InputArray normals, const Mat& points)
{
    Mat rows = viewRows(normals, points.empty() ? rowWidth(normals) : points.cols, "normals");
    if (rows.rows != points.rows)
        CV_Error_(Error::StsBadSize, ("normals must have a row for each of the %d points, not %d",
                                      points.rows, rows.rows));
    return rows;
}

void writeRows(const Mat& rows, OutputArray output)
{
    if (!output.needed())
        return;
    if (rows.empty())
    {
        output.release();
        if (output.isMat() && !output.fixedType())
            output.create(0, rows.cols, rows.type());
        return;
    }
    if (output.isMat() && !output.fixedType() && !output.fixedSize() && output.empty())
        output.getMatRef() = rows; // spares a copy of what may be hundreds of megabytes
    else if (output.fixedType())
        rows.reshape(output.channels()).copyTo(output);
    else
        rows.copyTo(output);
}

} // namespace cv::incidence
