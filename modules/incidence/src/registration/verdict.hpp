// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_VERDICT_HPP
#define OPENCV_INCIDENCE_REGISTRATION_VERDICT_HPP

#include "opencv2/incidence/registration.hpp"
#include "registration/cloud.hpp"

#include <functional>

namespace cv::incidence::registration {

constexpr double SURE = 7; // log odds at which no better pose is to be expected

// How a point fares under a pose.
enum PointLabel : uchar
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
    double evidence = 0;              // the log of the odds that it is right and no accident
    double overlap = 0;               // the share of the source
    std::optional<double> prior = {}; // the part of the evidence that is due to a guess
    // A mirrored pose, or one of another unit, is only a rival; this is the refusal that it causes.
    RegistrationRefusal flaw = REGISTRATION_ACCEPTED;
    std::vector<uchar> labels = {}; // of the points of both surfaces
    std::vector<int> support = {};  // the points of the caller's target that it rests on, ascending
    std::vector<double> terms = {}; // of the evidence, before their weights
};

// The leader is right, or one of its rivals is, or none is, each in proportion to its odds.
struct Verdict
{
    // Adds an explanation over which the leader has these log odds.
    void oppose(RegistrationRefusal cause, double lead);

    double confidence() const { return 1 / (1 + std::exp(-logOdds)); }
    bool isAmbiguous() const
    {
        return refusal == REGISTRATION_SYMMETRIC || refusal == REGISTRATION_SLIDING;
    }

    double logOdds = -HUGE_VAL; // that the leader is right
    RegistrationRefusal refusal = REGISTRATION_TOO_FEW_DATA;
    double evidence = -HUGE_VAL, overlap = 0; // the leader's
    double otherScale = 0;                    // of the best rival of another unit
    std::array<double, REGISTRATION_OTHER_UNIT + 1> against = {}; // odds, by the refusal they cause
};

// The refusal that a rival of this evidence stands for.
RegistrationRefusal causeOf(double rivalEvidence);

// The best distinct poses, and the one verdict on them.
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

    // By falling evidence.
    const std::vector<Candidate>& all() const { return candidates; }

    // If there may be copies, a pose elsewhere in the target does not contradict the leader.
    Verdict judge(bool mayHaveCopies) const;

private:
    const Points& points;
    float sameWithin;
    Lead lead;
    std::vector<Candidate> candidates;
};

} // namespace cv::incidence::registration

#endif
