// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_VERDICT_HPP
#define OPENCV_INCIDENCE_REGISTRATION_VERDICT_HPP

#include "opencv2/incidence/registration.hpp"
#include "registration/cloud.hpp"

#include <functional>

namespace cv::incidence::registration {

// What a point says about a pose.
enum Testimony : uchar
{
    SILENT = 0, // it is outside the overlap
    AGREES = 1,
    OBJECTS = 2,  // it is off the other surface
    INTRUDES = 4, // it is where the other scanner saw nothing
    TIGHTLY = 8,  // these two qualify AGREES
    LOOSELY = 16
};

// A refined pose.
struct Candidate
{
    Motion motion;
    double evidence = 0;               // the log of the odds that it is right and no accident
    double overlap = 0;                // the share of the source
    bool isMirror = false;             // then it can only be a rival
    std::vector<uchar> testimony = {}; // of the points of both surfaces
};

struct Verdict
{
    double logOdds = -HUGE_VAL; // that the leader is right
    RegistrationRefusal refusal = REGISTRATION_TOO_FEW_DATA;
    double overlap = 0;

    double confidence() const { return 1 / (1 + std::exp(-logOdds)); }
    bool isAmbiguous() const
    {
        return refusal == REGISTRATION_SYMMETRIC || refusal == REGISTRATION_SLIDING;
    }
};

// The best distinct poses, and the one verdict on them: the leader is right, or one of its rivals
// is, or none is, each in proportion to its odds.
class Ranking
{
public:
    // The log of the odds of one pose against another.
    using Lead = std::function<double(const Candidate&, const Candidate&)>;

    // Two poses are one if they put the points less than `resolution` apart.
    Ranking(const Points& source, float resolution, Lead leadOf)
        : points(source), sameWithin(resolution), lead(std::move(leadOf))
    {}

    bool isSame(const Motion& a, const Motion& b) const
    {
        return separation(a, b, points) < sameWithin;
    }

    void add(Candidate candidate);

    // Null if there is none.
    const Candidate* leader() const;

    // At most `count`, by their evidence.
    std::vector<Motion> strongest(size_t count) const;

    Verdict judge() const;

private:
    const Points& points;
    float sameWithin;
    Lead lead;
    std::vector<Candidate> candidates; // by falling evidence
};

} // namespace cv::incidence::registration

#endif
