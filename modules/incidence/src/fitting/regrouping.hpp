// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_REGROUPING_HPP
#define OPENCV_INCIDENCE_FITTING_REGROUPING_HPP

#include "fitting/sites.hpp"
#include "fitting/task.hpp"

// Models are found one by one, so some are pieces of a shape, and some are two. These functions
// mend that once all are known. The models' inliers index `sites`.
namespace cv::incidence::fitting {

// Enough to tell a model's residuals to a tenth.
constexpr int COMPARED_POINTS = 96;
// A model is needless if others fit this share of its sites.
constexpr double NEEDLESS_SHARE = 0.7;

// For each of `count` sites or points the model that holds it, or NONE.
std::vector<int> ownersOf(const std::vector<Candidate>& models, int count);

void sortBySize(std::vector<Candidate>& models);
void dropEmpty(std::vector<Candidate>& models);

// Adds `other` to `large`, if a joint fit raises the residuals of neither by more than the factor
// `loss`. Returns whether it did.
bool merge(const Task& task, const Cloud& sites, Candidate& large, const Candidate& other,
           double loss);

// Makes one model of any two of a kind that one shape fits about as well.
void mergeModels(const Task& task, const Cloud& sites, std::vector<Candidate>& models);

// Puts each of `wholes`, which share no site, in the place of the models of any kind that lie along
// it, if it fits them about as well.
void replacePieces(const Cloud& sites, std::vector<Candidate> wholes,
                   std::vector<Candidate>& models);

// Makes two of a model that runs between two layers of points, such as the sides of a thin wall.
// Without `sites`, the inliers are points of the scene.
void splitLayers(const Task& task, const Sites* sites, std::vector<Candidate>& models);

} // namespace cv::incidence::fitting

#endif
