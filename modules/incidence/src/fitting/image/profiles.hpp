// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_PROFILES_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_PROFILES_HPP

#include "fitting/image/curve.hpp"
#include "fitting/image/planes.hpp"

#include <vector>

namespace cv::incidence::fitting {

// Sectors this many pixels long have nearly independent noise.
constexpr double SHORTEST_SECTOR = 4;

// A curve that is to be measured, and what is known of it.
struct Target
{
    Curve curve;
    std::vector<Span> spans; // where it shows
    bool stroke = false;     // or else a step
    int sectors = 64;        // the most; a faint curve needs fewer and longer ones
    int roughness = 0;       // how many pixels of the planes its edge may stray from it
};

// The grey values across a curve, averaged over short sectors of it, a pixel of the planes apart.
// Sectors beyond the frame or on missing data are left out.
class Profiles
{
public:
    struct Sector
    {
        Span span;
        Curve::Station middle;
    };

    // Reads `reach` pixels to either side.
    Profiles(const Planes& planes, int plane, const Target& target, int reach,
             double shortest = SHORTEST_SECTOR);

    int count() const { return static_cast<int>(sectors.size()); }

    // Whether less than a sector is missing between two.
    bool adjoin(size_t before, size_t after) const;

    // To be indexed from -half to half, along the normal.
    const float* operator[](int sector) const
    {
        return values.data() + static_cast<size_t>(sector) * (2 * half + 1) + half;
    }

    int half;
    std::vector<Sector> sectors;

private:
    bool closed;
    std::vector<float> values;
};

// The correlation of neighbours, less its bias.
double likenessOf(const std::vector<float>& values);

// The polarity, as in FitResult, of a stroke that is bright or of a step that rises along the
// normal.
int polarityOf(const Curve& curve, bool stroke);

// How a curve differs from its ground, in the plane where it does most.
struct Contrast
{
    int plane = 0;
    double height = 0; // in the image's units
    int polarity = 1;  // as in FitResult, by the luminance
};

// Compares a few places on the curve with those `reach` pixels of the planes beside them.
Contrast contrastOf(const Planes& planes, const Target& target, double reach);

} // namespace cv::incidence::fitting

#endif
