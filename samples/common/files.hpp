// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_FILES_HPP
#define INCIDENCE_SAMPLES_FILES_HPP

// The samples' file formats, which doc/samples.md describes. A reader throws a UserError that names
// the file and the place. It reads the file once, so that may be a pipe; "-" is standard input.

#include <opencv2/core.hpp>

#include <string>
#include <vector>

namespace samples {

struct Cloud
{
    cv::Mat points;  // N x 3 (or N x 2), CV_64F; the holes of a depth map are rows with NaN
    cv::Mat normals; // N x 3, CV_64F, of any length; empty if the file has none
    int height = 1;  // the rows of an organised cloud, as a PCD file gives them
    cv::Mat colors = cv::Mat();    // N x 1, CV_8UC3 (BGR), or empty; only written, never read
    cv::Mat triangles = cv::Mat(); // M x 3, CV_32S: the faces of a mesh, as rows of `points`
};

// Which columns of a table to read, and which were read. Other formats leave it as it is.
struct ColumnChoice
{
    std::string wanted;       // as --columns gives them; empty to choose by the names
    std::vector<size_t> read; // from 0: the coordinates, then any normal
    std::string description;  // of `read`, for people
};

// An image as it is stored, but upright: CV_8U, CV_16U or CV_32F, with 1, 3 (BGR) or 4 (BGRA)
// channels.
cv::Mat readImage(const std::string& path);

// A depth image as CV_64F, in its own units, with NaN in its holes.
struct DepthImage
{
    cv::Mat depths;
    bool isInteger = false;
};
DepthImage readDepthImage(const std::string& path);

// Any result of readImage as CV_8UC1 or CV_8UC3. Deeper images are stretched to the range that
// they use, but for stray pixels, and transparent parts are laid over a plain background.
cv::Mat toGrey8(const cv::Mat& image);
cv::Mat toBgr8(const cv::Mat& image);

// A text table as N x columns, CV_64F: `x y` rows for 2 columns, `x1 y1 x2 y2` rows for 4.
cv::Mat readTable(const std::string& path, int columns, ColumnChoice* choice = nullptr);

// A small matrix as CV_64F, without any header, row numbers and brackets.
cv::Mat readMatrix(const std::string& path);

// One of the two is empty.
struct ImageOrPoints
{
    cv::Mat image;
    cv::Mat points; // N x 2, CV_64F
};
ImageOrPoints readImageOrPoints(const std::string& path, ColumnChoice* choice = nullptr);

// A PLY, PCD, LAS, STL, OBJ, OFF, KITTI or XYZ/CSV file.
Cloud readCloud(const std::string& path, ColumnChoice* choice = nullptr);

// The same, but a table of two coordinates gives N x 2 points.
Cloud readCloudOrPoints(const std::string& path, ColumnChoice* choice = nullptr);

// Whether a cloud is a mesh whose vertices are too sparse to show its surface.
bool needsFaces(const Cloud& cloud);

// The number of points without a NaN or infinite coordinate, and their box: all the lowest
// coordinates, then all the highest. The box is empty if there are none.
struct Extent
{
    int points = 0;
    std::vector<double> bounds;
};
Extent extentOf(const cv::Mat& points);

// The contents for a cloud file, by the path's extension: binary .ply, or text in .xyz, .txt, .csv
// or none. In a PLY, 2D points get z = 0.
std::string encodeCloud(const std::string& path, const Cloud& cloud);

// Fails unless encodeCloud knows the extension.
void checkCloudFormat(const std::string& path);

} // namespace samples

#endif
