// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_GUIDED_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_GUIDED_HPP

#include "epipolar/descriptors.hpp"
#include "epipolar/geometry.hpp"
#include "opencv2/incidence/epipolar.hpp"
#include "search/pencil/pencil_points.hpp"

namespace cv::incidence {

// The features of two images, prepared for matching under any number of matrices.
class GuidedMatcher
{
public:
    GuidedMatcher(InputArray firstPoints, InputArray descriptors1, InputArray secondPoints,
                  InputArray descriptors2, const EpipolarMatchParams& checks);

    // The matches within eps of their lines that pass all checks, sorted by queryIdx. The check of
    // neighbours allows for an error of `accuracy`.
    std::vector<DMatch> match(const Matx33d& F, double eps, double accuracy) const;

    // The same without the check of neighbours.
    std::vector<DMatch> bestInBands(const Matx33d& F, double eps) const;

    std::vector<Match> positionsOf(const std::vector<DMatch>& matches) const;

    const Mat_<double> points1, points2;
    const DescriptorPair descriptors;

private:
    const PencilPoints prepared2;
    const EpipolarMatchParams params;
};

Mat_<double> positionsOf(const std::vector<KeyPoint>& keypoints);

} // namespace cv::incidence

#endif
