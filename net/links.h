/* Which cell serves a UE, and putting changes to the nodes on the air. */
#pragma once

#include "net/nodes.h"

typedef struct {
    Enb *serving; /* NULL if there is no cell */
    double coupling_loss_db, geometry_db;
} Budget;

/* As the nodes now stand. A UE stays with the cell that it has, or else takes the one that it hears best. */
Budget links_budget(Ue *ue);

/* Puts on the air all that has changed since the last call. */
gboolean links_update(Network *network, GError **error);

/* Frees what only a UE on the air needs. */
void links_release(Ue *ue);
