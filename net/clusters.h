/* Cells that send as one transmitter, under one scheduler. Without CoMP each cell is a cluster of its own. */
#pragma once

#include "net/side.h"

#define CLUSTER_NAMES "site corner"
enum { CLUSTER_BY_SITE, CLUSTER_BY_CORNER };

/* A UE that must look at its channel in this subframe: to receive, or else to report on a set of subframes. */
typedef struct {
    Flow *flow;
    struct Ue *ue;
    const Grant *grant;
    int set;
} Appointment;

typedef struct {
    int64_t key; /* that its cells have in common */
    Aperture aperture;
    Emission *now, *on_average[SUBFRAME_SETS];
    int silent_subframes[SUBFRAME_SETS]; /* in a row */
    Roster roster;
    GArray *agenda; /* of Appointment, the grants first */
} CellCluster;

void cluster_free(CellCluster *cluster);

gboolean clusters_check(const Params *params, GError **error);

/* Whose CSI-RS each cell makes room for: comp.csi_cells, or else as many as the layout's own clusters have. */
int clusters_csi_cells(const Params *params);

/* Before anything is on the air: unless that key is set, fits the downlink to the largest cluster that there is. */
void clusters_fit_pilots(Network *network);

/* Gives the cells that have been added their clusters, and their places in the Ether. */
gboolean clusters_form(Network *network, GError **error);
