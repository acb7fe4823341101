// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_FAINT_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_FAINT_HPP

#include "fitting/image/findings.hpp"

namespace cv::incidence::fitting {

// Long curves that are too faint or too broken to trace. The sweep sums a coarse level along every
// line, or every circle, and proposes those that stand out most beside the findings so far.
class FaintSearch
{
public:
    FaintSearch(const std::vector<EdgeMap>& levels, Findings& output);

    // Offers those that are significant on the grey values where nothing was traced.
    void offerUntraced(double falseAlarms);

    int level;
    std::vector<Curve> proposals;

private:
    const EdgeMap &map, &finer;
    Findings& findings;
};

} // namespace cv::incidence::fitting

#endif
