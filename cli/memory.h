/* How much memory runs will take. */
#pragma once

#include "cli/ledger.h"

/* The peak of one run's process, roughly. Nodes that `setup` adds are not counted. */
int memory_estimate_mib(const Point *point);

/* Warns if `workers` of these Jobs at a time may not fit into this machine. */
void memory_warn(const GArray *jobs, int workers);
