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
    float covered = 0;  // the share with unbroken edges along it
    float oneSided = 0; // the same, for only the edges that are brighter on the commoner side
    float longest = 0;  // the share of the longest run
    float straight = 0; // the share with the sides of a polygon along it
    float length = 0;   // of the part within the image, in pixels
    float blurred = 0;  // the share of the inliers that are too blurred or faint for a finer level
    float contrast = 0; // their mean strength, in thresholds
    float askew = 0;    // the root mean square sine of their normals' errors
    float rms = 0;      // the inliers' distance
    float clutter = 0;  // edge points that run across the curve, for each pixel near it
};

class RimMeter
{
public:
    struct Inlier
    {
        int index;
        int bin;
        int run; // counted from 0
        float offset, askew;
        int side; // 1 if it is brighter inside, or else -1
    };

    RimMeter(const EdgeMap& map, const FitParams& params);

    // Leaves out the points that are `denied`, if that is given.
    RimSupport measure(const Oval& oval, float tolerance,
                       const std::function<bool(int)>& denied = nullptr);

    const EdgeMap& level;
    std::vector<Inlier> inliers; // of the last measurement
    std::vector<Span> runs;      // its unbroken stretches, in radians from the major axis

private:
    // A stretch of the curve, long enough that an edge along it has a point in it.
    struct Bin
    {
        int sides = 0;   // bit 0 if brighter outside, bit 1 if inside
        float askew = 0; // the sine of the angle from the oval's normal to an edge's
        int run = -1;
    };

    // An edge point that runs along the curve.
    struct Hit
    {
        int index, side;
        float offset, askew;
        Point2f turn;
    };

    int markRuns(int& straight);
    int visibleBins(const Oval& oval) const;

    float sine;
    std::vector<int> nearby;
    std::vector<Hit> hits;
    std::vector<Bin> bins;
};

} // namespace cv::incidence::fitting

#endif
