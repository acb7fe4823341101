// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_PYTHON_CONVERSIONS_HPP
#define INCIDENCE_PYTHON_CONVERSIONS_HPP

// OpenCV's types to and from Python. Arrays cross by the buffer protocol, so one build suits every
// version of NumPy.

#include <opencv2/core.hpp>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>
#include <climits>
#include <vector>

namespace binding {

namespace py = pybind11;

// A function of _support.py.
inline py::object support(const char* name)
{
    return py::module_::import("opencv_incidence._support").attr(name);
}

// Owns the memory of an array that was returned.
struct Storage
{
    cv::Mat matrix;
};

// Runs `load`, which reads a Python object, and says whether that had the right form.
template <class Load>
bool succeeds(Load load)
{
    try
    {
        load();
        return true;
    }
    catch (const py::cast_error&)
    {
        return false;
    }
    catch (const py::error_already_set& error)
    {
        if (!error.matches(PyExc_AttributeError) && !error.matches(PyExc_TypeError))
            throw;
        return false;
    }
}

} // namespace binding

namespace pybind11::detail {

// As in cv2, None is an empty matrix, and the last of three axes holds the channels.
template <>
struct type_caster<cv::Mat>
{
    PYBIND11_TYPE_CASTER(cv::Mat, const_name("numpy.ndarray"));

    bool load(handle source, bool)
    {
        if (source.is_none())
            return true;
        const object converted = binding::support("as_matrix")(source);
        if (converted.is_none())
            return false;
        const auto [array, depth] = converted.cast<std::pair<buffer, int>>();
        view = array.request();
        if (view.size == 0)
            return true;
        if (view.size > INT_MAX)
            throw value_error("an array is past the limit of 2^31 - 1 elements");

        std::vector<int> sizes(view.shape.begin(), view.shape.end());
        const int channels = sizes.size() == 3 && sizes[2] <= CV_CN_MAX ? sizes[2] : 0;
        sizes.resize(channels > 0 ? 2 : sizes.size());
        value = cv::Mat(sizes, CV_MAKETYPE(depth, std::max(channels, 1)), view.ptr);
        return true;
    }

    static handle cast(const cv::Mat& matrix, return_value_policy, handle)
    {
        if (matrix.empty())
            return none().release();
        std::vector<int> shape(matrix.size.p, matrix.size.p + matrix.dims);
        if (matrix.channels() > 1)
            shape.push_back(matrix.channels());
        const bool shareable = matrix.u != nullptr && matrix.isContinuous();
        const binding::Storage storage{shareable ? matrix : matrix.clone()};
        return binding::support("as_array")(storage, matrix.depth(), shape).release();
    }

private:
    buffer_info view; // keeps the array alive, and its size fixed, during the call
};

template <class Number, int Size>
struct type_caster<cv::Vec<Number, Size>>
{
    using Vector = cv::Vec<Number, Size>;
    using Array = std::array<Number, Size>;
    PYBIND11_TYPE_CASTER(Vector, const_name("Sequence[float]"));

    bool load(handle source, bool)
    {
        return binding::succeeds([&] { value = Vector(source.cast<Array>().data()); });
    }

    static handle cast(const Vector& vector, return_value_policy, handle)
    {
        tuple numbers(Size);
        for (int i = 0; i < Size; i++)
            numbers[i] = vector[i];
        return numbers.release();
    }
};

template <>
struct type_caster<cv::KeyPoint>
{
    PYBIND11_TYPE_CASTER(cv::KeyPoint, const_name("cv2.KeyPoint"));

    bool load(handle source, bool)
    {
        return binding::succeeds([&] {
            value = cv::KeyPoint(
                source.attr("pt").cast<cv::Vec2f>(), source.attr("size").cast<float>(),
                source.attr("angle").cast<float>(), source.attr("response").cast<float>(),
                source.attr("octave").cast<int>(), source.attr("class_id").cast<int>());
        });
    }
};

template <>
struct type_caster<cv::DMatch>
{
    PYBIND11_TYPE_CASTER(cv::DMatch, const_name("cv2.DMatch"));

    bool load(handle source, bool)
    {
        return binding::succeeds([&] {
            value = cv::DMatch(
                source.attr("queryIdx").cast<int>(), source.attr("trainIdx").cast<int>(),
                source.attr("imgIdx").cast<int>(), source.attr("distance").cast<float>());
        });
    }
};

// cv2 returns a tuple.
template <>
struct type_caster<std::vector<cv::DMatch>> : list_caster<std::vector<cv::DMatch>, cv::DMatch>
{
    static handle cast(const std::vector<cv::DMatch>& matches, return_value_policy, handle)
    {
        const object make = binding::support("match_type")();
        tuple items(matches.size());
        for (size_t i = 0; i < matches.size(); i++)
            items[i] = make(matches[i].queryIdx, matches[i].trainIdx, matches[i].imgIdx,
                            matches[i].distance);
        return items.release();
    }
};

} // namespace pybind11::detail

#endif
