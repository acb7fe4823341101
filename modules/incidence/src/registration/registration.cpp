// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "opencv2/incidence/registration.hpp"

#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "registration/match.hpp"

namespace cv::incidence {
namespace {

// Larger clouds that fail as surfaces are hardly landmarks, and trying them as such is slow.
constexpr int MAX_FALLBACK_POINTS = 5000;

void checkParams(const RegistrationParams& params)
{
    requireArgument(params.mode >= REGISTRATION_AUTO && params.mode <= REGISTRATION_PATTERN, "mode",
                    "a RegistrationMode", params.mode);
    requireNonNegative(params.eps, "eps");
    requireNonNegative(params.voxelSize, "voxelSize");
    requireNonNegative(params.baseLength, "baseLength");
    requireNonNegative(params.maxSamples, "maxSamples");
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

Alignment findMatch(const CloudPair& clouds, RegistrationParams params, RegistrationReport& report)
{
    const double unitLength = clouds[0].unitLength;
    for (double* length : {&params.eps, &params.voxelSize, &params.baseLength})
        *length = std::min(*length / unitLength, MAX_COORDINATE);
    const int larger = std::max(clouds[0].size(), clouds[1].size());
    if (params.mode == REGISTRATION_PATTERN && larger > MAX_PATTERN_POINTS)
        CV_Error_(Error::StsOutOfRange,
                  ("a pattern has %d points; the limit is %d", larger, MAX_PATTERN_POINTS));

    Alignment match;
    report.mode = REGISTRATION_SURFACE;
    if (params.mode != REGISTRATION_PATTERN)
        if (const auto surfaces = sampleSurfaces(clouds, static_cast<float>(params.voxelSize)))
        {
            match = matchSurfaces(clouds, *surfaces, params);
            report.voxelSize = (*surfaces)[0].spacing * unitLength;
        }
    const bool searched = match.report.samples > 0;
    if (params.mode == REGISTRATION_SURFACE || (match.motion && !match.ambiguous) ||
        larger > (searched ? MAX_FALLBACK_POINTS : MAX_PATTERN_POINTS))
        return match;

    const Alignment pattern = matchPatterns(clouds, params);
    if (searched && !pattern.motion)
        return match;
    report.mode = REGISTRATION_PATTERN;
    report.voxelSize = 0;
    return pattern;
}

// For each source row, the row of the nearest target point within `reach`, or -1.
std::vector<int> nearestRows(const CloudPair& clouds, const Motion& motion, float reach)
{
    constexpr int UNKNOWN = -2;
    const Cloud &source = clouds[0], &target = clouds[1];
    const auto nearestRow = [&](const Point3f& point) {
        const int nearest = target.tree.nearest(motion(point), reach);
        return nearest < 0 ? -1 : target.tree[nearest].row;
    };
    std::vector<int> rows(source.rows.rows, UNKNOWN);
    // The tree's order is kind to the cache, but it holds only one of several equal points.
    forEachIndex(source.size(), [&](int i) { rows[source.tree[i].row] = nearestRow(source[i]); });
    for (int row = 0; row < source.rows.rows; row++)
        if (rows[row] == UNKNOWN)
            rows[row] = isUsable(source.exactPoint(row)) ? nearestRow(source.exactPoint(row)) : -1;
    return rows;
}

// Lists the correspondences at report.eps, and fills in the overlap and the error.
Mat_<int> correspond(const CloudPair& clouds, const RigidMotion<double>& motion,
                     RegistrationReport& report)
{
    const Cloud &source = clouds[0], &target = clouds[1];
    const double eps = std::min(report.eps / source.unitLength, 4 * MAX_COORDINATE);
    // Floats find the neighbour, doubles decide whether it is near enough.
    const std::vector<int> nearest =
        nearestRows(clouds, motion.as<float>(), static_cast<float>(eps + 1e-5));
    // A loop of its own lets the reads of the target, which are all over memory, overlap.
    std::vector<double> squares(nearest.size());
    forEachIndex(source.rows.rows, [&](int row) {
        const Point3d offset =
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

Mat inCallersFrame(const CloudPair& clouds, const RigidMotion<double>& motion)
{
    const int dims = clouds[0].dims();
    const Vec3d shift =
        clouds[1].centre + motion.shift * clouds[0].unitLength - motion.turn(clouds[0].centre);
    Mat_<double> matrix = Mat_<double>::eye(dims + 1, dims + 1);
    for (int row = 0; row < dims; row++)
    {
        for (int column = 0; column < dims; column++)
            matrix(row, column) = motion.rotation(row, column);
        matrix(row, dims) = shift[row];
    }
    return std::move(matrix);
}

Mat registerClouds(CloudPair clouds, OutputArray correspondences, RegistrationReport& report,
                   const RegistrationParams& params)
{
    checkParams(params);
    prepareClouds(clouds);
    report = RegistrationReport();
    const Alignment match = findMatch(clouds, params, report);
    report.eps = params.eps > 0 ? params.eps : match.eps * clouds[0].unitLength;
    report.ambiguous = match.ambiguous;
    report.samples = match.report.samples;
    report.stopReason = match.report.stopReason;

    Mat_<int> pairs(0, 2);
    if (match.motion && (!match.ambiguous || params.allowAmbiguous))
        pairs = correspond(clouds, *match.motion, report);
    Mat matrix = match.motion && !pairs.empty() ? inCallersFrame(clouds, *match.motion) : Mat();
    writeRows(pairs, correspondences);
    return matrix;
}

} // namespace

RegistrationParams::RegistrationParams()
    : mode(REGISTRATION_AUTO), eps(0), voxelSize(0), baseLength(0), confidence(0.99), maxSamples(0),
      seed(0), allowAmbiguous(false)
{}

RegistrationReport::RegistrationReport()
    : overlap(0), rmse(0), eps(0), voxelSize(0), mode(REGISTRATION_PATTERN), ambiguous(false),
      samples(0), stopReason(STOP_TOO_FEW_DATA)
{}

Mat registerRigid3D(InputArray source, InputArray target, OutputArray correspondences,
                    RegistrationReport& report, const RegistrationParams& params,
                    InputArray sourceNormals, InputArray targetNormals)
{
    return registerClouds({readCloud(source, sourceNormals, 3, "source"),
                           readCloud(target, targetNormals, 3, "target")},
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
    return registerClouds(
        {readCloud(source, noArray(), 2, "source"), readCloud(target, noArray(), 2, "target")},
        correspondences, report, params);
}

Mat registerRigid2D(InputArray source, InputArray target, const RegistrationParams& params)
{
    RegistrationReport report;
    return registerRigid2D(source, target, noArray(), report, params);
}

} // namespace cv::incidence
