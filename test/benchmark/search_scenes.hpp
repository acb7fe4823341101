// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_BENCHMARK_SEARCH_SCENES_HPP
#define INCIDENCE_BENCHMARK_SEARCH_SCENES_HPP

#include <opencv2/incidence.hpp>

namespace bench {

struct ShapeKind
{
    const char* name;
    cv::incidence::ShapeType type;
    int dims;
    bool congruent;
};

inline constexpr ShapeKind SHAPE_KINDS[] = {
    {"line2d", cv::incidence::SHAPE_LINE_2D, 2, false},
    {"circle2d", cv::incidence::SHAPE_CIRCLE_2D, 2, false},
    {"congruent_circle2d", cv::incidence::SHAPE_CIRCLE_2D, 2, true},
    {"plane", cv::incidence::SHAPE_PLANE, 3, false},
    {"sphere", cv::incidence::SHAPE_SPHERE, 3, false},
    {"congruent_sphere", cv::incidence::SHAPE_SPHERE, 3, true},
    {"line3d", cv::incidence::SHAPE_LINE_3D, 3, false},
    {"circle3d", cv::incidence::SHAPE_CIRCLE_3D, 3, false},
    {"congruent_circle3d", cv::incidence::SHAPE_CIRCLE_3D, 3, true},
    {"ellipse", cv::incidence::SHAPE_ELLIPSE_2D, 2, false},
    {"cylinder", cv::incidence::SHAPE_CYLINDER, 3, false},
    {"cone", cv::incidence::SHAPE_CONE, 3, false}};

// Rows of CV_32F. The longest side of the points' box is 1.
struct Scene
{
    cv::Mat points, shapes;
};

// Uniform in the unit square or cube; or real: the edge points of a photo, or a range scan. More
// real points than there are come from repeating them, each moved within its pixel.
cv::Mat makePoints(int dims, bool real, int count);

// Uniform shapes have a uniform anchor or centre and orientation, and radii from 0.05 to 0.5. Real
// ones pass through sampled points, with radii up to 1. Congruent ones have radius 0.25 and are
// centred on uniform or real points. Semi-axes are drawn as radii are and half-angles from 10 to 80
// degrees; real ellipses, cylinders and cones are then moved to pass through a point.
Scene makeScene(const ShapeKind& kind, bool real, int points, int shapes);

// Uniform directions.
cv::Mat makeNormals(int dims, int count);

// Uneven layouts, each made from a uniform scene of lines, circles, planes or spheres.
struct Layout
{
    const char* name;
    void (*apply)(Scene&, const ShapeKind&);
};
extern const Layout LAYOUTS[8];

} // namespace bench

#endif
