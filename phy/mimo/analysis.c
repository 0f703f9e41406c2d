/* Groups do not disturb each other on any channel, so D D^H is a sum of one positive semidefinite term for each.
 * Adding such a term lowers neither rank nor determinant, so both are least where only one group differs. */
#include "phy/mimo/analysis.h"

#include <math.h>

#include "core/error.h"
#include "phy/mimo/structure.h"
#include "phy/modem/modem.h"

/* An amplitude, relative to the scheme's: far above rounding errors, and far below any distance that is of use. */
#define NEGLIGIBLE 1e-10

enum { MAX_DIFFERENCES = 31 * 31 }; /* of two points of 256QAM */

/* Turning all of s by one angle only turns each column of D. So the first symbol that differs need take only the
 * `leading` values, one from each set that the constellation's own symmetry turns into each other. */
typedef struct {
    int count, leading;
    double complex values[MAX_DIFFERENCES]; /* the leading ones first, and zero last */
} Differences;

typedef struct {
    int rank;
    double determinant; /* of M M^H, for a scheme of power 1 */
} Measure;

typedef struct {
    const Nti *nti;
    Differences differences;
    gboolean wants_rank; /* or else the determinant */
    Measure least;

    /* Of the search under way. */
    int floor;    /* a rank that it cannot go below */
    Mask units;   /* that carry its symbols */
    Matrix *sums; /* row i holds D, antennas x units, as far as its first i symbols make it */
} Analysis;

static gboolean is_listed(const Differences *differences, int turns, double complex value)
{
    for (int turn = 0; turn < turns; turn++) {
        double complex turned = value * phasor((double)turn / turns);
        for (int i = 0; i < differences->leading; i++)
            if (squared_magnitude(differences->values[i] - turned) < NEGLIGIBLE * NEGLIGIBLE)
                return TRUE;
    }
    return FALSE;
}

static void list_differences(int qm, Differences *differences)
{
    int turns = qm % 2 ? 1 << qm : 4;
    double complex points[1 << MODEM_MAX_QM];
    differences->leading = 0;
    for (int a = 0; a < 1 << qm; a++) {
        points[a] = modem_point(qm, a);
        for (int b = 0; b < a; b++)
            if (!is_listed(differences, turns, points[a] - points[b]))
                differences->values[differences->leading++] = points[a] - points[b];
    }
    differences->count = differences->leading;
    for (int turn = 1; turn < turns; turn++)
        for (int i = 0; i < differences->leading; i++)
            differences->values[differences->count++] = differences->values[i] * phasor((double)turn / turns);
    differences->values[differences->count++] = 0;
}

static double complex inner_product(const double complex a[], const double complex b[], int count)
{
    double re = 0, im = 0;
    for (int i = 0; i < count; i++) {
        re += creal(a[i]) * creal(b[i]) + cimag(a[i]) * cimag(b[i]);
        im += creal(a[i]) * cimag(b[i]) - cimag(a[i]) * creal(b[i]);
    }
    return __builtin_complex(re, im);
}

/* Gram-Schmidt on the rows, in place and longest first. Forming M M^H would lose half of the digits. */
static Measure measure(Matrix *matrix)
{
    Measure result = {0, 1};
    for (Mask left = mask_of_first(matrix->rows); left; result.rank++) {
        int longest = 0;
        double energy = 0;
        FOR_EACH_BIT (row, left) {
            double own = creal(inner_product(&MATRIX_AT(matrix, row, 0), &MATRIX_AT(matrix, row, 0), matrix->cols));
            longest = own > energy ? row : longest;
            energy = MAX(energy, own);
        }
        if (energy < NEGLIGIBLE * NEGLIGIBLE)
            return (Measure){result.rank, 0};
        result.determinant *= energy;
        left &= ~BIT(longest);
        const double complex *pivot = &MATRIX_AT(matrix, longest, 0);
        FOR_EACH_BIT (row, left) {
            double complex share = inner_product(pivot, &MATRIX_AT(matrix, row, 0), matrix->cols) / energy;
            for (int col = 0; col < matrix->cols; col++)
                MATRIX_AT(matrix, row, col) -= share * pivot[col];
        }
    }
    return result;
}

static Mask units_of(const Nti *nti, Mask symbols)
{
    Mask units = 0;
    FOR_EACH_BIT (k, symbols)
        for (int unit = 0; unit < nti->length; unit++)
            units |= structure_carries(nti, unit, k) ? BIT(unit) : 0;
    return units;
}

static gboolean is_settled(const Analysis *analysis)
{
    return analysis->wants_rank ? analysis->least.rank <= analysis->floor
                                : analysis->least.rank < analysis->nti->antennas;
}

/* Fills row `depth` + 1 of the sums from row `depth`. */
static void add_symbol(Analysis *analysis, int depth, int symbol, double complex difference)
{
    const Nti *nti = analysis->nti;
    double complex s = (nti->renamed & BIT(symbol) ? conj(difference) : difference) / sqrt(nti->power);
    const double complex *before = &MATRIX_AT(analysis->sums, depth, 0);
    double complex *after = &MATRIX_AT(analysis->sums, depth + 1, 0);
    for (int antenna = 0; antenna < nti->antennas; antenna++)
        FOR_EACH_BIT (unit, analysis->units)
            *after++ = *before++ + nti_weight(nti, unit, antenna, symbol) * (nti->conjugated & BIT(unit) ? conj(s) : s);
}

static void try_differences(Analysis *analysis, Mask symbols, int depth, gboolean differs)
{
    const Differences *differences = &analysis->differences;
    if (!symbols && differs) {
        Matrix d = {analysis->nti->antennas, mask_count(analysis->units), &MATRIX_AT(analysis->sums, depth, 0)};
        Measure found = measure(&d);
        analysis->least.rank = MIN(analysis->least.rank, found.rank);
        analysis->least.determinant = MIN(analysis->least.determinant, found.determinant);
    }
    for (int i = 0; symbols && i < differences->count && !is_settled(analysis); i++) {
        gboolean zero = i == differences->count - 1;
        if (!differs && !zero && i >= differences->leading)
            continue;
        add_symbol(analysis, depth, mask_first(symbols), differences->values[i]);
        try_differences(analysis, symbols & (symbols - 1), depth + 1, differs || !zero);
    }
}

static void search(Analysis *analysis, Mask symbols)
{
    analysis->units = units_of(analysis->nti, symbols);
    analysis->sums = matrix_new(mask_count(symbols) + 1, analysis->nti->antennas * mask_count(analysis->units));
    try_differences(analysis, symbols, 0, FALSE);
    g_clear_pointer(&analysis->sums, matrix_free);
}

/* A row for each of the symbols, with its weights on those antennas, conjugated in the conjugated units. */
static Matrix *weights_of(const Nti *nti, Mask symbols, Mask antennas)
{
    Matrix *weights = matrix_new(mask_count(symbols), mask_count(antennas) * nti->length);
    double complex *next = weights->at;
    FOR_EACH_BIT (k, symbols)
        FOR_EACH_BIT (antenna, antennas)
            for (int unit = 0; unit < nti->length; unit++) {
                double complex weight = nti_weight(nti, unit, antenna, k) / sqrt(nti->power);
                *next++ = nti->conjugated & BIT(unit) ? conj(weight) : weight;
            }
    return weights;
}

/* The symbols that no other disturbs while only those antennas send. */
static Mask undisturbed_on(const Nti *nti, Mask antennas)
{
    int sent[NTI_MAX_SYMBOLS], count = 0;
    for (int k = 0; k < nti->symbols; k++) {
        g_autoptr(Matrix) weights = weights_of(nti, BIT(k), antennas);
        if (measure(weights).rank > 0)
            sent[count++] = k;
    }
    if (count == 0)
        return 0;
    g_autoptr(Matrix) generator = matrix_new(nti->antennas, nti->length * count);
    FOR_EACH_BIT (antenna, antennas)
        for (int col = 0; col < generator->cols; col++)
            MATRIX_AT(generator, antenna, col) = nti_weight(nti, col / count, antenna, sent[col % count]);
    g_autoptr(Nti) part = nti_new(generator, nti->conjugated, nti->length, &(NtiOptions){0}, NULL);
    Mask undisturbed = 0;
    for (int g = 0; part && g < part->group_count; g++)
        undisturbed |= mask_count(part->groups[g]) == 1 ? BIT(sent[mask_first(part->groups[g])]) : 0;
    return undisturbed;
}

/* For each symbol, a rank that D has whenever that symbol differs. D has at least the rank of any of its sets of
 * rows, and on those a symbol that is a group of its own gives at least its own rank: two, in DSTTD. */
static void find_symbol_floors(const Nti *nti, int floors[])
{
    for (Mask antennas = 1; antennas < BIT(nti->antennas); antennas++)
        FOR_EACH_BIT (k, undisturbed_on(nti, antennas)) {
            g_autoptr(Matrix) rows = matrix_new(nti->antennas, nti->length);
            FOR_EACH_BIT (antenna, antennas)
                for (int unit = 0; unit < nti->length; unit++)
                    MATRIX_AT(rows, antenna, unit) = nti_weight(nti, unit, antenna, k) / sqrt(nti->power);
            int rank = measure(rows).rank;
            floors[k] = MAX(floors[k], rank);
        }
}

/* If the symbols' weights are independent, D is at least not zero. */
static int group_floor(const Nti *nti, Mask group, const int floors[])
{
    int least = nti->antennas;
    FOR_EACH_BIT (k, group)
        least = MIN(least, floors[k]);
    g_autoptr(Matrix) weights = weights_of(nti, group, mask_of_first(nti->antennas));
    return least > 0 ? least : measure(weights).rank == weights->rows;
}

static double search_size(const Differences *differences, Mask group)
{
    return (pow(differences->count, mask_count(group)) - 1) * differences->leading / (differences->count - 1);
}

/* What is cheap comes first, as it may settle what is dear: lone symbols, then the groups within the limit. */
static gboolean analyse(Analysis *analysis, int qm, GError **error)
{
    const Nti *nti = analysis->nti;
    int floors[NTI_MAX_SYMBOLS] = {0};
    list_differences(qm, &analysis->differences);
    analysis->least = (Measure){nti->antennas, INFINITY};
    for (int k = 0; k < nti->symbols; k++)
        search(analysis, BIT(k));
    if (analysis->wants_rank)
        find_symbol_floors(nti, floors);
    for (int pass = 0; pass < 2; pass++)
        for (int g = 0; g < nti->group_count; g++) {
            double size = search_size(&analysis->differences, nti->groups[g]);
            analysis->floor = group_floor(nti, nti->groups[g], floors);
            if (pass == 0 && size <= ANALYSIS_MAX_DIFFERENCES)
                search(analysis, nti->groups[g]);
            else if (pass == 1 && size > ANALYSIS_MAX_DIFFERENCES && !is_settled(analysis))
                return refuse(error,
                              "scheme '%s' has a group of %d symbols, whose analysis at %d bits a symbol would try "
                              "%.3g differences, but the limit is %.3g; use a smaller modulation",
                              nti->name, mask_count(nti->groups[g]), qm, size, (double)ANALYSIS_MAX_DIFFERENCES);
        }
    return TRUE;
}

gboolean analysis_diversity(const Nti *nti, int qm, int *diversity, GError **error)
{
    Analysis analysis = {.nti = nti, .wants_rank = TRUE};
    if (!analyse(&analysis, qm, error))
        return FALSE;
    *diversity = analysis.least.rank;
    return TRUE;
}

gboolean analysis_coding_advantage(const Nti *nti, int qm, double *advantage, GError **error)
{
    Analysis analysis = {.nti = nti};
    if (!analyse(&analysis, qm, error))
        return FALSE;
    *advantage = nti->power * pow(analysis.least.determinant, 1.0 / nti->antennas);
    return TRUE;
}
