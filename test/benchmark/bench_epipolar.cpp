// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Guided matching and the scoring of fundamental matrices, on SIFT keypoints of the aloe pair.

#include "brute_force.hpp"
#include "timing.hpp"

#include <benchmark/benchmark.h>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/incidence.hpp>
#if CV_VERSION_MAJOR < 5
#include <opencv2/features2d.hpp>
#else
#include <opencv2/features.hpp>
#endif

#include <array>
#include <fstream>
#include <malloc.h>
#include <numeric>

namespace {

using namespace cv;
using namespace cv::incidence;

constexpr int KEYPOINTS = 20000;
constexpr double EPS = 1.5;
const Matx33d RECTIFIED(0, 0, 0, 0, 0, -1, 0, 1, 0);

struct Features
{
    std::vector<Point2f> points;
    Mat descriptors;
};

std::array<Features, 2> detect(const Ptr<Feature2D>& detector)
{
    std::array<Features, 2> features;
    const char* paths[] = {INCIDENCE_OPENCV_DOC "/data/aloeL.jpg",
                           INCIDENCE_OPENCV_DOC "/data/aloeR.jpg"};
    for (int i = 0; i < 2; i++)
    {
        std::vector<KeyPoint> keypoints;
        detector->detectAndCompute(imread(paths[i], IMREAD_GRAYSCALE), noArray(), keypoints,
                                   features[i].descriptors);
        KeyPoint::convert(keypoints, features[i].points);
    }
    return features;
}

const std::array<Features, 2>& sift()
{
    static const std::array<Features, 2> features = detect(SIFT::create(KEYPOINTS));
    return features;
}

size_t matchGuided(const std::array<Features, 2>& features)
{
    std::vector<DMatch> matches;
    matchEpipolar(RECTIFIED, features[0].points, features[0].descriptors, features[1].points,
                  features[1].descriptors, EPS, matches);
    return matches.size();
}

void raceBruteForceMatcher(benchmark::State& state, const std::array<Features, 2>& features,
                           int normType)
{
    for ([[maybe_unused]] auto iteration : state)
    {
        std::vector<std::vector<DMatch>> nearest;
        const double rival =
            bench::race({[&] {
                            BFMatcher(normType).knnMatch(features[0].descriptors,
                                                         features[1].descriptors, nearest, 2);
                        }},
                        0, 1)[0];
        const double own =
            bench::race({[&] { state.counters["matches"] = matchGuided(features); }})[0];
        state.SetIterationTime(own);
        state.counters["keypoints"] = features[0].points.size();
        state.counters["BFMatcher_ms"] = 1000 * rival;
        state.counters["ratio"] = rival / own;
    }
}

void matchSift(benchmark::State& state)
{
    raceBruteForceMatcher(state, sift(), NORM_L2);
}

void matchOrb(benchmark::State& state)
{
    raceBruteForceMatcher(state, detect(ORB::create(KEYPOINTS)), NORM_HAMMING);
}

// Camera motions from sideways to straight ahead, with nearly all lines crossing the image.
std::vector<Matx33d> plausibleMatrices(int count)
{
    RNG rng(1);
    const Matx33d toRays = Matx33d(1200, 0, 640, 0, 1200, 555, 0, 0, 1).inv();
    const auto cross = [&](double size) {
        Vec3d v;
        rng.fill(v, RNG::NORMAL, 0, size);
        return Matx33d(0, -v[2], v[1], v[2], 0, -v[0], -v[1], v[0], 0);
    };
    std::vector<Matx33d> matrices(count);
    for (Matx33d& F : matrices)
    {
        const Matx33d turn = Matx33d::eye() + cross(0.05);
        F = toRays.t() * cross(1) * turn * toRays;
    }
    return matrices;
}

// The rivals only count each line's points. They leave out what chance would give.
void scoreMatrices(benchmark::State& state)
{
    const std::vector<Matx33d> matrices = plausibleMatrices(1000);
    const Features &first = sift()[0], &second = sift()[1];
    const Mat points = Mat(second.points).reshape(1, static_cast<int>(second.points.size()));
    const auto linesOf = [&](const Matx33d& F) {
        Mat lines;
        transform(first.points, lines, F);
        return lines.reshape(1, static_cast<int>(first.points.size()));
    };
    for ([[maybe_unused]] auto iteration : state)
    {
        Mat supported, expected, incidences, counts;
        double rivalIncidences = 0;
        const IncidenceIndex index(points);
        const std::vector<double> times = bench::race(
            {[&] {
                 scoreFundamental(matrices, first.points, second.points, EPS, supported, expected,
                                  incidences);
             },
             [&] {
                 for (const Matx33d& F : matrices)
                     rivalIncidences +=
                         sum(bench::countByVectorLoop(points, linesOf(F), SHAPE_LINE_2D, EPS))[0];
             },
             [&] {
                 for (const Matx33d& F : matrices)
                     index.count(linesOf(F), SHAPE_LINE_2D, EPS, counts);
             }},
            0, 1);
        if (std::abs(rivalIncidences / sum(incidences)[0] - 1) > 1e-4)
            state.SkipWithError("the brute force counts otherwise");
        state.SetIterationTime(times[0]);
        state.counters["vector_ms"] = 1000 * times[1];
        state.counters["general_search_ms"] = 1000 * times[2];
        state.counters["ratio"] = times[1] / times[0];
    }
}

// A line of Linux's /proc/self/status.
double residentMegabytes(const std::string& key)
{
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != key)
        continue;
    double kilobytes = NAN;
    status >> kilobytes;
    return kilobytes * 1024 / 1e6;
}

// Five copies of the pair side by side, so that each band holds five times the points.
void matchMemory(benchmark::State& state)
{
    std::array<Features, 2> wide;
    RNG rng(1);
    for (int copy = 0; copy < 5; copy++)
    {
        std::vector<int> order(128); // makes each copy look different
        std::iota(order.begin(), order.end(), 0);
        randShuffle(order, 1, &rng);
        for (int i = 0; i < 2; i++)
        {
            Mat shuffled(sift()[i].descriptors.size(), CV_32F);
            for (int k = 0; k < 128; k++)
                sift()[i].descriptors.col(order[k]).copyTo(shuffled.col(k));
            wide[i].descriptors.push_back(shuffled);
            for (const Point2f& point : sift()[i].points)
                wide[i].points.push_back(point + Point2f(1282, 0) * copy);
        }
    }
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << 5; // resets the peak
    const double before = residentMegabytes("VmRSS:");
    for ([[maybe_unused]] auto iteration : state)
        state.counters["matches"] = matchGuided(wide);
    state.counters["keypoints"] = wide[0].points.size();
    state.counters["extra_MB"] = residentMegabytes("VmHWM:") - before;
}

void once(bench::Benchmark* registered)
{
    registered->Iterations(1)->Unit(benchmark::kMillisecond);
}

BENCHMARK(matchSift)->Name("epipolar/match/SIFT")->Apply(once)->UseManualTime();
BENCHMARK(matchOrb)->Name("epipolar/match/ORB")->Apply(once)->UseManualTime();
BENCHMARK(matchMemory)->Name("epipolar/match/memory")->Apply(once);
BENCHMARK(scoreMatrices)->Name("epipolar/score")->Apply(once)->UseManualTime();

} // namespace
