// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "common/json.hpp"

#include <gtest/gtest.h>

namespace samples {
namespace {

TEST(JsonText, NumbersAreExactAndAlwaysValid)
{
    EXPECT_EQ(Json(std::vector<double>{0.1, 1.0 / 3, 100000, 1e300, NAN, -INFINITY}).text(),
              "[0.1, 0.3333333333333333, 100000, 1e+300, null, null]");
}

TEST(JsonText, TextStaysText)
{
    EXPECT_EQ(Json("a\"\\\n\xC3\xA9").text(), "\"a\\u0022\\u005c\\u000a\xC3\xA9\"");
    EXPECT_EQ(Json("\xE9 \xED\xA0\x80 \xE2\x88").text(),
              R"("\ufffd \ufffd\ufffd\ufffd \ufffd\ufffd")");
}

TEST(JsonText, ObjectsKeepTheirOrderAndMatricesTheirRows)
{
    const std::vector<cv::Point2f> points = {{1, 2}, {3, 4}};
    Json object;
    object.set("b", 0)
        .set("a", Json::rows(points))
        .set("b", true)
        .set("c", Json::flat(cv::Matx22d::eye()));
    EXPECT_EQ(object.text(), R"({"b": true, "a": [[1, 2], [3, 4]], "c": [1, 0, 0, 1]})");
    EXPECT_EQ(Json::rows(cv::Mat()).text(), "[]");
}

} // namespace
} // namespace samples
