// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "common/fitting_job.hpp"
#include "common/meshes.hpp"

#include <opencv2/imgcodecs.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>

using namespace samples;

namespace {

// A depth image's own flags, and the organised cloud that they make of it.
class DepthReader
{
public:
    explicit DepthReader(Flags& flags)
    {
        flags.addNumbers("camera", camera, {4}, "fx,fy,cx,cy",
                         "The input is a depth image, from this camera");
        flags.add("depth-scale", scale, above(0),
                  "Depth units in a metre, such as 5000, or if below 1 metres in a unit "
                  "(default: 1000 for integers, 1 for floats)");
    }

    bool takes(const std::string& path) const
    {
        const std::string extension = std::filesystem::path(path).extension().string();
        if (camera.empty() && !extension.empty() && cv::haveImageWriter(extension))
            fail(path, ": a depth image needs --camera=fx,fy,cx,cy");
        if (camera.empty() && scale > 0)
            fail("--depth-scale: it is for a depth image, with --camera");
        return !camera.empty();
    }

    Cloud read(const std::string& path) const
    {
        if (camera[0] <= 0 || camera[1] <= 0)
            fail("--camera: fx and fy must be above 0");
        const DepthImage image = readDepthImage(path);
        const double given = scale > 0 ? scale : image.isInteger ? 1000 : 1;
        const cv::Mat_<double> depths = image.depths * std::min(given, 1 / given);
        cv::Mat_<cv::Vec3d> map(depths.size());
        for (int y = 0; y < map.rows; y++)
            for (int x = 0; x < map.cols; x++)
            {
                const cv::Vec3d ray((x - camera[2]) / camera[0], (y - camera[3]) / camera[1], 1);
                map(y, x) = ray * depths(y, x);
            }
        Cloud cloud;
        cloud.points = map.reshape(1, map.rows * map.cols);
        cloud.height = map.rows;
        return cloud;
    }

private:
    std::vector<double> camera;
    double scale = 0;
};

// A mesh is fitted by its vertices followed by points on its faces. Only the vertices keep their
// labels, so that --labels describes the file; all keep their patches, for the picture.
template <FittingJob::Fit fit>
cv::incidence::FitResult fitMesh(cv::InputArray vertices, cv::InputArray triangles,
                                 const cv::incidence::FitParams& params)
{
    cv::Mat points = vertices.getMat().clone();
    points.push_back(sampleFaces(vertices.getMat(), triangles.getMat()).points);
    cv::incidence::FitResult result = fit(points, cv::noArray(), params);
    result.labels = result.labels.rowRange(0, vertices.rows());
    return result;
}

struct Fitter
{
    FittingJob::Fit onPoints, onMesh;
};

template <FittingJob::Fit fit>
constexpr Fitter FITTER{fit, fitMesh<fit>};

} // namespace

int main(int argc, char** argv)
{
    using namespace cv::incidence;
    const std::vector<std::string> names = {"plane",    "sphere", "line",   "circle",
                                            "cylinder", "cone",   "surface"};
    const Fitter fitters[] = {FITTER<fitPlanes>,    FITTER<fitSpheres>,   FITTER<fitLines3D>,
                              FITTER<fitCircles3D>, FITTER<fitCylinders>, FITTER<fitCones>,
                              FITTER<fitSurfaces>};
    std::string shape = "plane", cloudPath;
    bool useNormals = false;
    Program program(
        "CLOUD | MESH | DEPTH_IMAGE",
        "Finds shapes in a point cloud or a depth image. A plane is `a b c d` of\n"
        "ax + by + cz + d = 0, a sphere `cx cy cz r`, a line `vx vy vz x0 y0 z0`, a circle\n"
        "`cx cy cz nx ny nz r`, a cylinder its axis as a line and then `r`, and a cone\n"
        "`vx vy vz x0 y0 z0 halfAngle`, from its apex. A surface is whichever of plane, sphere,\n"
        "cylinder and cone fits best.",
        "Largest distance of an inlier (default: chosen for each model)");
    Flags& flags = program.flags;
    flags.addChoice("shape", shape, names, "What to find");
    FittingJob job(program);
    job.addRadiusFlags();
    job.addAxisFlags(3);
    job.addArcFlag();
    job.addLengthFlag();
    flags.addSwitch("normals", useNormals, "Use the file's normals");
    DepthReader depth(flags);
    program.addOutputFlag("out-cloud", cloudPath, "Write the points, coloured by patch",
                          checkCloudFormat);

    return program.run(argc, argv, [&] {
        const std::string& path = program.inputs({"CLOUD"})[0];
        job.completeParams();

        Cloud cloud = depth.takes(path) ? depth.read(path) : program.readCloud(path);
        if (useNormals && cloud.normals.empty())
            fail("--normals: ", path, " has no normals");
        const Extent extent = extentOf(cloud.points);
        program.json.set("points", extent.points).set("bounds", extent.bounds);
        const bool organised = cloud.height > 1 && cloud.height < cloud.points.rows;
        cv::Mat points = organised ? cloud.points.reshape(3, cloud.height) : cloud.points;
        const Fitter& fitter =
            fitters[std::find(names.begin(), names.end(), shape) - names.begin()];
        // Lines and circles run through a mesh's vertices, and not over its faces.
        if (!useNormals && shape != "line" && shape != "circle" && needsFaces(cloud))
        {
            points = points.clone();
            points.push_back(sampleFaces(cloud, "input", program).points);
            job.fitPoints(fitter.onMesh, shape, cloud.points, cloud.triangles);
            cloud = {points, {}};
        }
        else
            job.fitPoints(fitter.onPoints, shape, points, useNormals ? cloud.normals : cv::Mat());

        program.drawPicture([&] {
            return organised ? drawMap(points, job.patches()) : drawCloud(points, job.patches());
        });
        if (!cloudPath.empty())
        {
            cloud.colors = labelColors(job.patches());
            program.write(cloudPath, encodeCloud(cloudPath, cloud));
        }
        return !job.result.models.empty();
    });
}
