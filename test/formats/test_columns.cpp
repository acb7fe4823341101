// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "fixture.hpp"

#include <array>

namespace samples {
namespace {

using Columns = FileTest;

// A header, and ten rows in which @ counts from 1, and X, Y and Z stand for a point's coordinates.
std::string table(const std::string& header, const std::string& row)
{
    std::string text = header;
    for (int i = 1; i <= 10; ++i, text += '\n')
        for (const char letter : row)
            text += letter == '@'   ? concat(i)
                    : letter == 'X' ? concat(i % 3, ".5")
                    : letter == 'Y' ? concat(-i, ".25")
                    : letter == 'Z' ? concat(i * i, ".75")
                                    : std::string(1, letter);
    return text;
}

TEST_F(Columns, ExportsOfOtherProgramsGiveTheSameCloud)
{
    const std::string expected = shown(readCloud(file("plain", table("", "X Y Z"))).points);
    const std::pair<const char*, const char*> exports[] = {
        {",0,1,2\n", "@,X,Y,Z"},
        {"0,1,2\n", "X,Y,Z"},
        {"   0 1 2\n", "@ X Y Z"},
        {"Unnamed: 0,0,1,2,label\n", "@,X,Y,Z,wall"},
        {"   x y z\n", "@ X Y Z"},
        {"\"V1\",\"V2\",\"V3\"\n", "\"@\",X,Y,Z"},
        {"//X Y Z Intensity\n10\n", "X Y Z 17"},
        {"Normals:0,Normals:1,Normals:2,Points:0,Points:1,Points:2\n", "0,0,1,X,Y,Z"},
        {"Point ID,Points_0,Points_1,Points_2,Points_Magnitude\n", "@,X,Y,Z,9"},
        {"# list:\n# POINT3D_ID, X, Y, Z, ERROR, TRACK[] as (A, B)\n# Count: 10\n",
         "@ X Y Z 0.4 1 @"},
        {"# columns: id z y x\n", "@ Z Y X"},
        {"%time,field.point.x,field.point.y,field.point.z\n", "1700@,X,Y,Z"},
        {"Point;Northing;Easting;Elevation;Code\n", "@;Y;X;Z;7"},
        {"vx,vy,vz,x,y,z\n", "1,2,3,X,Y,Z"},
        {"u,v,worldX,worldY,worldZ\n", "1,2,X,Y,Z"},
        {"stamp,lateral,forward,up\n", "1700@,X,Y,Z"},
    };
    for (const auto& [header, row] : exports)
        EXPECT_EQ(shown(readCloud(file("export", table(header, row))).points), expected) << header;

    const char* const ragged = "# ID, X, Y, Z, TRACK[]\n7 1 2 3 0 0 0 0\n9 4 5 6 0 0\n";
    EXPECT_EQ(shown(readCloud(file("ragged", ragged)).points), "[[1, 2, 3], [4, 5, 6]]");
    EXPECT_EQ(readCloud(file("grid", "0,1,2\n1,1,2\n0.5,1,2\n2,2,2\n")).points.rows, 4);
}

TEST_F(Columns, MatchesAreReadInTheOrderOfTheirImages)
{
    for (const char* text :
         {",0,1,2,3\n0,1,2,3,4\n", "x,y,x,y\n1,2,3,4\n", "score,x,y,x.1,y.1\n9,1,2,3,4\n",
          "id,u2,v2,u1,v1\n9,3,4,1,2\n", "dst_x,dst_y,src_x,src_y\n3,4,1,2\n",
          "xr,xl,yr,yl\n3,1,4,2\n", "right.x,right.y,left.x,left.y\n3,4,1,2\n",
          "x0,y0,x1,y1,x2,y2\n9,9,1,2,3,4\n", "score,a,b,c,d\n9,1,2,3,4\n"})
        EXPECT_EQ(shown(readTable(file("matches", text), 4)), "[[1, 2, 3, 4]]") << text;
    const auto readMatches = [](const std::string& path) { return readTable(path, 4); };
    for (const std::string& text : {table("x,y,dx,dy\n", "X,Y,1,2"), table("", "@ X Y Z X"),
                                    table("xa,ya,xb,yb,xc,yc\n", "X,Y,X,Y,X,Y")})
        EXPECT_TRUE(refuses(readMatches, file("matches", text), "--columns")) << text;
}

TEST_F(Columns, AmbiguityIsRefusedAndTheCallerCanSettleIt)
{
    const std::string expected = shown(readCloud(file("plain", table("", "X Y Z"))).points);
    const std::array<const char*, 3> cases[] = {
        {"", "@ X Y Z", "2,3,4"},
        {"", "0 0.6 -0.8 X Y Z", "4,5,6,1,2,3"},
        {"tick,lateral,forward,up\n", "@,X,Y,Z", "Lateral, forward,4"},
        {"ax,ay,az,bx,by,bz\n", "1,2,3,X,Y,Z", "bx,by,bz"},
        {"x (px),y (px),z,x (m),y (m),z (m)\n", "1,2,3,X,Y,Z", "x (m),y (m),z (m)"},
        {"Point ID X Y Z I\n", "@ X Y Z 5", "2,3,4"},
        {"x,y,range\n", "X,Y,Z", "x,y,range"},
    };
    for (const auto& [header, row, wanted] : cases)
    {
        const std::string path = file("table", table(header, row));
        EXPECT_TRUE(refuses(readCloud, path, "--columns")) << header << row;
        ColumnChoice choice{wanted, {}, {}};
        EXPECT_EQ(shown(readCloud(path, &choice).points), expected) << wanted;
    }
}

TEST_F(Columns, TheChoiceIsReportedAndAWrongOneIsNamed)
{
    const std::string path = file("table", table("nx,ny,nz,X,Y,Z,w,w\n", "0,0,2,X,Y,Z,1,1"));
    ColumnChoice choice;
    EXPECT_EQ(shown(readCloud(path, &choice).normals.row(9)), "[[0, 0, 2]]");
    EXPECT_EQ(choice.read, (std::vector<size_t>{3, 4, 5, 0, 1, 2}));
    EXPECT_EQ(choice.description, "columns 4 'X', 5 'Y', 6 'Z'; normals 1 'nx', 2 'ny', 3 'nz'");

    const std::pair<const char*, const char*> cases[] = {
        {"1,2", "give 3 columns"}, {"0,1,2", "no column 0"}, {"1,2,9", "from 1 to 8"},
        {"x,y,q", "named 'q'"},    {"x,y,w", "several"},     {"x,y,4", "twice"},
        {"x,,y", "named ''"}};
    for (const auto& [wanted, words] : cases)
    {
        choice.wanted = wanted;
        EXPECT_TRUE(
            refuses([&](const std::string& name) { readCloud(name, &choice); }, path, words));
    }
}

TEST_F(Columns, AMatrixIsReadHoweverItWasPrinted)
{
    for (const char* text :
         {"0 1 2\n-1 0 7.5\n0 0 1\n", "# pose [m]\n0,1,2\n-1,0,7.5\n0,0,1\n",
          ",0,1,2\n0,0,1,2\n1,-1,0,7.5\n2,0,0,1\n", "0,1,2\n0,1,2\n-1,0,7.5\n0,0,1\n",
          "0,1,2\n0.0,1.0,2.0\n-1.0,0.0,7.5\n0.0,0.0,1.0\n", "1 0 1 2\n2 -1 0 7.5\n3 0 0 1\n",
          "\"V1\" \"V2\" \"V3\"\n\"1\" 0 1 2\n\"2\" -1 0 7.5\n\"3\" 0 0 1\n",
          "array([[ 0. ,  1. ,  2. ],\n [-1. ,  0. ,  7.5],\n [ 0. ,  0. ,  1. ]])",
          "T = [0, 1, 2; -1, 0, 7.5; 0, 0, 1];", "Pose;;\n;;\n0;1;2\n-1;0;7,5\n0;0;1\n"})
        EXPECT_EQ(shown(readMatrix(file("pose", text))), "[[0, 1, 2], [-1, 0, 7.5], [0, 0, 1]]")
            << text;
    EXPECT_EQ(readMatrix(file("pose", "0,1,2\n-1.0,0.0,7.5\n0.0,0.0,1.0\n")).rows, 3);
    EXPECT_TRUE(refuses(readMatrix, file("pose", "1 0 0\n0 1\n0 0 1\n"), "line 2"));
}

} // namespace
} // namespace samples
