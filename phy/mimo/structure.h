/* What can be known of a scheme from its generator alone: its blocks and its independent groups. */
#pragma once

#include "phy/mimo/nti.h"

/* Fills in the blocks and groups, and takes empty units off the conjugated ones. Refuses a symbol that is not sent. */
gboolean structure_find(Nti *nti, GError **error);

/* Whether a unit carries a symbol. */
gboolean structure_carries(const Nti *nti, int unit, int symbol);
