/* Formats 1a and 1b of the PUCCH (TS 36.211 5.4.1), after despreading. One symbol is sent in both slots, on resources
 * that share one PRB's elements and are taken as perfectly orthogonal, as in Kapinas and Karagiannidis, II-D. */
#pragma once

#include "phy/grid.h"
#include "phy/mimo/nti.h"

/* They have 1 and 2 bits. */
#define PUCCH_FORMAT_NAMES "1a 1b"

/* Three of a slot's seven symbols are pilots. */
enum { PUCCH_SLOTS = 2, PUCCH_SLOT_ELEMENTS = 4 * PRB_SUBCARRIERS, PUCCH_MAX_RESOURCES = NTI_MAX_UNITS / PUCCH_SLOTS };

/* The name of the usual scheme for 1, 2 or 4 antennas. */
const char *pucch_usual_scheme(int antennas);

/* From a scheme of one symbol, whose units are resources, to one with those units in the first slot and then in the
 * second. They are on the air together, so it is scaled down if together they have a power above 1. */
Nti *pucch_in_slots(const Nti *nti);
