// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The extension module. What it defines is written from the public headers by
// generator/generate.py.

#include "conversions.hpp"

#include <opencv2/incidence.hpp>

#include <chrono>
#include <optional>

namespace binding {
namespace {

using namespace cv;
using namespace cv::incidence;

// An array that the caller passed for an output.
using Target = std::optional<py::buffer>;

py::object deliver(const Mat& result, const Target& target)
{
    return target ? support("deliver")(result, *target) : py::cast(result);
}

// Lets other threads run, and now and then Python's signal handlers, whose exception ends the call.
template <class Call>
auto withoutGil(Call call)
{
    // Taking the GIL from a busy thread costs 5 ms.
    static constexpr std::chrono::milliseconds PAUSE(100);
    auto checked = std::chrono::steady_clock::now();
    const ProgressObserver observer([&checked](const char*, double) {
        if (const auto now = std::chrono::steady_clock::now(); now - checked > PAUSE)
        {
            checked = now;
            const py::gil_scoped_acquire gil;
            if (PyErr_CheckSignals() != 0)
                throw py::error_already_set();
        }
        return true;
    });
    const py::gil_scoped_release released;
    return call();
}

template <class Owner, class Value>
auto getterOf(Value Owner::*field)
{
    return [field](const Owner& owner) -> const Value& { return owner.*field; };
}

template <class Owner, class Value>
auto setterOf(Value Owner::*field)
{
    return [field](Owner& owner, const Value& value) {
        if constexpr (std::is_same_v<Value, Mat>) // it only borrows the array's memory
            owner.*field = value.clone();
        else
            owner.*field = value;
    };
}

py::object describe(const py::object& self)
{
    return support("describe")(self);
}

void translateError(std::exception_ptr thrown) // NOLINT(performance-unnecessary-value-param)
{
    try
    {
        if (thrown)
            std::rethrow_exception(thrown);
    }
    catch (const Exception& error)
    {
        PyErr_SetString(support("error_type")().ptr(), error.err.c_str());
    }
}

void define(py::module_& module)
{
    py::register_local_exception_translator(translateError);
    py::class_<Storage>(module, "_Storage", py::buffer_protocol()).def_buffer([](Storage& storage) {
        const Mat& matrix = storage.matrix;
        return py::buffer_info(matrix.data,
                               static_cast<py::ssize_t>(matrix.total() * matrix.elemSize()));
    });
    py::options options;
    options.disable_function_signatures();
#include "definitions.inc"
}

} // namespace
} // namespace binding

PYBIND11_MODULE(_incidence, module)
{
    binding::define(module);
}
