// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_FEATURES_GUIDED_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_FEATURES_GUIDED_HPP

#include "epipolar/features/descriptors.hpp"
#include "epipolar/matches.hpp"
#include "opencv2/incidence/epipolar.hpp"
#include "search/pencil/pencil_points.hpp"

namespace cv::incidence::epipolar {

// The features of two images, prepared for matching under any number of matrices.
class GuidedMatcher
{
public:
    GuidedMatcher(InputArray firstPoints, InputArray descriptors1, InputArray secondPoints,
                  InputArray descriptors2, const EpipolarMatchParams& checks);

    // The matches within eps of their epipolar lines that pass the checks of descriptors, sorted by
    // queryIdx.
    std::vector<DMatch> bestOnLines(const Matx33d& F, double eps) const;

    // The same within eps of where a homography puts the points.
    std::vector<DMatch> bestAtPoints(const Matx33d& H, double eps) const;

    // Those that pass the check of neighbours, which allows for an error of `accuracy`.
    std::vector<DMatch> keepCoherent(const std::vector<DMatch>& candidates, double accuracy) const;

    // Each knows its row in `matches`.
    Matches positionsOf(const std::vector<DMatch>& matches) const;

    const Mat_<double> points1, points2;
    const DescriptorPair descriptors;

private:
    class Partners;

    const PencilPoints prepared2;
    const EpipolarMatchParams params;
};

Mat_<double> positionsOf(const std::vector<KeyPoint>& keypoints);

} // namespace cv::incidence::epipolar

#endif
