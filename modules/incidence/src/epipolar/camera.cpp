// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/camera.hpp"
#include "epipolar/matches.hpp"
#include "geometry/motion.hpp"

#include <cmath>

namespace cv::incidence::epipolar {
namespace {

Mat_<double> readNumbers(InputArray array, const String& name)
{
    if (array.isMatVector() || array.isUMatVector() ||
        array.kind() == _InputArray::STD_VECTOR_VECTOR || array.channels() != 1)
        CV_Error_(Error::StsBadArg, ("%s must be one array of one channel", name.c_str()));
    Mat_<double> numbers;
    array.getMat().convertTo(numbers, CV_64F);
    if (!checkRange(numbers))
        CV_Error_(Error::StsBadArg, ("%s has a NaN or infinite entry", name.c_str()));
    return numbers;
}

// From the image plane to a sensor that is turned about x and then about y.
Matx33d tiltOf(double tauX, double tauY)
{
    const Matx33d R = geometry::rotationBy({0, -tauY, 0}) * geometry::rotationBy({-tauX, 0, 0});
    return Matx33d(R(2, 2), 0, -R(0, 2), 0, R(2, 2), -R(1, 2), 0, 0, 1) * R;
}

} // namespace

Camera::Camera(InputArray cameraMatrix, InputArray distCoeffs, int number)
{
    const String name = format("cameraMatrix%d", number), lensName = format("distCoeffs%d", number);
    if (cameraMatrix.empty() || cameraMatrix.total() != 9)
        CV_Error_(Error::StsBadSize, ("%s must be 3 x 3", name.c_str()));
    matrix = Matx33d(readNumbers(cameraMatrix, name).ptr<double>());
    if (!(matrix(0, 0) > 0 && matrix(1, 1) > 0) || matrix(1, 0) != 0 ||
        matrix.row(2) != Matx13d(0, 0, 1))
        CV_Error_(Error::StsBadArg,
                  ("%s must be (fx s cx; 0 fy cy; 0 0 1), with fx and fy above 0", name.c_str()));

    if (!distCoeffs.empty())
    {
        const Mat_<double> numbers = readNumbers(distCoeffs, lensName);
        const size_t count = numbers.total();
        if (count != 4 && count != 5 && count != 8 && count != 12 && count != 14)
            CV_Error_(Error::StsBadSize,
                      ("%s must have 4, 5, 8, 12 or 14 numbers, not %zu", lensName.c_str(), count));
        std::copy_n(numbers.ptr<double>(), count, lens.val);
    }
    toLens = (matrix * tiltOf(lens[12], lens[13])).inv();
}

Vec2d Camera::distort(const Vec2d& ideal) const
{
    const double x = ideal[0], y = ideal[1], r2 = x * x + y * y;
    const double radial = (1 + r2 * (lens[0] + r2 * (lens[1] + r2 * lens[4]))) /
                          (1 + r2 * (lens[5] + r2 * (lens[6] + r2 * lens[7])));
    const double along = radial + 2 * (lens[2] * y + lens[3] * x);
    return {x * along + r2 * (lens[3] + lens[8] + r2 * lens[9]),
            y * along + r2 * (lens[2] + lens[10] + r2 * lens[11])};
}

Vec2d Camera::undistort(const Vec2d& pixel) const
{
    constexpr int MAX_STEPS = 30;       // Newton's method takes about four
    constexpr double CONVERGED = 1e-12; // in focal lengths
    constexpr double DELTA = 1e-7;      // of the difference quotients

    if (lens == Vec<double, 14>())
        return pixel;
    const Vec3d ray = toLens * homogeneous(pixel);
    const Vec2d seen(ray[0] / ray[2], ray[1] / ray[2]);
    Vec2d ideal, step = seen;
    for (int i = 0; i < MAX_STEPS; i++)
    {
        const Vec2d next = ideal + step, image = distort(next);
        const Vec2d dx = (distort(next + Vec2d(DELTA, 0)) - image) / DELTA;
        const Vec2d dy = (distort(next + Vec2d(0, DELTA)) - image) / DELTA;
        const Matx22d slopes(dx[0], dy[0], dx[1], dy[1]);
        // Far from the centre the polynomial folds back, and its values there mean nothing.
        if (!(determinant(slopes) > 0 && trace(slopes) > 0))
        {
            step *= 0.5;
            continue;
        }
        ideal = next;
        if (norm(seen - image) <= CONVERGED)
            return Vec2d((matrix * homogeneous(ideal)).val);
        step = slopes.inv() * (seen - image);
    }
    return Vec2d::all(NAN);
}

std::vector<KeyPoint> Camera::undistort(std::vector<KeyPoint> keypoints) const
{
    for (KeyPoint& keypoint : keypoints)
        keypoint.pt = Point2d(undistort(Vec2d(keypoint.pt.x, keypoint.pt.y)));
    return keypoints;
}

} // namespace cv::incidence::epipolar
