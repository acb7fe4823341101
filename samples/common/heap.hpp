// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_HEAP_HPP
#define INCIDENCE_SAMPLES_HEAP_HPP

namespace samples {

// A job of a few milliseconds in a new process can spend most of them in page faults, above all in
// a virtual machine. This asks glibc to keep freed memory, and Linux to back the heap with huge
// pages. It touches no memory itself, and does nothing on other systems.
void preferHugePages();

} // namespace samples

#endif
