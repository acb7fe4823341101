// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "consensus/leaders.hpp"
#include "consensus/loop.hpp"
#include "consensus/sampling.hpp"
#include "geometry/significance.hpp"

namespace opencv_test {
namespace {

// Its models are random numbers that score their own value.
struct Lottery
{
    using Model = int;

    static void sample(RNG& rng, std::vector<int>& batch) { batch.push_back(drawIndex(rng, 1000)); }

    void score(const std::vector<int>& batch, std::vector<double>& scores)
    {
        batchSizes.push_back(static_cast<int>(batch.size()));
        scores.assign(batch.begin(), batch.end());
    }

    bool refine(int model, double)
    {
        offered.push_back(model);
        return model >= 900;
    }

    double successChance() const { return chance; }

    double chance = 0;
    std::vector<int> batchSizes, offered;
};

TEST(Incidence_Consensus, growsBatchesUntilConfidentOrOutOfBudget)
{
    ConsensusOptions options;
    options.maxSamples = 2000;
    options.largestBatch = 700;
    Lottery hopeless, likely;
    EXPECT_EQ(runConsensus(hopeless, options).stopReason, STOP_BUDGET);
    EXPECT_EQ(hopeless.batchSizes, (std::vector<int>{256, 512, 700, 532}));
    likely.chance = 0.01; // 0.99^459 is the first power below 0.01
    EXPECT_EQ(runConsensus(likely, options).stopReason, STOP_CONFIDENT);
    EXPECT_EQ(likely.batchSizes, (std::vector<int>{256, 203}));
}

TEST(Incidence_Consensus, offersLeadersUntilOneIsDeclined)
{
    Lottery lottery;
    lottery.chance = 1;
    runConsensus(lottery, ConsensusOptions());
    const std::vector<int>& offered = lottery.offered;
    ASSERT_GT(offered.size(), 10U);
    EXPECT_TRUE(std::is_sorted(offered.rbegin(), offered.rend()));
    EXPECT_LT(offered.back(), 900);
    EXPECT_GE(offered[offered.size() - 2], 900);
}

TEST(Incidence_Consensus, drawsDistinctIndicesEvenly)
{
    RNG rng(1);
    int counts[5] = {};
    for (int i = 0; i < 5000; i++)
    {
        auto indices = drawDistinct<4>(rng, 5);
        counts[indices[3]]++;
        std::sort(indices.begin(), indices.end());
        ASSERT_TRUE(std::adjacent_find(indices.begin(), indices.end()) == indices.end());
    }
    for (const int count : counts)
        EXPECT_NEAR(count, 1000, 120);
}

TEST(Incidence_Consensus, surpriseIsACloseLowerBoundOnTheBinomialTail)
{
    for (const int trials : {5, 40, 300})
        for (const double chance : {0.01, 0.2, 0.7})
        {
            double term = trials * std::log(chance), tail = term; // both as logarithms
            for (int hits = trials; hits > 0; hits--)
            {
                const double surprise = binomialSurprise(hits, trials, chance);
                ASSERT_LE(surprise, -tail + 1e-9);
                ASSERT_GE(surprise, -tail - (tail < -10 ? 0.2 : 1.5));
                term += std::log(hits * (1 - chance) / ((trials - hits + 1) * chance));
                tail = std::max(tail, term) + std::log1p(std::exp(-std::abs(tail - term)));
            }
        }
}

TEST(Incidence_Consensus, keepsTheBestDistinctLeaders)
{
    Leaders<int> leaders(3);
    const auto offer = [&](int model, double score) {
        return leaders.offer(model, score, [](int a, int b) { return a / 10 == b / 10; });
    };
    EXPECT_TRUE(offer(10, 1) && offer(20, 3) && offer(30, 2));
    EXPECT_FALSE(offer(21, 3)); // a twin, and no better
    EXPECT_FALSE(offer(40, 1)); // no room
    EXPECT_TRUE(offer(31, 4));  // replaces its twin
    EXPECT_TRUE(offer(50, 2));  // displaces the last
    std::vector<int> models;
    for (const auto& leader : leaders)
        models.push_back(leader.model);
    EXPECT_EQ(std::vector<int>({31, 20, 50}), models);
}

} // namespace
} // namespace opencv_test
