// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SETTLE_BAND_HPP
#define OPENCV_INCIDENCE_FITTING_SETTLE_BAND_HPP

#include "fitting/judge/mixture.hpp"
#include "fitting/settle/balls.hpp"

namespace cv::incidence::fitting {

// Finds a shape's members: the expectation step of the mixture, for one model. In each cell of the
// extent the points close to the shape are the model's, less what the strips beside it say that the
// background has there. A point stays with another model if that is denser at it.
class Band
{
public:
    struct Scope
    {
        Ball region;
        int stride = 1;
        bool withoutClumps = false;
        bool withoutStrips = false; // if so, all of the core is the model's
        bool isFinal =
            false; // if not, it ignores far coarser models, which would cut off its tails
        const Balls* among = nullptr; // if not all the points
    };

    Band(const Task& job, const Scene& points, const Labels& known,
         const std::vector<Component>& others);

    // Sets `members` from the row and the noise, and `replaces` to the models that lie within.
    void gather(Component& component, const Scope& scope);

    // Whether the last call met a clump: a spot far denser than the model is along any length.
    bool metClump() const { return clumpMet; }

    // The points that its cells had in the core, and would have had by chance, going by the strips.
    double inCore = 0, byChance = 0;

    double inBand = 0; // the points in the core and the strips, whoever holds them
    double effort = 0; // that, summed over all calls

    Extent extent; // scratch, which others may use between calls

private:
    void collect(Component& component, const Scope& scope);
    void weigh(Component& component, const Scope& scope);

    const Task& task;
    const Scene& scene;
    const Labels& labels;
    const std::vector<Component>& models;
    Balls balls;
    bool clumpMet = false;
    std::vector<int> nearby;
    std::vector<double> offsets;
    Cloud normals;
    std::vector<Vec2f> places;
    std::vector<Membership> found;
    std::vector<uchar> replaced;
};

} // namespace cv::incidence::fitting

#endif
