/* Reports of channel state, and their fields on the air (Lee, Han and Zhang, Tables 7 to 10; TS 36.213 7.2). */
#pragma once

#include "mac/codebook.h"
#include "mac/cqi.h"
#include "mac/wire.h"

#define LTE_REPORT_NAMES "pusch-3-1 pusch-1-2 pucch-1-1 pucch-2-1 ideal explicit"
#define REPORT_NAMES LTE_REPORT_NAMES " full incremental averaged mode-selection"
enum {
    REPORT_PUSCH_3_1,
    REPORT_PUSCH_1_2,
    REPORT_PUCCH_1_1,
    REPORT_PUCCH_2_1,
    REPORT_IDEAL,
    REPORT_EXPLICIT,
    REPORT_FULL,
    REPORT_INCREMENTAL,
    REPORT_AVERAGED,
    REPORT_MODE_SELECTION,
    REPORT_SOUNDING, /* in the uplink, where the eNB measures for itself */
};

/* How the CQIs of codewords after the first are told. */
typedef enum {
    LATER_IN_FULL,
    LATER_FROM_FIRST, /* TS 36.213 Table 7.2-2 */
    LATER_PADDED,     /* in full, and with zeros for the codewords that there are not, in place of the rank */
    LATER_BY_STEPS,   /* each as its rise over the one before */
    LATER_BY_MEAN_STEP,
} LaterCqi;

typedef struct {
    const char *name;
    gboolean band_cqi, band_entry; /* for each band, and not only for the whole carrier */
    gboolean on_pucch;             /* the RI has instants of its own */
    LaterCqi later;
    gboolean by_mode, adjacent; /* the entry is told as 802.16e's mode, which has the permutation too */
    int cqi_bits;
    gboolean exact; /* nothing is quantised, and each group of PRBs is a band */
    int parts;      /* of the carrier, whose best bands are reported in turn; or 0 */
    int band_groups, bands;
} ReportFormat;

/* By its place in REPORT_NAMES. */
ReportFormat report_format_at(int index, const Air *air);

/* The bands of one part. */
Mask report_part(const ReportFormat *format, int part);

typedef struct {
    Time measured;
    int entry; /* of the codebook: RI and PMI are a view of this */
    int band_entry[MAX_GROUPS];
    int cqi[MAX_CODEWORDS];
    int8_t band_cqi[MAX_CODEWORDS][MAX_GROUPS];
    float wide_db[MAX_CODEWORDS], band_db[MAX_CODEWORDS][MAX_GROUPS]; /* the SINR that each CQI stands for */
    Mask usable_bands;                                                /* where some CQI is in range */
    int best_band;                                                    /* of a part */

    int open_entry, open_cqi; /* the best open-loop entry, or -1 */
    float open_db;
} Report;

/* What one message holds. */
typedef enum { FIELDS_ALL, FIELDS_RANK, FIELDS_WIDEBAND, FIELDS_SUBBAND } Fields;

/* Writes or reads the fields. To read wideband ones, `report->entry` must have the RI and i1 that the UE last sent; to
 * read a subband's, the entry of its last wideband report. */
void report_code(Wire *wire, const ReportFormat *format, const Codebook *codebook, Fields fields, int part,
                 Report *report);

/* At the eNB: gives each CQI its SINR. */
void report_interpret(Report *report, const ReportFormat *format, const Codebook *codebook, const CqiScale *scale);

/* The same for `bands` narrower ones, of `band_groups` each. */
void report_refine(Report *report, const ReportFormat *format, int codewords, int band_groups, int bands);
