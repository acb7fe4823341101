// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/features/nearest.hpp"
#include "epipolar/matrices.hpp"
#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "opencv2/incidence/epipolar.hpp"
#include "search/pencil/pencil.hpp"

#include <algorithm>
#include <numeric>

namespace cv::incidence {
namespace epipolar {
namespace {

struct Score
{
    int supported = 0;
    double expected = 0;
    double incidences = 0;

    void addLine(int count, int needed, double chance)
    {
        supported += count >= needed;
        expected += chance;
        incidences += count;
    }
};

// The chance of `needed` or more hits, for each number of trials up to `trials`.
void binomialTails(int needed, int trials, double chance, std::vector<double>& tails)
{
    tails.assign(trials + 1, 0);
    if (needed > trials)
        return;
    // The chance that the last hit needed comes at trial n, as a fraction and a power of two, since
    // the first terms may underflow.
    double term = 1;
    int exponent = 0;
    const auto multiply = [&](double factor) {
        int shift = 0;
        term = std::frexp(term * factor, &shift);
        exponent += shift;
    };
    for (int i = 0; i < needed; i++)
        multiply(chance);
    for (int n = needed; n <= trials; n++)
    {
        tails[n] = tails[n - 1] + std::ldexp(term, exponent);
        multiply((1 - chance) * n / (n - needed + 1));
    }
}

// What all forms share: the checked arguments, and the loop over the matrices.
class Scoring
{
public:
    Scoring(InputArray F, InputArray firstPoints, InputArray secondPoints, double bandEps,
            const EpipolarScoreParams& params)
        : points1(readRows(firstPoints, 2, "points1")),
          points2(readRows(secondPoints, 2, "points2")), prepared2(points2),
          matrices(readMatrices(F)), eps(bandEps), needed(params.minIncidences)
    {
        requireNonNegative(eps, "eps");
        requirePositive(needed, "minIncidences");
    }

    void scoreAllPairs();
    void scoreCandidates(const std::vector<DMatch>& candidates);
    void write(OutputArray supported, OutputArray expected, OutputArray incidences) const;

    const Mat_<double> points1, points2;
    const PencilPoints prepared2;

private:
    // Buffers of one thread.
    struct Work
    {
        Pencil pencil;
        std::vector<Vec3d> lines;
        std::vector<int> counts, wideCounts;
        std::vector<double> tails;
    };

    template <class Judge>
    void scoreEach(double largestEps, Judge judge);

    const std::vector<Matx33d> matrices;
    const double eps;
    const int needed;
    std::vector<Score> scores;
};

template <class Judge>
void Scoring::scoreEach(double largestEps, Judge judge)
{
    const int size = static_cast<int>(matrices.size());
    scores.assign(size, Score());
    parallel_for_(
        Range(0, size),
        [&](const Range& range) {
            Work work{Pencil(prepared2), {}, {}, {}, {}};
            for (int i = range.start; i < range.end; i++)
            {
                epipolarLines(matrices[i], points1, work.lines);
                work.pencil.assign(work.lines, largestEps);
                work.pencil.count(eps, work.counts);
                scores[i] = judge(work);
            }
        },
        4.0 * getNumThreads());
}

void Scoring::scoreAllPairs()
{
    // A point of the wide band falls in the narrow one with a chance of 1 / WIDENING. Of a large
    // set, a share of the points with as many times that chance gives the same mean.
    constexpr int WIDENING = 16;
    constexpr size_t LARGE_SET = 4096; // a wide band then holds about a hundred points
    constexpr int LARGE_STRIDE = 5;
    const int stride = prepared2.given.size() < LARGE_SET ? 1 : LARGE_STRIDE;
    const double wideEps = std::min(WIDENING * eps, DBL_MAX);
    scoreEach(wideEps, [&](Work& work) {
        work.pencil.count(wideEps, work.wideCounts, stride);
        const int most = std::accumulate(work.wideCounts.begin(), work.wideCounts.end(), 0,
                                         [](int a, int b) { return std::max(a, b); });
        binomialTails(needed, most, 1.0 * stride / WIDENING, work.tails);
        Score score;
        for (int line = 0; line < points1.rows; line++)
            score.addLine(work.counts[line], needed, work.tails[work.wideCounts[line]]);
        return score;
    });
}

void Scoring::scoreCandidates(const std::vector<DMatch>& candidates)
{
    std::vector<std::pair<int, int>> pairs;
    for (const DMatch& candidate : candidates)
    {
        if (candidate.queryIdx < 0 || candidate.queryIdx >= points1.rows ||
            candidate.trainIdx < 0 || candidate.trainIdx >= points2.rows)
            CV_Error_(Error::StsOutOfRange,
                      ("candidates has the pair (%d, %d), but there are %d and %d points",
                       candidate.queryIdx, candidate.trainIdx, points1.rows, points2.rows));
        pairs.emplace_back(candidate.queryIdx, candidate.trainIdx);
    }
    std::sort(pairs.begin(), pairs.end());
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());

    scoreEach(eps, [&](Work& work) {
        Score score;
        for (auto pair = pairs.begin(); pair != pairs.end();)
        {
            const int line = pair->first;
            int trials = 0, hits = 0;
            for (; pair != pairs.end() && pair->first == line; ++pair, trials++)
                hits += isIncident(Vec2d(points2[pair->second]), work.lines[line], eps);
            binomialTails(needed, trials, 1.0 * work.counts[line] / points2.rows, work.tails);
            score.addLine(hits, needed, work.tails[trials]);
        }
        return score;
    });
}

void Scoring::write(OutputArray supported, OutputArray expected, OutputArray incidences) const
{
    const int size = static_cast<int>(scores.size());
    Mat_<int> supportedRows(size, 1);
    Mat_<double> expectedRows(size, 1), incidenceRows(size, 1);
    for (int i = 0; i < size; i++)
    {
        supportedRows(i) = scores[i].supported;
        expectedRows(i) = scores[i].expected;
        incidenceRows(i) = scores[i].incidences;
    }
    writeRows(supportedRows, supported);
    writeRows(expectedRows, expected);
    writeRows(incidenceRows, incidences);
}

} // namespace
} // namespace epipolar

using namespace epipolar;

EpipolarScoreParams::EpipolarScoreParams() : minIncidences(1), lookAlikes(2), normType(0) {}

void scoreFundamental(InputArray F, InputArray points1, InputArray points2, double eps,
                      OutputArray supported, OutputArray expected, OutputArray incidences,
                      const EpipolarScoreParams& params)
{
    Scoring scoring(F, points1, points2, eps, params);
    scoring.scoreAllPairs();
    scoring.write(supported, expected, incidences);
}

void scoreFundamental(InputArray F, InputArray points1, InputArray points2,
                      const std::vector<DMatch>& candidates, double eps, OutputArray supported,
                      OutputArray expected, OutputArray incidences,
                      const EpipolarScoreParams& params)
{
    Scoring scoring(F, points1, points2, eps, params);
    scoring.scoreCandidates(candidates);
    scoring.write(supported, expected, incidences);
}

void scoreFundamental(InputArray F, InputArray points1, InputArray descriptors1, InputArray points2,
                      InputArray descriptors2, double eps, OutputArray supported,
                      OutputArray expected, OutputArray incidences,
                      const EpipolarScoreParams& params)
{
    requireArgument(params.lookAlikes >= 1 && params.lookAlikes <= 64, "lookAlikes", "from 1 to 64",
                    params.lookAlikes);
    Scoring scoring(F, points1, points2, eps, params);
    const DescriptorPair descriptors(descriptors1, scoring.points1.rows, descriptors2,
                                     scoring.points2.rows, params.normType);
    std::vector<int> rows1(scoring.points1.rows);
    std::iota(rows1.begin(), rows1.end(), 0);
    const std::vector<int>& rows2 = scoring.prepared2.indices;
    scoring.scoreCandidates(findNearest(
        descriptors, rows1, rows2, std::min(params.lookAlikes, static_cast<int>(rows2.size()))));
    scoring.write(supported, expected, incidences);
}

} // namespace cv::incidence
