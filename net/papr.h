/* A PAPR experiment: the distribution of each antenna's peaks, and its cubic metric, for one scheme and waveform. */
#pragma once

#include "core/params.h"
#include "core/trace.h"

/* As link_check and link_run, for parameters of parameters_for("papr"). */
gboolean papr_check(const Params *params, GError **error);
gboolean papr_run(const Params *params, int drop_index, Trace *trace, double *simulated_s, GError **error);
