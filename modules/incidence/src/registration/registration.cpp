// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "opencv2/incidence/registration.hpp"

#include "consensus/progress.hpp"
#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "registration/match.hpp"

namespace cv::incidence::registration {
namespace {

void checkParams(const RegistrationParams& params)
{
    requireArgument(params.mode >= REGISTRATION_AUTO && params.mode <= REGISTRATION_PATTERN, "mode",
                    "a RegistrationMode", params.mode);
    requireNonNegative(params.eps, "eps");
    requireNonNegative(params.voxelSize, "voxelSize");
    requireNonNegative(params.baseLength, "baseLength");
    requireNonNegative(params.maxSamples, "maxSamples");
    requireArgument(checkRange(params.up), "up", "finite", norm(params.up));
    checkConsensusOptions({params.seed, params.confidence});
    const std::vector<Point2f> none;
    findPairsAtDistance(none, none, 1, 1, noArray(), params.search); // the search knows its rules
}

Cloud readCloud(InputArray points, InputArray normals, int dims, const std::string& name)
{
    Cloud cloud;
    cloud.rows = readRows(points, dims, name.c_str());
    if (normals.empty())
        return cloud;
    cloud.normals = readRows(normals, dims, (name + "Normals").c_str());
    if (cloud.normals.rows != cloud.rows.rows)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("%sNormals must have a row for each of the %d points, not %d rows", name.c_str(),
                   cloud.rows.rows, cloud.normals.rows));
    return cloud;
}

// The argument `initial`: a rigid motion, with or without its last row.
ExactMotion readMotion(InputArray initial, int dims)
{
    // It passes a rotation printed to two decimals, and no change of scale that matters.
    constexpr double TOLERANCE = 0.03;
    const Mat given = initial.getMat();
    if (given.dims != 2 || given.channels() != 1 || given.cols != dims + 1 ||
        (given.rows != dims && given.rows != dims + 1))
        CV_Error_(Error::StsBadSize, ("initial must be a %d x %d or %d x %d matrix", dims + 1,
                                      dims + 1, dims, dims + 1));
    const Mat_<double> matrix = given;
    if (!checkRange(matrix))
        CV_Error(Error::StsBadArg, "initial has a NaN or infinite entry");
    if (matrix.rows > dims &&
        norm(matrix.row(dims), Mat(Mat::eye(dims + 1, dims + 1, CV_64F)).row(dims)) > 1e-6)
        CV_Error(Error::StsBadArg,
                 "the last row of initial must be zeros and a 1; is the matrix transposed?");
    ExactMotion motion;
    for (int row = 0; row < dims; row++)
    {
        std::copy_n(matrix[row], dims, &motion.rotation(row, 0));
        motion.shift[row] = matrix(row, dims);
    }
    if (!(norm(motion.rotation - geometry::nearestRotation(motion.rotation, dims)) < TOLERANCE))
        CV_Error(Error::StsBadArg, "initial must be rigid, but it scales, shears or mirrors");
    return motion;
}

Task taskOf(const CloudPair& clouds, const RegistrationParams& params,
            const std::optional<ExactMotion>& initial)
{
    Task task;
    task.params = params;
    const double unitLength = clouds[0].unitLength;
    for (double* length : {&task.params.eps, &task.params.voxelSize, &task.params.baseLength})
        *length = std::min(*length / unitLength, MAX_COORDINATE);
    task.isUpright = clouds[0].dims() == 3 && params.up != Vec3d();
    if (initial)
    {
        // Made exact only here, so that rounding in the matrix does not move far data.
        ExactMotion guess = toWorkingFrame(clouds, *initial);
        guess.rotation = geometry::nearestRotation(guess.rotation, clouds[0].dims());
        if (!isUsable(guess.shift))
            guess.shift = Vec3d::all(MAX_COORDINATE);
        task.guess = guess.as<float>();
        task.slack = static_cast<float>(std::min(clouds[0].radius, clouds[1].radius) / unitLength);
    }
    return task;
}

// For each source row, the row of the nearest target point within `reach`, or -1.
std::vector<int> nearestRows(const CloudPair& clouds, const Motion& motion, float reach)
{
    const Cloud &source = clouds[0], &target = clouds[1];
    std::vector<int> byPlace(source.size()); // the index's order is kind to the cache
    forEachIndex(source.size(), 200, [&](int place) {
        const int nearest = target.index.nearest(motion(source[place]), reach).place;
        byPlace[place] = nearest < 0 ? -1 : target.index.rowAt(nearest);
    });
    std::vector<int> rows = source.index.placesOfRows();
    for (int& row : rows)
        row = row < 0 ? -1 : byPlace[row];
    return rows;
}

// Lists the correspondences at report.eps, and fills in the overlap and the error.
Mat_<int> correspond(const CloudPair& clouds, const ExactMotion& motion, RegistrationReport& report)
{
    const Cloud &source = clouds[0], &target = clouds[1];
    const double eps = std::min(report.eps / source.unitLength, 4 * MAX_COORDINATE);
    // Floats find the neighbour, doubles decide whether it is near enough.
    const std::vector<int> nearest =
        nearestRows(clouds, motion.as<float>(), static_cast<float>(eps + 1e-5));
    // A loop of its own lets the reads of the target, which are all over memory, overlap.
    std::vector<double> squares(nearest.size());
    forEachIndex(source.rows.rows, 30, [&](int row) {
        const Vec3d offset =
            motion(source.exactPoint(row)) - target.exactPoint(std::max(0, nearest[row]));
        squares[row] = offset.dot(offset);
    });
    Mat_<int> pairs(source.rows.rows, 2);
    int count = 0, usable = 0;
    double sum = 0;
    for (int row = 0; row < source.rows.rows; row++)
    {
        usable += isUsable(source.exactPoint(row));
        if (nearest[row] < 0 || squares[row] > eps * eps)
            continue;
        sum += squares[row];
        pairs(count, 0) = row;
        pairs(count++, 1) = nearest[row];
    }
    if (count < 3)
        return Mat_<int>(0, 2);
    report.overlap = static_cast<double>(count) / usable;
    report.rmse = std::sqrt(sum / count) * source.unitLength;
    return pairs.rowRange(0, count);
}

Mat matrixOf(const ExactMotion& motion, int dims)
{
    Mat_<double> matrix = Mat_<double>::eye(dims + 1, dims + 1);
    for (int row = 0; row < dims; row++)
    {
        std::copy_n(&motion.rotation(row, 0), dims, matrix[row]);
        matrix(row, dims) = motion.shift[row];
    }
    return std::move(matrix);
}

void describe(const CloudPair& clouds, const Alignment& match, RegistrationReport& report)
{
    const double unitLength = clouds[0].unitLength;
    report.eps = match.eps * unitLength;
    report.voxelSize = match.voxelSize * unitLength;
    report.mode = match.mode;
    report.ambiguous = match.verdict.isAmbiguous();
    report.samples = match.report.samples;
    report.stopReason = unlessCancelled(match.report.stopReason);
    report.confidence = match.verdict.confidence();
    report.refusal = match.verdict.refusal;
    if (clouds[0].radius > 0)
        report.sizeRatio = clouds[1].radius / clouds[0].radius;
    if (report.refusal != REGISTRATION_ACCEPTED && differInSize(clouds))
    {
        report.refusal = REGISTRATION_OTHER_UNIT;
        report.ambiguous = false;
    }
}

Mat registerClouds(CloudPair clouds, const std::optional<ExactMotion>& initial,
                   OutputArray correspondences, RegistrationReport& report,
                   const RegistrationParams& params)
{
    checkParams(params);
    const double longest = norm(params.up, NORM_INF);
    const Vec3d up(params.up[0] / longest, params.up[1] / longest, params.up[2] / longest);
    prepareClouds(clouds, longest > 0 ? normalize(up) : Vec3d());
    const Task task = taskOf(clouds, params, initial);
    const Alignment match = matchClouds(clouds, task);
    report = RegistrationReport();
    describe(clouds, match, report);
    if (params.eps > 0)
        report.eps = params.eps;

    Mat_<int> pairs(0, 2);
    Mat matrix;
    if (match.motion && task.wouldReturn(match.verdict))
    {
        pairs = correspond(clouds, *match.motion, report);
        if (!pairs.empty() || params.bestEffort)
            matrix = matrixOf(toCallersFrame(clouds, *match.motion), clouds[0].dims());
        else
            report.refusal = REGISTRATION_NO_OVERLAP;
    }
    writeRows(pairs, correspondences);
    return matrix;
}

CloudPair readClouds(InputArray source, InputArray target, int dims,
                     InputArray sourceNormals = noArray(), InputArray targetNormals = noArray())
{
    return {readCloud(source, sourceNormals, dims, "source"),
            readCloud(target, targetNormals, dims, "target")};
}

} // namespace
} // namespace cv::incidence::registration

namespace cv::incidence {

using registration::readClouds;
using registration::readMotion;
using registration::registerClouds;

RegistrationParams::RegistrationParams()
    : mode(REGISTRATION_AUTO), eps(0), voxelSize(0), baseLength(0), confidence(0.99), maxSamples(0),
      seed(0), allowAmbiguous(false), bestEffort(false)
{}

RegistrationReport::RegistrationReport()
    : overlap(0), rmse(0), eps(0), voxelSize(0), mode(REGISTRATION_PATTERN), ambiguous(false),
      samples(0), stopReason(STOP_TOO_FEW_DATA), confidence(0), refusal(REGISTRATION_TOO_FEW_DATA),
      sizeRatio(0)
{}

Mat registerRigid3D(InputArray source, InputArray target, OutputArray correspondences,
                    RegistrationReport& report, const RegistrationParams& params,
                    InputArray sourceNormals, InputArray targetNormals)
{
    return registerClouds(readClouds(source, target, 3, sourceNormals, targetNormals), {},
                          correspondences, report, params);
}

Mat registerRigid3D(InputArray source, InputArray target, const RegistrationParams& params)
{
    RegistrationReport report;
    return registerRigid3D(source, target, noArray(), report, params);
}

Mat registerRigid2D(InputArray source, InputArray target, OutputArray correspondences,
                    RegistrationReport& report, const RegistrationParams& params)
{
    return registerClouds(readClouds(source, target, 2), {}, correspondences, report, params);
}

Mat registerRigid2D(InputArray source, InputArray target, const RegistrationParams& params)
{
    RegistrationReport report;
    return registerRigid2D(source, target, noArray(), report, params);
}

Mat refineRigid3D(InputArray source, InputArray target, InputArray initial,
                  OutputArray correspondences, RegistrationReport& report,
                  const RegistrationParams& params, InputArray sourceNormals,
                  InputArray targetNormals)
{
    return registerClouds(readClouds(source, target, 3, sourceNormals, targetNormals),
                          readMotion(initial, 3), correspondences, report, params);
}

Mat refineRigid3D(InputArray source, InputArray target, InputArray initial,
                  const RegistrationParams& params)
{
    RegistrationReport report;
    return refineRigid3D(source, target, initial, noArray(), report, params);
}

Mat refineRigid2D(InputArray source, InputArray target, InputArray initial,
                  OutputArray correspondences, RegistrationReport& report,
                  const RegistrationParams& params)
{
    return registerClouds(readClouds(source, target, 2), readMotion(initial, 2), correspondences,
                          report, params);
}

Mat refineRigid2D(InputArray source, InputArray target, InputArray initial,
                  const RegistrationParams& params)
{
    RegistrationReport report;
    return refineRigid2D(source, target, initial, noArray(), report, params);
}

} // namespace cv::incidence
