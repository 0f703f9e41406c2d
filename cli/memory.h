/* How much memory runs will take, and how they take it. */
#pragma once

#include "cli/ledger.h"
#include "net/network.h"

/* A link counts as one cell and one UE. */
Census memory_census(const Point *point);

/* The peak of one run's process, roughly. Nodes that `setup` adds are not counted. */
int memory_estimate_mib(const Point *point, int threads);

/* Warns if `workers` of these Jobs at a time may not fit into this machine. */
void memory_warn(const GArray *jobs, int workers, int threads);

/* Asks for this process's heap to lie in huge pages, which spares a sixth of a network's time in missed addresses. */
void memory_use_huge_pages(void);
