// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "fixture.hpp"

namespace samples {
namespace {

using Table = FileTest;

cv::Mat readXy(const std::string& path)
{
    return readImageOrPoints(path).points;
}

TEST_F(Table, ReadsTheSamePointsHoweverTheyAreSaved)
{
    for (const char* text : {
             "1.5 -2\n3 4.25\n",
             "  1.5\t -2 \r\n\r\n  3\t\t4.25",
             "1.5,-2\r3,4.25\r",
             "+1.5e0, \u22122,\n3., 425E-2,\n,,\n",
             "\uFEFF1.5\t-2\n3\t4.25\n",
             "1,5;-2\n3;4,25\n",
             "1,5 -2,0\n3,0 4,25\n",
             "\"1,5\",\"-2\"\n\"3\",\"4,25\"\n",
             "1.5|-2\n3|4.25\n",
             "# survey 1 2\n% more\n1.5 -2 # first\n// gap\n3 4.25\n",
             "Scan 7\n\nx y\n1.5 -2\n3 4.25\n",
             "Scan 3 of 12\n1.5 -2\n3 4.25\n",
             "2\n1.5 -2\n3 4.25\n",
             "sep=;\nExported;2024-01-02\nx;y\nm;m\n1.5;-2\n3;4.25\n",
             "east,north\n1.5,-2\n3,4.25\n",
             "id,east,north\n1,1.5,-2\n2,3,4.25\n",
             ",u,v\n0,1.5,-2\n1,3,4.25\n",
             "weight,Y (mm),pos_x\n9,-2,1.5\n9,4.25,3\n",
             "y [m] x [m]\n-2 1.5\n4.25 3\n",
             "# n y x\n1 -2 1.5\n2 4.25 3\n",
             "\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 3 4.25\n",
             "name,x,y\n\"a, b\",1.5,-2\nc,3,4.25\n",
             "P1 1.5 -2\nP2 3 4.25\n",
             "1.5 -2 7 8\n3 4.25 9 10\n",
             "1.5 -2 left post\n3 4.25\n",
             "1.5,-2,7\n3,4.25,\n",
         })
        EXPECT_EQ(shown(readXy(file("points.TXT", text))), "[[1.5, -2], [3, 4.25]]") << text;
}

TEST_F(Table, ReadsUtf16InBothOrdersWithOrWithoutItsMark)
{
    for (const std::u16string text :
         {u"\uFEFF\u00C5\u70B9\r\n1\t2\r\n3\t4\r\n", u"1\t2\r\n3\t4\r\n"})
        for (const int firstShift : {0, 8})
        {
            std::string bytes;
            for (const char16_t unit : text)
                bytes += {char(unit >> firstShift), char(unit >> (8 - firstShift))};
            EXPECT_EQ(shown(readXy(file("points.txt", bytes))), "[[1, 2], [3, 4]]");
        }
}

TEST_F(Table, RefusesWhatItWouldHaveToGuess)
{
    const std::pair<const char*, const char*> cases[] = {
        {"", "empty"},
        {"x,y\n", "no row has 2 numbers"},
        {"1\n2\n3\n", "no row has 2 numbers"},
        {"1 2\n3 four\n5 6\n", "line 2: 'four' is not a number"},
        {"1 2\n3 4\n5", "line 3: a number is missing"},
        {"n/a,2\n3,4\n5,6\n", "line 1: 'n/a'"},
        {"#N/A,2\n3,4\n5,6\n", "line 1: '#N/A'"},
        {"\xEF\xBC\x91,2\n3,4\n5,6\n", "line 1:"},
        {"x,y\nabout,2\n3,4\n", "line 2: 'about'"},
        {",2,9\n3,4,9\n5,6,9\n", "line 1: a number is missing"},
        {"1\t2\t9\n3\t\t9\n5\t6\t9\n", "line 2: a number is missing"},
        {"1 2 9\n4 9\n5 6 9\n", "line 2: the row has 2 cells"},
        {"1,2\n1,234,4\n5,6\n", "line 2: the row has 3 cells"},
        {"1.5;2\n1,234;4\n", "line 2: '1,234' is ambiguous"},
        {"x,y\n1,5,2,5\n3,5,4,5\n", "decimal commas"},
        {"1 2\n1e999 4\n", "line 2: '1e999'"},
        {"x y\n5\n1 2\n", "line 2: 5 is neither a row nor their number"},
        {"id,x,y\n1,1,2\nTotal,1,2\n", "line 3: the row 'Total'"},
        {"ply\nformat ascii 1.0\n", "3D cloud"},
    };
    for (const auto& [text, words] : cases)
        EXPECT_TRUE(refuses(readXy, file("points.csv", text), words)) << text;

    std::string row;
    for (int i = 0; i < 30; ++i)
        row += concat(i, ' ');
    EXPECT_TRUE(refuses(readXy, file("points.txt", row + '\n' + row), "transposed"));
    EXPECT_TRUE(refuses(readXy, folder / "absent.txt", "No such file"));
    EXPECT_TRUE(refuses(readXy, folder, "Is a directory"));
}

TEST_F(Table, ReadsMatchesByNameOrPosition)
{
    for (const char* text :
         {"1 2 3 4 0.9\n", "x_1,x_2,y_1,y_2\n1,3,2,4\n", "x0,y0,x1,y1\n1,2,3,4\n"})
        EXPECT_EQ(shown(readTable(file("matches", text), 4)), "[[1, 2, 3, 4]]") << text;
    EXPECT_TRUE(refuses([](const std::string& path) { return readTable(path, 4); },
                        file("matches", "1 2 3\n"),
                        "line 1: a row needs 4 coordinates, but has 3"));
}

TEST_F(Table, TellsPlanePointsFromClouds)
{
    for (const char* text : {"1 2\n", "1 2 post\n", "x,y,intensity\n1,2,3\n"})
    {
        EXPECT_EQ(shown(readCloudOrPoints(file("a.xyz", text)).points), "[[1, 2]]") << text;
        EXPECT_THROW(readCloud(file("a.xyz", text)), UserError) << text;
    }
    for (const char* text : {"1 2 3\n", "//Z,Y,X\n3,2,1\n", "x y height\n1 2 3\n"})
        EXPECT_EQ(shown(readCloudOrPoints(file("a.xyz", text)).points), "[[1, 2, 3]]") << text;
}

TEST_F(Table, TellsNormalsFromColours)
{
    const auto normalsOf = [&](const char* text) {
        return shown(readCloud(file("a.xyz", text)).normals);
    };
    EXPECT_EQ(normalsOf("1 2 3 0 0.6 -0.8\n"), "[[0, 0.6, -0.8]]");
    EXPECT_EQ(normalsOf("x y z r Normal_X Normal_Y Normal_Z\n1 2 3 9 0 0 2\n"), "[[0, 0, 2]]");
    for (const char* text : {"1 2 3 255 0 0\n", "1 2 3 0.5 0.5 0.5\n", "1 2 3 1 0 0\n"})
        EXPECT_EQ(normalsOf(text), "[]") << text;
}

TEST_F(Table, HolesKeepTheirRowsAndStayOutOfTheExtent)
{
    const cv::Mat points = readCloud(file("a.xyz", "1 5 3\nNaN nan -nan\n9 inf 9\n4 2 6\n")).points;
    EXPECT_EQ(points.rows, 4);
    EXPECT_EQ(extentOf(points).points, 2);
    EXPECT_EQ(extentOf(points).bounds, std::vector<double>({1, 2, 3, 4, 5, 6}));
}

} // namespace
} // namespace samples
