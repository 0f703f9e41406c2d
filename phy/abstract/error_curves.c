#include "phy/abstract/error_curves.h"

#include "core/units.h"

static const float sizes_3gpp2[CURVE_3GPP2_SIZES] = {40, 72, 136, 280, 608, 1344, 2880, 6144};
/* 16 is a rate of 1/2, and 32 one of 1/3, where the second parities begin. */
static const float redundancies_3gpp2[CURVE_3GPP2_RATES] = {0.5F, 0.75F, 1,  1.5F, 2,  3,  4, 6,
                                                            8,    11,    16, 23,   32, 45, 64};

/* Every size, since each has interleavers of its own. The standard's rates 5/6, 3/4, 2/3 and 1/2 are on the grid. */
static const float sizes_ctc[CTC_SIZES] = {48,  72,  96,  144, 192,  216,  240,  288, 360,
                                           384, 432, 480, 960, 1920, 2880, 3840, 4800};
static const float redundancies_ctc[CURVE_CTC_RATES] = {2, 3, 4, 5, 6.4F, 8, 32.0F / 3, 16, 23, 32, 45, 64};

const CurveSet curve_sets[CODE_KINDS] = {
    [CODE_LTE] = {curve_sizes, curve_redundancies, CURVE_SIZES, CURVE_RATES, (const Curve *)curve_thresholds_cdb,
                  curve_efficiencies, curve_copies_cdb},
    [CODE_3GPP2] = {sizes_3gpp2, redundancies_3gpp2, CURVE_3GPP2_SIZES, CURVE_3GPP2_RATES, curve_3gpp2_thresholds_cdb,
                    curve_3gpp2_efficiencies, curve_copies_cdb},
    [CODE_CTC] = {sizes_ctc, redundancies_ctc, CTC_SIZES, CURVE_CTC_RATES, curve_ctc_thresholds_cdb,
                  curve_ctc_efficiencies, curve_ctc_copies_cdb},
};

/* A place on a grid: `fraction` of the way from `index` to the next. */
typedef struct {
    int index;
    float fraction;
} Place;

/* Beyond the ends of the rising `grid`, the fraction leaves 0 to 1. */
static inline Place extended_place(const float *grid, int count, float x)
{
    int index = 0;
#pragma GCC unroll 16
    for (int i = 1; i < count - 1; i++)
        index += grid[i] <= x;
    return (Place){index, (x - grid[index]) / (grid[index + 1] - grid[index])};
}

static inline Place place_on(const float *grid, int count, double x)
{
    return extended_place(grid, count, CLAMP((float)x, grid[0], grid[count - 1]));
}

static float between(float from, float to, float fraction)
{
    return from + fraction * (to - from);
}

static float read_at(const int16_t *row, Place place)
{
    return between(row[place.index], row[place.index + 1], place.fraction);
}

/* A waterfall's width, and its distance from that of an endless block, go as 1 / sqrt(size). */
static Place place_size(const CurveSet *set, int size)
{
    Place place = place_on(set->sizes, set->size_count, size);
    float below = set->sizes[place.index], above = set->sizes[place.index + 1];
    place.fraction = (1 - sqrtf(below / (float)size)) / (1 - sqrtf(below / above));
    return place;
}

double error_curves_redundancy(CodeKind code, double size, double sent)
{
    const ChannelCode *own = &channel_codes[code];
    double parity = (own->streams - 1) * size + own->streams * own->stream_tail_bits;
    return curve_redundancies[CURVE_RATES - 1] * (sent - size) / parity;
}

void error_curves_interpolate(const CurveSet *set, const Curve *family, int size, double redundancy,
                              float curve_cdb[CURVE_KNOTS])
{
    Place length = place_size(set, size), rate = place_on(set->redundancies, set->rate_count, redundancy);
    const Curve *shorter = family + length.index * set->rate_count + rate.index, *longer = shorter + set->rate_count;
    for (int knot = 0; knot < CURVE_KNOTS; knot++)
        curve_cdb[knot] = between(between(shorter[0][knot], shorter[1][knot], rate.fraction),
                                  between(longer[0][knot], longer[1][knot], rate.fraction), length.fraction);
}

/* The offsets fade out towards the first rate that has none, and the first knots move with the first measured one. */
static void add_size_offsets(int size, double redundancy, float curve_cdb[CURVE_KNOTS])
{
    static const int16_t none[CURVE_OWN_KNOTS] = {0};
    Place rate = place_on(curve_redundancies, CURVE_OWN_RATES + 1, redundancy);
    const int16_t(*rows)[CURVE_OWN_KNOTS] = curve_size_offsets_cdb[qpp_index(size)] + rate.index;
    const int16_t *next = rate.index + 1 < CURVE_OWN_RATES ? rows[1] : none;
    for (int knot = 0; knot < CURVE_KNOTS; knot++) {
        int own = MAX(knot - (CURVE_KNOTS - CURVE_OWN_KNOTS), 0);
        curve_cdb[knot] += between(rows[0][own], next[own], rate.fraction);
        if (knot > 0)
            curve_cdb[knot] = MAX(curve_cdb[knot], curve_cdb[knot - 1] + 1);
    }
}

static const Curve *family_of(CodeKind code, int qm)
{
    unsigned modulations = channel_codes[code].modulations;
    g_assert(modulations >> qm & 1);
    const CurveSet *set = &curve_sets[code];
    return set->thresholds_cdb + __builtin_popcount(modulations % (1U << qm)) * set->size_count * set->rate_count;
}

double error_curves_error(CodeKind code, int qm, int size, double redundancy, double sinr, int blocks)
{
    if (redundancy < curve_sets[code].redundancies[0])
        return 1;
    float curve_cdb[CURVE_KNOTS];
    error_curves_interpolate(&curve_sets[code], family_of(code, qm), size, redundancy, curve_cdb);
    if (code == CODE_LTE && redundancy < curve_redundancies[CURVE_OWN_RATES])
        add_size_offsets(size, redundancy, curve_cdb);
    Place place = extended_place(curve_cdb, CURVE_KNOTS, logf((float)sinr) * (float)(1000 / G_LN10));
    double level = between(curve_knots[place.index], curve_knots[place.index + 1], place.fraction);
    return -expm1(-blocks * exp(level));
}

double error_curves_efficiency(CodeKind code, double redundancy, double systematic)
{
    if (systematic >= 1)
        return 1;
    const CurveSet *set = &curve_sets[code];
    Place rate = place_on(set->redundancies, set->rate_count, redundancy);
    Place share =
        place_on(curve_systematic_columns, CURVE_SHARES, systematic * curve_systematic_columns[CURVE_SHARES - 1]);
    const int16_t(*rows)[CURVE_SHARES] = set->efficiencies + rate.index;
    return between(read_at(rows[0], share), read_at(rows[1], share), rate.fraction) / 1000;
}

/* The loss of 2^doublings copies against one. Beyond the measured rates, it is that of the nearest. */
static float copies_loss_cdb(const CurveCopies medians_cdb, int doublings, float total_cdb)
{
    const int16_t *one = medians_cdb[0], *many = medians_cdb[doublings];
    int rate = CURVE_RATES - 1;
    if (total_cdb <= (float)many[rate])
        return (float)(many[rate] - one[rate]);
    for (; rate > 0 && MAX(one[rate - 1], many[rate - 1]) < CURVE_NEVER_CDB; rate--)
        if (total_cdb <= (float)many[rate - 1]) {
            Place place = {rate - 1, ((float)many[rate - 1] - total_cdb) / (float)(many[rate - 1] - many[rate])};
            return total_cdb - read_at(one, place);
        }
    return (float)(many[rate] - one[rate]);
}

double error_curves_combined_sinr(CodeKind code, int qm, double copies, double total_sinr)
{
    /* The soft bit of QPSK is linear in the received symbol, so adding soft bits loses nothing. */
    if (qm == 2 || copies <= 1)
        return total_sinr;
    float doublings = MIN(log2f((float)copies), CURVE_DOUBLINGS), total_cdb = 100 * (float)to_db(total_sinr);
    const CurveCopies *medians_cdb = &curve_sets[code].copies_cdb[qm / 2 - 2];
    int fewer = MIN((int)doublings, CURVE_DOUBLINGS - 1);
    float loss_cdb = between(fewer ? copies_loss_cdb(*medians_cdb, fewer, total_cdb) : 0,
                             copies_loss_cdb(*medians_cdb, fewer + 1, total_cdb), doublings - (float)fewer);
    return total_sinr * from_db(-loss_cdb / 100);
}
