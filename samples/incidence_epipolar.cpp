// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Finds the fundamental matrix of two photos, or of a table of matches.

#include "common/files.hpp"
#include "common/program.hpp"
#include "epipolar/features.hpp"
#include "epipolar/picture.hpp"

#include <opencv2/incidence.hpp>

#include <iomanip>

namespace {

using namespace samples;
using namespace cv::incidence;

struct Job
{

    int features = 8000;
    FundamentalParams params;

    std::array<cv::Mat, 2> images;
    cv::Mat F;
    FundamentalReport report;
    std::vector<cv::Vec4d> matches, outliers;
};

void runOnImages(Program& program, Job& job)
{
    const std::vector<std::string>& paths = program.inputs({"FIRST", "SECOND"});
    job.images = {readImage(paths[0]), readImage(paths[1])};

    Features features[2];
    program.work("Detecting keypoints", [&] {
        for (int i = 0; i < 2; i++)
            features[i] = detectFeatures(toGrey8(job.images[i]), job.features);
    });
    // Keypoints from a reduced image are that much less exact.
    const double scale = std::min(features[0].scale, features[1].scale);
    const double eps = program.eps > 0 ? program.eps : std::max(1.0, 0.7 / scale);

    std::vector<cv::DMatch> matches;
    program.work("Estimating F", [&] {
        job.F = estimateFundamental(features[0].keypoints, features[0].descriptors,
                                    features[1].keypoints, features[1].descriptors, eps, matches,
                                    job.report, job.params);
    });
    for (const cv::DMatch& match : matches)
    {
        const cv::Point2f p = features[0].keypoints[match.queryIdx].pt;
        const cv::Point2f q = features[1].keypoints[match.trainIdx].pt;
        job.matches.emplace_back(p.x, p.y, q.x, q.y);
    }
    program.summary << features[0].keypoints.size() << " and " << features[1].keypoints.size()
                    << " keypoints, eps " << std::setprecision(3) << eps << " px\n";
}

void runOnMatches(Program& program, const std::string& path, Job& job)
{
    program.inputs({});
    for (const char* flag : {"features", "hypotheses", "max-rounds"})
        if (program.flags.given(flag))
            fail("--", flag, ": applies to images, not to --matches");
    const cv::Mat table = readTable(path, 4);
    const double eps = program.eps > 0 ? program.eps : 1;
    std::vector<uchar> mask;
    program.work("Estimating F", [&] {
        job.F = estimateFundamental(table.colRange(0, 2), table.colRange(2, 4), eps, mask,
                                    job.report, job.params);
    });
    for (int i = 0; i < table.rows; i++)
        (mask[i] ? job.matches : job.outliers).emplace_back(table.ptr<double>(i));
    program.summary << table.rows << " matches given\n";
}

void describe(Program& program, const Job& job)
{
    const FundamentalReport& report = job.report;
    program.json.set("matches", Json::rows(job.matches)).set("samples", report.samples);
    if (job.F.empty())
    {
        program.summary
            << "No fundamental matrix: "
            << (report.stopReason == STOP_TOO_FEW_DATA
                    ? "fewer than seven distinct matches\n"
                    : "the views look unrelated or identical, or the matches lie on a line\n");
        return;
    }
    program.json.set("F", Json::flat(job.F))
        .set("rmse", report.rmse)
        .set("degenerate", report.degenerate);
    program.summary << report.inliers << " matches fit F, with an RMS error of "
                    << std::setprecision(2) << report.rmse << " px\n"
                    << std::setprecision(6);
    for (int i = 0; i < 9; i++)
        program.summary << std::setw(14) << job.F.at<double>(i) << (i % 3 == 2 ? "\n" : "");
    if (report.degenerate)
        program.summary
            << "Degenerate: a plane or a pure rotation, which many other matrices fit too\n";
    if (report.stopReason == STOP_BUDGET)
        program.summary << "Stopped at --max-samples: a better matrix may exist\n";
}

} // namespace

int main(int argc, char** argv)
{
    Program program("FIRST SECOND | --matches=FILE",
                    "Finds the fundamental matrix and the matches of two undistorted photos.",
                    "Largest Sampson distance of a match (default: 1 px, more for large photos)");
    Job job;
    std::string matchesPath;
    program.addInputFlag("matches", matchesPath, "Rows of x1 y1 x2 y2, in place of the photos");
    program.flags.add("features", job.features, atLeast(1),
                      "SIFT keypoints per image; a photo is searched at up to 100 pixels for each");
    program.flags.add("hypotheses", job.params.hypotheses, within(1, 64),
                      "Leading hypotheses that incidence scoring chooses among");
    program.flags.add("max-rounds", job.params.maxRounds, atLeast(0),
                      "Most rounds of guided matching that grow the winner");
    program.flags.add("max-samples", job.params.maxSamples, atLeast(1), "Most RANSAC samples");

    return program.run(argc, argv, [&] {
        job.params.seed = program.seed;
        if (program.flags.given("matches"))
            runOnMatches(program, matchesPath, job);
        else
            runOnImages(program, job);
        describe(program, job);
        program.drawPicture([&] {
            for (cv::Mat& image : job.images)
                image = image.empty() ? image : toBgr8(image);
            return drawEpipolar(job.images, job.F, job.matches, job.outliers);
        });
        return !job.F.empty();
    });
}
