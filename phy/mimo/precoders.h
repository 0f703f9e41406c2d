/* One of LTE's downlink precoders on its own. Their families are in phy/mimo/schemes.h. */
#pragma once

#include "phy/mimo/nti.h"

/* NULL if TS 36.213 7.2.4 has no such entry. */
Nti *precoders_eight_port(int rank, int i1, int i2);
