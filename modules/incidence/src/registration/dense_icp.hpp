// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_DENSE_ICP_HPP
#define OPENCV_INCIDENCE_REGISTRATION_DENSE_ICP_HPP

#include "registration/surface.hpp"

namespace cv::incidence {

// Refines a motion that is right to a fraction of a voxel, by robust point-to-plane ICP between the
// clouds' own points. Returns the distance within which a source point in the overlap then has a
// target point.
float alignDensely(const CloudPair& clouds, const SurfacePair& surfaces,
                   RigidMotion<double>& motion);

} // namespace cv::incidence

#endif
