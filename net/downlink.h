/* What each UE hears in the downlink. */
#pragma once

#include "net/nodes.h"

gboolean downlink_join(Ue *ue, Enb *enb, GError **error);

/* Makes the scene of a UE that has a cell, from the gain of each cell's path. It reorders those. */
void downlink_update(Ue *ue, Path paths[]);
void downlink_release(Ue *ue);
