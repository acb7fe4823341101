// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/evidence.hpp"

#include "geometry/significance.hpp"

#include <numeric>

namespace cv::incidence::registration {
namespace {

using geometry::tukeyWeight;

// Gaps, in voxels: that of clean scans, that of noisy ones, and the widest that is still on a
// surface. Unrelated surfaces that are near each other have any gap up to about ANY_GAP.
constexpr float TIGHT_GAP = 0.05f, CLOSE_GAP = 0.2f, ON_GAP = 0.5f, ANY_GAP = 1.5f;
constexpr float INTRUSION = 1;    // how far before all that was seen a point is in empty space
constexpr float IN_VIEW = -3;     // further behind, it could not have intruded
constexpr float ROUGH_PLANE = 10; // a point without a normal counts as one of a plane of this size
constexpr float GRAZING = 0.02f;  // a product of two cosines that tells no side
// An unknown side is the near one half of the time. What is behind a scan was not seen by it.
constexpr double EITHER_SIDE = 0.5;
constexpr double FEW = 8; // is added to counts, so that a handful of voxels decides nothing

// Of the terms in weigh(), in their order. test/evaluation/fit_evidence.py fits them.
constexpr double WEIGHTS[] = {-7.3, 4.2, 2.2, 11, 0.8, 2.3, -1.5, -1.5, -0.6, 7, -3.6, -0.85};

// Numbers of voxels, of both surfaces.
struct Tally
{
    double nearby = 0, tight = 0;
    double planes = 0;                       // that coincide: a whole wall counts as 1
    double sharpPlanes = 0, loosePlanes = 0; // the same, at half the gap and at any
    double creases = 0, crossings = 0;       // not parallel, and on the other surface or off it
    double apart = 0;                        // off the other surface, on the side that was seen
    double inView = 0, intruders = 0;        // where the other scanner looked, and saw nothing
    double backToBack = 0;                   // seen from opposite sides, less those seen from one
};

bool knowsOutside(const Surface& surface)
{
    return surface.view && surface.view->knowsOutside();
}

// The space that the scanner of a surface saw empty. Where it may have been on either side, the
// side that is kinder to a pose is taken.
class EmptySpace
{
public:
    EmptySpace(const Surface& moving, const Surface& fixed, const Motion& motion)
        : view(fixed.view ? &*fixed.view : nullptr), voxel(fixed.spacing)
    {
        constexpr int POLLED = 64;
        int balance = 0;
        for (int i = 0; fixed.rearView && i < moving.size(); i += moving.size() / POLLED + 1)
        {
            const Vec3f point = motion(moving.points[i]);
            balance += depthOf(point) > INTRUSION;
            balance -= fixed.rearView->depthBefore(point) > INTRUSION * voxel;
        }
        if (balance > 0)
            view = &*fixed.rearView;
    }

    // In voxels.
    float depthOf(const Vec3f& point) const
    {
        return view ? view->depthBefore(point) / voxel : -FLT_MAX;
    }

private:
    const Viewpoint* view;
    float voxel;
};

// Labels and counts the points of one surface against the other. Returns the number that lie on it.
int tallySide(const Surface& moving, const Surface& fixed, const Motion& motion, uchar* labels,
              Tally& tally)
{
    const bool knowsSides = knowsOutside(moving) && knowsOutside(fixed);
    const Vec3f eye = knowsSides ? motion(moving.view->eye) : Vec3f();
    const EmptySpace empty(moving, fixed, motion);
    std::vector<uchar> isCovered(fixed.size());
    std::vector<std::pair<int, Contact>> off;
    int onSurface = 0;
    Contact contact{};
    for (int i = 0; i < moving.size(); i++)
    {
        const bool touches = findContact(moving, i, motion, fixed, contact);
        const float gap = std::abs(contact.gap) / moving.spacing,
                    depth = empty.depthOf(contact.point);
        if (!touches || gap >= ON_GAP)
        {
            if (depth > ON_GAP)
                labels[i] = INTRUDES;
            if (depth > INTRUSION)
                tally.intruders++;
            else if (touches)
                off.emplace_back(i, contact);
            continue;
        }
        onSurface++;
        isCovered[contact.other] = 1;
        tally.inView += depth > IN_VIEW;
        tally.creases += !contact.isParallel;
        if (!contact.isParallel)
            continue;
        labels[i] = AGREES;
        if (fixed.isEven) // or coinciding rings would be tightest
            labels[i] |= gap <= TIGHT_GAP ? TIGHTLY : gap > CLOSE_GAP / 2 ? LOOSELY : SILENT;
        tally.tight += gap <= TIGHT_GAP;
        const double planes =
            1 / (!moving.hasNormal(i) || !fixed.hasNormal(contact.other) ? ROUGH_PLANE
                 : moving.planeSizes.empty() ? fixed.planeSizes[contact.other]
                                             : moving.planeSizes[i]);
        tally.loosePlanes += planes;
        tally.planes += gap <= CLOSE_GAP ? planes : 0;
        tally.sharpPlanes += gap <= CLOSE_GAP / 2 ? planes : 0;
        if (!knowsSides)
            continue;
        const float facing = unit(eye - contact.point).dot(contact.normal) *
                             unit(fixed.view->eye - contact.point).dot(contact.normal);
        tally.backToBack += (facing < -GRAZING) - (facing > GRAZING);
    }
    tally.nearby += onSurface;
    for (const auto& [i, miss] : off)
    {
        // Behind a part that is shared lies the far side of a thin wall.
        if (miss.isParallel && isCovered[miss.other])
            continue;
        tally.nearby++;
        if (!fixed.hasNormal(miss.other))
            continue;
        if (fixed.isEven && labels[i] == SILENT) // or it may be between two rings
            labels[i] = OBJECTS;
        if (!moving.hasNormal(i))
            continue;
        tally.crossings += !miss.isParallel;
        tally.apart += !knowsOutside(fixed) ? EITHER_SIDE : miss.gap > 0;
    }
    return onSurface;
}

// Whether the two are a whole object and a scan that may show it.
bool isObjectIn(const Surface& object, const Surface& scan)
{
    constexpr int MAP = 8; // what is this many times larger than the scan is no object in it
    return object.dims == 3 && !object.isOneSided() && knowsOutside(scan) &&
           object.size() < MAP * scan.size();
}

// The share that agrees, of the points of an object that its own shape lets a scanner see well.
double visibleOverlap(const Surface& object, const Vec3f& eye, const uchar* labels)
{
    constexpr float PIXEL = 1.3f;   // in voxels, so that the front has no holes
    constexpr float OBLIQUE = 0.3f; // the cosine beyond which depth cameras see little
    const float range = std::max(std::sqrt(squaredLength(eye)), object.spacing);
    const Viewpoint view(object.points, object.dims, eye, PIXEL * object.spacing / range,
                         object.spacing);
    double visible = 1, agreeing = 0;
    for (int i = 0; i < object.size(); i++)
        if (view.depthBefore(object.points[i]) > -object.spacing &&
            std::abs(unit(eye - object.points[i]).dot(object.normals[i])) > OBLIQUE)
        {
            visible++;
            agreeing += labels[i] & AGREES;
        }
    return agreeing / visible;
}

} // namespace

double quickScore(const Surface& source, const Surface& target, const Motion& motion, int count)
{
    double agreement = 0, objections = 0;
    Contact contact{};
    const float limit = ON_GAP * source.spacing;
    const EmptySpace empty(source, target, motion);
    for (int i = 0; i < std::min(count, source.size()); i++)
    {
        const bool touches = findContact(source, i, motion, target, contact);
        if (touches && std::abs(contact.gap) < limit) // the order of the points is the other root
            agreement += tukeyWeight(contact.gap, limit) /
                         std::sqrt(source.hasNormal(i) ? source.planeSizes[i] : ROUGH_PLANE);
        else
            objections += (touches && !(knowsOutside(target) && contact.gap < 0)) ||
                          empty.depthOf(contact.point) > INTRUSION;
    }
    constexpr double AGREEMENT = 1.5; // roughly as in weigh()
    return AGREEMENT * std::log(agreement + 0.5) - std::log(objections + FEW / 2);
}

std::vector<Slide> slidesOf(const Surface& source, const Surface& target, const Motion& motion)
{
    return Icp{source, target}.equations(motion, ON_GAP, source.size()).slides();
}

double trueResistance(const Surface& source, const Surface& target, const Motion& motion,
                      const Slide& slide)
{
    double resistance = 0, contacts = 1;
    Contact contact{};
    for (int i = 0; i < source.size(); i++)
    {
        if (!findContact(source, i, motion, target, contact) || !contact.isParallel ||
            std::abs(contact.gap) > ON_GAP * source.spacing)
            continue;
        const Vec3f way = slide.turn.cross(Vec3d(contact.point) - slide.centre) + slide.shift;
        const Vec3f own = motion.turn(source.normals[i]), &theirs = target.normals[contact.other];
        const float side = own.dot(theirs);
        resistance += side == 0 ? square(way.dot(contact.normal))
                                : way.dot(own) * way.dot(theirs) * std::copysign(1.f, side);
        contacts++;
    }
    return resistance / contacts;
}

Candidate weigh(const Surface& source, const Surface& target, const Motion& motion)
{
    Candidate candidate{motion};
    candidate.labels.resize(source.size() + target.size());
    Tally t;
    candidate.overlap =
        tallySide(source, target, motion, candidate.labels.data(), t) / (1. * source.size());
    tallySide(target, source, motion.inverse(), candidate.labels.data() + source.size(), t);

    const bool sourceIsObject = isObjectIn(source, target),
               targetIsObject = isObjectIn(target, source);
    const double hasObject = sourceIsObject || targetIsObject;
    const double visible =
        sourceIsObject
            ? visibleOverlap(source, motion.inverse()(target.view->eye), candidate.labels.data())
        : targetIsObject ? visibleOverlap(target, motion(source.view->eye),
                                          candidate.labels.data() + source.size())
                         : 0;
    constexpr double FEW_IN_VIEW = 10 * FEW; // with none in view, a tenth is taken to intrude
    const double intruders = t.intruders + std::max(0., t.backToBack);
    candidate.terms = {
        1,
        std::log(t.planes / 2 + 0.5),
        std::log((t.sharpPlanes + 1) / (t.loosePlanes + 1)),
        candidate.overlap,
        std::log((binomialSurprise(t.tight, t.nearby, TIGHT_GAP / ANY_GAP) + FEW) / 2),
        std::log((t.creases + FEW) / (t.crossings + FEW)),
        std::log((t.apart + FEW) / 2),
        std::log((intruders + FEW) / (t.intruders + t.inView + FEW_IN_VIEW)),
        std::log(target.size()),
        visible,
        hasObject,
        hasObject * std::log(1. * target.size() / source.size())};
    candidate.evidence =
        std::inner_product(std::begin(WEIGHTS), std::end(WEIGHTS), candidate.terms.begin(), 0.);
    return candidate;
}

// The points that agree with one pose and speak against the other are put to a sign test.
Comparison compare(const Candidate& first, const Candidate& second)
{
    // Measured on parts with and without a stud: an objection counts less than an intrusion, since
    // rounded creases raise some, and about one voxel in 2,000 speaks against any pose.
    constexpr double OBJECTION = 0.4, DOUBT = 5e-4;
    // On rolling terrain the true pose is tighter than a rival at a third of the points, and the
    // twins of a part differ at a few in a hundred, along its edges.
    constexpr double LOOSE_ANYWAY = 0.05, TIGHTER = 3;
    // Shares of the support in common: that of unrelated poses on one floor, and of a symmetry.
    constexpr double DISTINCT = 0.5, ALIKE = 0.75, TIE_BREAK = 0.03;

    int pairs[INTRUDES + 1][INTRUDES + 1] = {};
    double tighter = 0, looser = 0;
    for (size_t i = 0; i < first.labels.size(); i++)
    {
        const int one = first.labels[i], other = second.labels[i];
        if ((one | other) & AGREES)
            pairs[one % TIGHTLY][other % TIGHTLY]++;
        tighter += (one & TIGHTLY) && (other & LOOSELY);
        looser += (one & LOOSELY) && (other & TIGHTLY);
    }
    double support = 1;
    for (const auto& row : pairs)
        support = std::accumulate(std::begin(row), std::end(row), support);
    const double doubt = 0.5 + DOUBT * support;
    const double forFirst = pairs[AGREES][INTRUDES] + OBJECTION * pairs[AGREES][OBJECTS] + doubt,
                 forSecond = pairs[INTRUDES][AGREES] + OBJECTION * pairs[OBJECTS][AGREES] + doubt;
    const double surprise =
        binomialSurprise(std::max(forFirst, forSecond), forFirst + forSecond, 0.5);
    // Neighbours vote alike, so the odds grow far more slowly than the surprise.
    // Gentle ground fits itself anywhere within a voxel, but in one place only within its noise.
    const double vote =
        std::copysign(2 * std::log1p(square(surprise) / 2), forFirst - forSecond) +
        TIGHTER * std::log((tighter + LOOSE_ANYWAY * support) / (looser + LOOSE_ANYWAY * support));
    const double alike = std::clamp(
        (pairs[AGREES][AGREES] / support - DISTINCT) / (ALIKE - DISTINCT), 0., 1 - TIE_BREAK);
    return {vote, alike};
}

// Where two poses rest on the same points, their evidence differs by how the voxels and a scanner's
// rings happen to fall, which drowns a small stud or a parked car. Then only the vote counts.
// So it does near a guess, between any two sure poses: rings coincide best if the scanner stood
// still.
double leadOnSurfaces(const Candidate& first, const Candidate& second)
{
    const auto [vote, alike] = compare(first, second);
    const double firstPrior = first.prior.value_or(0), secondPrior = second.prior.value_or(0);
    const bool areSure =
        first.prior && std::min(first.evidence - firstPrior, second.evidence - secondPrior) > SURE;
    const double share = areSure ? 1 : alike;
    return share * (vote + firstPrior - secondPrior) +
           (1 - share) * (first.evidence - second.evidence);
}

} // namespace cv::incidence::registration
