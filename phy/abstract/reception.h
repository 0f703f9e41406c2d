/* The SINR of each symbol of any scheme, at sample points across a set of PRBs.
 *
 * Each transmission unit sees the serving channel at its own place in time and frequency. Interference is taken at
 * the sample point, with each interferer's covariance averaged over the units of its scheme. */
#pragma once

#include "phy/mimo/receiver_kernel.h"
#include "phy/scene.h"

enum { MAX_PRB_POINTS = 4 };

typedef struct Reception Reception;

Reception *reception_new(Grid grid, Isa isa);
void reception_free(Reception *reception);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reception, reception_free)

/* From now on receivers estimate the channel and the interference from pilots; with NULL they know both, as they do
 * of a sounding in the uplink. */
void reception_estimate_with(Reception *reception, Wiener *wiener);

/* A narrow allocation has several points in each PRB, so that it keeps its frequency diversity. */
int reception_points_per_prb(int prb_count);

/* A null is narrow, and is made to fit the points of a report. So where there are partners, a transmission is sampled
 * `finely`: at as many points as a plane holds, and if that is one for each PRB, at one that moves from PRB to PRB.
 * Gives the subcarriers of a PRB's points, and how many they are. */
int reception_sample_prb(int prb_count, gboolean finely, int prb, int subcarriers[MAX_PRB_POINTS]);

/* For a report: works out the interference of all other transmitters on `prbs`, which rise. Schemes are on the serving
 * cell's own antennas. Returns the number of points. Until the next call, `scene` must stay as it is. */
int reception_begin(Reception *reception, const Scene *scene, const Ether *ether, const uint8_t prbs[], int prb_count);

/* After reception_begin: H^H Q^-1 H across all antennas of the serving transmitter, packed (core/planes.h), with the
 * loss of estimation. So w^H G w is the SINR that the receiver expects of one beam w. Good until the next call. */
const Plane *reception_gain(Reception *reception);

/* The same as reception_begin for a transmission, which its transmitter's others disturb too. */
int reception_receive(Reception *reception, const Scene *scene, const Ether *ether, const Transmission *transmission);

/* After that: the scheme to ask reception_sinr about, for one of the transmission's PRBs. If the precoders have gone
 * into the channel, one serves for all. */
const Nti *reception_scheme(const Reception *reception, int index);

/* Whether the receiver weighs its soft bits by another SINR than the true one. */
gboolean reception_is_misled(const Reception *reception);

/* If it does: makes reception_sinr give the SINR that it believes in, or the true one again. */
void reception_take_belief(Reception *reception, gboolean believed);

/* And, under a DFT: the variance of that belief from PRB to PRB, over its square, that comes from its few samples. */
double reception_scatter(const Reception *reception);

/* A plane for each symbol, good until the next call. Only the symbols in `present` are on the air, and only their
 * planes are written. */
const Plane *reception_sinr(Reception *reception, const Nti *nti, Mask present);

/* The same for all symbols, as a report has them: a receiver that cancels counts on each codeword decoding before the
 * next. */
const Plane *reception_expected_sinr(Reception *reception, const Nti *nti);
