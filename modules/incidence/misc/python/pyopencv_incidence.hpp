// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Lets Ctrl-C stop an estimator in cv2. OpenCV compiles this file into its Python module.

#ifdef HAVE_OPENCV_INCIDENCE

#include <chrono>

typedef std::vector<cv::incidence::RegistrationInstance> vector_RegistrationInstance;

namespace {

// Observes the thread that imports cv2: as a rule the main one, which alone handles signals. A
// generated wrapper cannot pass on a handler's exception, so it is raised as soon as that returns.
class IncidenceInterrupts
{
public:
    IncidenceInterrupts() : observer([this](const char*, double) { return goOn(); }) {}

private:
    bool goOn()
    {
        // Taking the GIL from a busy thread costs 5 ms.
        const auto now = std::chrono::steady_clock::now();
        if (now - checked < std::chrono::milliseconds(100) || !Py_IsInitialized())
            return true;
        checked = now;
        const PyEnsureGIL gil;
        if (PyErr_CheckSignals() == 0)
            return true;
        PyErr_Fetch(&type, &value, &traceback);
        return Py_AddPendingCall(raiseFetched, this) != 0;
    }

    static int raiseFetched(void* argument)
    {
        auto* self = static_cast<IncidenceInterrupts*>(argument);
        self->observer.reset();
        PyErr_Restore(self->type, self->value, self->traceback);
        return -1;
    }

    std::chrono::steady_clock::time_point checked;
    PyObject* type = nullptr;
    PyObject* value = nullptr;
    PyObject* traceback = nullptr;
    cv::incidence::ProgressObserver observer;
};

IncidenceInterrupts incidenceInterrupts;

} // namespace

#endif
