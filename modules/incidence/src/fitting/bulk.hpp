// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_BULK_HPP
#define OPENCV_INCIDENCE_FITTING_BULK_HPP

#include "fitting/geometry.hpp"

#include <algorithm>

namespace cv::incidence::fitting {

template <int Dim>
bool isFinite(const Vector<Dim>& v)
{
    return std::all_of(v.val, v.val + Dim, [](double x) { return std::isfinite(x); });
}

// Where most of the points are: a box that a few far outliers do not stretch.
template <int Dim>
struct Bulk
{
    explicit Bulk(const Mat_<double>& rows)
    {
        const Vector<Dim>* points = rows.empty() ? nullptr : rows.ptr<Vector<Dim>>();
        count = static_cast<int>(std::count_if(points, points + rows.rows, isFinite<Dim>));
        // A sample is enough, unless the points are nearly all holes or all the same.
        const int stride = (count / 1024) | 1;
        measure(points, rows.rows, stride, 0.01);
        if (diagonal() == 0)
            measure(points, rows.rows, 1, 0);
    }

    double diagonal() const
    {
        const double longest = norm(high - low, NORM_INF);
        return longest > 0 ? longest * length(Vector<Dim>((high - low) / longest)) : 0;
    }

    int count = 0; // of finite points
    Vector<Dim> low, median, high;

private:
    void measure(const Vector<Dim>* points, int size, int stride, double trimmedShare)
    {
        std::vector<double> values;
        for (int axis = 0; axis < Dim; axis++)
        {
            values.clear();
            for (int i = 0; i < size; i += stride)
                if (isFinite(points[i]))
                    values.push_back(points[i][axis]);
            if (values.empty())
                return;
            const auto ranked = [&values](size_t rank) {
                std::nth_element(values.begin(), values.begin() + rank, values.end());
                return values[rank];
            };
            const size_t trimmed = values.size() < 16 ? 0 : cvCeil(trimmedShare * values.size());
            low[axis] = ranked(trimmed);
            median[axis] = ranked(values.size() / 2);
            high[axis] = ranked(values.size() - 1 - trimmed);
        }
    }
};

} // namespace cv::incidence::fitting

#endif
