// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The code of the tutorial "Registering scans with no initial guess".

#include <opencv2/incidence.hpp>

#include <cmath>
#include <iostream>
#include <vector>

// Stands in for a scanner: random points of some hills, from x = left to x = left + 1.
static std::vector<cv::Point3d> scanHills(double left, cv::RNG& rng)
{
    std::vector<cv::Point3d> points(20000);
    for (cv::Point3d& p : points)
    {
        p.x = left + rng.uniform(0., 1.);
        p.y = rng.uniform(0., 1.);
        p.z = 0.08 * std::sin(7 * p.x + 3 * p.y * p.y) + 0.06 * std::cos(p.y * (11 - 4 * p.x));
    }
    return points;
}

static bool registerScans(const std::vector<cv::Point3d>& source,
                          const std::vector<cv::Point3d>& target)
{
    //! [register]
    std::vector<cv::Vec2i> pairs;
    cv::incidence::RegistrationReport report;
    const cv::Mat T = cv::incidence::registerRigid3D(source, target, pairs, report);
    if (T.empty())
    {
        std::cout << (report.ambiguous ? "Several motions fit\n" : "No motion fits\n");
        return false;
    }
    std::cout << 100 * report.overlap << "% overlap, RMS distance " << report.rmse
              << ", confidence " << report.confidence << "\n";
    //! [register]

    //! [apply]
    std::vector<cv::Point3d> moved;
    cv::transform(source, moved, T.rowRange(0, 3));
    const cv::Point3d gap = moved[pairs[0][0]] - target[pairs[0][1]]; // no longer than report.eps
    //! [apply]

    //! [refine]
    cv::Mat guess = T.clone(); // from odometry, say, or the last frame
    guess.at<double>(0, 3) += 0.05;
    const cv::Mat refined = cv::incidence::refineRigid3D(source, target, guess);
    //! [refine]
    if (refined.empty() || cv::norm(refined, T) > 0.01)
        return false;

    //! [up]
    cv::incidence::RegistrationParams params;
    params.up = cv::Vec3d(0, 0, 1); // in both clouds
    params.bestEffort = true;       // and decide by report.confidence
    const cv::Mat level =
        cv::incidence::registerRigid3D(moved, target, cv::noArray(), report, params);
    //! [up]
    return !level.empty() && cv::norm(gap) <= report.eps && std::abs(report.overlap - 0.6) < 0.05;
}

static bool findMarkers()
{
    //! [markers]
    const std::vector<cv::Point2f> drawing = {{0, 0}, {40, 0}, {10, 20}, {70, 90}, {55, 35}};
    const std::vector<cv::Point2f> detected = {{300, 12}, {80.1f, 110},  {100, 99.9f}, {9.9f, 170},
                                               {31, 47},  {100, 140.1f}, {65, 155}};
    cv::incidence::RegistrationParams params;
    params.mode = cv::incidence::REGISTRATION_PATTERN;
    params.eps = 0.5;             // the detector's accuracy
    std::vector<cv::Vec2i> pairs; // which detection each point of the drawing is
    cv::incidence::RegistrationReport report;
    const cv::Mat T = cv::incidence::registerRigid2D(drawing, detected, pairs, report, params);
    //! [markers]
    return !T.empty() && pairs.size() == 5 && pairs[0][1] == 2;
}

int main()
{
    cv::RNG rng;
    std::vector<cv::Point3d> source;
    cv::transform(scanHills(0, rng), source, cv::Matx34d(0, 0, -1, 5, 1, 0, 0, 2, 0, -1, 0, 7));
    return registerScans(source, scanHills(0.4, rng)) && findMarkers() ? 0 : 1;
}
