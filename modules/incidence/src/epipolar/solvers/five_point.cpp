// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/matrices.hpp"
#include "epipolar/solvers/five_point.hpp"
#include "epipolar/solvers/null_space.hpp"
#include "epipolar/solvers/polynomial.hpp"

#include <utility>

namespace cv::incidence::epipolar {
namespace {

// E = x X + y Y + z Z + W. These are polynomials in x, y and z, by their terms in this order.
using Linear = Vec<double, 4>;     // x y z 1
using Quadratic = Vec<double, 10>; // xx xy xz x yy yz y zz z 1
using Cubic = Vec<double, 20>;     // xxx yyy xxy xyy xxz xx yyz yy xyz xy, and then
                                   // x xz xzz, y yz yzz, 1 z zz zzz

// Where the product of two terms goes.
constexpr int QUADRATIC_TERM[4][4] = {{0, 1, 2, 3}, {1, 4, 5, 6}, {2, 5, 7, 8}, {3, 6, 8, 9}};
constexpr int CUBIC_TERM[10][4] = {
    {0, 2, 4, 5},   {2, 3, 8, 9},   {4, 8, 12, 11},   {5, 9, 11, 10},   {3, 1, 6, 7},
    {8, 6, 15, 14}, {9, 7, 14, 13}, {12, 15, 19, 18}, {11, 14, 18, 17}, {10, 13, 17, 16}};

// sum += a * b, written out at compile time so that the tables cost nothing.
template <int... Pair>
inline void addProduct(Quadratic& sum, const Linear& a, const Linear& b,
                       std::integer_sequence<int, Pair...> /*pairs*/)
{
    ((sum[QUADRATIC_TERM[Pair / 4][Pair % 4]] += a[Pair / 4] * b[Pair % 4]), ...);
}

template <int... Pair>
inline void addProduct(Cubic& sum, const Quadratic& a, const Linear& b,
                       std::integer_sequence<int, Pair...> /*pairs*/)
{
    ((sum[CUBIC_TERM[Pair / 4][Pair % 4]] += a[Pair / 4] * b[Pair % 4]), ...);
}

// The sum of a[k] * b[k].
template <class Sum, class Factor>
inline Sum dot(const Factor* a, const Linear* b, int count = 3)
{
    Sum sum;
    for (int k = 0; k < count; k++)
        addProduct(sum, a[k], b[k], std::make_integer_sequence<int, 4 * Factor::channels>());
    return sum;
}

// An orthonormal basis in general position. In the one that elimination gives, a motion along an
// axis would have no part of W, and so lie at infinity.
std::array<Matx33d, 4> basisFor(const Vec3d* first, const Vec3d* second)
{
    constexpr double MIXTURE = 0.6180339887498949; // any number that is not a simple fraction
    std::array<Matx33d, 4> basis = nullSpace<5>(first, second);
    for (int i = 0; i < 4; i++)
        basis[i] += basis[(i + 3) % 4] * MIXTURE;
    for (int i = 3; i >= 0; i--)
    {
        for (int j = 3; j > i; j--)
            basis[i] -= basis[j] * basis[j].dot(basis[i]);
        basis[i] = withUnitNorm(basis[i]);
    }
    return basis;
}

// (E E' - trace(E E') / 2) E = 0 and det E = 0.
std::array<Cubic, 10> constraintsOn(const std::array<Matx33d, 4>& basis)
{
    Linear rows[3][3], columns[3][3];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            rows[i][j] = columns[j][i] =
                Linear(basis[0](i, j), basis[1](i, j), basis[2](i, j), basis[3](i, j));

    Quadratic gram[3][3], minors[3];
    for (int i = 0; i < 3; i++)
    {
        for (int j = 0; j <= i; j++)
            gram[i][j] = gram[j][i] = dot<Quadratic>(rows[i], rows[j]);
        const int next = (i + 1) % 3, last = (i + 2) % 3;
        const Linear upper[] = {rows[1][next], -rows[1][last]};
        const Linear lower[] = {rows[2][last], rows[2][next]};
        minors[i] = dot<Quadratic>(upper, lower, 2);
    }
    const Quadratic halfTrace = (gram[0][0] + gram[1][1] + gram[2][2]) * 0.5;

    std::array<Cubic, 10> equations;
    for (int i = 0; i < 3; i++)
    {
        gram[i][i] -= halfTrace;
        for (int j = 0; j < 3; j++)
            equations[3 * i + j] = dot<Cubic>(gram[i], columns[j]);
    }
    equations[9] = dot<Cubic>(minors, rows[0]);
    return equations;
}

// Gauss-Jordan elimination of the first ten terms, of which only the last ten coefficients of the
// last six equations are needed.
void eliminate(std::array<Cubic, 10>& equations)
{
    for (int term = 0; term < 10; term++)
    {
        int best = term;
        for (int i = term + 1; i < 10; i++)
            best = std::abs(equations[i][term]) > std::abs(equations[best][term]) ? i : best;
        const Cubic pivot = equations[best] * (1 / equations[best][term]);
        equations[best] = equations[term];
        for (int i = std::min(term, 4); i < 10; i++)
        {
            const double factor = equations[i][term];
            for (int k = term & ~1; k < 20; k++)
                equations[i][k] -= factor * pivot[k];
        }
        equations[term] = pivot;
    }
}

// a(z) x + b(z) y + c(z) = 0.
struct Condition
{
    // One equation begins with a term times z, and the next with that term alone.
    Condition(const Cubic& withZ, const Cubic& without)
    {
        for (int i = 0; i < 4; i++)
        {
            c[i] += withZ[16 + i];
            c[i + 1] -= without[16 + i];
        }
        for (int i = 0; i < 3; i++)
        {
            a[i] += withZ[10 + i];
            a[i + 1] -= without[10 + i];
            b[i] += withZ[13 + i];
            b[i + 1] -= without[13 + i];
        }
    }

    Vec3d at(double z) const { return {valueAt(a, z), valueAt(b, z), valueAt(c, z)}; }

    Polynomial<4> a, b;
    Polynomial<5> c;
};

} // namespace

int solveFivePoint(const Vec3d* first, const Vec3d* second, Matx33d* essentials)
{
    const std::array<Matx33d, 4> basis = basisFor(first, second);
    std::array<Cubic, 10> equations = constraintsOn(basis);
    eliminate(equations);

    // Three conditions on (x, y, 1) have a solution where their determinant is zero.
    const Condition conditions[] = {
        {equations[4], equations[5]}, {equations[6], equations[7]}, {equations[8], equations[9]}};
    Polynomial<11> determinant;
    for (int i = 0; i < 3; i++)
    {
        const Condition &next = conditions[(i + 1) % 3], &last = conditions[(i + 2) % 3];
        const Polynomial<7> cofactor = product(next.a, last.b) - product(next.b, last.a);
        determinant += product(conditions[i].c, cofactor);
    }

    double roots[MAX_ESSENTIALS];
    const int count = findRoots(determinant, roots);
    for (int i = 0; i < count; i++)
    {
        const double z = roots[i];
        const Vec3d a = conditions[0].at(z), b = conditions[1].at(z), c = conditions[2].at(z);
        const Vec3d xyw = secondEpipole({a[0], b[0], c[0], a[1], b[1], c[1], a[2], b[2], c[2]});
        essentials[i] = basis[0] * xyw[0] + basis[1] * xyw[1] + (basis[2] * z + basis[3]) * xyw[2];
    }
    return count;
}

} // namespace cv::incidence::epipolar
