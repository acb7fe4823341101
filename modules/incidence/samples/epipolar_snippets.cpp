// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The code of the tutorial "Two views".

#include <opencv2/incidence.hpp>

#include <cmath>
#include <iostream>
#include <vector>

// Stands in for a feature detector on two photos of a rolling landscape, taken side by side.
static void detect(int view, std::vector<cv::KeyPoint>& keypoints, cv::Mat& descriptors)
{
    cv::RNG scene(1), noise(2 + view);
    descriptors.create(3000, 32, CV_32F);
    scene.fill(descriptors, cv::RNG::UNIFORM, 0, 1);
    for (int i = 0; i < descriptors.rows; ++i)
    {
        const double x = scene.uniform(0.0, 1200.0), y = scene.uniform(0.0, 900.0);
        const double shift = view * (80 + 30 * std::sin(x / 150) * std::cos(y / 150));
        keypoints.emplace_back(cv::Point2d(x - shift, y + noise.gaussian(0.2)), 3.f);
    }
}

int main()
{
    std::vector<cv::KeyPoint> keypoints1, keypoints2;
    cv::Mat descriptors1, descriptors2;
    detect(0, keypoints1, descriptors1);
    detect(1, keypoints2, descriptors2);

    //! [features]
    std::vector<cv::DMatch> matches;
    cv::incidence::TwoViewReport report;
    const cv::Mat F = cv::incidence::estimateFundamental(keypoints1, descriptors1, keypoints2,
                                                         descriptors2, 1.0, matches, report);
    if (F.empty())
        std::cout << "The views are unrelated, or identical\n";
    else if (report.degenerate)
        std::cout << "A very different F fits too, as with a plane or a pure rotation\n";
    else
        std::cout << matches.size() << " matches, " << report.rmse << " px\n";
    //! [features]

    //! [matches]
    std::vector<cv::Point2f> matched1, matched2;
    for (const cv::DMatch& match : matches)
    {
        matched1.push_back(keypoints1[match.queryIdx].pt);
        matched2.push_back(keypoints2[match.trainIdx].pt);
    }
    std::vector<uchar> inliers;
    const cv::Mat fromMatches =
        cv::incidence::estimateFundamental(matched1, matched2, 1.0, inliers);
    //! [matches]

    //! [list]
    std::vector<uchar> kept; // one for each of `matches`
    const cv::Mat fromList =
        cv::incidence::estimateFundamental(keypoints1, keypoints2, matches, 1.0, kept, report);
    //! [list]

    //! [pose]
    const cv::Matx33d K(1000, 0, 600, 0, 1000, 450, 0, 0, 1);
    const std::vector<double> distortion = {0, 0, 0, 0, 0}; // as cv::calibrateCamera gives them
    cv::Mat R, t;
    cv::incidence::TwoViewReport poseReport;
    const cv::Mat E = cv::incidence::estimateRelativePose(
        keypoints1, descriptors1, keypoints2, descriptors2, K, distortion, K, distortion, 1.0, R, t,
        matches, poseReport);
    if (E.empty())
        std::cout << "No pose; the cause is " << poseReport.refusal << '\n';
    else if (poseReport.rotationOnly)
        std::cout << "The camera only turned, by " << R << '\n';
    else if (!poseReport.degenerate)
        std::cout << "The camera moved towards " << -R.t() * t << '\n';
    //! [pose]

    //! [homography]
    const cv::Mat H = cv::incidence::estimateHomography(matched1, matched2, 1.5, inliers);
    std::cout << cv::countNonZero(inliers) << " matches lie on one plane\n";
    //! [homography]

    //! [guided]
    const cv::Matx33d rectified(0, 0, 0, 0, 0, -1, 0, 1, 0); // y2 = y1
    std::vector<cv::DMatch> guided;
    cv::incidence::matchEpipolar(rectified, keypoints1, descriptors1, keypoints2, descriptors2, 1.5,
                                 guided);
    //! [guided]

    //! [score]
    const cv::Matx33d tilted(0, 0, 0.05, 0, 0, -1, 0, 1, 0); // y2 = y1 + x2 / 20
    const std::vector<cv::Matx33d> rivals = {rectified, tilted};
    std::vector<cv::Point2f> points1, points2;
    cv::KeyPoint::convert(keypoints1, points1);
    cv::KeyPoint::convert(keypoints2, points2);

    std::vector<int> supported;
    std::vector<double> expected;
    cv::incidence::scoreFundamental(rivals, points1, descriptors1, points2, descriptors2, 1.0,
                                    supported, expected);
    for (size_t i = 0; i < rivals.size(); ++i)
        std::cout << supported[i] << " lines supported, " << expected[i] << " by chance\n";
    //! [score]

    const bool estimated =
        matches.size() > 2800 && !report.degenerate && !fromMatches.empty() && !fromList.empty();
    const bool posed = !E.empty() && t.at<double>(0) < -0.99 && !H.empty();
    return estimated && posed && guided.size() > 2800 && supported[0] > 10 * supported[1] ? 0 : 1;
}
