// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The code of the tutorial "Picking parts from a mesh".

#include <opencv2/incidence.hpp>

#include <iostream>
#include <vector>

// Stands in for a CAD file: a wedge with no symmetry, in millimetres.
static const std::vector<cv::Point3d> vertices = {
    {0, 0, 0}, {90, 0, 0}, {20, 55, 0}, {10, 8, 35}, {55, 5, 20}};
static const std::vector<cv::Vec3i> triangles = {{0, 2, 1}, {0, 1, 4}, {0, 4, 3},
                                                 {1, 2, 4}, {4, 2, 3}, {2, 0, 3}};

// Stands in for a camera at the origin: the near sides of three copies.
static std::vector<cv::Point3d> scanBin()
{
    std::vector<cv::Vec3d> points, normals;
    cv::incidence::sampleMesh(vertices, triangles, 6000, points, normals);
    const cv::Matx33d turns[] = {{1, 0, 0, 0, -1, 0, 0, 0, -1},
                                 {0, 1, 0, 1, 0, 0, 0, 0, -1},
                                 {-0.6, 0.8, 0, 0.8, 0.6, 0, 0, 0, -1}};
    cv::RNG rng;
    std::vector<cv::Point3d> scan;
    for (int copy = 0; copy < 3; copy++)
        for (size_t i = 0; i < points.size(); i++)
        {
            const cv::Vec3d p = turns[copy] * points[i] + cv::Vec3d(140 * copy - 150, 0, 600);
            if ((turns[copy] * normals[i]).dot(p) < 0)
                scan.emplace_back(p + cv::Vec3d(0, 0, rng.gaussian(0.1)));
        }
    return scan;
}

int main()
{
    const std::vector<cv::Point3d> scan = scanBin();

    //! [sample]
    cv::Mat part, normals;
    cv::incidence::sampleMesh(vertices, triangles, 10000, part, normals);
    //! [sample]

    //! [find]
    cv::incidence::RegistrationParams params;
    cv::incidence::RegistrationReport report; // why there are no more
    const std::vector<cv::incidence::RegistrationInstance> copies =
        cv::incidence::registerInstances(part, scan, 10, report, params, normals);
    //! [find]

    //! [grasp]
    const cv::Vec4d grip(30, 15, 10, 1); // a point of the CAD model
    for (const cv::incidence::RegistrationInstance& copy : copies)
        std::cout << "Grip at " << cv::Matx44d(copy.motion) * grip << ", confidence "
                  << copy.report.confidence << ", " << 100 * copy.report.overlap << "% in view\n";
    //! [grasp]
    return copies.size() == 3 ? 0 : 1;
}
