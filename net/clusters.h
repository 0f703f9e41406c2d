/* Cells that send as one transmitter, under one scheduler. Without CoMP each cell is a cluster of its own. */
#pragma once

#include "net/side.h"

#define CLUSTER_NAMES "site corner"
enum { CLUSTER_BY_SITE, CLUSTER_BY_CORNER };

typedef struct {
    int64_t key; /* that its cells have in common */
    Aperture aperture;
    Emission *now, *on_average[SUBFRAME_SETS];
    int silent_subframes[SUBFRAME_SETS]; /* in a row */
    Roster roster;
} CellCluster;

void cluster_free(CellCluster *cluster);

gboolean clusters_check(const Params *params, GError **error);

/* Of the layout's own clusters. */
int clusters_usual_size(const Params *params);

/* Gives the cells that have been added their clusters, and their places in the Ether. */
gboolean clusters_form(Network *network, GError **error);
