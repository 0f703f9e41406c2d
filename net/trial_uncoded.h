/* Sending bare TRAMs, as an uncoded link and the PUCCH's do. */
#pragma once

#include "net/medium.h"

/* What mimo.mode gives to a link without a code, as a GPtrArray of Nti. NULL if the link cannot work. */
GPtrArray *uncoded_schemes(const Params *params, GError **error);

typedef struct {
    const GPtrArray *schemes; /* which have passed loop_check */
    int qm;
    Spots spots;
    double period_s;
} Trams;

TrialResult uncoded_send(const Trial *trial, const Trams *trams);
