// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A libFuzzer target for the samples' readers; scripts/fuzz.sh runs it.

#include "common/formats/formats.hpp"
#include "common/formats/text.hpp"

#include <cmath>
#include <cstdint>

namespace {

// A reader may refuse its input. What it accepts must be written and read back, to a float's
// precision.
template <class Parse>
void check(Parse parse)
{
    samples::Cloud cloud;
    try
    {
        cloud = parse();
    }
    catch (const samples::UserError&)
    {
        return;
    }
    CV_Assert(cloud.normals.empty() || cloud.normals.size() == cloud.points.size());
    CV_Assert(cloud.triangles.empty() ||
              cv::checkRange(cloud.triangles, true, nullptr, 0, cloud.points.rows));
    samples::needsFaces(cloud);
    if (cloud.points.cols != 3 || cloud.points.empty())
        return;
    const cv::Mat again = samples::parsePly(samples::encodeCloud("cloud.ply", cloud)).points;
    CV_Assert(again.size() == cloud.points.size());
    for (size_t i = 0; i < again.total(); ++i)
    {
        const double value = cloud.points.ptr<double>()[i], read = again.ptr<double>()[i];
        CV_Assert(std::isnan(value) ? std::isnan(read)
                                    : read == value || read == static_cast<float>(value));
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    // A vector has no terminator or spare capacity in which an overrun could hide.
    const std::string decoded = samples::decodeText(std::string(data, data + size));
    const std::vector<char> exact(decoded.begin(), decoded.end());
    const std::string_view text(exact.data(), exact.size());

    check([&] { return samples::parseCloud(text, "", 2); });
    check([&] { return samples::parseOff(text); });
    check([&] { return samples::parseStl(text); });
    check([&] { return samples::parseKitti(text); });
    check([&] { return samples::Cloud{samples::parseMatrix(text), {}}; });
    check([&] {
        samples::ColumnChoice choice{"x,3,1", {}, {}};
        return samples::parseTable(text, 2, 3, &choice);
    });
    check([&] { return samples::parseTable(text, 2, 2); });
    check([&] { return samples::parseTable(text, 4, 4); });
    return 0;
}
