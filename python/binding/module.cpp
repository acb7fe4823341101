// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The extension module. What it defines is written from the public headers by
// generator/generate.py.

#include "conversions.hpp"

#include <opencv2/incidence.hpp>

#include <chrono>
#include <optional>
#include <string_view>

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

// Lets other threads run. Now and then it runs Python's signal handlers and the caller's progress
// function, whose exceptions end the call.
template <class Call>
auto withoutGil(Call call)
{
    // Taking the GIL from a busy thread costs 5 ms.
    static constexpr std::chrono::milliseconds PAUSE(100);
    const py::object progress =
        py::module_::import("opencv_incidence._calls").attr("running").attr("progress");
    auto checked = std::chrono::steady_clock::now();
    std::string_view reported;
    const ProgressObserver observer([&](const char* stage, double fraction) {
        const auto now = std::chrono::steady_clock::now();
        if (now - checked < PAUSE && (progress.is_none() || reported == stage))
            return true;
        checked = now;
        reported = stage;
        const py::gil_scoped_acquire gil;
        if (PyErr_CheckSignals() != 0)
            throw py::error_already_set();
        if (progress.is_none())
            return true;
        const py::object answer = progress(stage, fraction);
        return answer.is_none() || static_cast<bool>(py::bool_(answer));
    });
    const py::gil_scoped_release released;
    return call();
}

// Whether a function would take an object for an argument of this type.
template <class Value>
bool accepts(const py::object& object)
{
    if (object.is_none() &&
        std::is_base_of_v<py::detail::type_caster_generic, py::detail::make_caster<Value>>)
        return false; // it would load as a null pointer
    return py::detail::make_caster<Value>().load(object, true);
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
    module.attr("_version") = INCIDENCE_VERSION;
    module.def("setNumThreads", setNumThreads, py::arg("nthreads"),
               "Sets how many threads the package uses; a negative number restores the default.");
    module.def("getNumThreads", getNumThreads, "Returns how many threads the package uses.");
#include "definitions.inc"
}

} // namespace
} // namespace binding

PYBIND11_MODULE(_incidence, module)
{
    binding::define(module);
}
