/* Counts what happens after the warm-up, and turns it into rows at the trace points. */
#pragma once

#include "net/nodes.h"

gboolean results_measuring(const Network *network);

/* Also settles the fate of the grant's blocks. */
void results_take_grant(Ue *ue, const Grant *grant, const Outcome *outcome);
void results_take_audit(const Ue *ue, const Grant *grant, int codeword, double predicted_bler, gboolean decoded);
void results_take_report(const Ue *ue, const Report *report);
void results_take_subframe(Network *network);

/* The rows of a run that has ended. */
void results_emit(const Network *network);
void results_emit_schemes(const Network *network);
