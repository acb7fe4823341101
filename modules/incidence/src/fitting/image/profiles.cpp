// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/profiles.hpp"

#include "fitting/shapes/kind_of.hpp"
#include "geometry/statistics.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

namespace cv::incidence::fitting {
namespace {

double extentOf(const std::vector<Span>& spans)
{
    double sum = 0;
    for (const Span& span : spans)
        sum += span.to - span.from;
    return sum;
}

} // namespace

Profiles::Profiles(const Planes& planes, int plane, const Target& target, int reach,
                   double shortest)
    : half(reach), closed(!target.curve.straight())
{
    const Curve& curve = target.curve;
    const double pixels = curve.speed() / planes.scale, extent = extentOf(target.spans);
    // Two sectors more than the curve has freedoms show its error.
    const double usual = std::max(std::min(shortest / pixels, extent / (curve.freedom + 2)),
                                  extent / target.sectors);
    const Rect2d frame(0.5, 0.5, planes.size().width - 2, planes.size().height - 2);
    const int width = 2 * half + 1;
    for (const Span& span : target.spans)
    {
        const int parts =
            span.to > span.from && usual > 0 ? cvRound((span.to - span.from) / usual) : 0;
        const double length = (span.to - span.from) / std::max(parts, 1);
        const int stations = std::max(1, cvRound(length * pixels));
        for (int part = 0; part < parts; part++)
        {
            const double from = span.from + part * length;
            values.resize((sectors.size() + 1) * width);
            float* sums = &values[sectors.size() * width];
            std::fill_n(sums, width, 0.F);
            int read = 0;
            double positions = 0;
            for (int k = 0; k < stations; k++)
            {
                const double position = from + (k + 0.5) * length / stations;
                const Curve::Station station = curve.at(position);
                const Point2d place = planes.fromImage(station.place);
                if (!frame.contains(place) || !planes.has(place))
                    continue;
                planes.addSamples(plane, place - station.normal * half, station.normal, width,
                                  sums);
                positions += position;
                read++;
            }
            if (2 * read < stations)
                continue;
            std::for_each(sums, sums + width, [share = 1.F / read](float& sum) { sum *= share; });
            sectors.push_back({{from, from + length}, curve.at(positions / read)});
        }
    }
}

bool Profiles::adjoin(size_t before, size_t after) const
{
    const Span &first = sectors[before].span, &second = sectors[after].span;
    const double gap = second.from - first.to + (closed && after < before ? ALL_ROUND.to : 0);
    return std::abs(gap) < second.to - second.from;
}

double likenessOf(const std::vector<float>& values)
{
    const auto count = static_cast<double>(values.size());
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    double squares = DBL_MIN, products = 0;
    for (size_t k = 0; k < values.size(); k++)
    {
        squares += geometry::square(values[k] - mean);
        products += k > 0 ? (values[k] - mean) * (values[k - 1] - mean) : 0;
    }
    constexpr double MOST_ALIKE = 0.8; // beyond it, it is the light that varies
    return std::clamp(products / squares + 1 / count, 0.0, MOST_ALIKE);
}

int polarityOf(const Curve& curve, bool stroke)
{
    const Vec3d normal(-curve.direction.y, curve.direction.x, 0); // 0 for a rim
    return stroke || withPositiveSign(normal).dot(normal) > 0 ? 1 : -1;
}

Contrast contrastOf(const Planes& planes, const Target& target, double reach)
{
    const Curve& curve = target.curve;
    const double extent = extentOf(target.spans), pixels = extent * curve.speed() / planes.scale;
    const int probes = cvCeil(std::sqrt(std::max(pixels, 0.0)) * (curve.straight() ? 0.5 : 2));
    double sizes[3] = {}, balance = 0, passed = 0;
    auto span = target.spans.begin();
    for (int k = 0; k < probes; k++)
    {
        const double along = (k + 0.5) * extent / probes;
        for (; along > passed + span->to - span->from && span + 1 != target.spans.end(); ++span)
            passed += span->to - span->from;
        const Curve::Station station = curve.at(span->from + along - passed);
        const Point2d step = station.normal * reach;
        for (int plane = 0; plane < planes.count(); plane++)
        {
            float at[3] = {};
            planes.addSamples(plane, planes.fromImage(station.place) - step, step, 3, at);
            const double height = target.stroke ? at[1] - (at[0] + at[2]) / 2 : at[2] - at[0];
            sizes[plane] += std::abs(height);
            balance += plane == 0 ? height : 0;
        }
    }
    const auto plane = static_cast<int>(std::max_element(sizes, sizes + 3) - sizes);
    return {plane, sizes[plane] > 0 ? sizes[plane] / probes / planes.gain : 0,
            (balance >= 0 ? 1 : -1) * polarityOf(curve, target.stroke)};
}

} // namespace cv::incidence::fitting
