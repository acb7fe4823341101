// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "opencv2/incidence/meshes.hpp"

#include "input/arguments.hpp"
#include "input/rows.hpp"

#include <array>

namespace cv::incidence {
namespace {

constexpr int MOST_SAMPLES = 50'000'000;
constexpr double GOLDEN = 0.6180339887498949; // its multiples are spread the most evenly

struct Face
{
    std::array<Vec3d, 3> corners; // the first faces the shortest side
    Vec3d normal;                 // as long as twice the area
};

class Mesh
{
public:
    Mesh(InputArray vertexArray, InputArray triangleArray)
        : vertices(readRows(vertexArray, 3, "vertices"))
    {
        if (!triangleArray.empty() && triangleArray.depth() != CV_32S)
            CV_Error(Error::StsUnsupportedFormat, "triangles must be CV_32S");
        const Mat given = triangleArray.getMat();
        const int count = given.empty() ? 0 : given.clone().checkVector(3);
        if (count < 0)
            CV_Error(Error::StsBadSize, "triangles must have three indices a row");
        if (count > 0)
            triangles = given.clone().reshape(1, count);
        for (const int index : triangles)
            requireArgument(index >= 0 && index < vertices.rows, "a corner in triangles",
                            "the index of a vertex", index);
    }

    int size() const { return triangles.rows; }

    Face operator[](int row) const
    {
        Face face;
        auto& p = face.corners;
        for (int i = 0; i < 3; i++)
            p[i] = Vec3d(vertices[triangles(row, i)]);
        const double sides[] = {norm(p[2] - p[1]), norm(p[0] - p[2]), norm(p[1] - p[0])};
        std::rotate(p.begin(), p.begin() + (std::min_element(sides, sides + 3) - sides), p.end());
        face.normal = (p[1] - p[0]).cross(p[2] - p[0]);
        if (!std::isnormal(norm(face.normal)))
            face.normal = Vec3d();
        return face;
    }

private:
    Mat_<double> vertices;
    Mat_<int> triangles;
};

} // namespace

// A Fibonacci lattice: equal steps of area along each triangle, and golden ones across it.
void sampleMesh(InputArray vertices, InputArray triangles, int count, OutputArray points,
                OutputArray normals)
{
    requireArgument(count >= 1 && count <= MOST_SAMPLES, "count", "from 1 to 50 million", count);
    const Mesh mesh(vertices, triangles);
    double total = 0;
    for (int row = 0; row < mesh.size(); row++)
        total += norm(mesh[row].normal);
    if (!std::isnormal(total))
        CV_Error(Error::StsBadArg, "the mesh has no triangle with an area");

    Mat_<Vec3d> places(count, 1), directions(count, 1);
    double passed = 0;
    for (int row = 0, next = 0; row < mesh.size(); row++)
    {
        const auto [corners, normal] = mesh[row];
        const double area = norm(normal);
        for (; next < count && (next + 0.5) / count * total < passed + area; next++)
        {
            const double along = std::sqrt(((next + 0.5) / count * total - passed) / area);
            const double across = std::fmod((next + 1) * GOLDEN, 1);
            places(next) =
                corners[0] + (corners[1] - corners[0] + (corners[2] - corners[1]) * across) * along;
            directions(next) = normal / area;
        }
        passed += area;
    }
    writeRows(Mat(places).reshape(1), points);
    writeRows(Mat(directions).reshape(1), normals);
}

} // namespace cv::incidence
