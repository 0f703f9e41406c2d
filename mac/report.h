/* A report of channel state, as the eNB reads it. */
#pragma once

#include "mac/air.h"

#define REPORT_NAMES "pusch-3-1 pusch-1-2 pucch-1-1 ideal"

/* TS 36.213 7.2.1 and 7.2.2. */
typedef struct {
    gboolean band_cqi, band_entry; /* for each band, and not only for the whole carrier */
    gboolean differential_second;  /* later codewords' CQI is a 3-bit offset from the first's */
    gboolean exact;                /* nothing is quantised, and each group of PRBs is a band */
    int band_groups, bands;
} ReportFormat;

/* By its place in REPORT_NAMES. */
ReportFormat report_format_at(int index, const Air *air);

typedef struct {
    Time measured;
    int entry; /* of the codebook: RI and PMI are a view of this */
    int band_entry[MAX_GROUPS];
    int cqi[MAX_CODEWORDS];
    float wide_db[MAX_CODEWORDS], band_db[MAX_CODEWORDS][MAX_GROUPS]; /* the SINR that each CQI stands for */
    Mask usable_bands;                                                /* where some CQI is in range */

    int open_entry, open_cqi; /* the best open-loop entry, or -1 */
    float open_db;
} Report;
