// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/models/model.hpp"

namespace cv::incidence::epipolar {
namespace {

Matches select(const Matches& matches, const std::vector<double>& squares, double reach,
               bool inside)
{
    Matches chosen;
    chosen.reserve(matches.size());
    for (size_t i = 0; i < matches.size(); i++)
        if ((squares[i] <= reach * reach) == inside)
            chosen.push_back(matches[i]);
    return chosen;
}

} // namespace

Matches Model::within(const Matx33d& M, const Matches& matches, double reach) const
{
    return select(matches, measure(M, matches), reach, true);
}

Matches Model::inliersOf(const Matx33d& M, const Matches& matches, double reach) const
{
    Matches inliers = within(M, matches, reach);
    dropHidden(M, inliers);
    return inliers;
}

Matches Model::outliersOf(const Matx33d& M, const Matches& matches, double reach) const
{
    return select(matches, measure(M, matches), reach, false);
}

} // namespace cv::incidence::epipolar
