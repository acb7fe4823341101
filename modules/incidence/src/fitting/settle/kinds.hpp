// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SETTLE_KINDS_HPP
#define OPENCV_INCIDENCE_FITTING_SETTLE_KINDS_HPP

#include "fitting/judge/mixture.hpp"

namespace cv::incidence::fitting {

// The members that a shape is fitted to: at most `limit`, picked in proportion to their weights.
Cloud fittedPoints(const Cloud& points, const Component& component, int limit);

// The least and the greatest radius of a model, or of a cone the usual and the greatest.
Vec2d radiiOf(const Scene& scene, const Component& model);

// A shape of a kind that holds most of the points, from no start. Nothing if they fix none.
std::optional<Component> fitKind(const Task& task, const ShapeKind& kind, const Cloud& points);

// The shape, without members, of another kind that describes `count` points like these more
// briefly. Their extent is the same on any kind, so only residuals and price count. A tie goes to
// the simpler kind, unless that is round and only the freer one was asked for. If `hopeful`, it
// also goes to a round kind against a flat one, since that may yet grow.
std::optional<Component> betterKind(const Task& task, const Component& holder, const Cloud& points,
                                    double count, bool hopeful);

// Whether most of a surface's points are one straight line, which lies in many surfaces, or a long
// ellipse's are two, which are its limit.
bool isOnlyLines(const Task& task, const Component& model, const Cloud& points);

} // namespace cv::incidence::fitting

#endif
