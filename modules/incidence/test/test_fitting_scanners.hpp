// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Random outdoor scenes as a laser scanner sees them, with the thing behind each point.

#ifndef OPENCV_INCIDENCE_TEST_FITTING_SCANNERS_HPP
#define OPENCV_INCIDENCE_TEST_FITTING_SCANNERS_HPP

#include <opencv2/core/quaternion.hpp>
#include <opencv2/incidence/fitting.hpp>

#include <set>

namespace opencv_test {
namespace fitting_scenes {

// A road with a kerb and a pavement, walls, poles, leaning trunks, traffic cones and bushes. Noise
// is along the rays. Some returns are dropped, and written as the scanner's place.
class Scan
{
public:
    enum
    {
        FOLIAGE = -1
    };

    // In metres, with the road at z = 0 and the scanner above the origin.
    struct Thing
    {
        // Whether it is seen well enough to tell its shape.
        bool isClear() const { return points >= 150 && rings.size() >= 5 && columns.size() >= 8; }

        int type;
        cv::Vec3d foot, axis; // of a plane: its middle and its normal
        double radius;        // at the foot; of a plane, half its length
        double height;        // of a plane, half its breadth
        int points = 0;
        std::set<int> rings{}, columns{};
    };

    // Seeds take turns through 16, 32, 64 and 128 rings and a terrestrial scan. Odd ones are moved
    // out of the scanner's frame.
    explicit Scan(int seed, int rays = 60000) : rng((seed + 1) * 0x9E3779B97F4A7C15ULL)
    {
        const bool terrestrial = seed % 5 == 4;
        noise = terrestrial ? rng.uniform(0.001, 0.004) : rng.uniform(0.004, 0.015);
        unit = std::pow(10, rng.uniform(0, 4));
        furnish();
        const int rings = terrestrial ? cvRound(std::sqrt(rays / 4.)) : 16 << seed % 5;
        const int columns = std::min(2048, rays / rings);
        const double lowest = terrestrial ? 0.8 : rng.uniform(0.26, 0.45),
                     highest = terrestrial ? 0.6 : rng.uniform(0.04, 0.3);
        const cv::Vec3d eye(0, 0, height = rng.uniform(0.8, 1.8));
        if (seed % 2 != 0)
        {
            turn = cv::Quatd::createFromRvec(within(2)).toRotMat3x3();
            shift = within(100);
        }
        const double dropped = rng.uniform(0.0, 0.1);
        for (int ring = 0; ring < rings; ring++)
            for (int column = 0; column < columns; column++)
            {
                const double tilt = (lowest + highest) * ring / (rings - 1) - lowest,
                             azimuth = column * CV_2PI / columns;
                const cv::Vec3d ray(std::cos(tilt) * std::cos(azimuth),
                                    std::cos(tilt) * std::sin(azimuth), std::sin(tilt));
                double range = 30;
                int hit = -1;
                for (int k = 0; k < static_cast<int>(things.size()); k++)
                    if (const double at = rangeOf(things[k], eye, ray); at > 0 && at < range)
                    {
                        range = at;
                        hit = k;
                    }
                if (hit < 0)
                    continue;
                hit = rng.uniform(0.0, 1.0) < dropped ? -1 : hit;
                range = hit < 0 ? 0 : range + rng.gaussian(noise);
                points.emplace_back((turn * ray * range + shift) * unit);
                truth.push_back(hit);
                if (hit < 0)
                    continue;
                things[hit].points++;
                things[hit].rings.insert(ring);
                things[hit].columns.insert(column);
            }
    }

    // What is wrong with the models of one type; nothing if each clear thing is found once, and
    // all else that is found is a thing. Planes may be pieces of round things, as the manual says.
    std::vector<std::string> faultsOf(const cv::incidence::FitResult& result, int type) const
    {
        const int count = static_cast<int>(things.size());
        cv::Mat_<int> table(result.models.rows + 1, count, 0);
        for (int point = 0; point < static_cast<int>(truth.size()); point++)
            if (truth[point] >= 0 && result.labels.at<int>(point) >= 0)
                table(result.labels.at<int>(point), truth[point])++;
        std::vector<std::string> faults;
        std::vector<int> held(count);
        for (int model = 0; model < result.models.rows; model++)
        {
            const int* row = table[model];
            const auto k = static_cast<int>(std::max_element(row, row + count) - row);
            const Thing& thing = things[k];
            if (type == cv::incidence::SHAPE_PLANE && thing.type != type && thing.type != FOLIAGE)
                continue;
            const bool isTooRough =
                type == cv::incidence::SHAPE_CYLINDER && thing.isClear() &&
                std::abs(result.models.at<double>(model, 6) / unit / thing.radius - 1) > 0.15;
            // Too little of a cone to show its taper is a cylinder.
            const bool isItsKind = thing.type == type || (!thing.isClear() && thing.type > 0 &&
                                                          thing.type != cv::incidence::SHAPE_PLANE);
            if (!isItsKind || isTooRough || held[k] > 0 ||
                2 * row[k] < result.support.at<int>(model))
                faults.push_back(cv::format("model %d has %d points, %d of thing %d of type %d",
                                            model, result.support.at<int>(model), row[k], k,
                                            thing.type));
            else
                held[k] = row[k];
        }
        for (int k = 0; k < count; k++)
            if (things[k].type == type && things[k].isClear() && k != KERB &&
                held[k] < 0.7 * things[k].points)
                faults.push_back(
                    cv::format("thing %d has %d of %d points", k, held[k], things[k].points));
        return faults;
    }

    std::vector<cv::Vec3f> points;
    std::vector<int> truth; // -1 for no return
    std::vector<Thing> things;
    double noise, unit, height;
    cv::Matx33d turn = cv::Matx33d::eye();
    cv::Vec3d shift;

private:
    enum
    {
        KERB = 2 // it is no higher than a few times the noise
    };

    // From the foot to the top of a traffic cone, the radius falls to this share.
    static constexpr double CONE_TOP = 0.15;

    cv::Vec3d within(double reach)
    {
        cv::Vec3d v;
        rng.fill(v, cv::RNG::UNIFORM, -reach, reach);
        return v;
    }

    void furnish()
    {
        using namespace cv::incidence;
        const double kerb = rng.uniform(3.5, 6.0), step = rng.uniform(0.12, 0.2);
        things = {{SHAPE_PLANE, {0, kerb - 30, 0}, {0, 0, 1}, 30, 30},
                  {SHAPE_PLANE, {0, kerb + 30, step}, {0, 0, 1}, 30, 30},
                  {SHAPE_PLANE, {0, kerb, step / 2}, {0, 1, 0}, 30, step / 2}};
        const auto toward = [](double angle) {
            return cv::Vec3d(std::cos(angle), std::sin(angle), 0);
        };
        for (int k = 0, walls = rng.uniform(1, 5); k < walls; k++)
        {
            const cv::Vec3d normal = toward((k + rng.uniform(0.0, 0.6)) * CV_2PI / walls);
            const double half = rng.uniform(1.0, 3.0);
            things.push_back({SHAPE_PLANE, normal * rng.uniform(9.0, 14.0) + cv::Vec3d(0, 0, half),
                              normal, rng.uniform(3.0, 8.0), half});
        }
        for (int k = 0, count = rng.uniform(4, 10); k < count; k++)
        {
            const cv::Vec3d way = toward((k + rng.uniform(0.0, 0.6)) * CV_2PI / count);
            const int kind = rng.uniform(0, 4);
            const double place = rng.uniform(0.0, 1.0), size = rng.uniform(0.0, 1.0);
            const cv::Vec3d up(0, 0, 1), leaning = cv::normalize(up + within(0.1));
            things.push_back(
                kind == 0 ? Thing{SHAPE_CYLINDER, way * (2.5 + 4 * place), up,
                                  std::max(0.05, 7 * noise) + 0.05 * size, 4}
                : kind == 1
                    ? Thing{SHAPE_CYLINDER, way * (3 + 5 * place), leaning, 0.15 + 0.2 * size, 5}
                : kind == 2 ? Thing{SHAPE_CONE, way * (2 + 1.2 * place), up, 0.18 + 0.1 * size, 0.8}
                            : Thing{FOLIAGE, way * (4 + 4 * place) + up, up, 0.5 + 0.5 * size, 0});
        }
    }

    // Not above 0 if the ray misses.
    double rangeOf(const Thing& thing, const cv::Vec3d& eye, const cv::Vec3d& ray)
    {
        const cv::Vec3d from = eye - thing.foot;
        const double rise = ray.dot(thing.axis), level = from.dot(thing.axis);
        if (thing.type == cv::incidence::SHAPE_PLANE)
        {
            const cv::Vec3d at = from - ray * (level / rise);
            const cv::Vec3d along =
                thing.axis[2] == 0 ? thing.axis.cross({0, 0, 1}) : cv::Vec3d(1, 0, 0);
            return std::abs(at.dot(along)) < thing.radius &&
                           std::abs(at.dot(along.cross(thing.axis))) < thing.height
                       ? -level / rise
                       : 0;
        }
        if (thing.type == FOLIAGE)
        {
            // A ray gets a third of a metre into a bush, on average.
            const double half = std::pow(thing.radius, 2) - std::pow(cv::norm(from.cross(ray)), 2);
            const double depth = half > 0 ? -std::log(rng.uniform(1e-9, 1.0)) / 3 : 1;
            return depth * depth < 4 * half ? depth - from.dot(ray) - std::sqrt(half) : 0;
        }
        const double taper = thing.type == cv::incidence::SHAPE_CONE
                                 ? thing.radius * (1 - CONE_TOP) / thing.height
                                 : 0;
        const double radius = thing.radius - taper * level;
        const double a = 1 - rise * rise * (1 + taper * taper),
                     b = from.dot(ray) - level * rise + radius * taper * rise,
                     c = from.dot(from) - level * level - radius * radius;
        const double range = b * b > a * c ? (-b - std::sqrt(b * b - a * c)) / a : 0;
        return level + range * rise < thing.height ? range : 0;
    }

    cv::RNG rng;
};

} // namespace fitting_scenes
} // namespace opencv_test

#endif
