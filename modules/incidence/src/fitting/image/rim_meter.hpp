// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_RIM_METER_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_RIM_METER_HPP

#include "fitting/image/curve.hpp"
#include "fitting/image/oval.hpp"
#include "opencv2/incidence/fitting.hpp"

#include <functional>
#include <vector>

namespace cv::incidence::fitting {

// A narrow range of radii says that such rims are there, so that less of each need show.
inline bool isSizeKnown(const FitParams& params)
{
    return params.maxRadius > 0 && params.maxRadius <= 2 * params.minRadius;
}

// How well the edges of a level follow an oval. Shares are of the part that has data.
struct RimSupport
{
    float length = 0;     // of that part, in pixels
    float covered = 0;    // the share with edges along it
    float longest = 0;    // the share of their longest run
    float straight = 0;   // the share with the sides of a polygon along it
    float gain = 0;       // the evidence of each pixel that is covered
    bool blurred = false; // whether most of its edges are too blurred or faint for a finer level
    float rms = 0;        // their distance
};

class RimMeter
{
public:
    // An edge point that runs along the oval.
    struct Hit
    {
        int index = NONE;
        float offset = 0, askew = 0; // the latter is the sine of its normal's error
        Point2f turn;                // as in Oval::Measure
        int bin = 0;
    };

    // A stretch of the oval, long enough that an edge along it has a point in it.
    struct Bin
    {
        int hit = NONE; // the steepest
        int run = NONE; // counted from 0; NONE in a gap
    };

    RimMeter(const EdgeMap& map, const FitParams& params);

    // Leaves out the points that are `denied`, if that is given.
    RimSupport measure(const Oval& oval, float tolerance,
                       const std::function<bool(int)>& denied = nullptr);

    const EdgeMap& level;
    // Of the last measurement.
    std::vector<Hit> hits;
    std::vector<Bin> bins;
    std::vector<Span> runs; // the unbroken stretches, in radians from the major axis

private:
    int markRuns(const Point2f& centre, int& straight);
    int visibleBins(const Oval& oval) const;

    float sine;
    double linePrice;
    std::vector<int> nearby;
};

} // namespace cv::incidence::fitting

#endif
