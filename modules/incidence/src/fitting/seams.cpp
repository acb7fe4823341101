// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/seams.hpp"
#include "geometry/unions.hpp"

namespace cv::incidence::fitting {

std::vector<int> cutAtSeams(const Scene& scene, const std::vector<Candidate>& models,
                            const std::vector<int>& owners, const std::vector<int>& parts)
{
    struct Trail
    {
        int last = NONE, hidden = NONE; // the latter's surface may go on behind the former
    };
    const Vec3d camera = -scene.provenance.origin / scene.provenance.unit;
    const auto hides = [&](int point, int other) {
        if (other == NONE || parts[other] == NONE)
            return false;
        const Model& model = models[owners[parts[other]]];
        return model.kind->offset(model.row, scene.points[point]) *
                   model.kind->offset(model.row, camera) >
               0;
    };
    geometry::Unions unions(scene.size());
    const auto follow = [&](Trail& trail, int point) {
        const int last = std::exchange(trail.last, point);
        if (trail.hidden != NONE && parts[trail.hidden] == parts[point])
            unions.join(std::exchange(trail.hidden, NONE), point);
        if (last != NONE && parts[last] == parts[point])
            unions.join(last, point);
        else if (!hides(point, trail.hidden))
            trail.hidden = hides(point, last) ? last : NONE;
    };
    std::vector<Trail> columns(scene.mapWidth);
    const std::vector<int>& pointOfPixel = scene.provenance.pointOfRow;
    for (size_t start = 0; start < pointOfPixel.size(); start += scene.mapWidth)
    {
        Trail row;
        for (int x = 0; x < scene.mapWidth; x++)
            if (const int point = pointOfPixel[start + x]; point != NONE)
            {
                follow(row, point);
                follow(columns[x], point);
            }
    }
    return std::move(unions).roots();
}

} // namespace cv::incidence::fitting
