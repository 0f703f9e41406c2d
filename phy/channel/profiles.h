/* Power delay profiles and antenna correlation. */
#pragma once

#include "core/matrix.h"

#define FADING_NAMES "tu6 epa eva etu peda pedb veha vehb rayleigh rice none"
#define CORRELATION_NAMES "low medium high"

enum { MAX_PROFILE_TAPS = 16, MAX_TAPS = 24 /* of any link */ };

typedef struct {
    int taps;
    double delay_ns[MAX_PROFILE_TAPS], power_db[MAX_PROFILE_TAPS];
    enum { STEADY_NONE, STEADY_LINE_OF_SIGHT, STEADY_ONLY } steady; /* the part of the channel that does not fade */
} Profile;

/* By its place in FADING_NAMES. */
const Profile *profile_at(int index);

/* Stands in a spatial model's place: all of it fades, and its links have their own taps. */
const Profile *profile_of_rays(void);

/* Power that decays exponentially with delay, by 1/e in this time. */
Profile profile_exponential(double decay_ns);

/* TS 36.101 B.2.3: the covariance of a channel matrix's elements, taken row by row, with a row for each of the UE's
 * antennas. `level` is a place in CORRELATION_NAMES. NULL for the identity. */
Matrix *profile_correlation(int level, int ue_antennas, int enb_antennas);
