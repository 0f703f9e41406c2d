/* What lies between the antennas of a link that has no network: its fading, its noise, and perhaps an interferer. It
 * works on batches, with a TRAM at each point of a plane. */
#pragma once

#include "net/trial.h"
#include "phy/mimo/combiner_kernel.h"
#include "phy/mimo/nti.h"

/* Where a TRAM's units lie. */
typedef struct {
    int count;
    double frequency_mhz[NTI_MAX_UNITS], offset_s[NTI_MAX_UNITS];
} Spots;

/* Whether the fading moves on in time, in place of being fixed or drawn afresh for each TRAM. */
gboolean medium_has_memory(const Params *params);

typedef struct Medium Medium;

Medium *medium_new(const Trial *trial, int transmitters, const Spots *spots);
void medium_free(Medium *medium);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Medium, medium_free)

/* Starts a batch. Fading without a memory is drawn now, and is then the same at all times. */
void medium_next(Medium *medium);

/* Each unit's channel and covariance, for TRAMs that start at these times; good until the next call. A unit's planes
 * follow each other as the detector's do. */
const Observed *medium_look(Medium *medium, const double times_s[PLANE_POINTS]);

/* The same, with the noise and the interferer's signal in `received`. */
const Observed *medium_hear(Medium *medium, const double times_s[PLANE_POINTS]);

/* Of one unit. */
int medium_planes(const Medium *medium);

/* That the UE travels in this time; NaN without a memory. */
double medium_wavelengths(const Medium *medium, double duration_s);
