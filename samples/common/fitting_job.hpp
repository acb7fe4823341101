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
    void addAxisFlags(int dims);
    void addArcFlag();
    void addLengthFlag();
    void addEdgeFlags();

    // Checks the flags against each other, and sets `params` from them.
    void completeParams();

    // Fits shapes that are called `noun`, and adds them to the JSON, the summary and --labels.
    void fitPoints(Fit fit, const std::string& noun, const cv::Mat& points, const cv::Mat& normals);

    // The whole job of a program for 2D shapes: reads an image or a table, fits and draws. `fit`
    // is for a table. Returns whether anything was found.
    bool fitImageOrPoints(Fit fit, int shapeType, const std::string& noun);

    // For each point its patch, or -1.
    std::vector<int> patches() const;

    cv::incidence::FitParams params;
    cv::incidence::FitResult result;

private:
    void fitImage(int shapeType, const std::string& noun, const cv::Mat& image);
    cv::Mat readMask(cv::Size size) const;
    void drawModels(Canvas& canvas, int shapeType) const;
    void report(const std::string& noun, const std::string& input);

    Program& program;
    cv::incidence::EdgeParams edgeParams;
    std::string labelsPath, maskPath, polarity = "any";
    std::vector<double> axis;
    double axisDegrees, arcDegrees;
};

} // namespace samples

#endif
