/* NTI selection: the UE suggests an entry, and the eNB decides. */
#pragma once

#include "mac/harq.h"
#include "mac/outlook.h"

#define SELECTION_NAMES "scheduler ue"
typedef enum { SELECT_BY_SCHEDULER, SELECT_BY_UE } Selector;

typedef struct {
    Selector selector;
    const CqiScale *scale;
    int bands;
    gboolean repeats; /* a retransmission has the scheme of the first, and no new block beside it */
} Selection;

/* What the choice is for. */
typedef struct {
    float freshness;        /* of the report */
    const Process *process; /* the blocks alive in it must be sent again */
    gboolean last_chance;   /* for one of them */
    double queued_bits;
    gboolean to_share;  /* its PRBs with other UEs of the cell */
    int group_elements; /* resource elements in the smallest grant */
} Need;

typedef struct {
    int entry;
    gboolean overridden;         /* the eNB has chosen against the UE's suggestion */
    int8_t slots[MAX_CODEWORDS]; /* for each codeword of the entry, the block that it sends again, or -1 */
    Forecast forecast;
} Choice;

/* The candidates that can carry what must be sent again. */
Mask selection_fitting(const Outlook *outlook, const Need *need);

/* Makes the choice that of one candidate. */
void selection_take(const Selection *selection, const Outlook *outlook, const Need *need, int index, Choice *choice);

void select_entry(const Selection *selection, const Outlook *outlook, const Need *need, Choice *choice);
