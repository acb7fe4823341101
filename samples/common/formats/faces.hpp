// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FORMATS_FACES_HPP
#define INCIDENCE_SAMPLES_FORMATS_FACES_HPP

#include <opencv2/core.hpp>

#include <vector>

namespace samples {

// The polygons of a mesh file, which may come before its vertices.
class Faces
{
public:
    // From 0. It is checked only by triangles().
    void addCorner(double vertex) { corners.push_back(vertex); }
    void endFace() { ends.push_back(corners.size()); }

    // M x 3, CV_32S. A face of fewer than three corners has none, and nor has a mesh in 2D.
    cv::Mat triangles(const cv::Mat& vertices) const;

private:
    std::vector<double> corners;
    std::vector<size_t> ends;
};

} // namespace samples

#endif
