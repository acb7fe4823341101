// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "fitting_job.hpp"

#include <algorithm>

namespace samples {

FittingJob::FittingJob(Program& owner) : program(owner)
{
    Flags& flags = program.flags;
    flags.add("max-models", params.maxModels, atLeast(1), "Most models to report");
    flags.add("min-inliers", params.minInliers, atLeast(1),
              "Fewest inliers of a model (default: as few as are significant)");
    flags.add("confidence", params.confidence, strictlyWithin(0, 1),
              "Chance that no better model is missed");
    flags.add("max-samples", params.maxSamples, atLeast(1), "Most minimal samples to draw");
}

void FittingJob::addRadiusFlags()
{
    program.flags.add("min-radius", params.minRadius, atLeast(0), "Smallest radius");
    program.flags.add("max-radius", params.maxRadius, above(0),
                      "Largest radius (default: the diagonal of the input)");
}

void FittingJob::addEdgeFlags(double pixels)
{
    imageEps = pixels;
    program.flags.add(
        "blur", edgeParams.sigma, within(0, 100),
        "Blur before edges are sought, in pixels (default: 0.8, more in large images)");
    program.flags.add("edge-threshold", edgeParams.threshold, above(0),
                      "Weakest edge, in grey levels per pixel (default: above the noise)");
}

void FittingJob::fitPoints(Fit fit, const std::string& noun, const cv::Mat& points,
                           const cv::Mat& normals)
{
    if (params.maxRadius > 0 && params.maxRadius < params.minRadius)
        fail("--max-radius: ", params.maxRadius, " is below --min-radius, ", params.minRadius);
    if (program.eps > 0)
        params.eps = program.eps;
    params.seed = program.seed;
    program.work("Fitting " + noun + "s", [&] { result = fit(points, normals, params); });
    report(noun);
}

void FittingJob::fitImageOrPoints(Fit fit, const std::string& noun, const ImageOrPoints& input)
{
    cv::Mat points = input.points, normals;
    if (!input.image.empty())
    {
        // Beyond about two megapixels, edges get wider and less straight in pixels, not finer.
        const double scale = std::max(1.0, std::sqrt(input.image.total() / 2e6));
        params.eps = imageEps * scale;
        if (!program.flags.given("blur"))
            edgeParams.sigma *= scale;
        program.work("Finding edges", [&] {
            cv::incidence::extractEdgePoints(input.image, points, normals, edgeParams);
        });
    }
    fitPoints(fit, noun, points, normals);
}

Canvas FittingJob::canvas(const ImageOrPoints& input) const
{
    return input.image.empty() ? Canvas::overPoints(input.points, labels())
                               : Canvas::overImage(toBgr8(input.image));
}

std::vector<int> FittingJob::labels() const
{
    return result.labels.empty() ? std::vector<int>() : std::vector<int>(result.labels);
}

void FittingJob::report(const std::string& noun)
{
    const int count = result.models.rows;
    std::vector<cv::Mat> segments(count);
    for (int i = 0; i < result.segments.rows; i++)
        segments[result.segmentLabels.at<int>(i)].push_back(result.segments.row(i));
    std::vector<Json> models(count);
    for (int k = 0; k < count; k++)
    {
        models[k].set("model", Json::flat(result.models.row(k)));
        models[k].set("inliers", result.support.at<int>(k));
        if (!segments[k].empty())
            models[k].set("segments", Json::rows(segments[k]));
    }
    const char* const stopReasons[] = {"confident", "budget", "too few data"};
    program.json.set("models", models).set("eps", result.eps).set("samples", result.samples);
    program.json.set("stop_reason", stopReasons[result.stopReason]);

    program.summary << count << ' ' << noun << (count == 1 ? "" : "s") << " in "
                    << result.labels.rows << " points (eps " << result.eps << ", " << result.samples
                    << " samples, stop: " << stopReasons[result.stopReason] << ")\n";
    const int shown = std::min(count, 8);
    for (int k = 0; k < shown; k++)
    {
        program.summary << cv::format("%9d inliers:", result.support.at<int>(k));
        for (const double value : cv::Mat_<double>(result.models.row(k)))
            program.summary << cv::format(" %.8g", value);
        program.summary << '\n';
    }
    if (shown < count)
        program.summary << "and " << count - shown << " more; --json lists all\n";
}

} // namespace samples
