/* The mutual information between a coded bit and the received symbol that carries it (bit-interleaved coded
 * modulation), for the QAM of TS 36.211 7.1 and for 8PSK in Gaussian noise. `qm` is 2, 3, 4, 6 or 8, and every SINR is
 * linear. */
#pragma once

#include <stdint.h>

#include "core/isa.h"
#include "core/planes.h"

/* Tables made by numerical integration. Immutable, so threads may share them. */
typedef struct Information Information;

Information *information_new(Isa isa);
void information_free(Information *information);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Information, information_free)

/* From 0 to 1, and never falling as `sinr` rises. An SINR that is negative or not a number counts as 0. */
double information_per_bit(const Information *information, int qm, double sinr);

/* The inverse. It is positive and finite even at 0 and 1, so it can always be turned into decibels. */
double information_sinr(const Information *information, int qm, double per_bit);

/* At each of `points` points, the mean of information_per_bit over the planes whose bits are set. Returns the mean over
 * the points too. */
float information_mean(const Information *information, int qm, const Plane sinr[], uint64_t planes, int points,
                       Plane *per_bit);

/* The same of the most bits a symbol that any QAM from QPSK to `max_qm` carries. */
float information_best_mean(const Information *information, int max_qm, const Plane sinr[], uint64_t planes, int points,
                            Plane *bits_per_symbol);

/* Of one plane. The two may be the same. */
static inline float information_map(const Information *information, int qm, const Plane *sinr, int points,
                                    Plane *per_bit)
{
    return information_mean(information, qm, sinr, 1, points, per_bit);
}

/* The bits of a QAM symbol are not equally safe: bits 2 l and 2 l + 1 form level l. 8PSK's third bit is its second
 * level. Gives for each level the SINR at which a QPSK bit carries as much. */
void information_levels(const Information *information, int qm, double sinr, double *qpsk_sinrs);
