// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The code of the tutorial "A RANSAC of your own".

#include <opencv2/incidence.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <vector>

//! [draw]
static std::vector<cv::Vec4d> drawWalls(const std::vector<cv::Point3d>& points, cv::RNG& rng)
{
    const int size = static_cast<int>(points.size());
    std::vector<cv::Vec4d> walls; // a b c d of ax + by + cz + d = 0
    for (int i = 0; i < 4096; ++i)
    {
        const cv::Point3d& p = points[rng.uniform(0, size)];
        const cv::Point3d& q = points[rng.uniform(0, size)];
        const cv::Point3d normal = (q - p).cross(cv::Point3d(0, 0, 1));
        if (normal != cv::Point3d())
            walls.emplace_back(normal.x, normal.y, 0, -normal.dot(p));
    }
    return walls;
}
//! [draw]

// 600 points on the wall y = 0.3 x + 2, among 20,000.
static std::vector<cv::Point3d> makeRoom(cv::RNG& rng)
{
    std::vector<cv::Point3d> points(20000);
    rng.fill(points, cv::RNG::UNIFORM, 0, 10);
    for (int i = 0; i < 600; ++i)
        points[i].y = 0.3 * points[i].x + 2 + rng.gaussian(0.003);
    return points;
}

int main()
{
    cv::RNG rng(1);
    const std::vector<cv::Point3d> points = makeRoom(rng);

    //! [loop]
    const double eps = 0.01, confidence = 0.999;
    const cv::incidence::IncidenceIndex index(points);
    cv::Vec4d best;
    int support = 0;
    for (double drawn = 0, needed = 1e6; drawn < needed;)
    {
        const std::vector<cv::Vec4d> walls = drawWalls(points, rng);
        std::vector<int> counts;
        index.count(walls, cv::incidence::SHAPE_PLANE, eps, counts);
        drawn += static_cast<double>(walls.size());

        const auto leader = std::max_element(counts.begin(), counts.end());
        if (*leader > support)
        {
            support = *leader;
            best = walls[leader - counts.begin()];
            const double w = static_cast<double>(support) / index.size();
            needed = std::min(needed, std::log(1 - confidence) / std::log(1 - w * w));
        }
    }
    //! [loop]

    //! [inliers]
    cv::Mat pairs; // a row for each inlier: the point's index, then the shape's
    index.find(std::vector<cv::Vec4d>{best}, cv::incidence::SHAPE_PLANE, eps, pairs);
    std::vector<cv::Point3d> inliers(pairs.rows);
    for (int i = 0; i < pairs.rows; ++i)
        inliers[i] = points[pairs.at<int>(i, 0)];
    //! [inliers]

    const double slope = -best[0] / best[1];
    std::cout << inliers.size() << " points on a wall of slope " << slope << '\n';
    return inliers.size() >= 550 && std::abs(slope - 0.3) < 0.01 ? 0 : 1;
}
