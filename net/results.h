/* Counts what happens after the warm-up, and turns it into rows at the trace points. */
#pragma once

#include "net/nodes.h"

gboolean results_measuring(const Network *network);

/* Also settles the fate of the grant's blocks. */
void results_take_grant(Ue *ue, const Grant *grant, const Outcome *outcome);
void results_take_audit(const Ue *ue, const Grant *grant, int codeword, double predicted_bler, gboolean decoded);
void results_take_report(Ue *ue, const Message *message, const Report *told);
void results_take_subframe(Network *network);

/* Of reports, without ACKs; NaN where they are not quantised. */
double results_feedback_bps(const Ue *ue);

/* The rows of a run that has ended. */
void results_emit(const Network *network);
void results_emit_schemes(const Network *network);
