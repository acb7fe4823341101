// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Finds the rigid motion between two point clouds, or two sets of 2D points, with no initial guess.

#include "common/drawing.hpp"
#include "common/files.hpp"
#include "common/heap.hpp"
#include "common/meshes.hpp"
#include "common/program.hpp"

#include <opencv2/imgproc.hpp>
#include <opencv2/incidence.hpp>

#include <filesystem>
#include <iomanip>

using namespace samples;
namespace ci = cv::incidence;

namespace {

struct Registration
{
    cv::Mat motion; // empty if none was found; of several copies, the surest
    ci::RegistrationReport report;
    std::vector<ci::RegistrationInstance> copies; // for --instances
    ci::RegistrationReport rest;                  // why there are no more of them
};

// `initial` is empty if there is no guess.
Registration registerClouds(const Cloud& source, const Cloud& target, const cv::Mat& initial,
                            int instances, const ci::RegistrationParams& params)
{
    const cv::Mat &from = source.points, &to = target.points;
    Registration result;
    ci::RegistrationReport& report = result.report;
    if (instances > 0)
    {
        result.copies = ci::registerInstances(from, to, instances, result.rest, params,
                                              source.normals, target.normals);
        report = result.copies.empty() ? result.rest : result.copies[0].report;
        result.motion = result.copies.empty() ? cv::Mat() : result.copies[0].motion;
    }
    else if (from.cols == 2)
        result.motion = initial.empty()
                            ? ci::registerRigid2D(from, to, cv::noArray(), report, params)
                            : ci::refineRigid2D(from, to, initial, cv::noArray(), report, params);
    else if (initial.empty())
        result.motion = ci::registerRigid3D(from, to, cv::noArray(), report, params, source.normals,
                                            target.normals);
    else
        result.motion = ci::refineRigid3D(from, to, initial, cv::noArray(), report, params,
                                          source.normals, target.normals);
    return result;
}

// The rows of T, with or without the last, or all its numbers in a row. It may also be the "T" of a
// file that --json wrote.
cv::Mat readInitial(const std::string& path, int dims)
{
    cv::Mat matrix;
    if (std::filesystem::path(path).extension() == ".json")
    {
        std::vector<double> numbers;
        try
        {
            cv::FileStorage(path, cv::FileStorage::READ)["T"] >> numbers;
        }
        catch (const cv::Exception&)
        {
            numbers.clear();
        }
        if (numbers.empty())
            fail(path, ": found no list of numbers \"T\" for --initial");
        matrix = cv::Mat(numbers, true);
    }
    else
        matrix = readMatrix(path);
    const int width = dims + 1, count = static_cast<int>(matrix.total());
    if ((count != width * width && count != dims * width) ||
        (matrix.cols != width && matrix.cols != 1 && matrix.rows != 1))
        fail(path, ": --initial needs a ", width, " x ", width, " matrix for ", dims,
             "D points, not ", matrix.rows, " x ", matrix.cols);
    return matrix.reshape(1, count / width);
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

// The cloud under the motion, or once for each copy.
Cloud moveCloud(const Cloud& cloud, const Registration& result)
{
    const std::vector<ci::RegistrationInstance> single{{result.motion, {}, result.report}};
    Cloud moved;
    for (const ci::RegistrationInstance& copy : result.copies.empty() ? single : result.copies)
    {
        const cv::Mat affine = copy.motion.rowRange(0, cloud.points.cols);
        moved.points.push_back(transformRows(cloud.points, affine));
        moved.normals.push_back(transformRows(cloud.normals, affine.colRange(0, cloud.points.cols) /
                                                                 copy.report.scale));
    }
    return moved;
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

cv::Mat drawBeforeAndAfter(const Cloud& source, const Cloud& target, const Registration& result)
{
    if (result.motion.empty())
        return drawPair(source.points, target.points, "No motion found:");
    cv::Mat panels[] = {drawPair(source.points, target.points, "Before:"),
                        drawPair(moveCloud(source, result).points, target.points, "After:")};
    const int width = std::max(panels[0].cols, panels[1].cols);
    for (cv::Mat& panel : panels)
        cv::copyMakeBorder(panel, panel, 0, 0, 0, width - panel.cols, cv::BORDER_CONSTANT,
                           cv::Scalar::all(255));
    cv::Mat picture;
    cv::vconcat(panels, 2, picture);
    return picture;
}

struct Refusal
{
    const char* name; // in the JSON
    std::string words;
};

Refusal refusalOf(const ci::RegistrationReport& report, bool hasGuess, bool hasEps)
{
    switch (report.refusal)
    {
    case ci::REGISTRATION_TOO_FEW_DATA:
        return {"too few data", "the points are too few or too featureless to determine one"};
    case ci::REGISTRATION_SYMMETRIC:
        return {"symmetric",
                "several fit about equally well, as on a symmetric or repeating shape "
                "(--allow-ambiguous takes the best, --initial the nearest, --instances each copy)"};
    case ci::REGISTRATION_SLIDING:
        return {"sliding", "the surfaces can slide or turn on each other, as in a corridor or on a "
                           "plane (--allow-ambiguous takes the best)"};
    case ci::REGISTRATION_MIRRORED:
        return {"mirrored", "one cloud is a mirror image of the other; is an axis reversed?"};
    case ci::REGISTRATION_OTHER_UNIT:
        if (const double scale = report.suggestedScale; scale > 0)
            return {"units", cv::format("the source fits if it is scaled %.4g times; are the units "
                                        "different? (--scale=%.3g,%.3g finds the factor)",
                                        scale, scale / 1.05, scale * 1.05)};
        return {"units",
                cv::format("the %s is %.0f times the size of the other; are the units different?",
                           report.sizeRatio > 1 ? "target" : "source",
                           std::max(report.sizeRatio, 1 / report.sizeRatio))};
    default:
        return {"no overlap", std::string("no overlap") + (hasGuess ? " near --initial" : "") +
                                  (hasEps ? " within --eps" : "") + " stands out from chance in " +
                                  std::to_string(report.samples) + " samples"};
    }
}

void addPose(Json& json, const cv::Mat& motion, const ci::RegistrationReport& report)
{
    if (!motion.empty())
        json.set("T", Json::flat(motion))
            .set("scale", report.scale)
            .set("information", Json::flat(report.information));
    json.set("confidence", report.confidence)
        .set("overlap", report.overlap)
        .set("rmse", report.rmse)
        .set("eps", report.eps);
    if (report.refusal != ci::REGISTRATION_ACCEPTED)
        json.set("refusal", refusalOf(report, false, false).name);
    if (report.suggestedScale > 0)
        json.set("suggested_scale", report.suggestedScale);
}

void printPose(std::ostream& out, const cv::Mat_<double>& motion,
               const ci::RegistrationReport& report, const Refusal& refusal)
{
    out << std::setprecision(3) << 100 * report.overlap << "% of the source is within "
        << report.eps << " of the target, with an RMS distance of " << report.rmse
        << "; confidence " << report.confidence << '\n';
    if (report.scale != 1)
        out << "The source is scaled " << std::setprecision(6) << report.scale << " times\n";
    for (int row = 0; row < motion.rows; row++)
    {
        for (int column = 0; column < motion.cols; column++)
            out << std::setprecision(12) << std::setw(20) << motion(row, column);
        out << '\n';
    }
    if (report.refusal != ci::REGISTRATION_ACCEPTED)
        out << "This motion is in doubt: " << refusal.words << '\n';
}

void describe(const Registration& result, bool hasGuess, int instances, Program& program)
{
    const ci::RegistrationReport& report = result.report;
    addPose(program.json, result.motion, report);
    program.json.set("mode", report.mode == ci::REGISTRATION_SURFACE ? "surface" : "pattern")
        .set("ambiguous", report.ambiguous)
        .set("samples", report.samples)
        .set("stop", stopReasonName(report.stopReason));

    std::ostream& out = program.summary;
    const auto why = [&](const ci::RegistrationReport& about) {
        return refusalOf(about, hasGuess, program.eps > 0);
    };
    if (result.motion.empty())
        out << "No motion found: " << why(report).words << '\n';
    else if (instances == 0)
        printPose(out, result.motion, report, why(report));
    if (instances == 0)
        return;

    std::vector<Json> copies;
    for (const ci::RegistrationInstance& copy : result.copies)
    {
        addPose(copies.emplace_back(), copy.motion, copy.report);
        out << "Copy " << copies.size() << ": ";
        printPose(out, copy.motion, copy.report, why(copy.report));
    }
    program.json.set("instances", copies);
    if (static_cast<int>(copies.size()) == instances)
        out << "There may be more: raise --instances\n";
    else if (!copies.empty() && result.rest.refusal != ci::REGISTRATION_ACCEPTED)
        out << "No more copies: " << why(result.rest).words << '\n';
}

} // namespace

int main(int argc, char** argv)
{
    Program program(
        "SOURCE TARGET",
        "Finds the rigid motion from one point cloud, mesh (STL, OBJ, PLY, OFF) or file of\n"
        "'x y' rows to another. It needs no initial guess.",
        "Largest distance between corresponding points (default: from the data)");
    ci::RegistrationParams params;
    std::string mode = "auto", cloudPath, initialPath;
    std::vector<double> up, scales;
    int instances = 0;
    program.addInputFlag("initial", initialPath,
                         "Refine this guess at T: a text matrix, or a file from --json");
    program.flags.addNumbers("up", up, {3}, "x,y,z",
                             "The vertical in both clouds, if known: faster and surer");
    program.flags.add("instances", instances, atLeast(1),
                      "Find up to this many copies of the source (default: one pose)");
    program.flags.addNumbers("scale", scales, {2}, "LOW,HIGH",
                             "Also scale the source, by a factor in this range");
    program.flags.addSwitch("best-effort", params.bestEffort,
                            "Take the leading motion however low its confidence");
    program.addOutputFlag("out-cloud", cloudPath,
                          "Write the moved source, if a motion is found (.ply, .xyz, .csv)",
                          checkCloudFormat);
    program.flags.addChoice("mode", mode, {"auto", "surface", "pattern"},
                            "Whether the points sample surfaces or are separate landmarks");
    program.flags.add("voxel-size", params.voxelSize, above(0),
                      "Resolution of the search on surfaces (default: from the data)");
    program.flags.add("base-length", params.baseLength, above(0),
                      "Side of the triangles matched on surfaces (default: 3.5 to 16 voxels)");
    program.flags.add("max-samples", params.maxSamples, atLeast(1),
                      "Most triangles to try (default: up to 1200, on patterns 20000)");
    program.flags.addSwitch("allow-ambiguous", params.allowAmbiguous,
                            "Take the best motion even if another fits as well");

    return program.run(argc, argv, [&] {
        const std::vector<std::string>& paths = program.inputs({"SOURCE", "TARGET"});
        const auto surfaceOf = [&](const Cloud& cloud, const char* name) {
            return needsFaces(cloud) ? sampleFaces(cloud, name, program) : cloud;
        };
        const Cloud given = program.readCloudOrPoints(paths[0]),
                    source = surfaceOf(given, "source"),
                    target = surfaceOf(program.readCloudOrPoints(paths[1]), "target");
        if (source.points.cols != target.points.cols)
            fail(paths[0], " has ", source.points.cols, "D points, but ", paths[1], " has ",
                 target.points.cols, "D points");
        const cv::Mat initial =
            initialPath.empty() ? cv::Mat() : readInitial(initialPath, source.points.cols);
        if (!up.empty())
        {
            params.up = cv::Vec3d(up.data());
            if (params.up == cv::Vec3d() || source.points.cols == 2)
                fail("--up needs 3D points, and a direction that is not zero");
        }
        if (!scales.empty())
        {
            params.minScale = scales[0];
            params.maxScale = scales[1];
            if (!(scales[0] > 0 && scales[0] <= scales[1] && scales[1] <= 1000 * scales[0]))
                fail("--scale: LOW must be above 0, and HIGH from LOW to 1000 times that");
        }
        if (instances > 0 && !initial.empty())
            fail("--instances and --initial exclude each other");
        params.eps = program.eps;
        params.seed = program.seed;
        if (mode != "auto")
            params.mode = mode == "surface" ? ci::REGISTRATION_SURFACE : ci::REGISTRATION_PATTERN;

        Registration result;
        program.work("Registering",
                     [&] { result = registerClouds(source, target, initial, instances, params); });
        describe(result, !initial.empty(), instances, program);
        program.drawPicture([&] { return drawBeforeAndAfter(source, target, result); });
        if (!cloudPath.empty() && !result.motion.empty())
            program.write(cloudPath, encodeCloud(cloudPath, moveCloud(given, result)));
        return !result.motion.empty();
    });
}
