// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TEST_EPIPOLAR_SCENES_HPP
#define OPENCV_INCIDENCE_TEST_EPIPOLAR_SCENES_HPP

// Two views by known cameras. The perf tests use this too, so it needs no test framework.

#include "opencv2/core.hpp"
#include "opencv2/core/affine.hpp"

#include <numeric>
#include <ostream>
#include <vector>

namespace opencv_test {

// The first image is 1280 x 960, and the second `zoom` times that.
struct Rig
{
    const char* name;
    cv::Vec3d rotation, translation;
    double zoom = 1;

    static cv::Matx33d camera(double scale)
    {
        return {1000 * scale, 0, 640 * scale, 0, 1000 * scale, 480 * scale, 0, 0, 1};
    }

    cv::Matx33d F() const
    {
        const cv::Vec3d& t = translation;
        const cv::Matx33d cross(0, -t[2], t[1], t[2], 0, -t[0], -t[1], t[0], 0);
        return camera(zoom).inv().t() * cross * cv::Affine3d(rotation).rotation() * camera(1).inv();
    }

    // Where the second camera sees what the first sees at this depth.
    cv::Point2d transfer(const cv::Point2d& p, double depth) const
    {
        const cv::Vec3d point((p.x - 640) / 1000 * depth, (p.y - 480) / 1000 * depth, depth);
        const cv::Vec3d q = camera(zoom) * (cv::Affine3d(rotation, translation) * point);
        return {q[0] / q[2], q[1] / q[2]};
    }
};

inline std::ostream& operator<<(std::ostream& out, const Rig& rig)
{
    return out << rig.name;
}

inline const Rig OBLIQUE{"oblique", {0.03, 0.15, 0.2}, {-1, 0.2, 0.1}};
inline const Rig RECTIFIED{"rectified", {}, {-0.5, 0, 0}};
inline const Rig FORWARD{"forward", {}, {0, 0, -1}};
inline const Rig ZOOMED_IN{"zoomed in", {0, 0.1, 0}, {-0.8, 0.1, 0}, 4};
inline const Rig ZOOMED_OUT{"zoomed out", {0, 0.1, 0}, {-0.8, 0.1, 0}, 0.25};
inline const Rig TURNING{"turning", {0.05, 0.1, 0.1}, {}};
inline const std::vector<Rig> MOVING_RIGS = {OBLIQUE, RECTIFIED, FORWARD, ZOOMED_IN, ZOOMED_OUT};

// In braces, the draws come in a fixed order.
inline Rig randomRig(cv::RNG& rng)
{
    const cv::Vec3d rotation{rng.gaussian(0.1), rng.gaussian(0.1), rng.uniform(-3.0, 3.0)};
    const cv::Vec3d translation{rng.gaussian(1), rng.gaussian(1), rng.gaussian(1)};
    return {"random", rotation, cv::normalize(translation)};
}

inline double planeDepth(const cv::Point2d& p)
{
    return 5 / (1 + p.x / 8000);
}

enum class Surface
{
    HILLS,
    PLANE,
    SCATTER // every point at a depth of its own
};

// Point i of one image matches point i of the other, until the set is shuffled.
struct Views
{
    std::vector<cv::Point2d> points1, points2;
    cv::Mat descriptors1, descriptors2;
    std::vector<int> partners; // of points1 in points2; -1 for none

    int size() const { return static_cast<int>(points1.size()); }

    void add(const cv::Point2d& p, const cv::Point2d& q, bool matching)
    {
        partners.push_back(matching ? size() : -1);
        points1.push_back(p);
        points2.push_back(q);
    }

    void addMatches(const Rig& rig, Surface surface, int count, double noise, cv::RNG& rng)
    {
        for (int i = 0; i < count; i++)
        {
            const cv::Point2d p = anywhere(1, rng);
            const double depth = surface == Surface::PLANE ? planeDepth(p)
                                 : surface == Surface::HILLS
                                     ? 5 + std::sin(p.x / 200) * std::cos(p.y / 170)
                                     : rng.uniform(3.0, 9.0);
            const cv::Point2d noisy = p + jitter(noise, rng);
            add(noisy, rig.transfer(p, depth) + jitter(noise, rng), true);
        }
    }

    void addOutliers(const Rig& rig, int count, cv::RNG& rng)
    {
        for (int i = 0; i < count; i++)
        {
            const cv::Point2d p = anywhere(1, rng);
            add(p, anywhere(rig.zoom, rng), false);
        }
    }

    // Gives the points descriptors of CV_32F or of bits, and shuffles the second image's. A
    // positive number of `textures` makes all points share that many looks.
    void describe(int depth, cv::RNG& rng, int textures = 0)
    {
        const int columns = depth == CV_8U ? 32 : 40;
        cv::Mat looks(2 * size(), columns, depth);
        rng.fill(looks, cv::RNG::UNIFORM, 0, 256);
        descriptors1 = cv::Mat(size(), columns, depth);
        descriptors2 = cv::Mat(size(), columns, depth);

        std::vector<int> places(size());
        std::iota(places.begin(), places.end(), 0);
        cv::randShuffle(places, 1, &rng);
        const std::vector<cv::Point2d> ordered = points2;
        for (int i = 0; i < size(); i++)
        {
            const int look = textures > 0 ? i % textures : i;
            disturb(looks.row(look), descriptors1.row(i), rng);
            disturb(looks.row(partners[i] < 0 ? size() + i : look), descriptors2.row(places[i]),
                    rng);
            points2[places[i]] = ordered[i];
            partners[i] = partners[i] < 0 ? -1 : places[i];
        }
    }

    int countRight(const std::vector<cv::DMatch>& matches) const
    {
        int right = 0;
        for (const cv::DMatch& match : matches)
            right += partners[match.queryIdx] == match.trainIdx;
        return right;
    }

private:
    // In braces, the draws come in a fixed order.
    static cv::Point2d anywhere(double zoom, cv::RNG& rng)
    {
        return {rng.uniform(0.0, 1280 * zoom), rng.uniform(0.0, 960 * zoom)};
    }
    static cv::Point2d jitter(double noise, cv::RNG& rng)
    {
        return {rng.gaussian(noise), rng.gaussian(noise)};
    }

    static void disturb(const cv::Mat& look, cv::Mat row, cv::RNG& rng)
    {
        for (int k = 0; k < look.cols; k++)
            if (look.depth() == CV_8U)
                row.at<uchar>(k) =
                    static_cast<uchar>(look.at<uchar>(k) ^ ((1 << rng.uniform(0, 16)) & 255));
            else
                row.at<float>(k) =
                    std::floor(look.at<float>(k)) + static_cast<float>(rng.uniform(0, 30));
    }
};

inline Views viewsOf(const Rig& rig, Surface surface, int matches, int outliers, double noise,
                     cv::RNG& rng)
{
    Views views;
    views.addMatches(rig, surface, matches, noise, rng);
    views.addOutliers(rig, outliers, rng);
    return views;
}

// Half of the points have a partner.
inline Views describedViews(int size, int depth)
{
    cv::RNG rng(1);
    Views views = viewsOf(OBLIQUE, Surface::HILLS, size / 2, size - size / 2, 0.3, rng);
    views.describe(depth, rng);
    return views;
}

inline std::vector<cv::KeyPoint> keypointsAt(const std::vector<cv::Point2d>& points)
{
    std::vector<cv::KeyPoint> keypoints;
    keypoints.reserve(points.size());
    for (const cv::Point2d& point : points)
        keypoints.emplace_back(point, 3.f);
    return keypoints;
}

// From q to the epipolar line of p.
inline double lineDistance(const cv::Matx33d& F, const cv::Point2d& p, const cv::Point2d& q)
{
    const cv::Vec3d line = F * cv::Vec3d(p.x, p.y, 1);
    return std::abs(line[0] * q.x + line[1] * q.y + line[2]) /
           std::sqrt(line[0] * line[0] + line[1] * line[1]);
}

inline double sampsonError(const cv::Matx33d& F, const cv::Point2d& p, const cv::Point2d& q)
{
    return 1 / std::hypot(1 / lineDistance(F, p, q), 1 / lineDistance(F.t(), q, p));
}

// The mean Sampson distance of fresh matches without noise. Infinite for an empty matrix.
inline double errorOf(const cv::Mat& F, const Rig& rig, Surface surface)
{
    if (F.empty())
        return HUGE_VAL;
    cv::RNG rng(77);
    const Views truth = viewsOf(rig, surface, 200, 0, 0, rng);
    double sum = 0;
    for (int i = 0; i < truth.size(); i++)
        sum += sampsonError(F, truth.points1[i], truth.points2[i]);
    return sum / truth.size();
}

} // namespace opencv_test

#endif
