/* The uplink's part of a network: who sends what to whom, and its steps of a subframe. */
#pragma once

#include "net/nodes.h"

typedef struct Uplink Uplink;

Uplink *uplink_new(Side *side);
void uplink_free(Uplink *uplink); /* once the UEs are gone, and before the cells are */

/* Takes in cells that have been added or changed. */
gboolean uplink_update_cells(Uplink *uplink, GError **error);

gboolean uplink_join(Ue *ue, Enb *enb, GError **error);
void uplink_update(Ue *ue); /* of a UE that has a cell */
void uplink_release(Ue *ue);

void uplink_schedule(Uplink *uplink, int64_t subframe);
void uplink_receive(Uplink *uplink);
