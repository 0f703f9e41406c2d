/* All that an eNB knows of the link to one UE, and what it expects of an entry from that. It knows the reports that
 * have reached it, the ACKs, and the UE's Doppler; never the channel. */
#pragma once

#include "mac/codebook.h"
#include "mac/cqi.h"
#include "mac/report.h"

/* One term of the outer loop's correction. */
typedef struct {
    float db;
    int steps; /* taken so far, while that matters */
} Offset;

/* For one family of entries. */
typedef struct {
    Offset offsets[MAX_CODEWORDS]; /* beside the one that all families share */
    float usual_db[MAX_CODEWORDS]; /* a running mean of the wideband SINR reported for it */
    int reports;                   /* in that mean */
} History;

/* An entry for which the last report gives a CQI, or lets one be derived. */
typedef struct {
    int entry;
    float sinr_db[MAX_CODEWORDS];  /* wideband, when it was measured */
    float usual_db[MAX_CODEWORDS]; /* what that tends to once the fading has moved on */
    int follows[MAX_CODEWORDS];    /* the reported codeword whose ups and downs across the band each one has too */
    float closeness;               /* the share of them that it has */
} Candidate;

enum { MAX_CANDIDATES = 3 };

typedef struct {
    const Codebook *codebook;
    double doppler_hz;
    gboolean cancels; /* the UE's later codewords count on the earlier ones decoding */
    Report report;
    int candidate_count;                  /* 0 until a report has come */
    Candidate candidates[MAX_CANDIDATES]; /* the UE's suggestion first */
    Offset offset;
    History *families;
} Outlook;

void outlook_init(Outlook *outlook, const Codebook *codebook, double offset_db);
void outlook_clear(Outlook *outlook);

void outlook_hear_report(Outlook *outlook, const Report *report);

/* The outer loop: moves what is expected of a codeword of an entry. */
void outlook_correct(Outlook *outlook, int entry, int codeword, double step_db);

/* The share of what the report said of the fading that still holds: 1 when it is new, 0 once the channel has moved on.
 */
float outlook_freshness(const Outlook *outlook, Time now);

/* What a candidate is expected to give. */
typedef struct {
    Mask codewords;                           /* those worth sending */
    float sinr_db[MAX_CODEWORDS][MAX_GROUPS]; /* by band */
    float efficiency[MAX_GROUPS];             /* payload bits on a resource element, by band */
    float mean_efficiency;
} Forecast;

/* With no `bands`, only the mean. */
void outlook_forecast(const Outlook *outlook, const Candidate *candidate, float freshness, const CqiScale *scale,
                      int bands, Forecast *forecast);
