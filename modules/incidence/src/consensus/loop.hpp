// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_CONSENSUS_LOOP_HPP
#define OPENCV_INCIDENCE_CONSENSUS_LOOP_HPP

#include "input/arguments.hpp"
#include "runtime/progress.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

namespace cv::incidence {

struct ConsensusOptions
{
    int seed = 0;
    double confidence = 0.99;
    int maxSamples = 100000;
    int firstBatch = 256;
    int largestBatch = 65536;
    int growth = 2; // from one batch to the next, since the search gains on large ones
};

struct ConsensusReport
{
    int samples = 0;
    StopReason stopReason = STOP_BUDGET;
};

inline void checkConsensusOptions(const ConsensusOptions& options)
{
    requireArgument(options.confidence > 0 && options.confidence < 1, "confidence",
                    "above 0 and below 1", options.confidence);
    requirePositive(options.maxSamples, "maxSamples");
}

// cv::RNG starts alike from nearby states, so the seed is spread over all 64 bits.
inline RNG seededBy(int seed)
{
    return {(static_cast<uint64>(seed) + 1) * 0x9E3779B97F4A7C15ULL};
}

// The samples it takes to see, with this confidence, an event that each has this chance of.
inline double samplesForConfidence(double chance, double confidence)
{
    if (!(chance > 0))
        return std::numeric_limits<double>::infinity();
    return chance >= 1 ? 1 : std::ceil(std::log1p(-confidence) / std::log1p(-chance));
}

// The batched RANSAC loop. Samples are drawn on one thread, so a seed fixes the result. A Problem
// keeps the models that it accepts, and has:
//
//   using Model = ...;
//   // Draws one minimal sample and appends its models, if any.
//   void sample(RNG&, std::vector<Model>& batch);
//   // Fills `scores`, which has the size of the batch. Higher is better.
//   void score(const std::vector<Model>& batch, std::vector<double>& scores);
//
// `digest(batch, scores, samplesSoFar)` takes each scored batch and returns how many more samples
// confidence calls for.
template <class Problem, class Digest>
ConsensusReport runBatches(Problem& problem, const ConsensusOptions& options, Digest digest)
{
    checkConsensusOptions(options);
    RNG rng = seededBy(options.seed);
    std::vector<typename Problem::Model> batch;
    std::vector<double> scores;

    ConsensusReport report;
    double batchSize = options.firstBatch;
    while (report.samples < options.maxSamples)
    {
        const int samples =
            static_cast<int>(std::min<double>(batchSize, options.maxSamples - report.samples));
        batch.clear();
        batch.reserve(samples);
        for (int i = 0; i < samples; i++)
            problem.sample(rng, batch);
        report.samples += samples;

        scores.assign(batch.size(), 0);
        if (!batch.empty())
            problem.score(batch, scores);

        const double missing = digest(batch, scores, report.samples);
        if (missing <= 0)
        {
            report.stopReason = STOP_CONFIDENT;
            break;
        }
        const double expected = std::min<double>(report.samples + missing, options.maxSamples);
        if (!reportProgress("sampling", report.samples / expected))
        {
            report.stopReason = STOP_CANCELLED;
            break;
        }
        batchSize =
            std::min<double>({options.growth * batchSize, missing, 1.0 * options.largestBatch});
    }
    return report;
}

// runBatches for a Problem that needs only the leaders of each batch. It also has:
//
//   // Gets the batch's models, best first, until it returns false.
//   bool refine(const Model&, double score);
//   // The chance that one sample hits the weakest model that would still change the result.
//   double successChance();
template <class Problem>
ConsensusReport runConsensus(Problem& problem, const ConsensusOptions& options)
{
    const auto refineLeaders = [&](auto& batch, const std::vector<double>& scores, int samples) {
        const auto worse = [&scores](int a, int b) {
            return scores[a] != scores[b] ? scores[a] < scores[b] : a > b;
        };
        // A heap, because few of the leaders are ever asked for.
        std::vector<int> ranking(batch.size());
        std::iota(ranking.begin(), ranking.end(), 0);
        std::make_heap(ranking.begin(), ranking.end(), worse);
        while (!ranking.empty() && problem.refine(batch[ranking[0]], scores[ranking[0]]))
        {
            std::pop_heap(ranking.begin(), ranking.end(), worse);
            ranking.pop_back();
        }
        return samplesForConfidence(problem.successChance(), options.confidence) - samples;
    };
    return runBatches(problem, options, refineLeaders);
}

} // namespace cv::incidence

#endif
