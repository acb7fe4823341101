// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_CHANCE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_CHANCE_HPP

#include "epipolar/hypotheses.hpp"

// What unrelated matches would do.
namespace cv::incidence::epipolar {

// How far some hits are beyond what chance gives to the best of all the samples there are, in nats.
// The hits include a sample's own matches. Above 0 they are significant.
double significanceOf(double hits, double trials, int sampleSize, double chance);

// Inliers as evidence: those that share a point count once.
double hitsOf(const Matches& inliers);

// The significance of the matches that fit M, when `free` of them fit whatever they are. Once it
// is above `enough`, no more is sought.
double evidenceFor(const Task& task, const Matx33d& M, const Matches& matches, int free,
                   double enough = HUGE_VAL);

// Whether more of the matches fit M than chance explains, when `free` of them fit whatever they
// are.
bool isSupported(const Task& task, const Matx33d& M, const Matches& matches, int free);

} // namespace cv::incidence::epipolar

#endif
