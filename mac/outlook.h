/* All that an eNB knows of the link to one UE, and what it expects of an entry from that. It knows the reports that
 * have reached it, the ACKs, and the UE's Doppler; never the channel. */
#pragma once

#include "mac/codebook.h"
#include "mac/cqi.h"
#include "mac/report.h"

/* For one family of entries. */
typedef struct {
    float offset_db[MAX_CODEWORDS]; /* the outer loop's, beside the one that all families share */
    float usual_db[MAX_CODEWORDS];  /* a running mean of the wideband SINR reported for it */
    int reports;
} History;

typedef struct {
    const Codebook *codebook;
    double doppler_hz;
    gboolean informed; /* a report has come */
    Report report;
    float offset_db;
    History *families;
} Outlook;

void outlook_init(Outlook *outlook, const Codebook *codebook);
void outlook_clear(Outlook *outlook);

void outlook_hear_report(Outlook *outlook, const Report *report);

/* The outer loop: moves what is expected of a codeword of an entry. */
void outlook_correct(Outlook *outlook, int entry, int codeword, double step_db);

/* The share of what the report said of the fading that still holds: 1 when it is new, 0 once the channel has moved on.
 */
float outlook_freshness(const Outlook *outlook, Time now);

/* One way to serve the UE. */
typedef struct {
    int entry;
    gboolean overridden;                      /* it is not what the UE suggested */
    Mask codewords;                           /* those with a CQI in range */
    float sinr_db[MAX_CODEWORDS][MAX_GROUPS]; /* by band */
    float efficiency[MAX_GROUPS];             /* payload bits on a resource element, by band */
    float mean_efficiency;
} Option;

/* `entry` is the report's own, its open-loop one, or the one nested in its own: for no other is there a CQI to derive.
 */
void outlook_expect(const Outlook *outlook, int entry, float freshness, const CqiScale *scale, int bands,
                    Option *option);
