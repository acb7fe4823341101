// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_COLUMNS_HPP
#define OPENCV_INCIDENCE_SEARCH_COLUMNS_HPP

// Points and shapes as the vector code sees them. Nothing here has inline code, which could leak
// from one instruction set into another.

namespace cv::incidence {

// A column can be read up to a multiple of this length, and holds NaN past its end.
constexpr int PADDING = 32;

struct PointColumns
{
    float* axis[3];
    float* normal[3]; // of unit length; null unless the points are oriented
    int* index;       // the caller's rows; null if they run on from `firstRow`
    int firstRow;
};

// The largest angle of an oriented incidence.
struct AngleLimit
{
    float cosine, sine;
};

// Takes the incidences that a kernel does not merely count. Shapes and points are the caller's
// rows.
class ScanSink
{
public:
    virtual ~ScanSink();
    // order[begin] to order[end - 1], found without a test. `order` is the same for a whole scan.
    virtual void addRun(int shape, const int* order, int begin, int end) = 0;
    virtual void addPoints(int shape, const int* points, int count) = 0;
    virtual void addPairs(const int* shapes, const int* points, int count) = 0;
    // A pair too close to a limit for floats to decide.
    virtual void addDoubt(int shape, int point) = 0;
};

} // namespace cv::incidence

#endif
