// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/algebra.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace cv::incidence::geometry::untyped {
namespace {

using Small = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor,
                            MAX_MATRIX_SIZE, MAX_MATRIX_SIZE>;
using Column = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::ColMajor, MAX_MATRIX_SIZE, 1>;

// The closed form finds eigenvalues to about 1e-8 of the largest, so it tells the eigenvectors of
// two apart only if they differ by much more.
constexpr double CLOSED_FORM_GAP = 1e-4;

template <class Matrix>
Matrix load(const double* rows, int size)
{
    Matrix matrix(size, size);
    for (int i = 0; i < size; i++)
        for (int j = 0; j <= i; j++)
            matrix(i, j) = matrix(j, i) = rows[i * size + j];
    return matrix;
}

template <class Solver>
void store(const Solver& solver, int size, double* values, double* vectors)
{
    std::copy_n(solver.eigenvalues().data(), size, values);
    std::copy_n(solver.eigenvectors().data(), size * size, vectors);
}

template <int Size>
bool solveInClosedForm(const double* matrix, double* values, double* vectors)
{
    using Matrix = Eigen::Matrix<double, Size, Size>;
    Eigen::SelfAdjointEigenSolver<Matrix> solver;
    store(solver.computeDirect(load<Matrix>(matrix, Size)), Size, values, vectors);
    return Size == 2 || values[1] - values[0] >= CLOSED_FORM_GAP * (values[Size - 1] - values[0]);
}

} // namespace

void symmetricEigen(const double* matrix, int size, double* values, double* vectors)
{
    if ((size == 2 && solveInClosedForm<2>(matrix, values, vectors)) ||
        (size == 3 && solveInClosedForm<3>(matrix, values, vectors)))
        return;
    using Matrix = Eigen::MatrixXd;
    store(Eigen::SelfAdjointEigenSolver<Matrix>(load<Matrix>(matrix, size)), size, values, vectors);
}

bool solveSymmetric(const double* matrix, int size, double* sides, int count)
{
    const Eigen::LLT<Small> factors(load<Small>(matrix, size));
    bool solved = factors.info() == Eigen::Success;
    Column column(size);
    for (int k = 0; k < count && solved; k++)
    {
        for (int i = 0; i < size; i++)
            column[i] = sides[i * count + k];
        factors.solveInPlace(column);
        solved = column.allFinite();
        for (int i = 0; i < size; i++)
            sides[i * count + k] = column[i];
    }
    if (!solved)
        std::fill_n(sides, size * count, 0.0);
    return solved;
}

} // namespace cv::incidence::geometry::untyped
