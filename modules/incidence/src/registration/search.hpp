// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_SEARCH_HPP
#define OPENCV_INCIDENCE_REGISTRATION_SEARCH_HPP

#include "consensus/loop.hpp"
#include "registration/pose_equations.hpp"
#include "registration/verdict.hpp"

namespace cv::incidence::registration {

// What the caller asks for, in the working frame.
struct Task
{
    // Whether a pose of the smaller cloud agrees with what the caller knows.
    bool allows(const Motion& pose) const;

    // The task for the clouds in the other order.
    Task reversed() const;

    // The number of bases to try, given a matcher's usual one.
    int budget(int usual) const;

    RegistrationParams params;
    bool isUpright = false; // motions turn about z
    std::optional<Motion> guess;
    float slack = 0; // how far the guess may misplace the centre of the smaller cloud
    ScaleRange scales;
    double effort = 1;          // the share of the budget to spend
    bool doubtsUnit = false;    // a pose that fits better at another scale is a rival
    bool mayHaveCopies = false; // of the caller's source, in the target
    bool isReversed = false;    // the caller's target is the one that moves
};

// Whether the caller wants a leader with this verdict.
bool wouldReturn(const RegistrationParams& params, const Verdict& verdict);

// What a search for the pose ends with.
struct Alignment
{
    // That of the clouds in the other order.
    Alignment reversed() const;

    std::optional<Fit> fit; // of the leader, however weak; refined only if the caller wants it
    Verdict verdict;
    int mode = REGISTRATION_PATTERN;
    float voxelSize = 0;
    ConsensusReport report{0, STOP_TOO_FEW_DATA};
    std::vector<Candidate> candidates = {};
};

// The search for a pose, on surfaces and on patterns alike. It looks for the pose with the most
// evidence, and for those that could rival it. Bases are drawn on the source, which is the smaller.
//
// A subclass says how a base proposes poses, and how a pose is settled and weighed.
class PoseSearch
{
public:
    virtual ~PoseSearch() = default;

    Alignment run();

    // For runConsensus(). A model is the number of a base.
    using Model = int;
    void sample(RNG& rng, std::vector<Model>& batch);
    void score(const std::vector<Model>& batch, std::vector<double>& scores);
    virtual bool refine(Model base, double score) = 0;
    virtual double successChance() = 0;

protected:
    // Two poses are one if they put the points less than `resolution` apart.
    PoseSearch(const Task& wanted, const Points& source, float resolution, Ranking::Lead lead);

    // Settles the poses that a guess leads to.
    virtual void follow(const Motion& guess) = 0;
    // Returns whether there is a new base.
    virtual bool drawBase(RNG& rng) = 0;
    // Finds the best poses of a base, and scores them roughly. It runs on several threads.
    virtual double tryBase(Model base) = 0;
    // Whether a base takes so long that it must run on the caller's thread, and look for a cancel.
    virtual bool pollsItself() const { return false; }
    virtual void endBatch(const std::vector<Model>& batch) = 0;
    // Calls runBases() with the budget that suits the data, and looks for rivals that it misses.
    virtual void sampleBases() = 0;
    // A pose, settled again with a free scale.
    virtual Candidate rescale(const Motion& motion, const ScaleRange& scales) const = 0;
    // Completes the verdict on the leader, and refines it if the caller wants it.
    virtual void finish(const Candidate& leader, Alignment& result) const = 0;

    // Runs the loop. Bases are costly, so batches are small: enough to share among threads, and to
    // stop soon after.
    ConsensusReport runBases(int count, int firstBatch);

    Verdict judge() const { return ranking.judge(task.mayHaveCopies); }

    const Task& task;
    Ranking ranking;
    ConsensusReport report{0, STOP_CONFIDENT};
    int bases = 0;

private:
    void tryOtherScale();

    int basesPerPoll = 1; // between two looks at whether the caller has cancelled
};

} // namespace cv::incidence::registration

#endif
