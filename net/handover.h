/* A UE's measurements of all cells, and what follows from them: a handover, or the failure of its link. */
#pragma once

#include "net/nodes.h"

#define HANDOVER_NAMES "none a3"
enum { HANDOVER_NONE, HANDOVER_A3 };

typedef struct Scout Scout;

/* Gives the UE a scout if its parameters have a rule, and otherwise none. */
void handover_read(Ue *ue);
void scout_free(Scout *scout);

/* Takes note of the gain from each cell, on whatever carrier. */
void handover_hear(Ue *ue, const Path paths[]);

/* Measures, once in each period. If that ends in a move, it is in the UE's `move`, and TRUE is returned. */
gboolean handover_measure(Ue *ue, Time period);
