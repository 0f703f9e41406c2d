/* A link experiment: one eNB and one UE at a set SNR, or a search for the SNR that gives a set result. */
#pragma once

#include "core/params.h"
#include "core/trace.h"

#define MEASURE_NAMES "bler residual_bler ber throughput_fraction"

/* As network_check. */
gboolean link_check(const Params *params, GError **error);

/* `params` has passed link_check, and `trace` is over TRACE_POINTS. */
gboolean link_run(const Params *params, int drop_index, Trace *trace, double *simulated_s, GError **error);
