/* Which cell serves a UE, and putting changes to the nodes on the air. */
#pragma once

#include "net/nodes.h"

typedef struct {
    Enb *serving; /* NULL if no cell is on */
    double coupling_loss_db;
    double geometry_db; /* with masks, its mean over the groups of PRBs that the UE may have */
    double quality_db;  /* the same, or that in protected subframes if it has those */
    gboolean at_edge;   /* of a cell that tells such UEs apart */
} Budget;

/* As the nodes now stand. A UE stays with the cell that it has, or else takes the one that it hears best. */
Budget links_budget(Ue *ue);

/* Puts on the air all that has changed since the last call. Nodes that cannot work together fail the run. */
void links_update(Network *network);

/* Frees what only a UE on the air needs. */
void links_release(Ue *ue);
