// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_EXTRACTOR_HPP
#define OPENCV_INCIDENCE_FITTING_EXTRACTOR_HPP

#include "consensus/loop.hpp"
#include "fitting/assessor.hpp"
#include "fitting/hypothesis_queue.hpp"
#include "fitting/scorer.hpp"

namespace cv::incidence::fitting {

// Takes models out of the points, best first.
//
// The search counts the points near each hypothesis of a batch. Hypotheses are examined in the
// order of that count, and only while it exceeds the merit of the best candidate so far. That
// candidate is accepted once so many samples are drawn that a better one is unlikely to have been
// missed. Its inliers are then taken, and candidates that shared them are assessed anew.
template <class Shape>
class Extractor
{
public:
    using Model = Hypothesis<Shape>;

    Extractor(const PointStore<Shape::DIM>& store, const FitParams& options)
        : params(options), scene(store, options), sampler(scene), assessor(scene, options),
          claims(store.size())
    {}

    ConsensusReport run()
    {
        ConsensusOptions options{params.seed, params.confidence, params.maxSamples};
        options.largestBatch = 1 << 17;
        // Samples with normals cost more and are needed less. Without, the search's gain on large
        // batches outweighs the samples drawn too many.
        options.growth = scene.store.oriented() ? 4 : 20;
        return runBatches(*this, options,
                          [this](std::vector<Model>& batch, const std::vector<double>& scores,
                                 int samples) { return digest(batch, scores, samples); });
    }

    void sample(RNG& rng, std::vector<Model>& batch)
    {
        drawn++;
        if (const auto hypothesis = sampler.draw(rng))
            batch.push_back(*hypothesis);
    }

    void score(const std::vector<Model>& batch, std::vector<double>& scores) const
    {
        scores = scorer().support(batch);
    }

    std::vector<Candidate<Shape>> accepted;

private:
    // What an inlier adds to the merit, if eps is 2.5 times the noise.
    static constexpr double USUAL_CLOSENESS = 0.85;
    // Points this near a model may be its noise, or the other edge of a thin stroke.
    static constexpr double FRINGE = 2.75;

    struct Effort
    {
        int samples;
        int freePoints;
    };

    Scorer<Shape> scorer() const
    {
        const double withinReach =
            scene.free.size() * sampler.shareWithChance(neededHits() / drawn);
        return {scene, std::max(withinReach, assessor.weakestModel()), params.search};
    }

    // Returns the samples that are still missing.
    double digest(std::vector<Model>& batch, const std::vector<double>& scores, int samples)
    {
        efforts.push_back({samples - digested, static_cast<int>(scene.free.size())});
        digested = samples;
        enqueue(batch, scores);
        scoredByPeak = false;
        firstClaim = lastClaim + 1;

        failures = sinceBestChanged = 0;
        while (!finished())
        {
            if (hypothesisMayLead())
                examine(queue.pop());
            else if (candidates.empty() || !settleBest())
                break;
            if (failures > patience())
                rescoreOrGiveUp();
        }
        scene.updateFree();
        return finished() ? 0 : samplesMissing(weakestWanted());
    }

    void enqueue(std::vector<Model>& batch, const std::vector<double>& scores)
    {
        // A rough sample of a model may be near only a part of its inliers.
        queue.add(batch, scores, assessor.weakestModel() / 2);
        acceptedWhenScored = accepted.size();
    }

    // A sample from the inliers of one candidate would only lead to it again.
    bool worthExamining(const Model& hypothesis) const
    {
        const auto& sample = hypothesis.sample;
        const int claim = claims[sample[0]];
        const bool known =
            claim >= firstClaim &&
            std::all_of(sample.begin(), sample.end(), [&](int i) { return claims[i] == claim; });
        return !known && !scene.anyTaken(sample);
    }

    // In clutter a count far exceeds the merit, so the best candidate waits only so long.
    bool hypothesisMayLead() const
    {
        return !queue.empty() && (candidates.empty() ||
                                  (USUAL_CLOSENESS * queue.topScore() > candidates.back().merit() &&
                                   sinceBestChanged <= patience()));
    }

    void examine(const Model& hypothesis)
    {
        if (!worthExamining(hypothesis))
            return;
        Candidate<Shape> candidate = assessor.examine(hypothesis.row);
        lastClaim++;
        for (const int i : candidate.inliers)
            claims[i] = lastClaim;
        failures += candidate.significance < 1;
        const bool leads =
            candidates.empty() || candidate.merit() > 1.01 * candidates.back().merit();
        sinceBestChanged = leads ? 0 : sinceBestChanged + 1;
        keep(std::move(candidate));
    }

    // A near miss is kept too, since it gains when stronger models leave its background.
    void keep(Candidate<Shape> candidate)
    {
        if (candidate.significance < 0.5)
            return;
        const auto place = std::partition_point(candidates.begin(), candidates.end(), [&](auto& c) {
            return c.merit() < candidate.merit();
        });
        candidates.insert(place, std::move(candidate));
    }

    // Accepts, drops or reassesses the best candidate. Returns false if it needs more samples.
    bool settleBest()
    {
        const bool stale = scene.anyTaken(candidates.back().inliers);
        if (!stale && !candidates.back().shrunk && digested < params.maxSamples &&
            samplesMissing(candidates.back().merit()) > 0)
            return false;
        Candidate<Shape> best = std::move(candidates.back());
        candidates.pop_back();
        if (stale)
            keep(assessor.shrink(std::move(best)));
        else if (best.shrunk)
            keep(assessor.optimise(std::move(best)));
        else if (!inFringeOfAccepted(best) && assessor.confirm(best))
            accept(std::move(best));
        return true;
    }

    // Noise that eps does not cover leaves enough points along a model to fit it again, at a slant.
    bool inFringeOfAccepted(const Candidate<Shape>& candidate) const
    {
        const std::vector<int>& inliers = candidate.inliers;
        return !scene.store.oriented() &&
               std::any_of(accepted.begin(), accepted.end(), [&](const Candidate<Shape>& model) {
                   const Shape shape(model.row);
                   const size_t inFringe =
                       std::count_if(inliers.begin(), inliers.end(), [&](int i) {
                           return length(shape.offset(scene.store.points[i])) <= FRINGE;
                       });
                   return 2 * inFringe > inliers.size();
               });
    }

    void accept(Candidate<Shape> model)
    {
        // With normals, a model's fringe can be told from the points of others, and goes with it.
        scene.take(scene.store.oriented() ? assessor.alignedPoints(model.row, FRINGE)
                                          : model.inliers);
        accepted.push_back(std::move(model));
        sinceBestChanged = 0;
    }

    // The leaders keep failing. Their scores may count points that are taken by now, or they may
    // touch a flat part of the scene that no model will take. Else the batch has no more to give.
    void rescoreOrGiveUp()
    {
        failures = 0;
        const bool stale = accepted.size() > acceptedWhenScored;

        if (!stale && (IS_HYPERPLANE<Shape> || scene.holdsEdges() || scoredByPeak))
            return queue.clear();
        std::vector<Model> batch =
            queue.drain([this](const Model& waiting) { return !scene.anyTaken(waiting.sample); });
        if (batch.empty())
            return;
        scene.updateFree();
        scoredByPeak = scoredByPeak || !stale;
        enqueue(batch, scoredByPeak ? scorer().peak(batch) : scorer().support(batch));
    }

    // The failures to sit out. Without normals a long stretch of background outscores a short
    // model, so small inputs, on which examining is cheap, get many.
    int patience() const
    {
        return scene.store.oriented() ? 40 : std::max(32, 3000000 / scene.store.size());
    }

    bool finished() const
    {
        return static_cast<int>(accepted.size()) >= params.maxModels ||
               static_cast<int>(scene.free.size()) < assessor.fewestInliers;
    }

    // The merit that the next batch should settle: that of the weakest model that could still enter
    // the result, but not far below the candidate that waits, since the result may be full before.
    double weakestWanted() const
    {
        if (candidates.empty())
            return assessor.weakestModel();
        const size_t wanted = params.maxModels - accepted.size();
        const double best = candidates.back().merit();
        const double last =
            candidates.size() >= wanted ? candidates[candidates.size() - wanted].merit() : 0;
        return std::max({last, best * 0.5, std::min(best, assessor.weakestModel())});
    }

    // The hits to expect on a model, for a miss to be as unlikely as the confidence asks.
    double neededHits() const { return -std::log1p(-params.confidence); }

    double samplesMissing(double merit) const
    {
        double hits = 0;
        for (const Effort& effort : efforts)
            hits += effort.samples * sampler.chanceToHit(merit / effort.freePoints);
        return std::ceil((neededHits() - hits) / sampler.chanceToHit(merit / scene.free.size()));
    }

    const FitParams& params;
    Scene<Shape> scene;
    Sampler<Shape> sampler;
    Assessor<Shape> assessor;

    HypothesisQueue<Model> queue;
    size_t acceptedWhenScored = 0;
    bool scoredByPeak = false;
    // Counts of examined hypotheses.
    int failures = 0; // that led to nothing significant, since the last scoring
    int sinceBestChanged = 0;

    std::vector<Candidate<Shape>> candidates; // by ascending merit
    std::vector<int> claims; // for each point, the serial number of the last candidate to hold it
    int firstClaim = 1;      // of this batch
    int lastClaim = 0;

    std::vector<Effort> efforts; // one for each batch
    int drawn = 0;
    int digested = 0;
};

} // namespace cv::incidence::fitting

#endif
