// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "fitting_job.hpp"

#include <opencv2/incidence/images.hpp>

#include <algorithm>
#include <map>

namespace samples {
namespace {

using namespace cv::incidence;

constexpr int MODELS_SHOWN = 8;
constexpr double DEGREE = CV_PI / 180;

struct Surface
{
    const char* name;
    int width;
};

// The rows of fitSurfaces are of several types, and padded to one width.
const Surface& surfaceOf(int shapeType)
{
    static const std::map<int, Surface> surfaces = {{SHAPE_PLANE, {"plane", 4}},
                                                    {SHAPE_SPHERE, {"sphere", 4}},
                                                    {SHAPE_CYLINDER, {"cylinder", 7}},
                                                    {SHAPE_CONE, {"cone", 7}}};
    return surfaces.at(shapeType);
}

std::vector<int> listOf(const cv::Mat& column)
{
    return column.empty() ? std::vector<int>() : std::vector<int>(column);
}

std::string labelRows(const cv::Mat_<int>& models, const cv::Mat_<int>& patches)
{
    std::string text;
    for (int i = 0; i < models.rows; i++)
        text += std::to_string(models(i)) + ' ' + std::to_string(patches(i)) + '\n';
    return text;
}

// A row for each pixel, with the value of the edge point in it.
cv::Mat byPixel(const cv::Mat_<int>& values, const std::vector<cv::Point2f>& points, cv::Size size)
{
    cv::Mat_<int> pixels(size, -1);
    for (int i = 0; i < values.rows; i++)
        if (cv::Rect({}, size).contains(cv::Point(points[i])))
            pixels(cv::Point(points[i])) = values(i);
    return pixels.reshape(1, size.area());
}

} // namespace

FittingJob::FittingJob(Program& owner)
    : program(owner), axisDegrees(params.axisAngle / DEGREE), arcDegrees(params.minArc / DEGREE)
{
    Flags& flags = program.flags;
    flags.add("max-models", params.maxModels, atLeast(1), "Most models to report");
    flags.add("min-inliers", params.minInliers, atLeast(1),
              "Fewest inliers of a model (default: as few as are significant)");
    flags.add("confidence", params.confidence, strictlyWithin(0, 1),
              "Chance that no better model is missed");
    flags.add("max-samples", params.maxSamples, atLeast(1), "Most minimal samples to draw");
    program.addOutputFlag("labels", labelsPath,
                          "Write `model patch` for each point or pixel, -1 for none");
}

void FittingJob::addRadiusFlags()
{
    program.flags.add("min-radius", params.minRadius, atLeast(0), "Smallest radius");
    program.flags.add("max-radius", params.maxRadius, above(0),
                      "Largest radius (default: an image's diagonal; none for points)");
}

void FittingJob::addAxisFlags(int dims)
{
    Flags& flags = program.flags;
    flags.addNumbers("axis", axis, {static_cast<size_t>(dims)}, dims == 2 ? "x,y" : "x,y,z",
                     dims == 2 ? "Only lines whose normal is near this"
                               : "Only shapes whose normal or axis is near this");
    flags.add("axis-angle", axisDegrees, within(0, 90), "How near, in degrees");
    flags.addSwitch("across-axis", params.acrossAxis,
                    "Perpendicular to --axis instead, as walls are to the vertical");
}

void FittingJob::addArcFlag()
{
    program.flags.add("min-arc", arcDegrees, within(0, 359),
                      "Least part of a rim that inliers must cover, in degrees");
}

void FittingJob::addLengthFlag()
{
    program.flags.add("min-length", params.minLength, atLeast(0),
                      "Least length along a line or an axis");
}

void FittingJob::addEdgeFlags()
{
    program.flags.add("blur", edgeParams.sigma, within(0, 100),
                      "Ignore detail finer than a blur of this many pixels");
    program.flags.add("edge-threshold", edgeParams.threshold, above(0),
                      "Weakest edge, in grey levels per pixel (default: above the noise)");
    program.flags.addPath("mask", maskPath,
                          "An image of the same size: only its non-zero pixels count");
    program.flags.addChoice(
        "polarity", polarity, {"any", "bright", "dark"},
        "Only strokes and discs that are brighter, or darker, than their ground");
}

void FittingJob::completeParams()
{
    if (params.maxRadius > 0 && params.maxRadius < params.minRadius)
        fail("--max-radius: ", params.maxRadius, " is below --min-radius, ", params.minRadius);
    if (axis.empty() && (program.flags.given("axis-angle") || params.acrossAxis))
        fail("--axis-angle and --across-axis need --axis");
    if (!axis.empty() && cv::norm(axis) == 0)
        fail("--axis: it must not be zero");
    std::copy(axis.begin(), axis.end(), params.axis.val);
    params.axisAngle = axisDegrees / 180 * CV_PI;
    if (program.flags.given("min-arc"))
        params.minArc = arcDegrees / 180 * CV_PI;
    params.polarity = (polarity == "bright") - (polarity == "dark");
    params.eps = program.eps;
    params.seed = program.seed;
}

void FittingJob::fitPoints(Fit fit, const std::string& noun, const cv::Mat& points,
                           const cv::Mat& normals)
{
    program.work("Fitting " + noun + "s", [&] { result = fit(points, normals, params); });
    report(noun, concat(result.labels.rows, " points"));
    if (!labelsPath.empty())
        program.write(labelsPath, labelRows(result.labels, result.patches));
}

cv::Mat FittingJob::readMask(cv::Size size) const
{
    if (maskPath.empty())
        return {};
    const cv::Mat image = readImage(maskPath);
    if (image.size() != size)
        fail("--mask: ", maskPath, " has ", image.cols, " x ", image.rows,
             " pixels, and the image ", size.width, " x ", size.height);
    // Black counts as zero, and so does what is transparent.
    const double any = std::numeric_limits<double>::infinity();
    cv::Mat values, black, clear;
    image.convertTo(values, CV_32F);
    cv::inRange(values, cv::Scalar(0, 0, 0, -any), cv::Scalar(0, 0, 0, any), black);
    if (image.channels() < 4)
        return ~black;
    cv::extractChannel(values, clear, 3);
    return ~black & (clear != 0);
}

void FittingJob::fitImage(int shapeType, const std::string& noun, const cv::Mat& image)
{
    const cv::Mat mask = readMask(image.size());
    std::vector<cv::Point2f> points;
    program.work("Fitting " + noun + "s", [&] {
        result = cv::incidence::fitImage(image, shapeType, points, cv::noArray(), params,
                                         edgeParams, mask);
    });
    report(noun, concat(image.cols, " x ", image.rows, " pixels"));
    if (!labelsPath.empty())
        program.write(labelsPath, labelRows(byPixel(result.labels, points, image.size()),
                                            byPixel(result.patches, points, image.size())));
}

bool FittingJob::fitImageOrPoints(Fit fit, int shapeType, const std::string& noun)
{
    completeParams();
    const ImageOrPoints input = program.readImageOrPoints(program.inputs({"IMAGE or POINTS"})[0]);
    for (const char* flag : {"mask", "polarity"})
        if (input.image.empty() && program.flags.given(flag))
            fail("--", flag, ": it is for an image, not for points");
    if (input.image.empty())
        fitPoints(fit, noun, input.points, cv::Mat());
    else
        fitImage(shapeType, noun, input.image);
    program.drawPicture([&] {
        Canvas canvas = input.image.empty()
                            ? Canvas::overPoints(input.points, listOf(result.labels))
                            : Canvas::overImage(toBgr8(input.image));
        drawModels(canvas, shapeType);
        return canvas.picture;
    });
    return !result.models.empty();
}

void FittingJob::drawModels(Canvas& canvas, int shapeType) const
{
    for (int i = 0; i < result.segments.rows; i++)
    {
        const auto* ends = result.segments.ptr<cv::Point2d>(i);
        canvas.segment(ends[0], ends[1], modelColor(result.segmentLabels.at<int>(i)));
    }
    for (int k = 0; k < result.models.rows; k++)
    {
        const auto* row = result.models.ptr<double>(k);
        if (shapeType == SHAPE_CIRCLE_2D)
            canvas.ellipse({row[0], row[1]}, row[2], row[2], 0, modelColor(k));
        else if (shapeType == SHAPE_ELLIPSE_2D)
            canvas.ellipse({row[0], row[1]}, row[2], row[3], row[4], modelColor(k));
    }
}

std::vector<int> FittingJob::patches() const
{
    return listOf(result.patches);
}

void FittingJob::report(const std::string& noun, const std::string& input)
{
    const int count = result.models.rows;
    const char* const stop = stopReasonName(result.stopReason);
    program.summary << count << ' ' << noun << (count == 1 ? "" : "s") << " in " << input
                    << " (eps " << result.eps << ", " << result.samples
                    << " samples, stop: " << stop << ")\n";

    std::vector<cv::Mat> segments(count);
    for (int i = 0; i < result.segments.rows; i++)
        segments[result.segmentLabels.at<int>(i)].push_back(result.segments.row(i));
    std::vector<std::vector<int>> patchesOf(count);
    for (int patch = 0; patch < result.patchLabels.rows; patch++)
        patchesOf[result.patchLabels.at<int>(patch)].push_back(patch);
    std::vector<Json> models(count);
    for (int k = 0; k < count; k++)
    {
        cv::Mat_<double> row = result.models.row(k);
        std::string name;
        if (noun == "surface")
        {
            const Surface& surface = surfaceOf(result.shapes.at<int>(k));
            row = row.colRange(0, surface.width);
            name = concat(' ', surface.name);
            models[k].set("shape", surface.name);
        }
        models[k].set("model", Json::flat(row)).set("inliers", result.support.at<int>(k));
        models[k].set("score", result.scores.at<double>(k)).set("rmse", result.rmse.at<double>(k));
        models[k].set("tolerance", result.tolerances.at<double>(k)).set("patches", patchesOf[k]);
        models[k].set("sigmas", Json::flat(result.sigmas.row(k).colRange(0, row.cols)));
        if (noun == "circle" || noun == "ellipse")
            models[k].set("coverage", result.coverage.at<double>(k));
        if (result.polarity.at<int>(k) != 0)
        {
            models[k].set("contrast", result.contrast.at<double>(k));
            models[k].set("polarity", result.polarity.at<int>(k));
        }
        if (result.extents.at<double>(k, 0) < result.extents.at<double>(k, 1))
            models[k].set("extent", Json::flat(result.extents.row(k)));
        if (!segments[k].empty())
            models[k].set("segments", Json::rows(segments[k]));
        if (k >= MODELS_SHOWN)
            continue;
        program.summary << cv::format("%9d inliers:", result.support.at<int>(k)) << name;
        for (const double value : row)
            program.summary << cv::format(" %.8g", value);
        program.summary << '\n';
    }
    program.json.set("models", models).set("eps", result.eps).set("samples", result.samples);
    program.json.set("stop_reason", stop);

    if (count > MODELS_SHOWN)
        program.summary << "and " << count - MODELS_SHOWN << " more; --json lists all\n";
    if (count == params.maxModels)
        program.summary << "There may be more: raise --max-models\n";
    else if (result.stopReason == STOP_BUDGET)
        program.summary << "The search was cut short, so there may be more: raise --max-samples\n";
}

} // namespace samples
