/* The built-in schemes. */
#pragma once

#include "phy/mimo/nti.h"

/* Every built-in scheme, as a GPtrArray of Nti. Those that stand alone come first, then LTE's precoders, named
 * "pmi-<antennas>tx-r<rank>-<index>" and "cdd-<antennas>tx-r<rank>". The 621 precoders for eight antennas,
 * "pmi-8tx-r<rank>-<i1>-<i2>", are left out: scheme_named and schemes_add_precoders make them on demand. */
GPtrArray *schemes_all(void);

/* Also takes "fdfr-<degrees>-<degrees>". The error lists the names. */
Nti *scheme_named(const char *name, GError **error);

/* The codebooks of other standards, whose entries are named "<family>-<antennas>tx-<index>". */
#define FAMILY_NAMES "selection txaa dtxaa wimax-txaa sortd-selection"
GPtrArray *schemes_family(const char *family, int antennas, GError **error);
Nti *scheme_entry(const char *family, int index, const Matrix *weights);

/* Parts of schemes_all. */
void schemes_add_hspa(GPtrArray *list);
void schemes_add_wimax(GPtrArray *list);
void schemes_add_uplink(GPtrArray *list);

/* The full-diversity full-rate code of Chae et al., which has that diversity only at some angles. */
Nti *scheme_fdfr(const char *name, double theta1_deg, double theta2_deg);

/* The families that LTE's codebooks are made of. Each appends to a GPtrArray of Nti what there is for that many
 * antennas, up to `max_rank`, which may be nothing. */
void schemes_add_single_antenna(GPtrArray *list, int antennas, int max_rank);
void schemes_add_diversity(GPtrArray *list, int antennas, int max_rank);
void schemes_add_identity(GPtrArray *list, int antennas, int max_rank);
void schemes_add_precoders(GPtrArray *list, int antennas, int max_rank);
void schemes_add_cdd(GPtrArray *list, int antennas, int max_rank);
void schemes_add_selection(GPtrArray *list, int antennas, int max_rank);        /* one antenna, at full power */
void schemes_add_uplink_precoders(GPtrArray *list, int antennas, int max_rank); /* "ul-<antennas>tx-r<rank>-<index>" */

/* One codeword, or one for each layer: "scw-<antennas>tx-r<rank>", and with selection "-<the antennas chosen>". */
void schemes_add_scw(GPtrArray *list, int antennas, int max_rank);
void schemes_add_mcw(GPtrArray *list, int antennas, int max_rank);
void schemes_add_scw_selection(GPtrArray *list, int antennas, int max_rank);
void schemes_add_mcw_selection(GPtrArray *list, int antennas, int max_rank);

/* schemes_add_precoders orders by rank, then i1, then i2. This is how many values i2 takes; with two or four antennas
 * there is no i1, and it is the number of precoders of that rank. 0 if there are none. */
int schemes_second_indices(int antennas, int rank);

/* Transmit diversity as TS 36.211 6.3.4.3 prints it: each pair of subcarriers has an Alamouti block, on its own first
 * antenna and the one half an array further on. A single antenna sends its symbols as they are. */
Nti *scheme_switched(const char *name, int antennas, int pairs, const int first_antennas[]);

/* An empty GPtrArray that owns its Nti. */
GPtrArray *scheme_list_new(void);
void scheme_list_add(GPtrArray *list, Nti *nti); /* takes it */
