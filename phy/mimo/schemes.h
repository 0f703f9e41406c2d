/* The built-in schemes. */
#pragma once

#include "phy/mimo/nti.h"

/* Every built-in scheme, as a GPtrArray of Nti. Those that stand alone come first, then LTE's precoders, named
 * "pmi-<antennas>tx-r<rank>-<index>" and "cdd-<antennas>tx-r<rank>". */
GPtrArray *schemes_all(void);

/* The error lists the names. */
Nti *scheme_named(const char *name, GError **error);

/* The families that LTE's codebooks are made of. Each appends to a GPtrArray of Nti what there is for that many
 * antennas, up to `max_rank`, which may be nothing. */
void schemes_add_single_antenna(GPtrArray *list, int antennas, int max_rank);
void schemes_add_diversity(GPtrArray *list, int antennas, int max_rank);
void schemes_add_identity(GPtrArray *list, int antennas, int max_rank);
void schemes_add_precoders(GPtrArray *list, int antennas, int max_rank);
void schemes_add_cdd(GPtrArray *list, int antennas, int max_rank);

/* An empty GPtrArray that owns its Nti. */
GPtrArray *scheme_list_new(void);
