// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_VIEWPOINT_HPP
#define OPENCV_INCIDENCE_REGISTRATION_VIEWPOINT_HPP

#include "registration/motion.hpp"

namespace cv::incidence {

// A place from which a scan may have been taken, and the depth map that it has from there. The
// space before that map is empty, so a pose that puts the other scan there is wrong.
class Viewpoint
{
public:
    // Looks at the origin, around which the points lie. `spacing` is that of the points.
    Viewpoint(const std::vector<Point3f>& points, const std::vector<Point3f>& normals,
              float spacing, const Point3f& position);

    const Point3f& position() const { return eye; }

    // The share of the points that no scanner here could have seen: hidden, or edge-on.
    float unseen() const { return unseenShare; }

    // Shrinks the empty space to what is certain, given that the position is only a guess.
    void addMargin();

    // How many of the points the motion puts in the empty space.
    int countIntruders(const std::vector<Point3f>& points, const Motion& motion) const;

private:
    // The pixel of a point in the camera's frame. Pixel 0 stands for all that is out of view.
    int pixelOf(const Point3f& p) const;

    Point3f eye;
    Motion toCamera;
    float margin, focalLength = 0, unseenShare = 0;
    int side = 0; // of the depth map
    std::vector<float> depths;
};

// The likeliest viewpoint, then the likeliest on the far side, since a scan looks much the same
// from behind. None if the points are not what one view sees, like a whole object.
std::vector<Viewpoint> guessViewpoints(const std::vector<Point3f>& points,
                                       const std::vector<Point3f>& normals, float spacing);

} // namespace cv::incidence

#endif
