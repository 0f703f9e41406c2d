/* The rank and determinant criteria of a space-time code, over the differences D of two of its TRAMs. Every symbol,
 * as the user typed it, is a point of modulation `qm` (phy/modem/modem.h). The results are exact: a search of more
 * than ANALYSIS_MAX_DIFFERENCES in one group is refused, unless the scheme's structure settles the answer. */
#pragma once

#include "phy/mimo/nti.h"

enum { ANALYSIS_MAX_DIFFERENCES = 1 << 25 };

/* The least rank of D. It is 0 if different symbols give the same TRAM. */
gboolean analysis_diversity(const Nti *nti, int qm, int *diversity, GError **error);

/* The least det(D D^H)^(1 / antennas), at the scheme's power. It is 0 without full diversity. */
gboolean analysis_coding_advantage(const Nti *nti, int qm, double *advantage, GError **error);
