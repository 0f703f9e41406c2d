/* The numeric tables of TS 36.213 for the downlink shared channel. */
#pragma once

#include <glib.h>

enum { LTE_MAX_I_TBS = 33, LTE_MAX_PRBS = 110, LTE_MAX_TBS_LAYERS = 4 };

/* TS 36.213 7.1.7.2: the size of a block sent on `layers` layers. */
int lte_tbs(int i_tbs, int prbs, int layers);

/* Of all the sizes in those tables, the one nearest to `bits`. */
int lte_nearest_tbs(double bits);
