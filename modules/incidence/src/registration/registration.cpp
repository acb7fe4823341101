// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "opencv2/incidence/registration.hpp"

#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "opencv2/core/utils/logger.hpp"
#include "registration/icp.hpp"
#include "registration/match.hpp"
#include "runtime/progress.hpp"

#include <sstream>

namespace cv::incidence::registration {
namespace {

constexpr double WIDEST_SCALES = 1000; // 40 searches

void checkParams(const RegistrationParams& params)
{
    requireArgument(params.mode >= REGISTRATION_AUTO && params.mode <= REGISTRATION_PATTERN, "mode",
                    "a RegistrationMode", params.mode);
    requireNonNegative(params.eps, "eps");
    requireNonNegative(params.voxelSize, "voxelSize");
    requireNonNegative(params.baseLength, "baseLength");
    requireNonNegative(params.maxSamples, "maxSamples");
    requireArgument(checkRange(params.up), "up", "finite", norm(params.up));
    requirePositive(params.minScale, "minScale");
    requireArgument(params.maxScale >= params.minScale &&
                        params.maxScale <= WIDEST_SCALES * params.minScale,
                    "maxScale", "from minScale to 1000 times that", params.maxScale);
    checkConsensusOptions({params.seed, params.confidence});
    const std::vector<Point2f> none;
    findPairsAtDistance(none, none, 1, 1, noArray(), params.search); // the search knows its rules
}

Input readInput(InputArray points, InputArray normals, int dims, const std::string& name)
{
    const Mat_<double> rows = readRows(points, dims, name.c_str());
    if (normals.empty())
        return {dims, rows, {}};
    const Mat_<double> normalRows = readRows(normals, dims, (name + "Normals").c_str());
    if (normalRows.rows != rows.rows)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("%sNormals must have a row for each of the %d points, not %d rows", name.c_str(),
                   rows.rows, normalRows.rows));
    return {dims, rows, normalRows};
}

// The argument `initial`: a motion of an allowed scale, with or without its last row.
ExactMotion readMotion(InputArray initial, int dims, const RegistrationParams& params)
{
    // It passes a rotation printed to two decimals, and no change of scale that matters.
    constexpr double TOLERANCE = 0.03, ROUNDING = 1e-6;
    const Mat given = initial.getMat();
    if (given.dims != 2 || given.channels() != 1 || given.cols != dims + 1 ||
        (given.rows != dims && given.rows != dims + 1))
        CV_Error_(Error::StsBadSize, ("initial must be a %d x %d or %d x %d matrix", dims + 1,
                                      dims + 1, dims, dims + 1));
    const Mat_<double> matrix = given;
    if (!checkRange(matrix))
        CV_Error(Error::StsBadArg, "initial has a NaN or infinite entry");
    if (matrix.rows > dims &&
        norm(matrix.row(dims), Mat(Mat::eye(dims + 1, dims + 1, CV_64F)).row(dims)) > ROUNDING)
        CV_Error(Error::StsBadArg,
                 "the last row of initial must be zeros and a 1; is the matrix transposed?");
    ExactMotion motion;
    for (int row = 0; row < dims; row++)
    {
        std::copy_n(matrix[row], dims, &motion.rotation(row, 0));
        motion.shift[row] = matrix(row, dims);
    }
    const Mat_<double> linear = matrix(Rect(0, 0, dims, dims));
    motion.scale = std::clamp(norm(linear) / std::sqrt(dims), params.minScale, params.maxScale);
    for (int row = 0; row < dims; row++)
        for (int column = 0; column < dims; column++)
            motion.rotation(row, column) /= motion.scale;
    if (!(norm(motion.rotation - geometry::nearestRotation(motion.rotation, dims)) < TOLERANCE))
        CV_Error(
            Error::StsBadArg,
            params.minScale == 1 && params.maxScale == 1
                ? "initial must be rigid, but it scales, shears or mirrors"
                : "initial shears, mirrors, or has a scale that is not from minScale to maxScale");
    return motion;
}

// For each source row, the row of the nearest target point within `reach`, or -1.
std::vector<int> nearestRows(const CloudPair& clouds, const Motion& motion, float reach)
{
    const Cloud &source = clouds[0], &target = clouds[1];
    std::vector<int> byPlace(source.size()); // the index's order is kind to the cache
    forEachIndex(source.size(), NANOSECONDS_PER_QUERY, [&](int place) {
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
    constexpr double FARTHEST = 4 * MAX_COORDINATE, FLOAT_MARGIN = 40 * FLOAT_ERROR,
                     NANOSECONDS_PER_ROW = 30;
    const double eps = std::min(report.eps / target.unitLength, FARTHEST);
    // Floats find the neighbour, doubles decide whether it is near enough.
    const std::vector<int> nearest =
        nearestRows(clouds, motion.as<float>(), static_cast<float>(eps + FLOAT_MARGIN));
    // A loop of its own lets the reads of the target, which are all over memory, overlap.
    std::vector<double> squares(nearest.size());
    forEachIndex(source.rows.rows, NANOSECONDS_PER_ROW, [&](int row) {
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
    report.rmse = std::sqrt(sum / count) * target.unitLength;
    return pairs.rowRange(0, count);
}

Mat matrixOf(const ExactMotion& motion, int dims)
{
    Mat matrix = Mat::eye(dims + 1, dims + 1, CV_64F);
    for (int row = 0; row < dims; row++)
    {
        for (int column = 0; column < dims; column++)
            matrix.at<double>(row, column) = motion.scale * motion.rotation(row, column);
        matrix.at<double>(row, dims) = motion.shift[row];
    }
    return matrix;
}

// For a twist that comes before the motion, in the caller's frame of the source.
Mat informationOf(const Match& match)
{
    constexpr int X_Y_ANGLE[] = {3, 4, 2};
    const Fit& fit = *match.alignment.fit;
    const Matx66d pulled = pullBack(fit.information, fit.motion.after(match.clouds[0].entry()));
    const Matx66d full = (pulled + pulled.t()) * 0.5;
    if (match.clouds[0].dims() == 3)
        return Mat(full);
    Matx33d planar;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            planar(i, j) = full(X_Y_ANGLE[i], X_Y_ANGLE[j]);
    return Mat(planar);
}

// test/evaluation/fit_evidence.py reads these lines.
void logCandidates(const Match& match)
{
    using namespace utils::logging;
    if (getLogLevel() < LOG_LEVEL_DEBUG)
        return;
    for (const Candidate& candidate : match.alignment.candidates)
    {
        const ExactMotion motion = toCallersFrame(match.clouds, candidate.motion.as<double>());
        std::ostringstream line;
        line << "candidate " << matrixOf(motion, match.clouds[0].dims()).reshape(1, 1) << " flaw "
             << candidate.flaw << " evidence " << candidate.evidence << " terms";
        for (const double term : candidate.terms)
            line << ' ' << term;
        utils::logging::internal::writeLogMessage(LOG_LEVEL_DEBUG, line.str().c_str());
    }
}

RegistrationInstance resultOf(const Match& match, const RegistrationParams& params)
{
    logCandidates(match);
    const auto& [clouds, alignment] = match;
    const Verdict& verdict = alignment.verdict;
    const double unitLength = clouds[1].unitLength;
    RegistrationInstance result{Mat(), Mat_<int>(0, 2), RegistrationReport()};
    RegistrationReport& report = result.report;
    report.eps = params.eps > 0  ? params.eps
                 : alignment.fit ? alignment.fit->distance * unitLength
                                 : 0;
    report.voxelSize = alignment.voxelSize * unitLength;
    report.mode = alignment.mode;
    report.ambiguous = verdict.isAmbiguous();
    report.samples = alignment.report.samples;
    report.stopReason = unlessCancelled(alignment.report.stopReason);
    report.confidence = verdict.confidence();
    report.refusal = verdict.refusal;
    if (clouds[0].radius > 0)
        report.sizeRatio =
            clouds[1].radius * unitLength / (clouds[0].radius * clouds[0].unitLength);
    if (verdict.refusal == REGISTRATION_OTHER_UNIT)
        report.suggestedScale = verdict.otherScale;
    if (!alignment.fit || !wouldReturn(params, verdict))
        return result;

    result.correspondences = correspond(clouds, alignment.fit->motion, report);
    if (result.correspondences.empty() && !params.bestEffort)
    {
        report.refusal = REGISTRATION_NO_OVERLAP;
        return result;
    }
    ExactMotion motion = match.motion();
    report.scale = motion.scale = std::clamp(motion.scale, params.minScale, params.maxScale);
    result.motion = matrixOf(motion, clouds[0].dims());
    report.information = informationOf(match);
    return result;
}

// `initial` is null if there is no guess.
Mat registerInputs(const Input& source, const Input& target, const _InputArray* initial,
                   OutputArray correspondences, RegistrationReport& report,
                   const RegistrationParams& params)
{
    checkParams(params);
    Request request{params};
    if (initial)
        request.guess = readMotion(*initial, source.dims, params);
    const RegistrationInstance result = resultOf(matchInputs(source, target, request), params);
    report = result.report;
    writeRows(result.correspondences, correspondences);
    return result.motion;
}

// Blanks the rows of the target that a copy explains. Returns their number.
int removeCopy(const Match& match, Mat_<double>& targetRows)
{
    const auto& [clouds, alignment] = match;
    float reach = alignment.fit->distance + FLOAT_ERROR;
    if (alignment.mode == REGISTRATION_SURFACE) // generously, or what is left would be found again
        reach = std::max(
            {reach, alignment.voxelSize, 2 * SPACINGS_TO_NEIGHBOR * clouds[0].pointSpacing});
    const std::vector<int> nearest =
        nearestRows(clouds.swapped(), alignment.fit->motion.inverse().as<float>(), reach);
    int removed = 0;
    for (int row = 0; row < targetRows.rows; row++)
        if (nearest[row] >= 0)
        {
            targetRows(row, 0) = NAN;
            removed++;
        }
    return removed;
}

// Each copy is the leader of a search in what the earlier ones leave of the target.
std::vector<RegistrationInstance> findCopies(const Input& source, const Input& target, int wanted,
                                             RegistrationReport& report,
                                             const RegistrationParams& params)
{
    checkParams(params);
    requirePositive(wanted, "maxInstances");
    std::vector<RegistrationInstance> copies;
    Mat_<double> rest = target.rows.clone();
    Request request{params, {}, true};
    int skipped = 0;
    for (bool isFirst = true; static_cast<int>(copies.size()) < wanted && skipped < wanted;
         isFirst = false)
    {
        const Match match =
            isFirst ? matchInputs(source, target, request)
                    : matchInputs(source, Input(target.dims, rest, target.normals), request);
        const RegistrationInstance copy = resultOf(match, params);
        request.params.mode = copy.report.mode;
        if (skipped == 0)
            report = copy.report;
        if (copy.motion.empty())
            skipped++;
        else
            copies.push_back(copy);
        // A copy whose pose is in doubt is taken out as well, since others may be clear.
        const bool isCopy = !copy.motion.empty() || copy.report.refusal == REGISTRATION_SYMMETRIC ||
                            copy.report.refusal == REGISTRATION_MIRRORED;
        if (!isCopy || cancelRequested() || removeCopy(match, rest) == 0)
            break;
    }
    report.stopReason = unlessCancelled(static_cast<StopReason>(report.stopReason));
    std::stable_sort(copies.begin(), copies.end(), [](const auto& a, const auto& b) {
        return a.report.confidence > b.report.confidence;
    });
    return copies;
}

} // namespace
} // namespace cv::incidence::registration

namespace cv::incidence {

using registration::Input;
using registration::readInput;
using registration::registerInputs;

RegistrationParams::RegistrationParams()
    : mode(REGISTRATION_AUTO), eps(0), voxelSize(0), baseLength(0), confidence(0.99), maxSamples(0),
      seed(0), allowAmbiguous(false), bestEffort(false), minScale(1), maxScale(1)
{}

RegistrationReport::RegistrationReport()
    : overlap(0), rmse(0), eps(0), voxelSize(0), mode(REGISTRATION_PATTERN), ambiguous(false),
      samples(0), stopReason(STOP_TOO_FEW_DATA), confidence(0), refusal(REGISTRATION_TOO_FEW_DATA),
      sizeRatio(0), scale(1), suggestedScale(0)
{}

Mat registerRigid3D(InputArray source, InputArray target, OutputArray correspondences,
                    RegistrationReport& report, const RegistrationParams& params,
                    InputArray sourceNormals, InputArray targetNormals)
{
    return registerInputs(readInput(source, sourceNormals, 3, "source"),
                          readInput(target, targetNormals, 3, "target"), nullptr, correspondences,
                          report, params);
}

Mat registerRigid3D(InputArray source, InputArray target, const RegistrationParams& params)
{
    RegistrationReport report;
    return registerRigid3D(source, target, noArray(), report, params);
}

Mat registerRigid2D(InputArray source, InputArray target, OutputArray correspondences,
                    RegistrationReport& report, const RegistrationParams& params)
{
    return registerInputs(readInput(source, noArray(), 2, "source"),
                          readInput(target, noArray(), 2, "target"), nullptr, correspondences,
                          report, params);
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
    return registerInputs(readInput(source, sourceNormals, 3, "source"),
                          readInput(target, targetNormals, 3, "target"), &initial, correspondences,
                          report, params);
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
    return registerInputs(readInput(source, noArray(), 2, "source"),
                          readInput(target, noArray(), 2, "target"), &initial, correspondences,
                          report, params);
}

Mat refineRigid2D(InputArray source, InputArray target, InputArray initial,
                  const RegistrationParams& params)
{
    RegistrationReport report;
    return refineRigid2D(source, target, initial, noArray(), report, params);
}

std::vector<RegistrationInstance> registerInstances(InputArray source, InputArray target,
                                                    int maxInstances, RegistrationReport& report,
                                                    const RegistrationParams& params,
                                                    InputArray sourceNormals,
                                                    InputArray targetNormals)
{
    const int dims = rowWidth(source.empty() ? target : source) == 2 ? 2 : 3;
    return registration::findCopies(readInput(source, sourceNormals, dims, "source"),
                                    readInput(target, targetNormals, dims, "target"), maxInstances,
                                    report, params);
}

struct RegistrationTarget::Impl : Input
{
    explicit Impl(const Input& borrowed)
        : Input(borrowed.dims, borrowed.rows.clone(), borrowed.normals.clone())
    {}

    Input readSource(InputArray points, InputArray pointNormals) const
    {
        return readInput(points, pointNormals, dims, "source");
    }
};

RegistrationTarget::RegistrationTarget(InputArray target, InputArray targetNormals)
    : impl(std::make_shared<Impl>(
          readInput(target, targetNormals, rowWidth(target) == 2 ? 2 : 3, "target")))
{
    if (std::isnormal(impl->radius))
        impl->inFrame(impl->radius, {}, impl->isFlat({}));
}

Mat RegistrationTarget::registerRigid(InputArray source, OutputArray correspondences,
                                      RegistrationReport& report, const RegistrationParams& params,
                                      InputArray sourceNormals) const
{
    return registerInputs(impl->readSource(source, sourceNormals), *impl, nullptr, correspondences,
                          report, params);
}

Mat RegistrationTarget::refineRigid(InputArray source, InputArray initial,
                                    OutputArray correspondences, RegistrationReport& report,
                                    const RegistrationParams& params,
                                    InputArray sourceNormals) const
{
    return registerInputs(impl->readSource(source, sourceNormals), *impl, &initial, correspondences,
                          report, params);
}

} // namespace cv::incidence
