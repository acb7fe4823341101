// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_REPEATS_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_REPEATS_HPP

#include "epipolar/backdrop.hpp"
#include "epipolar/hypotheses.hpp"

// A window that is matched to its neighbour, or one rose of a wallpaper to another, moves as a
// point off the wall would. All such matches along one direction share a vanishing point, which
// passes for an epipole.
namespace cv::incidence::epipolar {

// The scene's largest plane. It is opaque, so a match that claims to be seen through it, or to hang
// in front of it, is more likely a repeat than a point of the scene.
class Wall
{
public:
    // There is none for a model that has no use for parallax.
    explicit Wall(const Task& task);

    // Lowers the weights of the matches that pass over a part of the wall on their way from where
    // the wall would put them.
    void discountRepeats(Matches& matches) const;

private:
    std::optional<Backdrop> plane;
    Matches members;
};

// Gives the suspects that fit M the weight of an ordinary match. M was found with little help from
// them, so they are likely to be real, and they may be all the parallax there is.
void pardonInliers(Task& task, const Matx33d& M);

// Removes, from matches off a backdrop, those that shift its texture towards the epipole of M by
// whole numbers of one period, if more do than chance explains.
Matches withoutRepeats(const Task& task, const Matx33d& M, const Backdrop& backdrop, Matches off);

} // namespace cv::incidence::epipolar

#endif
