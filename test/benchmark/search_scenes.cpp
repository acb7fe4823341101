// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "search_scenes.hpp"

#include "common/files.hpp"

#include <opencv2/imgproc.hpp>

namespace bench {
namespace {

using namespace cv;
using namespace cv::incidence;

Mat_<double> loadReal(int dims)
{
    if (dims == 3)
        return ::samples::readCloud(INCIDENCE_OPENCV_DOC "/surface_matching/data/rs1_normals.ply")
            .points;
    Mat edges;
    GaussianBlur(
        ::samples::toGrey8(::samples::readImage(INCIDENCE_OPENCV_DOC "/data/building.jpg")), edges,
        Size(), 1);
    Canny(edges, edges, 40, 120);
    std::vector<Point> pixels;
    findNonZero(edges, pixels);
    return Mat(pixels, true).reshape(1, static_cast<int>(pixels.size()));
}

// The circle through the first three points, or the sphere through all four.
bool roundThrough(const Vec3d* p, bool sphere, Vec3d& centre)
{
    const Vec3d a = p[1] - p[0], b = p[2] - p[0], c = sphere ? p[3] - p[0] : a.cross(b);
    const double volume = a.dot(b.cross(c));
    centre = p[0] + (b.cross(c) * a.dot(a) + c.cross(a) * b.dot(b) +
                     a.cross(b) * (sphere ? c.dot(c) : 0)) /
                        (2 * volume);
    return norm(centre - p[0]) <= 1;
}

void addQuadric(int type, bool real, const Vec3d& point, const Vec3d& direction, RNG& rng,
                std::vector<float>& rows)
{
    const double size =
        type == SHAPE_CONE ? rng.uniform(10.0, 80.0) * CV_PI / 180 : rng.uniform(0.05, 0.5);
    const double length = rng.uniform(0.05, 0.5);
    const Vec3d axis = normalize(direction), outward = normalize(axis.cross({0, 0, 1}));
    const double turn = type == SHAPE_CONE ? size : rng.uniform(0.0, 2 * CV_PI);
    const Vec3d onShape = type == SHAPE_CYLINDER
                              ? outward * size
                              : axis * std::cos(turn) * (type == SHAPE_CONE ? length : size) +
                                    outward * std::sin(turn) * length;
    const Vec3f anchor = real ? point - onShape : point, v = axis;
    if (type == SHAPE_ELLIPSE_2D)
        rows.insert(rows.end(), {anchor[0], anchor[1], static_cast<float>(size),
                                 static_cast<float>(length), std::atan2(v[1], v[0])});
    else
        rows.insert(rows.end(),
                    {v[0], v[1], v[2], anchor[0], anchor[1], anchor[2], static_cast<float>(size)});
}

bool isFlat(const ShapeKind& kind)
{
    return kind.type == SHAPE_LINE_2D || kind.type == SHAPE_PLANE;
}

// Calls change(point, number) for every `step`-th point.
template <class Change>
void changePoints(Scene& scene, int step, Change change)
{
    for (int i = 0; i < scene.points.rows; i += step)
        change(scene.points.ptr<float>(i), i);
}

// Shares the points and the shapes among places that are `apart` along x.
void splitIntoSites(Scene& scene, const ShapeKind& kind, int sites, float apart)
{
    changePoints(scene, 1, [=](float* point, int i) { point[0] += apart * (i % sites); });
    for (int i = 0; i < scene.shapes.rows; i++)
    {
        float* shape = scene.shapes.ptr<float>(i);
        if (isFlat(kind))
            shape[kind.dims] -= shape[0] * apart * (i % sites);
        else
            shape[0] += apart * (i % sites);
    }
}

// Appends one row, unless the sample is degenerate.
void addShape(const ShapeKind& kind, bool real, const Mat_<float>& points, RNG& rng,
              std::vector<float>& rows)
{
    Vec3d p[4], direction;
    for (Vec3d& point : p)
        std::copy_n(points[rng.uniform(0, points.rows)], kind.dims, point.val);
    for (int axis = 0; axis < kind.dims; axis++)
    {
        direction[axis] = rng.gaussian(1);
        p[0][axis] = real ? p[0][axis] : rng.uniform(0.0, 1.0);
    }
    if (kind.type >= SHAPE_ELLIPSE_2D)
        return addQuadric(kind.type, real, p[0], direction, rng, rows);
    const bool round =
        kind.type == SHAPE_CIRCLE_2D || kind.type == SHAPE_SPHERE || kind.type == SHAPE_CIRCLE_3D;
    Vec3d centre = p[0];
    double radius = kind.congruent ? 0.25 : rng.uniform(0.05, 0.5);
    if (real && !kind.congruent)
    {
        const Vec3d chord = p[1] - p[0];
        direction = kind.type == SHAPE_LINE_3D
                        ? chord
                        : chord.cross(kind.type == SHAPE_LINE_2D ? Vec3d(0, 0, 1) : p[2] - p[0]);
        if (norm(direction) == 0 || (round && !roundThrough(p, kind.type == SHAPE_SPHERE, centre)))
            return;
        radius = norm(centre - p[0]);
    }

    const auto append = [&](const Vec3d& vector) {
        rows.insert(rows.end(), vector.val, vector.val + kind.dims);
    };
    append(round ? centre : direction);
    if (kind.type == SHAPE_LINE_3D || kind.type == SHAPE_CIRCLE_3D)
        append(round ? direction : centre);
    if (kind.type != SHAPE_LINE_3D)
        rows.push_back(static_cast<float>(round ? radius : -direction.dot(centre)));
}

} // namespace

Mat makePoints(int dims, bool real, int count)
{
    RNG rng(1);
    Mat_<float> points(count, dims);
    rng.fill(points, RNG::UNIFORM, 0, 1);
    if (!real)
        return points;

    static Mat_<double> loaded[2];
    Mat_<double>& source = loaded[dims - 2];
    if (source.empty())
        source = loadReal(dims);
    Mat_<double> low, high;
    reduce(source, low, 0, REDUCE_MIN);
    reduce(source, high, 0, REDUCE_MAX);
    const double extent = norm(high - low, NORM_INF), pixel = dims == 2 ? 1 : extent / 500;
    for (int i = 0; i < count; i++)
    {
        const double* point = source[static_cast<int>(int64{i} * source.rows / count)];
        for (int axis = 0; axis < dims; axis++)
        {
            const double jitter =
                dims == 2 || count > source.rows ? (points(i, axis) - 0.5) * pixel : 0;
            points(i, axis) = static_cast<float>((point[axis] + jitter - low(axis)) / extent);
        }
    }
    return points;
}

Scene makeScene(const ShapeKind& kind, bool real, int points, int shapes)
{
    Scene scene;
    scene.points = makePoints(kind.dims, real, points);
    const Mat_<float> cloud = scene.points;
    RNG rng(2);
    std::vector<float> rows;
    for (int made = 0; made < shapes;)
    {
        const size_t before = rows.size();
        addShape(kind, real, cloud, rng, rows);
        made += rows.size() > before;
    }
    scene.shapes = Mat(rows, true).reshape(1, shapes);
    return scene;
}

Mat makeNormals(int dims, int count)
{
    Mat_<float> normals(count, dims);
    RNG(3).fill(normals, RNG::NORMAL, 0, 1);
    return normals;
}

const Layout LAYOUTS[] = {
    {"deep_tenth",
     [](Scene& scene, const ShapeKind& kind) {
         changePoints(scene, 10, [&](float* point, int) { point[kind.dims - 1] += 1e4f; });
     }},
    {"deep_tenth_in_perspective",
     [](Scene& scene, const ShapeKind& kind) {
         changePoints(scene, 10, [&](float* point, int) {
             for (int axis = 0; axis < kind.dims; axis++)
                 point[axis] = 1e4f * (axis + 1 < kind.dims ? point[axis] - 0.5f : 1);
         });
     }},
    {"tenth_at_flt_max",
     [](Scene& scene, const ShapeKind& kind) {
         changePoints(scene, 10,
                      [&](float* point, int) { std::fill_n(point, kind.dims, FLT_MAX); });
     }},
    {"depth_at_flt_max",
     [](Scene& scene, const ShapeKind& kind) {
         changePoints(scene, 10, [&](float* point, int) { point[kind.dims - 1] = FLT_MAX; });
     }},
    {"two_sites",
     [](Scene& scene, const ShapeKind& kind) { splitIntoSites(scene, kind, 2, 3000); }},
    {"ten_sites",
     [](Scene& scene, const ShapeKind& kind) { splitIntoSites(scene, kind, 10, 300); }},
    {"far_clump",
     [](Scene& scene, const ShapeKind& kind) {
         changePoints(scene, 10, [&](float* point, int) { std::fill_n(point, kind.dims, 2e5f); });
     }},
    {"huge_radii", [](Scene& scene, const ShapeKind& kind) {
         const Mat directions = makeNormals(kind.dims, scene.shapes.rows);
         for (int i = 0; !isFlat(kind) && i < scene.shapes.rows; i++)
         {
             scene.shapes.row(i).colRange(0, kind.dims) +=
                 directions.row(i) * (300 / norm(directions.row(i)));
             scene.shapes.at<float>(i, kind.dims) = 300;
         }
     }}};

} // namespace bench
