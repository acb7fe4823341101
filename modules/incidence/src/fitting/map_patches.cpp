// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/map_patches.hpp"
#include "fitting/task.hpp"
#include "geometry/statistics.hpp"
#include "geometry/unions.hpp"

namespace cv::incidence::fitting {
namespace {

// Borders move by a pixel a sweep. More would only follow planes through other objects.
constexpr int SWEEPS = 3;
// The nats that each of its eight neighbours adds to the case for its own model.
constexpr double NEIGHBOR_EVIDENCE = 0.7;
// A part of a model is no patch below this share of it and this share of the map.
constexpr double LEAST_OF_MODEL = 0.1, LEAST_OF_MAP = 0.002;
// Something that is narrower than this many pixels may hide a surface.
constexpr int WIDEST_WIRE = 3;

class MapLabels
{
public:
    MapLabels(const Scene& points, const std::vector<int>& owners, const std::vector<Model>& found)
        : scene(points), pixels(scene.provenance.pointOfRow), models(found), width(scene.map.width),
          frame(scene.map.height + 2, width + 2, NONE), labels(frame(Rect({1, 1}, scene.map)))
    {
        forEachPoint([&](int y, int x, int point) { labels(y, x) = owners[point]; });
    }

    template <class Visit>
    void forEachPoint(Visit visit) const
    {
        for (int y = 0; y < labels.rows; y++)
            for (int x = 0; x < width; x++)
                if (const int point = pixels[y * width + x]; point != NONE)
                    visit(y, x, point);
    }

    // Iterated conditional modes.
    void sweep()
    {
        const Mat_<int> before = frame.clone();
        forEachPoint([&](int y, int x, int point) {
            int around[9];
            for (int row = 0; row < 3; row++)
                std::copy_n(before[y + row] + x, 3, around + 3 * row);
            if (std::count(around, std::end(around), around[0]) == 9)
                return;
            double least = DBL_MAX;
            for (int* label = around; label != std::end(around); label++)
            {
                if (*label == NONE || std::find(around, label, *label) != label)
                    continue;
                const Model& model = models[*label];
                const double share = model.kind->offset(model.row, scene.exact()[point]) /
                                     (model.tolerance * scene.scaleAt(point));
                const double cost =
                    geometry::square(TOLERANCE_PER_NOISE * share) / 2 + std::log(model.tolerance) -
                    NEIGHBOR_EVIDENCE *
                        static_cast<double>(std::count(label, std::end(around), *label));
                if (std::abs(share) <= 1 && cost < least)
                {
                    least = cost;
                    labels(y, x) = *label;
                }
            }
        });
    }

    // For each point the first point of its connected part, or NONE if that is too small.
    std::vector<int> parts() const
    {
        const Vec3d camera = scene.callersOrigin();
        geometry::Unions unions(scene.size());
        std::vector<int> ofModel(models.size()), sizes(scene.size());
        forEachPoint([&](int y, int x, int point) {
            if (labels(y, x) == NONE)
                return;
            const Model& model = models[labels(y, x)];
            ofModel[labels(y, x)]++;
            for (const Point step : {Point(1, 0), Point(0, 1)})
                for (Point at = Point(x, y) - step;
                     std::min(at.x, at.y) >= 0 && x + y - at.x - at.y <= WIDEST_WIRE; at -= step)
                {
                    const int other = pixels[at.y * width + at.x];
                    if (labels(at) == labels(y, x))
                        unions.join(point, other);
                    if (labels(at) == labels(y, x) ||
                        (other != NONE && model.kind->offset(model.row, scene.exact()[other]) *
                                                  model.kind->offset(model.row, camera) <
                                              0))
                        break;
                }
        });
        std::vector<int> roots = std::move(unions).roots();
        for (const int root : roots)
            sizes[root]++;
        forEachPoint([&](int y, int x, int point) {
            if (labels(y, x) == NONE ||
                (roots[point] != NONE &&
                 sizes[roots[point]] <
                     std::min(LEAST_OF_MODEL * ofModel[labels(y, x)], LEAST_OF_MAP * scene.size())))
                roots[point] = NONE;
        });
        return roots;
    }

    const Scene& scene;
    const std::vector<int>& pixels;
    const std::vector<Model>& models;
    const int width;
    Mat_<int> frame, labels;
};

} // namespace

void findPatchesInMap(const Scene& scene, std::vector<int>& owners, std::vector<Model>& models)
{
    MapLabels map(scene, owners, models);
    map.sweep();
    std::vector<int> parts = map.parts();
    map.forEachPoint([&](int y, int x, int point) {
        if (parts[point] == NONE)
            map.labels(y, x) = NONE;
    });
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        map.sweep();
    parts = map.parts();

    std::fill(owners.begin(), owners.end(), NONE);
    map.forEachPoint([&](int y, int x, int point) { owners[point] = map.labels(y, x); });
    std::vector<int> numbers(scene.size(), NONE), counts(models.size());
    std::vector<float> scales(models.size());
    for (Model& model : models)
        model.inliers.clear();
    for (int point = 0; point < scene.size(); point++)
        if (const int k = owners[point], part = parts[point]; k != NONE)
        {
            if (part != NONE && numbers[part] == NONE)
                numbers[part] = counts[k]++;
            models[k].inliers.push_back(point);
            models[k].patches.push_back(part == NONE ? NONE : numbers[part]);
            scales[k] = std::max(scales[k], scene.scaleAt(point));
        }
    for (size_t k = 0; k < models.size(); k++)
        models[k].tolerance *= scales[k];
}

} // namespace cv::incidence::fitting
