// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The code of the tutorial "Ten scans in one frame".

#include <opencv2/incidence.hpp>

#include <cmath>
#include <iostream>
#include <vector>

using Scan = std::vector<cv::Point3d>;

// Where scan number k was taken.
static cv::Matx44d truePose(int k)
{
    const double c = std::cos(k), s = std::sin(k);
    return {c, -s, 0, 0.3 * k, s, c, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
}

static Scan moved(const Scan& scan, const cv::Matx44d& motion)
{
    Scan result;
    cv::transform(scan, result, motion.get_minor<3, 4>(0, 0));
    return result;
}

// Stands in for a scanner: a square of some hills, in a frame of its own.
static Scan scanHills(int k, cv::RNG& rng)
{
    Scan points(2000);
    for (cv::Point3d& p : points)
    {
        p.x = 0.3 * k + rng.uniform(0., 1.);
        p.y = rng.uniform(0., 1.);
        p.z = 0.08 * std::sin(p.x * (5 + p.x) + 3 * p.y * p.y) +
              0.06 * std::cos(p.y * (11 - 2 * p.x));
    }
    return moved(points, truePose(k).inv());
}

int main()
{
    cv::RNG rng;
    std::vector<Scan> scans(10);
    for (int k = 0; k < 10; k++)
        scans[k] = scanHills(k, rng);

    //! [place]
    std::vector<cv::Mat> poses(scans.size()); // into the frame of scan 0; empty until placed
    poses[0] = cv::Mat::eye(4, 4, CV_64F);
    std::vector<size_t> placed = {0};
    for (size_t next = 0; next < placed.size(); next++)
    {
        const size_t anchor = placed[next];
        const cv::incidence::RegistrationTarget target(scans[anchor]);
        cv::incidence::RegistrationParams params;
        params.maxSamples = 32; // enough for a wide overlap; other pairs fail soon
        for (size_t k = 0; k < scans.size(); k++)
        {
            if (!poses[k].empty())
                continue;
            cv::incidence::RegistrationReport report;
            const cv::Mat T = target.registerRigid(scans[k], cv::noArray(), report, params);
            if (report.confidence < 0.99) // one wrong link would spoil all that hang on it
                continue;
            poses[k] = poses[anchor] * T;
            placed.push_back(k);
        }
    }
    //! [place]

    //! [merge]
    Scan all;
    for (const size_t k : placed)
    {
        const Scan part = moved(scans[k], poses[k]);
        all.insert(all.end(), part.begin(), part.end());
    }
    const cv::incidence::RegistrationTarget map(all);
    //! [merge]

    const Scan latest = scanHills(4, rng);
    const cv::Matx44d odometry =
        truePose(4) + cv::Matx44d(0, 0, 0, 0.03, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    //! [track]
    cv::incidence::RegistrationParams params;
    params.bestEffort = true; // a corridor then keeps the odometry along it
    cv::incidence::RegistrationReport report;
    const cv::Mat pose = map.refineRigid(latest, odometry, cv::noArray(), report, params);
    const bool isLost = report.refusal != cv::incidence::REGISTRATION_ACCEPTED &&
                        report.refusal != cv::incidence::REGISTRATION_SLIDING;
    //! [track]
    std::cout << placed.size() << " scans placed\n";
    return placed.size() == scans.size() && cv::norm(poses[9], truePose(9), cv::NORM_INF) < 0.02 &&
                   !isLost && cv::norm(pose, truePose(4), cv::NORM_INF) < 0.01
               ? 0
               : 1;
}
