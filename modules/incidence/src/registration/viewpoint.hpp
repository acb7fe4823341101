// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_VIEWPOINT_HPP
#define OPENCV_INCIDENCE_REGISTRATION_VIEWPOINT_HPP

#include "registration/cloud.hpp"

#include <optional>

namespace cv::incidence::registration {

// A place from which a scan may have been taken, and the ranges that it has from there. The space
// before them is empty, so a pose that puts the other scan there is wrong.
class Viewpoint
{
public:
    // `pixelAngle` is in radians, and `voxel` is the accuracy of a range.
    Viewpoint(const Points& points, int dimensions, const Vec3f& position, float pixelAngle,
              float voxel);

    // Shrinks the empty space to what is certain. Call it before depthBefore().
    void addMargin();

    // How far a point is before all that was seen around its direction; negative behind, and
    // -FLT_MAX where nothing was seen.
    float depthBefore(const Vec3f& point) const
    {
        const Vec3f ray = project(point);
        return ranges[pixelOf(ray)] - ray[2];
    }

    // The points fill no more directions than those of a LiDAR, or of a 270-degree laser. If
    // they do, the eye may be inside a whole object.
    bool isOneSided() const
    {
        constexpr float LIDAR = 0.35f, LASER = 0.8f;
        return coverage < (dims == 3 ? LIDAR : LASER);
    }

    // A guessed eye may be on the wrong side, since a scan looks much the same from behind.
    bool knowsOutside() const { return isOrigin && isOneSided(); }

    Vec3f eye;
    bool isOrigin = false; // of the caller's frame
    float hiddenShare = 0; // of the points, which no scanner here could have seen
    int filledPixels = 0;

private:
    // The column and row, and the range. The column grows with the azimuth, nearly evenly.
    Vec3f project(const Vec3f& point) const
    {
        const Vec3f p = toView * (point - eye);
        const float range = std::sqrt(squaredLength(p)) + FLT_MIN;
        const float side = p[1] / (std::abs(p[0]) + std::abs(p[1]) + FLT_MIN);
        const float quarters = p[0] >= 0 ? side : std::copysign(2.f, side) - side;
        return {quarters * static_cast<float>(CV_PI / 2) * pixelsPerRadian,
                p[2] / range * pixelsPerRadian, range};
    }

    // Pixel 0 stands for all that is out of view.
    int pixelOf(const Vec3f& ray) const
    {
        const unsigned x = cvRound(ray[0]) - frame.x, y = cvRound(ray[1]) - frame.y;
        const auto width = static_cast<unsigned>(frame.width);
        return x < width && y < static_cast<unsigned>(frame.height)
                   ? static_cast<int>(y * width + x)
                   : 0;
    }

    int dims;
    float pixelsPerRadian, coverage = 0;
    Matx33f toView;
    Rect frame;
    std::vector<float> ranges;
};

// The caller's origin if the cloud could have been scanned from there, as most are. Otherwise the
// place from which it hides least of itself. None if no single view explains it.
std::optional<Viewpoint> findViewpoint(const Cloud& cloud, const Surface& surface);

// The view from the opposite side of a guessed one, unless it hides too much.
std::optional<Viewpoint> findRearView(const Surface& surface);

} // namespace cv::incidence::registration

#endif
