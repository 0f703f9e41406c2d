/* What a receiver believes of the interference, and loses, when it has a cell's pilots. */
#pragma once

#include "phy/abstract/interference.h"

/* Whether a cell's pilots show a transmission other interference than its data meets: they hide partners, the
 * neighbours' precoders, and how a neighbour fades within the wide window of a layout. */
gboolean interference_misleads(const Interference *interference);

/* Finds `believed` from the pilots of one cell. Those of its transmitter's other points count only in a transmission.
 * They show no partner, which a receiver is taken to measure on the data, for `weighed` alone. That is
 * found only where they mislead. */
void interference_believe_cell_pilots(Interference *interference, const Path *wanted, float partner_factor);

/* Adds to `covariance` what a transmission on a cell's pilots suffers beyond wiener_loss, where the filter follows
 * the link's taps, with the beam's gain on them, less well than its model's. */
void interference_add_distortion(Interference *interference, const Source *serving);
