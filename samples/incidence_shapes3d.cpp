// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "common/fitting_job.hpp"

#include <map>

using namespace samples;

int main(int argc, char** argv)
{
    const std::map<std::string, FittingJob::Fit> fits = {{"plane", cv::incidence::fitPlanes},
                                                         {"sphere", cv::incidence::fitSpheres},
                                                         {"line", cv::incidence::fitLines3D},
                                                         {"circle", cv::incidence::fitCircles3D}};
    std::string shape = "plane";
    bool useNormals = false;
    Program program(
        "CLOUD",
        "Finds shapes in a PLY, PCD, OBJ or XYZ/CSV point cloud. A plane is `a b c d` of\n"
        "ax + by + cz + d = 0, a sphere `cx cy cz r`, a line `vx vy vz x0 y0 z0`, and a\n"
        "circle `cx cy cz nx ny nz r`.",
        "Largest distance of an inlier (default: estimated from the cloud)");
    program.flags.addChoice("shape", shape, {"plane", "sphere", "line", "circle"}, "What to find");
    FittingJob job(program);
    job.addRadiusFlags();
    program.flags.addSwitch("normals", useNormals, "Also compare the normals in the file");

    return program.run(argc, argv, [&] {
        const std::string& path = program.inputs({"CLOUD"})[0];
        const Cloud cloud = readCloud(path);
        if (useNormals && cloud.normals.empty())
            fail("--normals: ", path, " has no normals");
        const Extent extent = extentOf(cloud.points);
        program.json.set("points", extent.points).set("bounds", extent.bounds);
        job.fitPoints(fits.at(shape), shape, cloud.points, useNormals ? cloud.normals : cv::Mat());
        program.drawPicture([&] { return drawCloud(cloud.points, job.labels()); });
        return !job.result.models.empty();
    });
}
