// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_MESHES_HPP
#define INCIDENCE_SAMPLES_MESHES_HPP

#include "program.hpp"

namespace samples {

// Points with normals on the faces of a mesh.
Cloud sampleFaces(const cv::Mat& vertices, const cv::Mat& triangles);

// The same, for the mesh in a file. The summary and the JSON say that it was done.
Cloud sampleFaces(const Cloud& mesh, const std::string& name, Program& program);

} // namespace samples

#endif
