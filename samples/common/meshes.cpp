// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "meshes.hpp"

#include <opencv2/incidence/meshes.hpp>

#include <algorithm>

namespace samples {

Cloud sampleFaces(const cv::Mat& vertices, const cv::Mat& triangles)
{
    constexpr int USUAL_COUNT = 20'000; // a face of a hundredth of the area can still be fitted
    Cloud surface;
    cv::incidence::sampleMesh(vertices, triangles, std::max(USUAL_COUNT, vertices.rows),
                              surface.points, surface.normals);
    return surface;
}

Cloud sampleFaces(const Cloud& mesh, const std::string& name, Program& program)
{
    Cloud surface = sampleFaces(mesh.points, mesh.triangles);
    program.summary << "The " << name << " is a mesh whose " << mesh.points.rows
                    << " vertices are too sparse, so " << surface.points.rows << " points on its "
                    << mesh.triangles.rows << " triangles are used\n";
    program.json.set(name + "_face_points", surface.points.rows);
    return surface;
}

} // namespace samples
