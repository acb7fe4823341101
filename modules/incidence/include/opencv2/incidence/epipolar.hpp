// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_HPP

#include "opencv2/core.hpp"
#include "opencv2/incidence/consensus.hpp"

#include <vector>

namespace cv {
namespace incidence {

/** @addtogroup incidence_epipolar

A fundamental matrix F follows OpenCV's convention, \f$x_2^T F x_1 = 0\f$, and may have any scale.
The epipolar line of a point \f$x_1\f$ of the first image is \f$F x_1\f$, in the second.

**Points must be undistorted**: under lens distortion epipolar lines are curves, which no F
describes. Only cv::incidence::estimateRelativePose, which knows the lens, takes them as they are.

**Units.** The estimators' eps is a distance in both views. A view that is hardly larger than eps,
under about 16 eps across, is taken to be in other units, such as metres or degrees, and is scaled
to the other's spread. eps and the report are then in the units of the larger view.

Descriptors come one a row, as cv::Feature2D computes them. CV_32F rows are compared by NORM_L2,
after rounding to steps of at most 1/8000 of the longest row, which leaves those of SIFT as they
are. CV_8U rows are compared by NORM_HAMMING, unless `normType` says otherwise.

@{
*/

//! Options of cv::incidence::scoreFundamental.
struct CV_EXPORTS_W_SIMPLE EpipolarScoreParams
{
    //! Sets the defaults: 1 incidence supports a line, the 2 nearest descriptors look alike.
    CV_WRAP EpipolarScoreParams();

    //! An epipolar line is supported when it has this many incidences or more.
    CV_PROP_RW int minIncidences;
    //! With descriptors: a point looks like this many points of the second image, those with the
    //! nearest descriptors. From 1 to 64.
    CV_PROP_RW int lookAlikes;
    //! NORM_L2, NORM_HAMMING, NORM_HAMMING2, or 0 to choose by the descriptors' depth.
    CV_PROP_RW int normType;
};

/** @brief Scores fundamental matrices against two sets of points that are not matched.

An incidence is a point of the second image within eps of the epipolar line of a point of the
first. Among thousands of points nearly every line has one, whatever the matrix, so judge
`supported` against `expected`, or use one of the overloads that also ask the points to look alike.

@param F One 3 x 3 matrix, or n of them: stacked as 3n x 3, one a row as n x 9, or in a vector.
@param points1 2D points of the first image.
@param points2 2D points of the second image.
@param eps The largest distance from a line that counts, in the second image; 0 or more.
@param supported Output, n x 1, CV_32S: the number of supported epipolar lines.
@param expected Output, n x 1, CV_64F: what `supported` would be on average if the points within
16 eps of each line were scattered evenly across that band.
@param incidences Optional output, n x 1, CV_64F: the number of incidences on all lines together.
@param params What supports a line.
*/
CV_EXPORTS_W void scoreFundamental(InputArray F, InputArray points1, InputArray points2, double eps,
                                   OutputArray supported, OutputArray expected,
                                   OutputArray incidences = noArray(),
                                   const EpipolarScoreParams& params = EpipolarScoreParams());

/** @brief Scores fundamental matrices by the incidences that are also candidate matches.

@param F One 3 x 3 matrix, or n of them: stacked as 3n x 3, one a row as n x 9, or in a vector.
@param points1 2D points of the first image.
@param points2 2D points of the second image.
@param candidates The pairs that may count: `queryIdx` is an index into `points1`, `trainIdx` into
`points2`. A point may have any number of them.
@param eps The largest distance from a line that counts, in the second image; 0 or more.
@param supported Output, n x 1, CV_32S: the number of supported epipolar lines.
@param expected Output, n x 1, CV_64F: what `supported` would be on average if each point's
candidates were drawn at random from `points2`.
@param incidences Optional output, n x 1, CV_64F: the number of candidates that are incidences.
@param params What supports a line.
*/
CV_EXPORTS_W void scoreFundamental(InputArray F, InputArray points1, InputArray points2,
                                   const std::vector<DMatch>& candidates, double eps,
                                   OutputArray supported, OutputArray expected,
                                   OutputArray incidences = noArray(),
                                   const EpipolarScoreParams& params = EpipolarScoreParams());

/** @brief Scores fundamental matrices by the incidences whose descriptors look alike.

Each point's candidates are its nearest descriptors in the whole second image. Finding them
compares all pairs of descriptors, once for the whole batch of matrices.

@param F One 3 x 3 matrix, or n of them: stacked as 3n x 3, one a row as n x 9, or in a vector.
@param points1 2D points of the first image.
@param descriptors1 One row for each of `points1`.
@param points2 2D points of the second image.
@param descriptors2 One row for each of `points2`.
@param eps The largest distance from a line that counts, in the second image; 0 or more.
@param supported Output, n x 1, CV_32S: the number of supported epipolar lines.
@param expected Output, n x 1, CV_64F: what `supported` would be on average if the descriptors of
the second image were shuffled among its points.
@param incidences Optional output, n x 1, CV_64F: the number of incidences that look alike.
@param params What looks alike, and what supports a line.
*/
CV_EXPORTS_W void scoreFundamental(InputArray F, InputArray points1, InputArray descriptors1,
                                   InputArray points2, InputArray descriptors2, double eps,
                                   OutputArray supported, OutputArray expected,
                                   OutputArray incidences = noArray(),
                                   const EpipolarScoreParams& params = EpipolarScoreParams());

//! The checks that a guided match must pass.
struct CV_EXPORTS_W_SIMPLE EpipolarMatchParams
{
    //! Sets the defaults: a ratio of 0.95, mutual matches, 5 neighbours, no largest distance.
    CV_WRAP EpipolarMatchParams();

    //! The largest ratio of a match's descriptor distance to that of the next best point in the
    //! band. Above 0; at 1 the check is off.
    CV_PROP_RW double ratio;
    //! Whether the first point must also be the best that the second has in its band.
    CV_PROP_RW bool mutual;
    //! How many of the 8 nearest matches must move with a match under one affine map. At 0 the
    //! check is off, as it should be where neighbouring points do not share a surface.
    CV_PROP_RW int minNeighbors;
    //! The largest descriptor distance of a match.
    CV_PROP_RW double maxDistance;
    //! NORM_L2, NORM_HAMMING, NORM_HAMMING2, or 0 to choose by the descriptors' depth.
    CV_PROP_RW int normType;
};

/** @brief Matches points whose fundamental matrix is known.

A point of the first image is compared only with the points within eps of its epipolar line, so
time grows with the number of those pairs and memory with the number of points.

@param F The 3 x 3 fundamental matrix.
@param points1 2D points of the first image.
@param descriptors1 One row for each of `points1`.
@param points2 2D points of the second image.
@param descriptors2 One row for each of `points2`.
@param eps Half the width of the band around a line, in the second image; above 0. The check of
neighbours takes it for the accuracy of the points.
@param matches Output, sorted by `queryIdx`, which is an index into `points1`; `trainIdx` is an
index into `points2`.
@param params The checks.
*/
CV_EXPORTS_W void matchEpipolar(InputArray F, InputArray points1, InputArray descriptors1,
                                InputArray points2, InputArray descriptors2, double eps,
                                CV_OUT std::vector<DMatch>& matches,
                                const EpipolarMatchParams& params = EpipolarMatchParams());

/** @brief Matches keypoints whose fundamental matrix is known, by their positions and descriptors.

@param F The 3 x 3 fundamental matrix.
@param keypoints1 Keypoints of the first image.
@param descriptors1 One row for each of `keypoints1`.
@param keypoints2 Keypoints of the second image.
@param descriptors2 One row for each of `keypoints2`.
@param eps Half the width of the band around a line, in the second image; above 0.
@param matches Output, sorted by `queryIdx`, which is an index into `keypoints1`; `trainIdx` is an
index into `keypoints2`.
@param params The checks.
*/
CV_EXPORTS_W void matchEpipolar(InputArray F, const std::vector<KeyPoint>& keypoints1,
                                InputArray descriptors1, const std::vector<KeyPoint>& keypoints2,
                                InputArray descriptors2, double eps,
                                CV_OUT std::vector<DMatch>& matches,
                                const EpipolarMatchParams& params = EpipolarMatchParams());

//! @cond IGNORED
// A Mat converts to a vector of anything, so without this one the two above would be ambiguous.
inline void matchEpipolar(InputArray F, const Mat& points1, InputArray descriptors1,
                          const Mat& points2, InputArray descriptors2, double eps,
                          std::vector<DMatch>& matches,
                          const EpipolarMatchParams& params = EpipolarMatchParams())
{
    matchEpipolar(F, _InputArray(points1), descriptors1, _InputArray(points2), descriptors2, eps,
                  matches, params);
}
//! @endcond

//! Options of the estimators of a fundamental matrix, a relative pose and a homography.
struct CV_EXPORTS_W_SIMPLE TwoViewParams
{
    //! Sets the defaults: confidence 0.999, 100,000 samples, seed 0, 8 hypotheses, 6 rounds.
    CV_WRAP TwoViewParams();

    //! Sampling stops when a better matrix would have been found with this probability.
    CV_PROP_RW double confidence;
    //! The work budget: the most samples that one RANSAC run draws.
    CV_PROP_RW int maxSamples;
    //! The same seed and input give the same result.
    CV_PROP_RW int seed;
    //! From keypoints: the most leading hypotheses that incidence scoring chooses among, from 1 to
    //! 64. At 1 it is off, and the best hypothesis on the tentative matches wins.
    CV_PROP_RW int hypotheses;
    //! From keypoints: the most rounds of guided matching and refinement that grow the winner. At 0
    //! it is only used to find the matches.
    CV_PROP_RW int maxRounds;
    //! From matches: eps is only a lower limit, and widens if the matches are noisier. The report
    //! has the one that was used. False by default.
    CV_PROP_RW bool widenEps;
    //! From matches: the list is sorted, the likeliest first. That order then takes the place of
    //! any scores or distances. False by default.
    CV_PROP_RW bool bestFirst;
};

//! Why two views gave no model.
enum Refusal
{
    REFUSAL_NONE = 0,          //!< there is a model
    REFUSAL_TOO_FEW = 1,       //!< fewer matches than fix a model: 7 for F, 5 for a pose, 4 for H
    REFUSAL_DUPLICATES = 2,    //!< enough matches, but too few different points among them
    REFUSAL_EPS_TOO_LARGE = 3, //!< eps is about as large as both views; are the points normalised?
    REFUSAL_COLLINEAR = 4,     //!< the matches that agree lie on one line, in either image
    REFUSAL_NO_MOTION = 5,     //!< the points have not moved; only for F
    REFUSAL_CHANCE = 6         //!< unrelated matches would give the best model as much support
};

//! What an estimator of two views found, and why it stopped.
struct CV_EXPORTS_W_SIMPLE TwoViewReport
{
    //! The report of no model.
    CV_WRAP TwoViewReport();

    //! The number of inliers; 0 if there is no model.
    CV_PROP_RW int inliers;
    //! Their root mean square Sampson distance.
    CV_PROP_RW double rmse;
    //! The model fits the matches, but so do very different ones, and its epipoles mean nothing.
    //! One homography explains the matches, or all but a few that settle nothing: the scene is a
    //! plane, or the camera only turned. A plane does settle a pose if it has only one with all
    //! points in front. It is also set when a model 15 degrees or more away fits about as well.
    //! Never set for a homography.
    CV_PROP_RW bool degenerate;
    //! The number of minimal samples drawn.
    CV_PROP_RW int samples;
    //! One of cv::incidence::StopReason.
    CV_PROP_RW int stopReason;
    //! One of cv::incidence::Refusal.
    CV_PROP_RW int refusal;
    //! For a pose: the camera turned or stood still, and no move shows. R holds, but t is
    //! arbitrary, so `degenerate` is set too.
    CV_PROP_RW bool rotationOnly;
    //! The Sampson distance that no inlier exceeds: the given eps, unless it was allowed to widen.
    //! 0 if there is no model.
    CV_PROP_RW double eps;
};

//! Another name for cv::incidence::TwoViewParams.
struct CV_EXPORTS_W_SIMPLE FundamentalParams : public TwoViewParams
{
    //! Sets the defaults of cv::incidence::TwoViewParams.
    CV_WRAP FundamentalParams();
};

//! Another name for cv::incidence::TwoViewReport.
struct CV_EXPORTS_W_SIMPLE FundamentalReport : public TwoViewReport
{
    //! The report of no model.
    CV_WRAP FundamentalReport();
};

/** @brief Estimates the fundamental matrix from matches, as cv::findFundamentalMat does.

There is no model if fewer than seven matches are distinct, if the points have not moved, if they
lie on one line, if eps is as large as both views, or if chance explains the best matrix's support.
The report says which.

@param points1 2D points of the first image. A match with a NaN or infinite coordinate is an
outlier.
@param points2 The matching points of the second image, in the same order.
@param eps The largest Sampson distance of an inlier; above 0. About 1 px suits SIFT.
@param mask Output, n x 1, CV_8U: 1 for the inliers, 0 for the rest. May be noArray().
@param report Output: the support, whether the scene is degenerate, and why sampling stopped.
@param params Confidence, work budget and seed.
@return F as 3 x 3, CV_64F, of rank 2 and unit Frobenius norm; an empty matrix if there is no model.
*/
CV_EXPORTS_W Mat estimateFundamental(InputArray points1, InputArray points2, double eps,
                                     OutputArray mask, CV_OUT TwoViewReport& report,
                                     const TwoViewParams& params = TwoViewParams());

/** @brief The same without a report.

@param points1 2D points of the first image.
@param points2 The matching points of the second image, in the same order.
@param eps The largest Sampson distance of an inlier; above 0.
@param mask Optional output, n x 1, CV_8U: 1 for the inliers, 0 for the rest.
@param params Confidence, work budget and seed.
@return F, or an empty matrix if there is no model.
*/
CV_EXPORTS Mat estimateFundamental(InputArray points1, InputArray points2, double eps = 1,
                                   OutputArray mask = noArray(),
                                   const TwoViewParams& params = TwoViewParams());

/** @brief Estimates the fundamental matrix from matches that have scores.

@param points1 2D points of the first image.
@param points2 The matching points of the second image, in the same order.
@param scores A number for each match, higher for a likelier one, or noArray(). Only their order
counts, and NaN comes last.
@param eps The largest Sampson distance of an inlier; above 0.
@param mask Output, CV_8U, a row for each match: 1 for the inliers. May be noArray().
@param report Output: the support, the flags, and why there is no model.
@param params Confidence, work budget and seed.
@return F, or an empty matrix if there is no model.
*/
CV_EXPORTS_W Mat estimateFundamental(InputArray points1, InputArray points2, InputArray scores,
                                     double eps, OutputArray mask, CV_OUT TwoViewReport& report,
                                     const TwoViewParams& params = TwoViewParams());

/** @brief Estimates the fundamental matrix from keypoints and a matcher's list.

@param keypoints1 Keypoints of the first image. Their sizes and angles are evidence too.
@param keypoints2 Keypoints of the second image.
@param matches `queryIdx` is an index into `keypoints1`, `trainIdx` into `keypoints2`, and a lower
`distance` is likelier. They need no ratio test, and a keypoint may have several.
@param eps The largest Sampson distance of an inlier; above 0.
@param mask Output, CV_8U, a row for each match: 1 for the inliers. May be noArray().
@param report Output: the support, the flags, and why there is no model.
@param params Confidence, work budget and seed.
@return F, or an empty matrix if there is no model.
*/
CV_EXPORTS_W Mat estimateFundamental(const std::vector<KeyPoint>& keypoints1,
                                     const std::vector<KeyPoint>& keypoints2,
                                     const std::vector<DMatch>& matches, double eps,
                                     OutputArray mask, CV_OUT TwoViewReport& report,
                                     const TwoViewParams& params = TwoViewParams());

/** @brief Estimates the fundamental matrix, and the matches, from keypoints and descriptors.

RANSAC on tentative matches gives a few leading hypotheses. Their incidences that look alike, over
all keypoints, are pooled, and the one with the most support in that pool wins. Guided matching then
grows and refines it. Identical and unrelated images give no model.

@param keypoints1 Keypoints of the first image.
@param descriptors1 One row for each of `keypoints1`.
@param keypoints2 Keypoints of the second image.
@param descriptors2 One row for each of `keypoints2`.
@param eps The largest Sampson distance of a match; above 0. About 1 px suits SIFT.
@param matches Output, sorted by `queryIdx`, which is an index into `keypoints1`; `trainIdx` is an
index into `keypoints2`. Empty if there is no model.
@param report Output: the support, whether the scene is degenerate, and why sampling stopped.
@param params Confidence, work budget, seed and the number of hypotheses.
@param matchParams The checks of guided matching, and the descriptors' norm. If the check of
neighbours would leave fewer matches than RANSAC's inliers, as in a sparse or rough scene, those are
spared it.
@return F as 3 x 3, CV_64F, of rank 2 and unit Frobenius norm; an empty matrix if there is no model.
*/
CV_EXPORTS_W Mat
estimateFundamental(const std::vector<KeyPoint>& keypoints1, InputArray descriptors1,
                    const std::vector<KeyPoint>& keypoints2, InputArray descriptors2, double eps,
                    CV_OUT std::vector<DMatch>& matches, CV_OUT TwoViewReport& report,
                    const TwoViewParams& params = TwoViewParams(),
                    const EpipolarMatchParams& matchParams = EpipolarMatchParams());

/** @brief Estimates how a known camera moved, from matches, as cv::findEssentialMat and
cv::recoverPose do together.

A point \f$X_1\f$ in the first camera's coordinates is \f$X_2 = R X_1 + t\f$ in the second's. Two
views do not show the length of t. Exactly five matches give one of up to ten poses.

@param points1 2D points of the first image, as the lens distorted them. A match with a NaN or
infinite coordinate is an outlier, and so is a point to which the lens sends no ray.
@param points2 The matching points of the second image, in the same order.
@param cameraMatrix1 The first camera's 3 x 3 matrix. The identity suits normalised points.
@param distCoeffs1 Its 4, 5, 8, 12 or 14 distortion coefficients, as cv::calibrateCamera gives them,
or noArray().
@param cameraMatrix2 The second camera's matrix.
@param distCoeffs2 Its distortion coefficients, or noArray().
@param eps The largest Sampson distance of an inlier, in undistorted pixels; above 0. About 1 px
suits SIFT.
@param R Output, 3 x 3, CV_64F: the rotation. If there is no model it is empty, or zero if its
size is fixed, as that of a cv::Matx is.
@param t Output, 3 x 1, CV_64F: the translation, of unit length. Without a model, as R.
@param mask Output, n x 1, CV_8U: 1 for the matches within eps that are in front of both cameras or
at infinity, 0 for the rest. May be noArray().
@param report Output: the support, whether there is only a rotation, and why there is no model.
@param params Confidence, work budget and seed.
@return The essential matrix \f$[t]_\times R\f$ as 3 x 3, CV_64F; an empty matrix if there is no
model.
*/
CV_EXPORTS_W Mat estimateRelativePose(InputArray points1, InputArray points2,
                                      InputArray cameraMatrix1, InputArray distCoeffs1,
                                      InputArray cameraMatrix2, InputArray distCoeffs2, double eps,
                                      OutputArray R, OutputArray t, OutputArray mask,
                                      CV_OUT TwoViewReport& report,
                                      const TwoViewParams& params = TwoViewParams());

/** @brief Estimates how a known camera moved from matches that have scores.

@param points1 2D points of the first image.
@param points2 The matching points of the second image, in the same order.
@param scores A number for each match, higher for a likelier one, or noArray(). Only their order
counts, and NaN comes last.
@param cameraMatrix1 The first camera's 3 x 3 matrix.
@param distCoeffs1 Its distortion coefficients, or noArray().
@param cameraMatrix2 The second camera's matrix.
@param distCoeffs2 Its distortion coefficients, or noArray().
@param eps The largest Sampson distance of an inlier, in undistorted pixels; above 0.
@param R Output, 3 x 3, CV_64F: the rotation.
@param t Output, 3 x 1, CV_64F: the translation, of unit length.
@param mask Output, CV_8U, a row for each match: 1 for the inliers. May be noArray().
@param report Output: the support, the flags, and why there is no model.
@param params Confidence, work budget and seed.
@return E, or an empty matrix if there is no model.
*/
CV_EXPORTS_W Mat estimateRelativePose(InputArray points1, InputArray points2, InputArray scores,
                                      InputArray cameraMatrix1, InputArray distCoeffs1,
                                      InputArray cameraMatrix2, InputArray distCoeffs2, double eps,
                                      OutputArray R, OutputArray t, OutputArray mask,
                                      CV_OUT TwoViewReport& report,
                                      const TwoViewParams& params = TwoViewParams());

/** @brief Estimates how a known camera moved from keypoints and a matcher's list.

@param keypoints1 Keypoints of the first image. Their sizes and angles are evidence too.
@param keypoints2 Keypoints of the second image.
@param matches `queryIdx` is an index into `keypoints1`, `trainIdx` into `keypoints2`, and a lower
`distance` is likelier. They need no ratio test, and a keypoint may have several.
@param cameraMatrix1 The first camera's 3 x 3 matrix.
@param distCoeffs1 Its distortion coefficients, or noArray().
@param cameraMatrix2 The second camera's matrix.
@param distCoeffs2 Its distortion coefficients, or noArray().
@param eps The largest Sampson distance of an inlier, in undistorted pixels; above 0.
@param R Output, 3 x 3, CV_64F: the rotation.
@param t Output, 3 x 1, CV_64F: the translation, of unit length.
@param mask Output, CV_8U, a row for each match: 1 for the inliers. May be noArray().
@param report Output: the support, the flags, and why there is no model.
@param params Confidence, work budget and seed.
@return E, or an empty matrix if there is no model.
*/
CV_EXPORTS_W Mat estimateRelativePose(const std::vector<KeyPoint>& keypoints1,
                                      const std::vector<KeyPoint>& keypoints2,
                                      const std::vector<DMatch>& matches, InputArray cameraMatrix1,
                                      InputArray distCoeffs1, InputArray cameraMatrix2,
                                      InputArray distCoeffs2, double eps, OutputArray R,
                                      OutputArray t, OutputArray mask, CV_OUT TwoViewReport& report,
                                      const TwoViewParams& params = TwoViewParams());

/** @brief Estimates how a known camera moved, and the matches, from keypoints and descriptors.

Incidences on epipolar lines choose among the leading hypotheses and grow the winner, as they do in
cv::incidence::estimateFundamental.

@param keypoints1 Keypoints of the first image.
@param descriptors1 One row for each of `keypoints1`.
@param keypoints2 Keypoints of the second image.
@param descriptors2 One row for each of `keypoints2`.
@param cameraMatrix1 The first camera's 3 x 3 matrix.
@param distCoeffs1 Its 4, 5, 8, 12 or 14 distortion coefficients, or noArray().
@param cameraMatrix2 The second camera's matrix.
@param distCoeffs2 Its distortion coefficients, or noArray().
@param eps The largest Sampson distance of a match, in undistorted pixels; above 0.
@param R Output, 3 x 3, CV_64F: the rotation. If there is no model it is empty, or zero if its
size is fixed, as that of a cv::Matx is.
@param t Output, 3 x 1, CV_64F: the translation, of unit length. Without a model, as R.
@param matches Output, sorted by `queryIdx`, which is an index into `keypoints1`; `trainIdx` is an
index into `keypoints2`. Empty if there is no model.
@param report Output: the support, whether there is only a rotation, and why there is no model.
@param params Confidence, work budget, seed and the number of hypotheses.
@param matchParams The checks of guided matching, and the descriptors' norm.
@return The essential matrix, or an empty matrix if there is no model.
*/
CV_EXPORTS_W Mat estimateRelativePose(
    const std::vector<KeyPoint>& keypoints1, InputArray descriptors1,
    const std::vector<KeyPoint>& keypoints2, InputArray descriptors2, InputArray cameraMatrix1,
    InputArray distCoeffs1, InputArray cameraMatrix2, InputArray distCoeffs2, double eps,
    OutputArray R, OutputArray t, CV_OUT std::vector<DMatch>& matches, CV_OUT TwoViewReport& report,
    const TwoViewParams& params = TwoViewParams(),
    const EpipolarMatchParams& matchParams = EpipolarMatchParams());

/** @brief Estimates the homography \f$x_2 = H x_1\f$ from matches, as cv::findHomography does.

@param points1 2D points of the first image. A match with a NaN or infinite coordinate is an
outlier.
@param points2 The matching points of the second image, in the same order.
@param eps The largest Sampson distance of an inlier; above 0. Between images of one scale that is
0.7 times the distance from \f$H x_1\f$ to \f$x_2\f$. About 1.5 px suits SIFT.
@param mask Output, n x 1, CV_8U: 1 for the inliers, 0 for the rest. May be noArray().
@param report Output: the support, why sampling stopped, and why there is no model.
@param params Confidence, work budget and seed.
@return H as 3 x 3, CV_64F, with 1 as its last entry unless that is 0; an empty matrix if there is
no model.
*/
CV_EXPORTS_W Mat estimateHomography(InputArray points1, InputArray points2, double eps,
                                    OutputArray mask, CV_OUT TwoViewReport& report,
                                    const TwoViewParams& params = TwoViewParams());

/** @brief The same without a report.

@param points1 2D points of the first image.
@param points2 The matching points of the second image, in the same order.
@param eps The largest Sampson distance of an inlier; above 0.
@param mask Optional output, n x 1, CV_8U: 1 for the inliers, 0 for the rest.
@param params Confidence, work budget and seed.
@return H, or an empty matrix if there is no model.
*/
CV_EXPORTS Mat estimateHomography(InputArray points1, InputArray points2, double eps = 1.5,
                                  OutputArray mask = noArray(),
                                  const TwoViewParams& params = TwoViewParams());

/** @brief Estimates the homography from matches that have scores.

@param points1 2D points of the first image.
@param points2 The matching points of the second image, in the same order.
@param scores A number for each match, higher for a likelier one, or noArray(). Only their order
counts, and NaN comes last.
@param eps The largest Sampson distance of an inlier; above 0.
@param mask Output, CV_8U, a row for each match: 1 for the inliers. May be noArray().
@param report Output: the support, the flags, and why there is no model.
@param params Confidence, work budget and seed.
@return H, or an empty matrix if there is no model.
*/
CV_EXPORTS_W Mat estimateHomography(InputArray points1, InputArray points2, InputArray scores,
                                    double eps, OutputArray mask, CV_OUT TwoViewReport& report,
                                    const TwoViewParams& params = TwoViewParams());

/** @brief Estimates the homography from keypoints and a matcher's list.

@param keypoints1 Keypoints of the first image. Their sizes and angles are evidence too.
@param keypoints2 Keypoints of the second image.
@param matches `queryIdx` is an index into `keypoints1`, `trainIdx` into `keypoints2`, and a lower
`distance` is likelier. They need no ratio test, and a keypoint may have several.
@param eps The largest Sampson distance of an inlier; above 0.
@param mask Output, CV_8U, a row for each match: 1 for the inliers. May be noArray().
@param report Output: the support, the flags, and why there is no model.
@param params Confidence, work budget and seed.
@return H, or an empty matrix if there is no model.
*/
CV_EXPORTS_W Mat estimateHomography(const std::vector<KeyPoint>& keypoints1,
                                    const std::vector<KeyPoint>& keypoints2,
                                    const std::vector<DMatch>& matches, double eps,
                                    OutputArray mask, CV_OUT TwoViewReport& report,
                                    const TwoViewParams& params = TwoViewParams());

/** @brief Estimates the homography, and the matches, from keypoints and descriptors.

The keypoints that a hypothesis puts close to each other, and that look alike, choose among the
leading hypotheses and grow the winner.

@param keypoints1 Keypoints of the first image.
@param descriptors1 One row for each of `keypoints1`.
@param keypoints2 Keypoints of the second image.
@param descriptors2 One row for each of `keypoints2`.
@param eps The largest Sampson distance of a match; above 0. About 1.5 px suits SIFT.
@param matches Output, sorted by `queryIdx`, which is an index into `keypoints1`; `trainIdx` is an
index into `keypoints2`. Empty if there is no model.
@param report Output: the support, why sampling stopped, and why there is no model.
@param params Confidence, work budget, seed and the number of hypotheses.
@param matchParams The checks of guided matching, and the descriptors' norm.
@return H as 3 x 3, CV_64F, with 1 as its last entry unless that is 0; an empty matrix if there is
no model.
*/
CV_EXPORTS_W Mat estimateHomography(const std::vector<KeyPoint>& keypoints1,
                                    InputArray descriptors1,
                                    const std::vector<KeyPoint>& keypoints2,
                                    InputArray descriptors2, double eps,
                                    CV_OUT std::vector<DMatch>& matches,
                                    CV_OUT TwoViewReport& report,
                                    const TwoViewParams& params = TwoViewParams(),
                                    const EpipolarMatchParams& matchParams = EpipolarMatchParams());

//! @cond IGNORED
// A Mat converts to a vector of anything, so without these a call with three would be ambiguous.
inline Mat estimateFundamental(const Mat& points1, const Mat& points2, const Mat& scores,
                               double eps, OutputArray mask, TwoViewReport& report,
                               const TwoViewParams& params = TwoViewParams())
{
    return estimateFundamental(_InputArray(points1), _InputArray(points2), _InputArray(scores), eps,
                               mask, report, params);
}
inline Mat estimateRelativePose(const Mat& points1, const Mat& points2, const Mat& scores,
                                InputArray cameraMatrix1, InputArray distCoeffs1,
                                InputArray cameraMatrix2, InputArray distCoeffs2, double eps,
                                OutputArray R, OutputArray t, OutputArray mask,
                                TwoViewReport& report,
                                const TwoViewParams& params = TwoViewParams())
{
    return estimateRelativePose(_InputArray(points1), _InputArray(points2), _InputArray(scores),
                                cameraMatrix1, distCoeffs1, cameraMatrix2, distCoeffs2, eps, R, t,
                                mask, report, params);
}
inline Mat estimateHomography(const Mat& points1, const Mat& points2, const Mat& scores, double eps,
                              OutputArray mask, TwoViewReport& report,
                              const TwoViewParams& params = TwoViewParams())
{
    return estimateHomography(_InputArray(points1), _InputArray(points2), _InputArray(scores), eps,
                              mask, report, params);
}
//! @endcond

//! @}

} // namespace incidence
} // namespace cv

#endif
