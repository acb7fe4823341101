// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_HPP
#define OPENCV_INCIDENCE_REGISTRATION_HPP

#include "opencv2/core.hpp"
#include "opencv2/incidence/consensus.hpp"
#include "opencv2/incidence/search.hpp"

namespace cv {
namespace incidence {

/** @addtogroup incidence_registration

Finds the rigid motion from one set of points, the source, to another, the target. The two may be
in any order and overlap in part only. No correspondences and no initial pose are needed, and all
lengths come from the data unless they are given.

A motion is a homogeneous matrix T with \f$p_{target} = T p_{source}\f$. Its rotation has
determinant +1. Given a range of scales, it is a similarity: its rotation is multiplied by one of
them. If the data supports no motion, or several, the matrix is empty and
RegistrationReport::refusal says why.

@{
*/

//! What the points stand for.
enum RegistrationMode
{
    //! Surfaces if both sets are smooth. Patterns if not, or if one is a small copy of the other.
    REGISTRATION_AUTO = 0,
    //! Samples of surfaces, or of curves in 2D. The two sets need not sample the same places.
    REGISTRATION_SURFACE = 1,
    //! Separate landmarks, some of which are in both sets.
    REGISTRATION_PATTERN = 2
};

//! Why a registration does not vouch for a motion.
enum RegistrationRefusal
{
    REGISTRATION_ACCEPTED = 0,     //!< it does
    REGISTRATION_TOO_FEW_DATA = 1, //!< the points are too few, or on one line
    REGISTRATION_NO_OVERLAP = 2,   //!< no motion fits better than chance would
    REGISTRATION_SYMMETRIC = 3,    //!< another motion fits about as well
    REGISTRATION_SLIDING = 4,      //!< the surfaces can slide or turn on each other
    REGISTRATION_MIRRORED = 5,     //!< a reflection fits better
    REGISTRATION_OTHER_UNIT = 6    //!< another scale fits better, or the sizes are far apart
};

//! Options of a registration. Lengths are in the points' unit; at 0 they come from the data.
struct CV_EXPORTS_W_SIMPLE RegistrationParams
{
    //! Sets the defaults: a confidence of 0.99, the default search, a scale of 1, and 0 or false
    //! for the rest.
    CV_WRAP RegistrationParams();

    //! One of cv::incidence::RegistrationMode.
    CV_PROP_RW int mode;
    //! The largest distance between corresponding points.
    CV_PROP_RW double eps;
    //! Surfaces are searched on one point per voxel of this side. It is raised until the sets are
    //! smooth and fill at most about 50,000 voxels.
    CV_PROP_RW double voxelSize;
    //! The length of the sides by which surfaces are matched; a triangle of this size should fit
    //! in the overlap. By default up to three lengths take turns, from 3.5 to 16 voxels.
    CV_PROP_RW double baseLength;
    //! Sampling stops when a better motion would have been found with this probability.
    CV_PROP_RW double confidence;
    //! The work budget, in source triangles (pairs in 2D). 0 stands for up to 1,200 on surfaces,
    //! fewer on large ones, and 20,000 on patterns, where a costly one counts as several.
    CV_PROP_RW int maxSamples;
    //! The same seed gives the same result, at any thread count.
    CV_PROP_RW int seed;
    //! Returns the best motion even if another fits about as well, as on a symmetric part.
    CV_PROP_RW bool allowAmbiguous;
    //! For the pair and triangle searches. The method changes the time, never the result.
    CV_PROP_RW SearchParams search;
    //! Returns the leading motion however weak it is; see RegistrationReport::confidence.
    CV_PROP_RW bool bestEffort;
    //! The vertical in both sets, to about 3 degrees, or zero if unknown. Only turns about it are
    //! searched; the final refinement corrects the tilt. It has no effect in 2D.
    CV_PROP_RW Vec3d up;
    //! The least factor by which the motion may scale the source. Lengths are in the target's unit.
    CV_PROP_RW double minScale;
    //! The greatest, up to 1,000 times minScale. Each factor of 1.19 between them costs a search.
    CV_PROP_RW double maxScale;
};

//! How a registration went.
struct CV_EXPORTS_W_SIMPLE RegistrationReport
{
    //! Describes a registration that had no data.
    CV_WRAP RegistrationReport();

    //! The share of the source's finite points that have a correspondence; 0 if there is no motion.
    CV_PROP_RW double overlap;
    //! The root mean square distance between corresponding points; 0 if there is no motion.
    CV_PROP_RW double rmse;
    //! The largest distance between corresponding points, as given or as chosen.
    CV_PROP_RW double eps;
    //! The voxel size that was used; 0 for patterns.
    CV_PROP_RW double voxelSize;
    //! How the points were last treated: cv::incidence::REGISTRATION_SURFACE or
    //! cv::incidence::REGISTRATION_PATTERN.
    CV_PROP_RW int mode;
    //! The best motion fits, but so does another: the data is symmetric, repeats or can slide.
    CV_PROP_RW bool ambiguous;
    //! The number of source triangles (pairs in 2D) that were tried.
    CV_PROP_RW int samples;
    //! One of cv::incidence::StopReason.
    CV_PROP_RW int stopReason;
    //! The probability that the leading motion is right. It is returned from 2/3 on.
    CV_PROP_RW double confidence;
    //! One of cv::incidence::RegistrationRefusal. RegistrationParams::bestEffort and
    //! RegistrationParams::allowAmbiguous do not change it.
    CV_PROP_RW int refusal;
    //! The radius of the target over that of the source; 0 if either has none.
    CV_PROP_RW double sizeRatio;
    //! The factor by which the motion scales the source.
    CV_PROP_RW double scale;
    //! With cv::incidence::REGISTRATION_OTHER_UNIT, a scale at which the source fits; else 0.
    CV_PROP_RW double suggestedScale;
    //! The inverse covariance of the error e, where the true motion is T exp(e), as CV_64F; empty
    //! if there is no motion. So e is in the source's frame. In 3D it is 6 x 6, for a rotation
    //! vector in radians and then a shift; in 2D it is 3 x 3, for x, y and the angle. Both are the
    //! orders of GTSAM. It is singular where surfaces slide.
    CV_PROP_RW Mat information;
};

//! One copy of the source in the target.
struct CV_EXPORTS_W_SIMPLE RegistrationInstance
{
    //! T, as 4 x 4 or 3 x 3, CV_64F.
    CV_PROP_RW Mat motion;
    //! As in registerRigid3D(). No point of the target that another copy explains is among them.
    CV_PROP_RW Mat correspondences;
    //! This copy's own confidence, overlap and error.
    CV_PROP_RW RegistrationReport report;
};

/** @brief Finds the rigid motion between two 3D point clouds, with no initial guess.

Triangles of one cloud are laid on the nearly congruent triangles of the other. For surfaces the
best pose is refined by robust point-to-plane ICP on the full clouds, for patterns by least squares.
Either cloud may be a small part of the other.

@param source 3D points. Those with a NaN or infinite coordinate are left out, and so are those
more than 10,000 radii from their cloud.
@param target 3D points, in the same unit.
@param correspondences Output, k x 2, CV_32S: a source index and the index of the target point that
is nearest to it after the motion, if that is within eps. Sorted by source. May be noArray().
@param report Output: the overlap, the error, and why sampling stopped.
@param params Lengths, work budget and seed.
@param sourceNormals One for each source point, of any length and either sign. They are estimated
where they are missing, zero or NaN. Patterns do not use them.
@param targetNormals The same for the target.
@return T as 4 x 4, CV_64F; an empty matrix if no motion was found.
*/
CV_EXPORTS_W Mat registerRigid3D(InputArray source, InputArray target, OutputArray correspondences,
                                 CV_OUT RegistrationReport& report,
                                 const RegistrationParams& params = RegistrationParams(),
                                 InputArray sourceNormals = noArray(),
                                 InputArray targetNormals = noArray());

/** @brief The same for the motion alone.

@param source 3D points.
@param target 3D points, in the same unit.
@param params Lengths, work budget and seed.
@return T as 4 x 4, CV_64F; an empty matrix if no motion was found.
*/
CV_EXPORTS Mat registerRigid3D(InputArray source, InputArray target,
                               const RegistrationParams& params = RegistrationParams());

/** @brief Finds the rigid motion between two sets of 2D points, with no initial guess.

Pairs of one set are laid on the pairs of the other that are nearly as far apart. The points may be
landmarks, or samples of curves such as a laser scan or a contour.

@param source 2D points. Those with a NaN or infinite coordinate are left out, and so are those
more than 10,000 radii from their set.
@param target 2D points, in the same unit.
@param correspondences Output, k x 2, CV_32S: a source index and the index of the target point that
is nearest to it after the motion, if that is within eps. Sorted by source. May be noArray().
@param report Output: the overlap, the error, and why sampling stopped.
@param params Lengths, work budget and seed.
@return T as 3 x 3, CV_64F; an empty matrix if no motion was found.
*/
CV_EXPORTS_W Mat registerRigid2D(InputArray source, InputArray target, OutputArray correspondences,
                                 CV_OUT RegistrationReport& report,
                                 const RegistrationParams& params = RegistrationParams());

/** @brief The same for the motion alone.

@param source 2D points.
@param target 2D points, in the same unit.
@param params Lengths, work budget and seed.
@return T as 3 x 3, CV_64F; an empty matrix if no motion was found.
*/
CV_EXPORTS Mat registerRigid2D(InputArray source, InputArray target,
                               const RegistrationParams& params = RegistrationParams());

/** @brief Refines a guess at the rigid motion between two 3D point clouds.

Runs robust ICP from the guess. If that does not settle it, searches the motions that turn the
smaller cloud by less than 40 degrees from the guess and move it by less than its radius. So a guess
also chooses among the poses of a symmetric part. The result is judged as in registerRigid3D().
Along directions that the surfaces do not fix, as down a corridor, it keeps the guess. That pose is
refused as cv::incidence::REGISTRATION_SLIDING; RegistrationParams::bestEffort returns it.

@param source 3D points.
@param target 3D points, in the same unit.
@param initial The guess at T: a rigid motion as 4 x 4 or 3 x 4.
@param correspondences Output, as in registerRigid3D(). May be noArray().
@param report Output: the overlap, the error and the confidence.
@param params Lengths, work budget and seed.
@param sourceNormals As in registerRigid3D().
@param targetNormals The same for the target.
@return T as 4 x 4, CV_64F; an empty matrix if no motion near the guess was found.
*/
CV_EXPORTS_W Mat refineRigid3D(InputArray source, InputArray target, InputArray initial,
                               OutputArray correspondences, CV_OUT RegistrationReport& report,
                               const RegistrationParams& params = RegistrationParams(),
                               InputArray sourceNormals = noArray(),
                               InputArray targetNormals = noArray());

/** @brief The same for the motion alone.

@param source 3D points.
@param target 3D points, in the same unit.
@param initial The guess at T: a rigid motion as 4 x 4 or 3 x 4.
@param params Lengths, work budget and seed.
@return T as 4 x 4, CV_64F; an empty matrix if no motion near the guess was found.
*/
CV_EXPORTS Mat refineRigid3D(InputArray source, InputArray target, InputArray initial,
                             const RegistrationParams& params = RegistrationParams());

/** @brief Refines a guess at the rigid motion between two sets of 2D points, like refineRigid3D().

@param source 2D points.
@param target 2D points, in the same unit.
@param initial The guess at T: a rigid motion as 3 x 3 or 2 x 3.
@param correspondences Output, as in registerRigid2D(). May be noArray().
@param report Output: the overlap, the error and the confidence.
@param params Lengths, work budget and seed.
@return T as 3 x 3, CV_64F; an empty matrix if no motion near the guess was found.
*/
CV_EXPORTS_W Mat refineRigid2D(InputArray source, InputArray target, InputArray initial,
                               OutputArray correspondences, CV_OUT RegistrationReport& report,
                               const RegistrationParams& params = RegistrationParams());

/** @brief The same for the motion alone.

@param source 2D points.
@param target 2D points, in the same unit.
@param initial The guess at T: a rigid motion as 3 x 3 or 2 x 3.
@param params Lengths, work budget and seed.
@return T as 3 x 3, CV_64F; an empty matrix if no motion near the guess was found.
*/
CV_EXPORTS Mat refineRigid2D(InputArray source, InputArray target, InputArray initial,
                             const RegistrationParams& params = RegistrationParams());

/** @brief Finds the copies of a part in a scene, in 2D or 3D.

Copies elsewhere in the target do not lower a pose's confidence, as they do in registerRigid3D().
Another pose in the same place does, so a symmetric part needs RegistrationParams::allowAmbiguous.

@param source The part: 2D or 3D points. For a mesh, see sampleMesh().
@param target The scene, of the same dimension.
@param maxInstances The most copies to return; 1 or more.
@param report Output: that of the first search that was refused, which says why there are no more
copies. If none was, that of the last.
@param params Lengths, seed, and the work budget for each copy.
@param sourceNormals As in registerRigid3D(). They are not used in 2D.
@param targetNormals The same for the target.
@return The copies, by falling confidence.
*/
CV_EXPORTS_W std::vector<RegistrationInstance>
registerInstances(InputArray source, InputArray target, int maxInstances,
                  CV_OUT RegistrationReport& report,
                  const RegistrationParams& params = RegistrationParams(),
                  InputArray sourceNormals = noArray(), InputArray targetNormals = noArray());

/** @brief A target, such as a map, prepared for many sources.

The results are those of the free functions. It keeps its own copy of the points, and their index.
Its thinned versions depend on the source's size, so each is made by the first call that needs it,
and the last eight are kept. Copies of it share that data, and any number of threads may use one at
the same time.
*/
class CV_EXPORTS_W RegistrationTarget
{
public:
    /** @brief Prepares the points.
    @param target 2D or 3D points.
    @param targetNormals As in registerRigid3D(). They are not used in 2D.
    */
    CV_WRAP explicit RegistrationTarget(InputArray target, InputArray targetNormals = noArray());

    /** @brief Does what registerRigid3D() or registerRigid2D() does.
    @param source Points of the target's dimension.
    @param correspondences Output, as in registerRigid3D(). May be noArray().
    @param report Output: the overlap, the error and the confidence.
    @param params Lengths, work budget and seed.
    @param sourceNormals As in registerRigid3D().
    @return T; an empty matrix if no motion was found.
    */
    CV_WRAP Mat registerRigid(InputArray source, OutputArray correspondences,
                              CV_OUT RegistrationReport& report,
                              const RegistrationParams& params = RegistrationParams(),
                              InputArray sourceNormals = noArray()) const;

    /** @brief Does what refineRigid3D() or refineRigid2D() does.
    @param source Points of the target's dimension.
    @param initial The guess at T, with or without its last row.
    @param correspondences Output, as in registerRigid3D(). May be noArray().
    @param report Output: the overlap, the error and the confidence.
    @param params Lengths, work budget and seed.
    @param sourceNormals As in registerRigid3D().
    @return T; an empty matrix if no motion near the guess was found.
    */
    CV_WRAP Mat refineRigid(InputArray source, InputArray initial, OutputArray correspondences,
                            CV_OUT RegistrationReport& report,
                            const RegistrationParams& params = RegistrationParams(),
                            InputArray sourceNormals = noArray()) const;

private:
    struct Impl;
    Ptr<const Impl> impl;
};

//! @}

} // namespace incidence
} // namespace cv

#endif
