/* The channel between one eNB and one UE, antennas included.
 *
 * All of the mean gain is in the coupling loss, and the fading has a mean power of 1 over the pairs of antennas. The
 * antennas count toward the direct line or, with a spatial model, toward every ray. */
#pragma once

#include "net/nodes.h"

/* Reads the node's place, height, antennas and, for a UE, its shelter and heading from its parameters. */
void coupling_read_node(Node *node);

void coupling_move(Ue *ue, Point place, double heading_deg);

/* Call it before the functions below, once nodes have been added or changed. It works out only what is new. */
void coupling_update(Ue *ue);
void coupling_release(Ue *ue);

Span coupling_span(const Enb *enb, const Ue *ue);
double coupling_loss_db(const Enb *enb, const Ue *ue);

/* The downlink's. It depends only on the two nodes, so it can be freed and made again. */
Fading *coupling_new_fading(const Enb *enb, Ue *ue);

/* Whether the last one made still holds. With a spatial model, it does not once either end has moved or turned. */
gboolean coupling_keeps_fading(const Enb *enb, const Ue *ue);

/* From so many of the UE's antennas to the eNB's: over the same rays, with independent phases. `*extra_loss_db` is
 * what this adds to the coupling loss, which is not zero where those antennas lack one of the UE's polarisations. */
Fading *coupling_new_uplink_fading(const Enb *enb, const Ue *ue, int transmitters, double *extra_loss_db);

gboolean coupling_keeps_uplink_fading(const Enb *enb, const Ue *ue);

/* For a UE that is on the move, makes a new fading go on from the one that no longer holds. Returns the new one. */
Fading *coupling_carry_on(const Ue *ue, Fading *fading, const Fading *earlier);

/* What ue:get knows of the UE's surroundings, and of its link to its cell. A new reference, or NULL
 * for a fact that this UE lacks. */
gboolean coupling_is_fact(const char *key);
Value *coupling_fact(Ue *ue, const char *key);
