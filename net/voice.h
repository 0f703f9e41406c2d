/* A UE as a transmitter: how it reaches each cell, and what it sends in this subframe. */
#pragma once

#include "net/nodes.h"

/* A cell that hears it through a matrix. */
typedef struct {
    int cell;
    Fading *fading;
    double extra_loss_db; /* beside the coupling loss (net/coupling.h) */
    double gain;          /* over the noise, for 1 mW on a PRB */
} Reach;

typedef struct Voice {
    int antennas;
    Emission *emission;
    GArray *reaches;     /* its own cell's first */
    GArray *white_gains; /* a double for each cell, as Reach.gain; zero for those above */

    Moment moment;
    double prb_mw; /* for a scheme of power 1 */
} Voice;

Voice *voice_new(const Ue *ue);
void voice_free(Voice *voice);

/* Of a UE that has a cell. It reaches that one and the strongest others, or with `by_site` all the cells of their
 * sites. */
void voice_update(Voice *voice, const Ue *ue, gboolean by_site);

/* Of a cell that it reaches. */
const Reach *voice_reach(const Voice *voice, int cell);
