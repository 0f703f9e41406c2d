/* Power delay profiles and antenna correlation. */
#pragma once

#include "core/matrix.h"

#define FADING_NAMES "tu6 epa eva etu peda pedb veha vehb rayleigh rice none"
#define CORRELATION_NAMES "low medium high"

enum { MAX_TAPS = 16 };

typedef struct {
    int taps;
    double delay_ns[MAX_TAPS], power_db[MAX_TAPS];
    enum { STEADY_NONE, STEADY_LINE_OF_SIGHT, STEADY_ONLY } steady; /* the part of the channel that does not fade */
} Profile;

/* By its place in FADING_NAMES. */
const Profile *profile_at(int index);

/* TS 36.101 B.2.3: the covariance of a channel matrix's elements, taken row by row, with a row for each of the UE's
 * antennas. `level` is a place in CORRELATION_NAMES. NULL for the identity. */
Matrix *profile_correlation(int level, int ue_antennas, int enb_antennas);
