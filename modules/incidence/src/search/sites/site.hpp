// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SITES_SITE_HPP
#define OPENCV_INCIDENCE_SEARCH_SITES_SITE_HPP

// A site is a cluster of points that share a frame. Most clouds are one site. Far sentinels and
// distant scans become sites of their own, so that they cost the others no precision.

#include "search/sites/frame.hpp"
#include "search/sites/point_storage.hpp"

#include <memory>
#include <mutex>
#include <typeindex>

namespace cv::incidence {

class Site
{
public:
    // Takes those of `rows` that the frame reaches, and appends the other finite ones to `left`.
    // With `normals`, points that have none are left out. Both are as viewRows returns them, and
    // the members of `rows` must outlive the site.
    void assign(const Mat& points, const Mat& normals, const RowList& rows, const Frame& siteFrame,
                std::vector<int>& left);

    int size() const { return table.size(); }
    bool hasNormals() const { return table.width > table.dims; }

    // The points from entry `first` on.
    PointColumns columns(int first = 0) const;

    // The Structure(*this, option), such as a grid. The best option depends on the batch, so they
    // are made on demand, from any thread; the last few are kept.
    template <class Structure>
    std::shared_ptr<const Structure> structure(int option) const
    {
        const Key key(typeid(Structure), option);
        if (const auto found = find(key))
            return std::static_pointer_cast<const Structure>(found);
        // Unlocked, since a thread that waits in parallel_for_ may be handed another query.
        auto made = std::make_shared<const Structure>(*this, option);
        keep(key, made);
        return made;
    }

    Frame frame;
    Table table;    // the points in the frame, then their unit normals if they have any
    Vec3f halfSide; // of a box about the frame's origin that holds the points
    float radius = 0;

private:
    using Key = std::pair<std::type_index, int>;

    std::shared_ptr<const void> find(const Key& key) const;
    void keep(const Key& key, std::shared_ptr<const void> made) const;

    mutable std::mutex mutex;
    mutable std::vector<std::pair<Key, std::shared_ptr<const void>>> structures;
};

// Copies these entries of a site to `to`, and pads them. `members` may be `to.index`.
void gatherPoints(const Site& site, const int* members, int count, const PointColumns& to);

} // namespace cv::incidence

#endif
