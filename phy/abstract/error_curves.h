/* What the real encoder, modem and decoder achieve on one code block in Gaussian noise. make_error_curves.c measures
 * the tables, on the grids given here, and writes error_curves_table.c for LTE's code, and
 * error_curves_3gpp2.c and error_curves_ctc.c for the others. */
#pragma once

#include <stdint.h>

#include "phy/coding/ctc.h"

enum {
    CURVE_MODULATIONS = 4,
    CURVE_SIZES = 11,
    CURVE_RATES = 18,
    CURVE_KNOTS = 8,
    CURVE_OWN_RATES = 10,
    CURVE_OWN_KNOTS = 5,
    CURVE_SHARES = 9,
    CURVE_DOUBLINGS = 3,
    CURVE_NEVER_CDB = 9900,
    CURVE_3GPP2_SIZES = 8,
    CURVE_3GPP2_RATES = 15,
    CURVE_CTC_RATES = 12,
};

/* LTE's code block sizes, about evenly spaced in their logarithm. */
static const float curve_sizes[CURVE_SIZES] = {40, 56, 80, 128, 208, 352, 640, 1024, 1920, 3456, 6144};

/* A code rate is given as redundancy: the bits sent beyond the block's size, in 64ths of all that the code has. So 1
 * is a rate of about 0.97, and 64 is the whole circular buffer. Lower rates only repeat bits. */
static const float curve_redundancies[CURVE_RATES] = {1,  1.5F, 2,  2.5F, 3,  4,  5,  6,  8,
                                                      11, 14,   18, 23,   28, 34, 42, 52, 64};

/* A curve is the SINRs at which ln(-ln(1 - BLER)) has these values: from a BLER of 0.99 down to 0.0009. On this
 * scale the curves are nearly straight, and several code blocks only add the logarithm of their number. */
static const float curve_knots[CURVE_KNOTS] = {1.5F, 0.9F, 0.2F, -0.7F, -1.7F, -3, -4.7F, -7};

/* How many of the 32 columns of systematic bits were sent. Redundancy version 0 sends the last 30.
 * The other codes begin with all of theirs, which these then count in thirtieths. */
static const float curve_systematic_columns[CURVE_SHARES] = {0, 2, 4, 6, 8, 12, 16, 22, 30};

typedef int16_t Curve[CURVE_KNOTS];

/* The median threshold of the summed SINR of 1, 2, 4 and 8 copies of one QAM, scrambled apart, whose soft bits are
 * added; at each of curve_redundancies. */
typedef int16_t CurveCopies[CURVE_DOUBLINGS + 1][CURVE_RATES];

/* One code's grid and tables. Its modulations are those of its ChannelCode, rising. */
typedef struct {
    const float *sizes, *redundancies;
    int size_count, rate_count;
    /* A first transmission, in hundredths of a decibel: by modulation, then size, then rate. */
    const Curve *thresholds_cdb;
    /* The information that a first transmission needs, over what one with fewer systematic bits needs; by rate, in
     * thousandths, and 0 if that never decodes. */
    const int16_t (*efficiencies)[CURVE_SHARES];
    const CurveCopies *copies_cdb; /* from 16QAM up */
} CurveSet;

extern const CurveSet curve_sets[CODE_KINDS];

typedef Curve CurveFamily[CURVE_SIZES][CURVE_RATES];
extern const CurveFamily curve_thresholds_cdb[CURVE_MODULATIONS];
extern const Curve curve_3gpp2_thresholds_cdb[4 * CURVE_3GPP2_SIZES * CURVE_3GPP2_RATES];
extern const Curve curve_ctc_thresholds_cdb[3 * CTC_SIZES * CURVE_CTC_RATES];

/* Puncturing suits some interleavers badly, so at code rates from 0.74 up a size can be 2 dB worse than its
 * neighbours. These are the last knots of each size's own QPSK curve, less those interpolated from the grid. */
extern const int16_t curve_size_offsets_cdb[QPP_SIZES][CURVE_OWN_RATES][CURVE_OWN_KNOTS];

extern const int16_t curve_efficiencies[CURVE_RATES][CURVE_SHARES];
extern const int16_t curve_3gpp2_efficiencies[CURVE_3GPP2_RATES][CURVE_SHARES];
extern const int16_t curve_ctc_efficiencies[CURVE_CTC_RATES][CURVE_SHARES];

/* LTE's serve the 3GPP2 code too. The 802.16e code sends whole couples on the weakest bits of a symbol, and so loses
 * more when a symbol's power is split. */
extern const CurveCopies curve_copies_cdb[CURVE_MODULATIONS - 1], curve_ctc_copies_cdb[2];

/* The redundancy of `sent` different bits of a code block of `size`. */
double error_curves_redundancy(CodeKind code, double size, double sent);

/* The curve between those of the grid. `family` is one modulation's part of the thresholds. */
void error_curves_interpolate(const CurveSet *set, const Curve *family, int size, double redundancy,
                              float curve_cdb[CURVE_KNOTS]);

/* The probability that any of `blocks` code blocks fails. */
double error_curves_error(CodeKind code, int qm, int size, double redundancy, double sinr, int blocks);

/* The worth of information, if it holds only a share `systematic` of the systematic bits of a first transmission. */
double error_curves_efficiency(CodeKind code, double redundancy, double systematic);

/* The SINR of one transmission that is as good as `copies` of the same symbols, whose SINRs add up to `total_sinr`. */
double error_curves_combined_sinr(CodeKind code, int qm, double copies, double total_sinr);
