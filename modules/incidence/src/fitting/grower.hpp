// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_GROWER_HPP
#define OPENCV_INCIDENCE_FITTING_GROWER_HPP

#include "fitting/balls.hpp"
#include "fitting/sites.hpp"
#include "fitting/task.hpp"

namespace cv::incidence::fitting {

// Of a neighbourhood's radius. Exact data is not told apart more finely, since files round it.
constexpr double FINEST_NOISE = 3e-4;

// A candidate whose inliers are connected sites.
struct Region : Candidate
{
    int refused = 0;                  // free neighbours that do not fit
    double localNoise = 0, reach = 0; // usual among its sites
};

// Grows shapes over the sites that no model owns.
class Grower
{
public:
    Grower(const Task& job, const Sites& all, const std::vector<int>& siteOwners);

    // About `count` free sites around one, nearest first.
    std::vector<int> around(int site, int count);

    // Fits a region to its inliers, and takes its noise and tolerance from their residuals.
    void fit(Region& region) const;

    // Grows and fits a fitted region in turn, until it gains no more.
    void develop(Region& region);

    // Whether a region is a sound shape that chance does not explain. Sets its score.
    bool confirm(Region& region) const;

    // A map has one sensor, whose noise is correlated. Large regions show it better than windows
    // do.
    void learnNoise(const Region& accepted);

private:
    bool fits(const Region& region, int site, double offset, const Vec3d& normal) const;
    void grow(Region& region, const std::vector<int>& sources, int limit);
    void growAndFit(Region& region, const std::vector<int>& sources);
    std::vector<int> distantPieces(const Region& region);

    const Task& task;
    const Sites& sites;
    const std::vector<int>& owners;
    std::optional<Balls> balls; // for curves only
    std::vector<int> visits;    // for each site, the last walk that met it
    int walk = 0;
    double sensorNoise = 0, learntSites = 0;
    std::vector<int> wave;
    std::vector<double> offsets;
    Cloud normals;
};

} // namespace cv::incidence::fitting

#endif
