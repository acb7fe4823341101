// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FITTING_JOB_HPP
#define INCIDENCE_SAMPLES_FITTING_JOB_HPP

#include "drawing.hpp"
#include "files.hpp"
#include "program.hpp"

#include <opencv2/incidence/fitting.hpp>

namespace samples {

// What the samples that fit shapes have in common: their flags, the call and its report.
class FittingJob
{
public:
    using Fit = cv::incidence::FitResult (*)(cv::InputArray, cv::InputArray,
                                             const cv::incidence::FitParams&);

    explicit FittingJob(Program& owner);
    void addRadiusFlags();
    // `pixels` is the default eps for images.
    void addEdgeFlags(double pixels);

    // Each fits shapes that are called `noun`, and adds them to the JSON and the summary.
    void fitPoints(Fit fit, const std::string& noun, const cv::Mat& points, const cv::Mat& normals);
    void fitImageOrPoints(Fit fit, const std::string& noun, const ImageOrPoints& input);

    // The input of fitImageOrPoints, to draw the models on.
    Canvas canvas(const ImageOrPoints& input) const;
    std::vector<int> labels() const;

    cv::incidence::FitParams params;
    cv::incidence::FitResult result;

private:
    void report(const std::string& noun);

    Program& program;
    cv::incidence::EdgeParams edgeParams;
    double imageEps = 0;
};

} // namespace samples

#endif
