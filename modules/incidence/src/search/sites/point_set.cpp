// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/groups.hpp"
#include "search/sites/point_set.hpp"

namespace cv::incidence {
namespace {

// Each site costs a pass over the shapes. Past this many, the rest share frames and doubts.
constexpr size_t MOST_TIGHT_SITES = 16;

// For each of the rows, the first frame that reaches it, or else the last.
template <class T>
std::vector<uchar> labelByFrame(const Mat& points, const RowList& rows,
                                const std::vector<Frame>& frames)
{
    std::vector<uchar> labels(rows.count);
    constexpr int TILE = 256;
    const size_t dims = points.cols;
    for (int first = 0; first < rows.count; first += TILE)
    {
        const int length = std::min(TILE, rows.count - first);
        T x[TILE] = {}, y[TILE] = {}, z[TILE] = {},
          label[TILE]; // all of one type, so that the loops vectorise
        for (int i = 0; i < length; i++)
        {
            const T* point = points.ptr<T>() + rows[first + i] * dims;
            x[i] = point[0];
            y[i] = point[1];
            z[i] = point[dims - 1];
        }
        std::fill_n(label, TILE, static_cast<T>(frames.size() - 1));
        for (auto number = static_cast<int>(frames.size()) - 2; number >= 0; number--)
        {
            const Frame& frame = frames[number];
            const Vec<T, 3> at(
                Vec3d(frame.origin[0], frame.origin[1], frame.origin[points.cols - 1]));
            const auto reach = static_cast<T>(frame.reach / frame.scale),
                       own = static_cast<T>(number);
            for (int i = 0; i < TILE; i++)
            {
                const T offset = std::max(std::max(std::abs(x[i] - at[0]), std::abs(y[i] - at[1])),
                                          std::abs(z[i] - at[2]));
                label[i] = offset <= reach ? own : label[i];
            }
        }
        for (int i = 0; i < length; i++)
            labels[first + i] = static_cast<uchar>(label[i]);
    }
    return labels;
}

} // namespace

PointSet::PointSet(const Mat& points, const Mat& pointNormals, bool manyQueries)
    : rows(points), normals(pointNormals), reused(manyQueries)
{
    for (RowList rest{nullptr, rows.rows}; rest.count > 0;)
    {
        const std::vector<Frame> frames =
            fitFrames(rows, rest, MOST_TIGHT_SITES - std::min(sites.size(), MOST_TIGHT_SITES));
        std::vector<int> left;
        if (frames.size() == 1)
            addSite(rest, frames[0], left);
        if (frames.size() > 1)
        {
            const std::vector<uchar> labels = rows.depth() == CV_32F
                                                  ? labelByFrame<float>(rows, rest, frames)
                                                  : labelByFrame<double>(rows, rest, frames);
            int* sorted = rowLists.emplace_back(rest.count).data();
            const std::vector<int> starts = geometry::countingSort(
                rest.count, static_cast<int>(frames.size()),
                [label = labels.data()](int i) { return label[i]; },
                [=](int i, int place) { sorted[place] = rest[i]; });
            for (size_t i = 0; i < frames.size(); i++)
                addSite({sorted + starts[i], starts[i + 1] - starts[i]}, frames[i], left);
        }
        CV_Assert(static_cast<int>(left.size()) < rest.count); // a frame reaches its own core
        rest = {left.data(), static_cast<int>(left.size())};
        if (rest.count > 0)
            rowLists.push_back(std::move(left));
    }
}

void PointSet::addSite(const RowList& candidates, const Frame& frame, std::vector<int>& left)
{
    auto site = std::make_unique<Site>();
    site->assign(rows, normals, candidates, frame, left);
    if (site->size() > 0)
        sites.push_back(std::move(site));
}

} // namespace cv::incidence
