// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_CONTRAST_HPP
#define OPENCV_INCIDENCE_FITTING_CONTRAST_HPP

#include "fitting/balls.hpp"
#include "fitting/task.hpp"

namespace cv::incidence::fitting {

// The background is counted out to this many tolerances. Wider strips would judge it better, but
// they reach other shapes and leave the data.
constexpr double SURROUNDINGS = 8;

// The points among which scattered shapes are sought.
struct Field
{
    int size() const { return static_cast<int>(points.size()); }

    const Cloud& points;
    const Cloud& normals; // given, or estimated for sampling only, or none
    std::vector<uchar> taken;
    std::vector<uchar> sampled; // whether a point is drawn and counted while it is free
};

// A candidate that is judged by how it stands out from the points beside it.
struct Ridge : Candidate
{
    double excess = 0; // its inliers, less those that the background accounts for
    bool significant = false;
    std::optional<Spot> clump; // where most of its inliers are
};

// Fits and judges one scattered shape at a time.
class ContrastJudge
{
public:
    ContrastJudge(const Task& job, const ShapeKind& sought, const Field& searched);

    // Sets a ridge's inliers and excess from its row and tolerance.
    void collect(Ridge& ridge, double surroundings = SURROUNDINGS);

    // Refits a collected ridge and its tolerance until it gains no more, and judges it.
    void optimise(Ridge& ridge);

    // ln of the number of shapes that can be told apart: by the tolerance, and by the samples.
    double logTests(double tolerance) const;

private:
    double noiseOf(const Ridge& ridge) const;
    double evidenceOf(const Ridge& ridge) const;
    bool isSound(const Ridge& ridge, const Cloud& points) const;

    const Task& task;
    const ShapeKind& kind;
    const Field& field;
    Balls balls;

    // Of the ridge that was collected last.
    std::vector<int> nearby;
    std::vector<double> offsets, residuals;
    Cloud normals;
    double beside = 0, exposure = 1; // points, and how much more room they have than the inliers
    double bend = 1;                 // how much denser than the strips the band may be by chance
    // Whether taken or free: the points in the band, and as many as it would hold at the density
    // next to it.
    double crowd = 0, shoulder = 0;
};

} // namespace cv::incidence::fitting

#endif
