/* Counts what happens after the warm-up, and turns it into rows at the trace points. */
#pragma once

#include "net/nodes.h"

gboolean results_measuring(const Network *network);

/* Any thread may call these three for a cell that it has at hand. The first also settles the fate of the blocks. */
void results_take_grant(Flow *flow, Desk *desk, const Grant *grant, const Outcome *outcome);
void results_take_audit(const Flow *flow, Desk *desk, const Grant *grant, int codeword, double predicted_bler,
                        gboolean decoded);
void results_take_report(Flow *flow, int set, const Message *message, const Report *told);

/* Once all cells have received. It gives the warnings that the desks have gathered. */
void results_take_subframe(Network *network);

/* A change of cell that is on the air. */
typedef struct {
    Ue *ue;
    const Enb *from;
    Move move;
    Time stay;          /* in the old cell */
    double geometry_db; /* there */
} Handover;

void results_take_handover(const Handover *handover);

/* The rows of a UE that has left. */
void results_emit_ue(Ue *ue);

/* The rows of a run that has ended. */
void results_emit(const Network *network);
void results_emit_schemes(const Side *side);
