/* Transmission modes. Each is only a list of schemes and the shape of its feedback. */
#pragma once

#include "phy/mimo/nti.h"

#define MODE_NAMES "nti nti-nine tm1 tm2 tm3 tm4 tm6"

typedef struct {
    const char *name;
    void (*families[5])(GPtrArray *list, int antennas, int max_rank);
    const char *antennas; /* the counts that it is defined for (core/words.h) */
    int max_rank;
    gboolean standard;   /* the UE reports RI and PMI as TS 36.213 has them, and no open-loop CQI beside */
    gboolean shared_cqi; /* one CQI serves all codewords */
} Mode;

/* NULL if no mode has that name. */
const Mode *mode_named(const char *name);

/* Its schemes of rank up to `max_rank`, as a GPtrArray of Nti. */
GPtrArray *mode_schemes(const Mode *mode, int antennas, int max_rank, GError **error);
