// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include <opencv2/imgproc.hpp>
#include <opencv2/incidence.hpp>

#include <cmath>
#include <iostream>

using namespace cv;

static bool findLinesAndCircles()
{
    Mat image = Mat::zeros(300, 400, CV_8UC3);
    rectangle(image, Rect(40, 50, 150, 200), Scalar::all(255), FILLED);
    circle(image, Point(300, 150), 40, Scalar::all(255), FILLED, LINE_AA);

    //! [edges]
    Mat points, normals;
    incidence::extractEdgePoints(image, points, normals);
    //! [edges]

    //! [lines]
    incidence::FitParams params;
    params.eps = 0.75; // pixels
    params.minInliers = 100;
    const incidence::FitResult lines = incidence::fitLines(points, normals, params);
    for (int i = 0; i < lines.segments.rows; i++)
    {
        const Point2d* ends = lines.segments.ptr<Point2d>(i);
        line(image, ends[0], ends[1], Scalar(0, 0, 255), 2);
    }
    //! [lines]

    //! [circles]
    params.eps = 1.25;
    params.minRadius = 20;
    params.maxRadius = 100;
    const incidence::FitResult circles = incidence::fitCircles(points, normals, params);
    for (int k = 0; k < circles.models.rows; k++)
        std::cout << "cx cy r " << circles.models.row(k) << ", " << circles.support.at<int>(k)
                  << " inliers\n";
    //! [circles]

    return lines.models.rows == 4 && circles.models.rows == 1;
}

// A ball of radius 0.1 before a wall, seen by a camera that looks along z.
static Mat makeDepthMap()
{
    Mat_<Vec3f> map(120, 160);
    for (int row = 0; row < map.rows; row++)
        for (int column = 0; column < map.cols; column++)
        {
            const float x = (column - 80) * 0.005F, y = (row - 60) * 0.005F;
            const float inBall = 0.01F - x * x - y * y;
            map(row, column) = Vec3f(x, y, inBall > 0 ? 1 - std::sqrt(inBall) : 1.5F);
        }
    map(Rect(0, 0, 20, 20)) = Vec3f::all(NAN);
    return map;
}

static bool findWallAndBall()
{
    Mat xyz = makeDepthMap();

    //! [plane]
    incidence::FitParams params;
    params.eps = 0.003; // metres
    params.maxModels = 1;
    const incidence::FitResult wall = incidence::fitPlanes(xyz, noArray(), params);
    const Mat onWall = wall.labels.reshape(1, xyz.rows) == 0;
    //! [plane]

    //! [sphere]
    xyz.setTo(Scalar::all(NAN), onWall);
    const incidence::FitResult ball = incidence::fitSpheres(xyz, noArray(), params);
    if (ball.models.empty())
        std::cout << (ball.stopReason == incidence::STOP_BUDGET ? "raise maxSamples\n"
                                                                : "no ball\n");
    else
        std::cout << "cx cy cz r " << ball.models.row(0) << "\n";
    //! [sphere]

    return !ball.models.empty() && std::abs(ball.models.at<double>(0, 3) - 0.1) < 1e-4;
}

static bool findSurfaces()
{
    const Mat xyz = makeDepthMap();

    //! [surfaces]
    const incidence::FitResult found = incidence::fitSurfaces(xyz);
    for (int k = 0; k < found.models.rows; k++)
        std::cout << "kind " << found.shapes.at<int>(k) << ": " << found.models.row(k) << ", rmse "
                  << found.rmse.at<double>(k) << "\n";
    const Mat patchOfPixel = found.patches.reshape(1, xyz.rows);
    //! [surfaces]

    return found.models.rows == 2 && patchOfPixel.at<int>(60, 80) == 1;
}

// 16 rings from 1.5 m above the ground, with a pole of radius 0.2 m that is 4 m ahead.
static std::vector<Point3f> makeFrame()
{
    std::vector<Point3f> frame;
    RNG rng;
    for (int tilt = -15; tilt <= 15; tilt += 2)
        for (int step = -200; step <= 200; step++)
        {
            const double slope = std::tan(tilt * CV_PI / 180), turn = step * CV_PI / 900;
            const double miss = 4 * std::sin(turn);
            double reach = slope < 0 ? -1.5 / slope : 100;
            if (std::abs(miss) < 0.2)
                reach = 4 * std::cos(turn) - std::sqrt(0.04 - miss * miss);
            if (reach < 30)
                frame.push_back(Point3d(std::cos(turn), std::sin(turn), slope) *
                                (reach + rng.gaussian(0.005)));
        }
    return frame;
}

static bool findGroundAndPoles()
{
    const std::vector<Point3f> frame = makeFrame();

    //! [ground]
    incidence::FitParams params;
    params.axis = Vec3d(0, 0, 1);
    params.maxModels = 1;
    const incidence::FitResult ground = incidence::fitPlanes(frame, noArray(), params);
    if (ground.models.empty())
        return false;
    const Vec4d plane = ground.models.row(0);
    std::vector<Point3f> obstacles;
    for (const Point3f& p : frame)
        if (plane.dot(Vec4d(p.x, p.y, p.z, 1)) > 0.2) // metres
            obstacles.push_back(p);
    //! [ground]

    //! [poles]
    params.maxModels = 100;
    params.maxRadius = 0.5;
    const incidence::FitResult poles = incidence::fitCylinders(frame, noArray(), params);
    for (int k = 0; k < poles.models.rows; k++)
        std::cout << "pole at " << poles.models.row(k).colRange(3, 5) << ", radius "
                  << poles.models.at<double>(k, 6) << " +- " << poles.sigmas.at<double>(k, 6)
                  << "\n";
    //! [poles]

    return !obstacles.empty() && poles.models.rows == 1 &&
           std::abs(poles.models.at<double>(0, 6) - 0.2) < 0.01;
}

int main()
{
    return findLinesAndCircles() && findWallAndBall() && findSurfaces() && findGroundAndPoles() ? 0
                                                                                                : 1;
}
