/* A depth-first search with a shrinking radius.
 *
 * Adding `loading` to the diagonal makes any A positive definite, so that it has a factorisation L D L^H. Then, up to
 * a constant, the metric is the sum over the levels of d |s - centre|^2 + loading (peak power - |s|^2), where a
 * level's centre depends only on the levels above. No term is negative, so a partial sum bounds all that lies below
 * it, and the loading changes the speed of the search but never its result. */
#include "phy/ml/tree.h"

#include <math.h>

/* Relative to the trace: well above what rounding to single precision can take from an eigenvalue. */
#define LEAST_LOADING 1e-6
/* In units of the noise. More tightens the bounds on a weak channel, and loosens them for the inner points of QAM. */
#define NOISE_LOADING 0.25

typedef struct {
    int symbol;
    const Constellation *points;
    double pivot;
    double complex centre;                /* were all the levels above zero */
    double complex shift[ML_MAX_SYMBOLS]; /* of the centre, by each level above */
} Level;

typedef struct {
    const PairKernels *kernels;
    const Group *group;
    double loading;
    Level levels[ML_MAX_SYMBOLS]; /* the root is the last, and the kernel takes the first two */
    int nodes_left;
    gboolean cut_short;

    double complex path[ML_MAX_SYMBOLS]; /* by level */
    int path_labels[ML_MAX_SYMBOLS];
    double radius;              /* only a metric below this is of use */
    int labels[ML_MAX_SYMBOLS]; /* by symbol, of the leaf that last shrank the radius */
} Search;

/* The points of one level that are still to be tried. */
typedef struct {
    int count;
    double bounds[MAX_LABELS];
    uint8_t labels[MAX_LABELS];
} Branches;

/* Spares the test for infinities that the operator makes. */
static inline double complex times(double complex a, double complex b)
{
    return __builtin_complex(creal(a) * creal(b) - cimag(a) * cimag(b), creal(a) * cimag(b) + cimag(a) * creal(b));
}

static void start(Search *search, const PairKernels *kernels, const Group *group)
{
    double trace = 0;
    for (int k = 0; k < group->symbols; k++)
        trace += crealf(group->gain[k][k]);
    search->kernels = kernels;
    search->group = group;
    search->loading = MAX(NOISE_LOADING, LEAST_LOADING * trace);
    search->cut_short = FALSE;
}

/* The least certain symbol goes lowest, which leaves the fewest branches near the root. */
static int least_certain(const Group *group, double complex rest[][ML_MAX_SYMBOLS], Mask candidates)
{
    int chosen = mask_first(candidates);
    FOR_EACH_BIT (k, candidates)
        if (creal(rest[k][k]) * (1 << group->points[chosen]->qm) <
            creal(rest[chosen][chosen]) * (1 << group->points[k]->qm))
            chosen = k;
    return chosen;
}

/* Eliminates the symbols one by one. Those in `root`, one or none, come last. */
static void factorise(Search *search, Mask root)
{
    const Group *group = search->group;
    int n = group->symbols;
    double complex rest[ML_MAX_SYMBOLS][ML_MAX_SYMBOLS], matched[ML_MAX_SYMBOLS];
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < n; k++)
            rest[i][k] = group->gain[i][k];
        rest[i][i] += search->loading;
        matched[i] = group->matched[i];
    }
    Mask left = mask_of_first(n);
    for (int at = 0; at < n; at++) {
        Level *level = &search->levels[at];
        int p = level->symbol = least_certain(group, rest, left == root ? left : left & ~root);
        left &= ~BIT(p);
        level->points = group->points[p];
        level->pivot = creal(rest[p][p]);
        double inverse = 1 / level->pivot;
        level->centre = matched[p] * inverse;
        FOR_EACH_BIT (k, left)
            rest[p][k] *= inverse;
        FOR_EACH_BIT (i, left) {
            matched[i] -= times(rest[i][p], level->centre);
            FOR_EACH_BIT (k, left)
                rest[i][k] -= times(rest[i][p], rest[p][k]);
        }
    }
    for (int at = 0; at < n; at++)
        for (int above = at + 1; above < n; above++)
            search->levels[at].shift[above] = rest[search->levels[at].symbol][search->levels[above].symbol];
}

/* Given the path from level `lowest` up. */
static double complex centre_of(const Search *search, int at, int lowest)
{
    double complex centre = search->levels[at].centre;
    for (int above = lowest; above < search->group->symbols; above++)
        centre -= times(search->levels[at].shift[above], search->path[above]);
    return centre;
}

static void list_branches(const Search *search, int at, double bound, Branches *branches)
{
    const Level *level = &search->levels[at];
    const Constellation *points = level->points;
    double complex centre = centre_of(search, at, at + 1);
    int count = 0;
    for (int label = 0; label < 1 << points->qm; label++) {
        double own = bound + level->pivot * squared_magnitude(point_at(points, label) - centre) +
                     search->loading * (points->peak_power - points->power[label]);
        branches->bounds[count] = own;
        branches->labels[count] = (uint8_t)label;
        if (own < search->radius)
            count++;
    }
    branches->count = count;
}

/* Removes the branch with the least bound and puts it on the path. Returns its bound, or infinity if none is left. */
static double take_branch(Search *search, int at, Branches *branches)
{
    double bound = INFINITY;
    int best = 0;
    for (int i = 0; i < branches->count; i++) {
        best = branches->bounds[i] < bound ? i : best;
        bound = MIN(branches->bounds[i], bound);
    }
    if (branches->count == 0)
        return bound;
    const Constellation *points = search->levels[at].points;
    int label = search->path_labels[at] = branches->labels[best], last = --branches->count;
    search->path[at] = point_at(points, label);
    branches->bounds[best] = branches->bounds[last];
    branches->labels[best] = branches->labels[last];
    return bound;
}

/* Multiplies out the terms of the two lowest levels, in which their loading cancels, and hands them to the kernel. */
static void visit_leaf(Search *search, double bound)
{
    const Level *low = &search->levels[0], *high = &search->levels[1];
    const Group *group = search->group;
    double complex low_centre = centre_of(search, 0, 2), high_centre = centre_of(search, 1, 2);
    double complex low_matched = low->pivot * low_centre;
    double complex high_matched = high->pivot * high_centre + times(conj(low->shift[1]), low_matched);
    Pair pair = {{high->points, crealf(group->gain[high->symbol][high->symbol]), (float complex)high_matched},
                 {low->points, crealf(group->gain[low->symbol][low->symbol]), (float complex)low_matched},
                 group->gain[low->symbol][high->symbol]};
    float metrics[MAX_LABELS], least = search->kernels->metrics(&pair, metrics);
    double metric = bound + low->pivot * squared_magnitude(low_centre) + high->pivot * squared_magnitude(high_centre) +
                    search->loading * ((double)low->points->peak_power + high->points->peak_power) + least;
    if (!(metric < search->radius))
        return;
    search->radius = metric;
    search->path_labels[1] = search->kernels->find(high->points->qm, metrics, least);
    search->path_labels[0] = pair_decide_sliced(search->kernels, &pair, search->path_labels[1]);
    for (int at = 0; at < group->symbols; at++)
        search->labels[search->levels[at].symbol] = search->path_labels[at];
}

/* Out of budget, it still follows the best branch, so that every search ends at a leaf or at the radius. */
static void descend(Search *search, int at, double bound)
{
    search->nodes_left--;
    if (at == 1) {
        visit_leaf(search, bound);
        return;
    }
    Branches branches;
    list_branches(search, at, bound, &branches);
    for (int taken = 0; (bound = take_branch(search, at, &branches)) < search->radius; taken++) {
        if (taken > 0 && search->nodes_left <= 0) {
            search->cut_short = TRUE;
            return;
        }
        descend(search, at - 1, bound);
    }
}

gboolean tree_decide(const PairKernels *kernels, const Group *group, int labels[])
{
    Search search;
    start(&search, kernels, group);
    factorise(&search, 0);
    search.nodes_left = ML_NODE_BUDGET;
    search.radius = INFINITY;
    for (int k = 0; k < group->symbols; k++)
        search.labels[k] = 0;
    descend(&search, group->symbols - 1, 0);
    for (int k = 0; k < group->symbols; k++)
        labels[k] = search.labels[k];
    return !search.cut_short;
}

/* The least metric found so far: of all, and for each value of each bit. */
typedef struct {
    double best, with[ML_MAX_SYMBOLS][MODEM_MAX_QM][2];
} Minima;

/* The constant that the levels' terms leave out is the same in every order, so all roots share the minima. */
static void note_leaf(const Search *search, Minima *minima)
{
    minima->best = MIN(minima->best, search->radius);
    for (int k = 0; k < search->group->symbols; k++)
        for (int bit = 0, qm = search->group->points[k]->qm; bit < qm; bit++) {
            double *least = &minima->with[k][bit][search->labels[k] >> (qm - 1 - bit) & 1];
            *least = MIN(*least, search->radius);
        }
}

/* The metric below which a leaf with this label would change one of the symbol's LLRs. */
static double radius_for(const Minima *minima, int symbol, int qm, int label)
{
    double radius = -INFINITY;
    for (int bit = 0; bit < qm; bit++)
        radius = MAX(radius, minima->with[symbol][bit][label >> (qm - 1 - bit) & 1]);
    return MIN(radius, minima->best + ML_LLR_LIMIT);
}

/* With the symbol at the root, each of its points has a radius of its own, and most are too far for theirs. One
 * search for all symbols would have to keep the radius of the group's safest bit throughout. */
static void settle_symbol(Search *search, int symbol, Minima *minima)
{
    int root = search->group->symbols - 1, qm = search->group->points[symbol]->qm;
    factorise(search, BIT(symbol));
    search->nodes_left = ML_NODE_BUDGET / search->group->symbols;
    search->radius = minima->best + ML_LLR_LIMIT;
    Branches branches;
    list_branches(search, root, 0, &branches);
    double bound;
    while ((bound = take_branch(search, root, &branches)) < minima->best + ML_LLR_LIMIT) {
        double radius = search->radius = radius_for(minima, symbol, qm, search->path_labels[root]);
        if (bound < radius)
            descend(search, root - 1, bound);
        if (search->radius < radius)
            note_leaf(search, minima);
    }
}

gboolean tree_detect(const PairKernels *kernels, const Group *group, float llr[][MODEM_MAX_QM])
{
    Search search;
    Minima minima;
    start(&search, kernels, group);
    minima.best = INFINITY;
    for (int k = 0; k < group->symbols; k++)
        for (int bit = 0; bit < MODEM_MAX_QM; bit++)
            minima.with[k][bit][0] = minima.with[k][bit][1] = INFINITY;
    for (int k = 0; k < group->symbols; k++)
        settle_symbol(&search, k, &minima);
    for (int k = 0; k < group->symbols; k++)
        for (int bit = 0; bit < group->points[k]->qm; bit++)
            llr[k][bit] = (float)(minima.with[k][bit][1] - minima.with[k][bit][0]);
    return !search.cut_short;
}
