/* A MIMO scheme as Necessary Transmit Information (Kapinas and Karagiannidis, eq. 1): in transmission unit u the
 * antennas send G_u s, or G_u conj(s) if the unit is conjugated. Reference-counted, and immutable but for nti_steer.
 * Units, symbols and codewords count from 0 here, and from 1 in messages. */
#pragma once

#include <stdint.h>

#include "core/matrix.h"

/* Of one node, of nodes that send as one, and of nodes that receive as one. */
enum { MAX_ANTENNAS = 8, MAX_JOINT_ANTENNAS = 24, MAX_RECEIVERS = 12 };
enum { MAX_CODEWORDS = 8, NTI_MAX_UNITS = 64, NTI_MAX_SYMBOLS = 64, SMALL_SIDE = 4 };

/* Bit i stands for symbol, unit, codeword or resource group i. */
typedef uint64_t Mask;
#define BIT(i) ((Mask)1 << (i))
#define FOR_EACH_BIT(i, mask)                            \
    for (Mask rest_##i = (mask); rest_##i; rest_##i = 0) \
        for (int(i); rest_##i && ((i) = __builtin_ctzll(rest_##i), 1); rest_##i &= rest_##i - 1)

/* Where a transmission unit lies, relative to the others. */
typedef struct {
    int symbol, subcarrier, cluster;
} Placement;

/* Symbols that share units with each other and with no other symbol, so that they can be received on their own. */
typedef struct {
    Mask symbols, units;
} NtiBlock;

typedef struct {
    char *name;
    int antennas, length, symbols;
    Matrix *generator; /* antennas x (length * symbols): G_0, G_1, ... side by side */
    Mask conjugated;   /* units */
    Mask renamed;      /* symbols: the s of eq. 1 holds the conjugates of these, as the user typed them */
    double power;      /* of all antennas, averaged over the units */
    Placement placement[NTI_MAX_UNITS];
    int clusters; /* that the units span */

    int codewords;
    Mask codeword_symbols[MAX_CODEWORDS];

    /* Groups do not disturb each other after the matched filter, while all units see the same channel. */
    int group_count, block_count;
    Mask groups[NTI_MAX_SYMBOLS];
    NtiBlock blocks[NTI_MAX_SYMBOLS];

    /* A codeword's symbols in a block are dealt to the block's units, round after round. That gives each a place and a
     * layer, by which a DFT's outputs are shared out (phy/spreading.h). */
    struct {
        uint8_t unit, layer, block;
    } homes[NTI_MAX_SYMBOLS];

    /* For the vector kernels. */
    float complex *weights; /* by unit, symbol and antenna */
    float *covariances;     /* each codeword's across antennas, averaged over the units; packed (core/planes.h) */
    /* Where a block is one unit with at most SMALL_SIDE symbols and antennas; otherwise NULL. With w and v the weights
     * of two of its symbols, w^H P v is linear in the packed elements of P. These are their factors: by the first
     * symbol, the second's place in the block, real or imaginary part, and element. */
    float (*projections)[SMALL_SIDE][2][SMALL_SIDE * SMALL_SIDE];
} Nti;

/* Zeros give the defaults. */
typedef struct {
    const char *name;           /* "custom" */
    double power;               /* 1 */
    gboolean in_time;           /* units on successive OFDM symbols, in place of adjacent subcarriers */
    const Placement *placement; /* or one for each unit */
    const int *codewords;       /* one for each symbol; LTE's layer mapping at length 1, otherwise one codeword */
    Mask renamed;
} NtiOptions;

/* Scales `generator` to the power in `options`. */
Nti *nti_new(const Matrix *generator, Mask conjugated, int length, const NtiOptions *options, GError **error);
Nti *nti_ref(const Nti *nti);
void nti_unref(Nti *nti);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Nti, nti_unref)

/* With the name, units, symbols and codewords of `like`. */
Nti *nti_new_like(const Nti *like, const Matrix *generator, double power);

/* A precoder that is computed on the spot: a scheme of length 1 on up to MAX_JOINT_ANTENNAS, with the symbols and
 * codewords of `like`. Its one owner gives it new weights, by symbol and then antenna, whose power it takes as it is.
 */
Nti *nti_new_steered(const Nti *like, int antennas);
void nti_steer(Nti *nti, const float complex weights[]);

/* One symbol on each of so many ports, at a power of 1 each: any precoder, to a receiver that knows only its beams. */
Nti *nti_new_ports(int count);

/* Whether a scheme of this shape is within our limits. */
gboolean nti_check_shape(int antennas, int length, int symbols, GError **error);

static inline double complex nti_weight(const Nti *nti, int unit, int antenna, int symbol)
{
    return MATRIX_AT(nti->generator, antenna, unit * nti->symbols + symbol);
}

static inline double nti_rank(const Nti *nti)
{
    return (double)nti->symbols / nti->length;
}

static inline int mask_count(Mask mask)
{
#if defined(__x86_64__) && !defined(__POPCNT__) /* where the built-in would be a call */
    mask -= mask >> 1 & 0x5555555555555555;
    mask = (mask & 0x3333333333333333) + (mask >> 2 & 0x3333333333333333);
    return (int)(((mask + (mask >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
#else
    return __builtin_popcountll(mask);
#endif
}

static inline int mask_first(Mask mask)
{
    return __builtin_ctzll(mask);
}

static inline Mask mask_of_first(int count)
{
    return count >= 64 ? ~(Mask)0 : BIT(count) - 1;
}

/* The symbols of a set of codewords. */
Mask nti_symbols_of(const Nti *nti, Mask codewords);

/* The symbols of the blocks that lie within the first `units` units. */
Mask nti_symbols_within(const Nti *nti, int units);

/* The TRAM, antennas x length, for symbols as the user typed them. */
Matrix *nti_transmit(const Nti *nti, const double complex symbols[]);

/* Eq. 6, from one rx x antennas channel for each unit. The result is (rx * length) x symbols; as in the paper, each
 * receive antenna has `length` rows in a run. */
Matrix *nti_equivalent_channel(const Nti *nti, const Matrix *const channels[]);

/* Eq. 11, the matched filter combined over the antennas: symbols x 1, from the rx x length matrix received. */
Matrix *nti_matched_filter(const Nti *nti, const Matrix *equivalent_channel, const Matrix *received);

/* The covariance across antennas that a set of symbols causes, averaged over the units. */
Matrix *nti_covariance(const Nti *nti, Mask symbols);
