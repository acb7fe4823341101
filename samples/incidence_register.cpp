// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Finds the rigid motion between two point clouds, or two sets of 2D points, with no initial guess.

#include "common/drawing.hpp"
#include "common/files.hpp"
#include "common/heap.hpp"
#include "common/program.hpp"

#include <opencv2/imgproc.hpp>
#include <opencv2/incidence.hpp>

#include <iomanip>

using namespace samples;
namespace ci = cv::incidence;

namespace {

struct Registration
{
    cv::Mat motion; // empty if none was found
    ci::RegistrationReport report;
};

Registration registerClouds(const Cloud& source, const Cloud& target,
                            const ci::RegistrationParams& params)
{
    Registration result;
    if (source.points.cols == 2)
        result.motion =
            ci::registerRigid2D(source.points, target.points, cv::noArray(), result.report, params);
    else
        result.motion = ci::registerRigid3D(source.points, target.points, cv::noArray(),
                                            result.report, params, source.normals, target.normals);
    return result;
}

// Applies a d x d or d x (d + 1) matrix to each row.
cv::Mat transformRows(const cv::Mat& rows, const cv::Mat& matrix)
{
    if (rows.empty())
        return rows;
    cv::Mat moved;
    cv::transform(rows.reshape(rows.cols), moved, matrix);
    return moved.reshape(1);
}

Cloud moveCloud(const Cloud& cloud, const cv::Mat& motion)
{
    const cv::Mat affine = motion.rowRange(0, cloud.points.cols);
    return {transformRows(cloud.points, affine),
            transformRows(cloud.normals, affine.colRange(0, cloud.points.cols))};
}

cv::Mat drawPair(const cv::Mat& source, const cv::Mat& target, const std::string& caption)
{
    cv::Mat points = target.clone();
    points.push_back(source);
    std::vector<int> labels(target.rows, 1);
    labels.resize(points.rows, 0);
    cv::Mat picture = drawCloud(points, labels);
    cv::copyMakeBorder(picture, picture, 48, 0, 0, 0, cv::BORDER_CONSTANT, cv::Scalar::all(255));
    const std::pair<std::string, cv::Scalar> words[] = {
        {caption, cv::Scalar::all(0)}, {"source", modelColor(0)}, {"target", modelColor(1)}};
    int left = 16;
    for (const auto& [word, color] : words)
    {
        cv::putText(picture, word, {left, 34}, cv::FONT_HERSHEY_SIMPLEX, 0.8, color, 2,
                    cv::LINE_AA);
        left += cv::getTextSize(word, cv::FONT_HERSHEY_SIMPLEX, 0.8, 2, nullptr).width + 24;
    }
    return picture;
}

cv::Mat drawBeforeAndAfter(const Cloud& source, const Cloud& target, const cv::Mat& motion)
{
    if (motion.empty())
        return drawPair(source.points, target.points, "No motion found:");
    cv::Mat panels[] = {drawPair(source.points, target.points, "Before:"),
                        drawPair(moveCloud(source, motion).points, target.points, "After:")};
    const int width = std::max(panels[0].cols, panels[1].cols);
    for (cv::Mat& panel : panels)
        cv::copyMakeBorder(panel, panel, 0, 0, 0, width - panel.cols, cv::BORDER_CONSTANT,
                           cv::Scalar::all(255));
    cv::Mat picture;
    cv::vconcat(panels, 2, picture);
    return picture;
}

std::string whyNotFound(const ci::RegistrationReport& report, bool epsGiven)
{
    if (report.ambiguous)
        return "several fit about equally well (--allow-ambiguous takes the best)";
    if (report.stopReason == ci::STOP_TOO_FEW_DATA)
        return "the points are too few or too featureless to determine one";
    return "none from " + std::to_string(report.samples) + " samples fits well enough" +
           (epsGiven ? " within --eps" : "");
}

void describe(const Registration& result, Program& program)
{
    const ci::RegistrationReport& report = result.report;
    const char* const stopReasons[] = {"confident", "budget", "too few data"};
    if (!result.motion.empty())
        program.json.set("T", Json::flat(result.motion));
    program.json.set("overlap", report.overlap)
        .set("rmse", report.rmse)
        .set("eps", report.eps)
        .set("mode", report.mode == ci::REGISTRATION_SURFACE ? "surface" : "pattern")
        .set("ambiguous", report.ambiguous)
        .set("samples", report.samples)
        .set("stop", stopReasons[report.stopReason]);

    std::ostream& out = program.summary;
    if (result.motion.empty())
    {
        out << "No motion found: " << whyNotFound(report, program.eps > 0) << '\n';
        return;
    }
    out << std::setprecision(3) << 100 * report.overlap << "% of the source is within "
        << report.eps << " of the target, with an RMS distance of " << report.rmse << '\n';
    for (int row = 0; row < result.motion.rows; row++)
    {
        for (int column = 0; column < result.motion.cols; column++)
            out << std::setprecision(12) << std::setw(20) << result.motion.at<double>(row, column);
        out << '\n';
    }
}

} // namespace

int main(int argc, char** argv)
{
    Program program(
        "SOURCE TARGET",
        "Finds the rigid motion from one point cloud (PLY, PCD, OBJ, XYZ/CSV) or file of\n"
        "'x y' rows to another, with no initial guess.",
        "Largest distance between corresponding points (default: from the data)");
    ci::RegistrationParams params;
    std::string mode = "auto", cloudPath;
    program.addOutputFlag("out-cloud", cloudPath,
                          "Write the moved source, if a motion is found (.ply, .xyz, .csv)",
                          checkCloudFormat);
    program.flags.addChoice("mode", mode, {"auto", "surface", "pattern"},
                            "Whether the points sample surfaces or are separate landmarks");
    program.flags.add("voxel-size", params.voxelSize, above(0),
                      "Resolution of the search on surfaces (default: from the data)");
    program.flags.add("base-length", params.baseLength, above(0),
                      "Side of the triangles matched on surfaces (default: 5 and 8 voxels)");
    program.flags.add("max-samples", params.maxSamples, atLeast(1),
                      "Most triangles to try (default: 4000, on patterns 20000)");
    program.flags.addSwitch("allow-ambiguous", params.allowAmbiguous,
                            "Take the best motion even if another fits as well");

    return program.run(argc, argv, [&] {
        const std::vector<std::string>& paths = program.inputs({"SOURCE", "TARGET"});
        const Cloud source = readCloudOrPoints(paths[0]), target = readCloudOrPoints(paths[1]);
        if (source.points.cols != target.points.cols)
            fail(paths[0], " has ", source.points.cols, "D points, but ", paths[1], " has ",
                 target.points.cols, "D points");
        params.eps = program.eps;
        params.seed = program.seed;
        if (mode != "auto")
            params.mode = mode == "surface" ? ci::REGISTRATION_SURFACE : ci::REGISTRATION_PATTERN;

        Registration result;
        program.work("Registering", [&] { result = registerClouds(source, target, params); });
        describe(result, program);
        program.drawPicture([&] { return drawBeforeAndAfter(source, target, result.motion); });
        if (!cloudPath.empty() && !result.motion.empty())
            program.write(cloudPath, encodeCloud(cloudPath, moveCloud(source, result.motion)));
        return !result.motion.empty();
    });
}
