// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_ESTIMATOR_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_ESTIMATOR_HPP

#include "epipolar/features/guided.hpp"
#include "epipolar/features/tentative.hpp"
#include "epipolar/hypotheses.hpp"

namespace cv::incidence::epipolar {

// In the model's frame.
struct Estimate
{
    Matx33d matrix;
    Matches inliers;
};

// Finds the matrix of any model that has the most support: the sum, over the matches, of a weight
// that is known beforehand (prior.hpp) times a gain that falls with the Sampson distance
// (refine.hpp), at a tolerance that follows the noise (noise.hpp). Samples propose matrices
// (hypotheses.hpp), refinement settles them, and the verdict says what the winner is worth.
class Estimator
{
public:
    // The matches and eps are in the caller's units.
    Estimator(MatchList matches, double eps, const TwoViewParams& given);

    // From the list alone. The model must be in `frame`.
    std::optional<Estimate> run(const Model& model, OutputArray mask, TwoViewReport& report) const;

    // With the incidences of all keypoints, for which the list holds tentative matches.
    std::optional<Estimate> run(const Model& model, const GuidedMatcher& matcher,
                                std::vector<DMatch>& matches, TwoViewReport& report) const;

private:
    // Starts the report. It has a refusal if there are no matrices.
    Hypotheses propose(Task& task, int count, TwoViewReport& report) const;

    const TwoViewParams params;
    const ConsensusOptions options;
    const double givenEps;
    const MatchList list;
    const Matches ranked;

public:
    const MatchFrame frame;
};

// For a kind of model that needs only the frame. Returns an empty matrix for no estimate.
template <class Kind, class... Arguments>
Mat estimateMatrix(MatchList list, double eps, const TwoViewParams& params, Arguments&... arguments)
{
    const Estimator estimator(std::move(list), eps, params);
    const Kind model(estimator.frame);
    const std::optional<Estimate> estimate = estimator.run(model, arguments...);
    return estimate ? Mat(model.toPixels(estimate->matrix)) : Mat();
}

} // namespace cv::incidence::epipolar

#endif
