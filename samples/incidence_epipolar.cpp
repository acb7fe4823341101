// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Finds the fundamental matrix, the relative pose or the homography of two photos, or of a table of
// matches.

#include "common/files.hpp"
#include "common/program.hpp"
#include "epipolar/features.hpp"
#include "epipolar/picture.hpp"

#include <opencv2/incidence.hpp>

#include <iomanip>

namespace {

using namespace samples;
using namespace cv::incidence;

// Of a keypoint, in pixels of the image that SIFT searched, if that was reduced.
constexpr double KEYPOINT_ACCURACY = 0.7;
// A distance from a point has the noise of two axes, and one from a line of only one.
constexpr double HOMOGRAPHY_EPS = 1.5;

struct Camera
{
    // From fx, fy, cx, cy and the distortion coefficients.
    Camera(const std::vector<double>& numbers, const char* flag)
        : matrix(numbers[0], 0, numbers[2], 0, numbers[1], numbers[3], 0, 0, 1),
          lens(numbers.begin() + 4, numbers.end())
    {
        if (!(numbers[0] > 0 && numbers[1] > 0))
            fail(flag, ": fx and fy must be above 0");
    }

    cv::Matx33d matrix;
    std::vector<double> lens;
};

struct Job
{
    int features = 8000;
    TwoViewParams params;
    bool homography = false;
    std::vector<Camera> cameras; // two for a pose, or else none

    std::array<cv::Mat, 2> images;
    double eps = 1;
    cv::Mat matrix; // F or H
    cv::Mat R, t;
    TwoViewReport report;
    std::vector<cv::Vec4d> matches, outliers;
};

// `views` are the arguments that say what was seen: points, or keypoints with their descriptors.
template <class Inliers, class... Views>
void estimate(Program& program, Job& job, double accuracy, Inliers& inliers, const Views&... views)
{
    job.eps = program.eps > 0 ? program.eps : accuracy * (job.homography ? HOMOGRAPHY_EPS : 1);
    program.work("Estimating", [&] {
        if (job.homography)
            job.matrix = estimateHomography(views..., job.eps, inliers, job.report, job.params);
        else if (job.cameras.empty())
            job.matrix = estimateFundamental(views..., job.eps, inliers, job.report, job.params);
        else
        {
            const Camera &first = job.cameras[0], &second = job.cameras[1];
            const cv::Mat E =
                estimateRelativePose(views..., first.matrix, first.lens, second.matrix, second.lens,
                                     job.eps, job.R, job.t, inliers, job.report, job.params);
            if (E.empty())
                return;
            const cv::Matx33d F = second.matrix.inv().t() * cv::Matx33d(E) * first.matrix.inv();
            job.matrix = cv::Mat(F * (1 / cv::norm(F)));
        }
    });
}

void runOnImages(Program& program, Job& job)
{
    if (job.params.bestFirst)
        fail("--best-first: applies to --matches, not to images");
    const std::vector<std::string>& paths = program.inputs({"FIRST", "SECOND"});
    job.images = {readImage(paths[0]), readImage(paths[1])};

    Features features[2];
    program.work("Detecting keypoints", [&] {
        for (int i = 0; i < 2; i++)
            features[i] = detectFeatures(toGrey8(job.images[i]), job.features);
    });
    const double scale = std::min(features[0].scale, features[1].scale);
    std::vector<cv::DMatch> matches;
    estimate(program, job, std::max(1.0, KEYPOINT_ACCURACY / scale), matches, features[0].keypoints,
             features[0].descriptors, features[1].keypoints, features[1].descriptors);
    for (const cv::DMatch& match : matches)
    {
        const cv::Point2f p = features[0].keypoints[match.queryIdx].pt;
        const cv::Point2f q = features[1].keypoints[match.trainIdx].pt;
        job.matches.emplace_back(p.x, p.y, q.x, q.y);
    }
    program.summary << features[0].keypoints.size() << " and " << features[1].keypoints.size()
                    << " keypoints, eps " << std::setprecision(3) << job.eps << " px\n";
}

void runOnMatches(Program& program, const std::string& path, Job& job)
{
    program.inputs({});
    for (const char* flag : {"features", "hypotheses", "max-rounds"})
        if (program.flags.given(flag))
            fail("--", flag, ": applies to images, not to --matches");
    const cv::Mat table = program.readMatches(path);
    std::vector<uchar> mask;
    job.params.widenEps = !program.flags.given("eps");
    estimate(program, job, 1, mask, table.colRange(0, 2), table.colRange(2, 4));
    for (int i = 0; i < table.rows; i++)
        (mask[i] ? job.matches : job.outliers).emplace_back(table.ptr<double>(i));
    program.summary << table.rows << " matches given, eps " << std::setprecision(3)
                    << std::max(job.eps, job.report.eps) << " px\n";
}

// Its name in the JSON, and its cause in words.
std::pair<const char*, const char*> explain(int refusal)
{
    switch (refusal)
    {
    case REFUSAL_TOO_FEW:
        return {"too_few", "too few matches; F takes seven, a pose five and a homography four"};
    case REFUSAL_DUPLICATES:
        return {"duplicates", "the matches are duplicates, with too few distinct points"};
    case REFUSAL_EPS_TOO_LARGE:
        return {"eps_too_large", "eps is about as large as both views; if the coordinates are "
                                 "normalised, give --eps in their units"};
    case REFUSAL_COLLINEAR:
        return {"collinear", "the matches lie on one line"};
    case REFUSAL_NO_MOTION:
        return {"no_motion", "the views are identical"};
    default:
        return {"chance", "the views look unrelated: no more matches agree than would by chance"};
    }
}

void print(Program& program, const char* name, const cv::Mat& matrix)
{
    program.json.set(name, Json::flat(matrix));
    const cv::Mat rows = matrix.reshape(1, static_cast<int>(matrix.total() / 3));
    for (int i = 0; i < rows.rows; i++)
    {
        program.summary << (i == 0 ? name : " ") << std::setprecision(6);
        for (int j = 0; j < 3; j++)
            program.summary << std::setw(14) << rows.at<double>(i, j);
        program.summary << '\n';
    }
}

void describe(Program& program, const Job& job)
{
    const TwoViewReport& report = job.report;
    const bool pose = !job.cameras.empty();
    const char* const noun = job.homography ? "homography" : pose ? "pose" : "fundamental matrix";
    program.json.set("matches", Json::rows(job.matches)).set("samples", report.samples);
    if (job.matrix.empty())
    {
        const auto [name, cause] = explain(report.refusal);
        program.json.set("refusal", name);
        program.summary << "No " << noun << ": " << cause << '\n';
        return;
    }
    program.summary << report.inliers << " matches fit the " << noun << ", with an RMS error of "
                    << std::setprecision(2) << report.rmse << " px\n";
    print(program, job.homography ? "H" : "F", job.matrix);
    program.json.set("rmse", report.rmse)
        .set("eps", report.eps)
        .set("degenerate", report.degenerate);
    if (pose)
    {
        print(program, "R", job.R);
        print(program, "t", job.t);
        program.json.set("rotation_only", report.rotationOnly);
    }
    if (report.rotationOnly)
        program.summary << "Rotation only: no move of the camera shows, so t means nothing\n";
    else if (report.degenerate)
        program.summary << "Degenerate: a very different " << noun
                        << " fits too. The matches may lie on one plane, or be too few\n";
    if (report.stopReason == STOP_BUDGET)
        program.summary << "Stopped at --max-samples: a better " << noun << " may exist\n";
}

} // namespace

int main(int argc, char** argv)
{
    Program program(
        "FIRST SECOND | --matches=FILE",
        "Matches two photos, and finds their fundamental matrix, relative pose or homography.",
        "Largest Sampson distance of a match (default: 1 px, or 1.5 for a homography; more for "
        "large photos and noisy matches)");
    Job job;
    std::string matchesPath, model = "fundamental";
    std::vector<double> camera1, camera2;
    program.addInputFlag("matches", matchesPath, "Rows of x1 y1 x2 y2, in place of the photos");
    program.flags.addSwitch("best-first", job.params.bestFirst,
                            "The rows of --matches are sorted, the likeliest first");
    program.flags.addChoice("model", model, {"fundamental", "homography"},
                            "A homography suits a plane, or a camera that only turned");
    const std::string cameraNumbers = "fx,fy,cx,cy[,k1,k2,p1,p2[,k3...]]";
    program.flags.addNumbers("camera", camera1, {4, 8, 9, 12, 16, 18}, cameraNumbers,
                             "The camera, in pixels, and its distortion: estimates the pose");
    program.flags.addNumbers("camera2", camera2, {4, 8, 9, 12, 16, 18}, cameraNumbers,
                             "The second photo's camera, if it differs");
    program.flags.add("features", job.features, atLeast(1),
                      "SIFT keypoints per image; a photo is searched at up to 100 pixels for each");
    program.flags.add("hypotheses", job.params.hypotheses, within(1, 64),
                      "Leading hypotheses that incidence scoring chooses among");
    program.flags.add("max-rounds", job.params.maxRounds, atLeast(0),
                      "Most rounds of guided matching that grow the winner");
    program.flags.add("max-samples", job.params.maxSamples, atLeast(1), "Most RANSAC samples");

    return program.run(argc, argv, [&] {
        job.params.seed = program.seed;
        job.homography = model == "homography";
        if (camera1.empty() && !camera2.empty())
            fail("--camera2: needs --camera");
        if (!camera1.empty() && job.homography)
            fail("--camera: gives a pose, so it does not go with --model=homography");
        if (!camera1.empty())
            job.cameras = {{camera1, "--camera"},
                           {camera2.empty() ? camera1 : camera2, "--camera2"}};
        if (program.flags.given("matches"))
            runOnMatches(program, matchesPath, job);
        else
            runOnImages(program, job);
        describe(program, job);
        program.drawPicture([&] {
            for (cv::Mat& image : job.images)
                image = image.empty() ? image : toBgr8(image);
            // Through a distorting lens epipolar lines are not straight.
            const bool straight =
                std::all_of(job.cameras.begin(), job.cameras.end(), [](const Camera& camera) {
                    return camera.lens == std::vector<double>(camera.lens.size());
                });
            return drawEpipolar(job.images, straight && !job.homography ? job.matrix : cv::Mat(),
                                job.matches, job.outliers);
        });
        return !job.matrix.empty();
    });
}
