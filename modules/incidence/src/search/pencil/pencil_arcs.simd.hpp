// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "opencv2/core/hal/hal.hpp"
#include "search/pencil/pencil_arcs.hpp"

namespace cv::incidence {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

// Plain loops, which compilers vectorise: not every target has universal intrinsics for doubles.
void computeArcs(const PencilOffsets& offsets, double w, double radius, int buckets,
                 PencilArcs& arcs);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

void computeArcs(const PencilOffsets& offsets, double w, double radius, int buckets,
                 PencilArcs& arcs)
{
    // A tangent shorter than a millionth of the radius has lost half of its digits.
    constexpr double LEAST_SQUARED_TANGENT = 1e-12;
    const int count = offsets.count;
    const double squaredRadius = w * w * radius * radius;
    double squares[PENCIL_BLOCK], tangents[PENCIL_BLOCK] = {};
    for (int i = 0; i < count; i++)
    {
        const double along = offsets.along[i], across = offsets.across[i];
        squares[i] = along * along + w * w * across * across - squaredRadius;
        tangents[i] = fabs(squares[i]);
    }
    hal::sqrt64f(tangents, tangents, count);
    for (int i = 0; i < count; i++)
    {
        const double along = offsets.along[i], across = offsets.across[i];
        const double alpha = -along * tangents[i], beta = across * tangents[i];
        const double alphaStep = radius * w * w * across, betaStep = radius * along;
        const double first = keyOf(alpha + alphaStep, beta + betaStep);
        const double last = keyOf(alpha - alphaStep, beta - betaStep);
        const int firstBucket = bucketOf(first, buckets), lastBucket = bucketOf(last, buckets);
        arcs.first[i] =
            squares[i] > LEAST_SQUARED_TANGENT * squaredRadius ? firstBucket : NO_BUCKET;
        arcs.last[i] = lastBucket + (last < first ? buckets : 0);
    }
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence
