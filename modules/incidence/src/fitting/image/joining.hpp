// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_JOINING_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_JOINING_HPP

#include "fitting/image/pieces.hpp"
#include "opencv2/incidence/fitting.hpp"

#include <vector>

namespace cv::incidence::fitting {

// A line goes on unbroken over a gap of this many pixels, as a crossing line leaves.
constexpr float GAP = 9;

// Pieces that lie on one line.
struct JoinedLine
{
    Stretch stretch;
    double tolerance; // for the ends of its pieces
    double evidence;
    std::vector<int> pieces;
};

// The lines of `price` or more, the surest first: a few for each model that is asked for.
// Adds the number of lines that were searched along to `hypotheses`.
std::vector<JoinedLine> joinPieces(const std::vector<Piece>& pieces, double price,
                                   const FitParams& params, int& hypotheses);

} // namespace cv::incidence::fitting

#endif
