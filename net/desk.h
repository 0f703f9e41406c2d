/* What one thread works with in one direction, whichever cell it has at hand. */
#pragma once

#include "mac/feedback.h"
#include "mac/scheduler.h"
#include "net/tally.h"
#include "phy/control/control.h"

/* While measuring. They are whole numbers, so their sums do not depend on which thread had which cell. */
typedef struct {
    Tally first; /* transmissions */
    int64_t ended_blocks, lost_blocks, sent_bits, audited_blocks, audited_errors;
} BlockCounts;

typedef struct {
    int member;       /* of the network's team */
    Phy *phys[2];     /* by PhyKind; NULL if it is not needed */
    Phy *phy;         /* the one that decides */
    Control *control; /* NULL if no assignment is lost */
    Instruments instruments;
    Drafts *drafts;
    BlockCounts counts;
    gboolean cut_short, lowered_mcs, wasted_groups; /* what the user is to be warned of */
} Desk;

typedef struct {
    PhyKind kind;
    gboolean audits, loses_assignments;
} DeskNeeds;

Desk *desk_new(int member, const Mac *mac, const PhySetup *setup, DeskNeeds needs);
void desk_free(Desk *desk);
