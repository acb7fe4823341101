// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_PENCIL_PENCIL_ARCS_HPP
#define OPENCV_INCIDENCE_SEARCH_PENCIL_PENCIL_ARCS_HPP

// A pencil is spanned by u, the line through the origin and the apex, and v, the line through the
// apex at right angles to u. For a point p let across = u.p and along = v.p. Its distance from the
// line alpha u + beta v is |alpha across + beta along| / sqrt(alpha^2 + w^2 beta^2), where w is the
// last coordinate of the apex.

#include <cmath>

namespace cv::incidence {

constexpr int NO_BUCKET = -1;
constexpr int PENCIL_BLOCK = 256; // points, whose offsets and arcs fit the first-level cache

struct PencilOffsets
{
    int count;
    double along[PENCIL_BLOCK], across[PENCIL_BLOCK];
};

// The buckets in which runs begin and end. The last may lie in the second half turn.
struct PencilArcs
{
    int first[PENCIL_BLOCK], last[PENCIL_BLOCK];
};

// For each point, the two tangents from the apex to the circle of this radius around it. The first
// is NO_BUCKET if the circle holds the apex, or so nearly that their order is in doubt.
void findArcs(const PencilOffsets& offsets, double w, double radius, int buckets, PencilArcs& arcs);

// Grows from -1 to 1 with the angle of (alpha, beta), over the half turn that holds every line. The
// constant only keeps 0 / 0 away. Static, so that each instruction set gets its own copy.
static inline double keyOf(double alpha, double beta)
{
    return beta / copysign(fabs(alpha) + fabs(beta) + 1e-300, alpha);
}

static inline int bucketOf(double key, int buckets)
{
    const int bucket = static_cast<int>((key + 1) * (0.5 * buckets));
    return bucket < buckets ? bucket : buckets - 1;
}

} // namespace cv::incidence

#endif
