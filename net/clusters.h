/* Cells that send as one transmitter, under one scheduler. Without CoMP each cell is a cluster of its own. */
#pragma once

#include "core/params.h"
#include "mac/scheduler.h"
#include "net/network.h"

#define CLUSTER_NAMES "site corner"
enum { CLUSTER_BY_SITE, CLUSTER_BY_CORNER };

typedef struct {
    int64_t key; /* that its cells have in common */
    Aperture aperture;
    Emission *now, *on_average;
    Scheduler *scheduler;
    GPtrArray *ues, *users; /* each UE that its cells serve, and that UE's User */
    const Grant *grants;
    int grant_count;
} CellCluster;

void cluster_free(CellCluster *cluster);

gboolean clusters_check(const Params *params, GError **error);

/* Of the layout's own clusters. */
int clusters_usual_size(const Params *params);

/* Puts the cells that have been added on the air. */
gboolean clusters_form(Network *network, GError **error);
