/* All that an eNB knows of the link to one UE, and what it expects of an entry from that. It knows the reports that
 * have reached it, the ACKs, and the UE's Doppler; never the channel. */
#pragma once

#include "core/prefetch.h"
#include "mac/codebook.h"
#include "mac/cqi.h"
#include "mac/directions.h"
#include "mac/report.h"

/* One term of the outer loop's correction. */
typedef struct {
    float db;
    int steps; /* taken so far, while that matters */
} Offset;

/* For one family of entries. */
typedef struct {
    Offset offsets[MAX_CODEWORDS]; /* beside the one that all families share */
    Offset shared[MAX_CODEWORDS];  /* and beside both, on PRBs that the UE shares */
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

enum { MAX_CANDIDATES = 4 };

/* How much of a beam outlasts the fading, as it does on closely spaced antennas. */
typedef struct {
    float complex anchor[MAX_ANTENNAS]; /* an earlier beam, of unit length */
    Time anchored;
    float share;
    int samples; /* in that mean; 0 until there is an anchor */
} Persistence;

typedef struct {
    const Codebook *codebook;
    double doppler_hz;
    gboolean cancels; /* the UE's later codewords count on the earlier ones decoding */
    Report report;
    int candidate_count;                  /* 0 until a report has come */
    Candidate candidates[MAX_CANDIDATES]; /* the UE's suggestion first */
    Offset offset;
    History *families;
    Persistence persistence;

    /* Unless the eNB knows only an index; `report` then follows from these. Or, for pairing in the uplink, those from
     * which the UE arrives. */
    Directions directions;
    int point; /* that they are best sent from */
} Outlook;

void outlook_init(Outlook *outlook, const Codebook *codebook, double offset_db);
void outlook_clear(Outlook *outlook);

void outlook_hear_report(Outlook *outlook, const Report *report);

/* Takes note of the orthogonal beams that suited the channel at some time. Each starts `stride` after the last. */
void outlook_follow_beams(Outlook *outlook, Time measured, const float complex beams[], int count, int antennas,
                          int stride);

/* The outer loop: moves what is expected of a codeword of an entry, alone or on `shared` PRBs. */
void outlook_correct(Outlook *outlook, int entry, int codeword, gboolean shared, double step_db);
float outlook_offset_db(const Outlook *outlook, int entry, int codeword);
float outlook_shared_offset_db(const Outlook *outlook, int entry, int codeword);

static inline void outlook_prefetch(const Outlook *outlook)
{
    for (int i = 0; i < outlook->candidate_count; i++) {
        const History *history = &outlook->families[outlook->codebook->entries[outlook->candidates[i].entry].family];
        prefetch(history->offsets);
        prefetch(history->usual_db);
    }
}

/* The wideband SINR that transmit diversity is likely to have. */
float outlook_diversity_db(const Outlook *outlook);

/* The share of what the report said of the fading that still holds: 1 when it is new, 0 once the channel has moved on.
 */
float outlook_freshness(const Outlook *outlook, Time now);

/* The share of a reported precoder's gain that has gone, at that freshness. */
static inline float outlook_stale_beam(const Outlook *outlook, float freshness)
{
    return (1 - freshness) * (1 - MAX(outlook->persistence.share, 0));
}

/* What a candidate is expected to give. */
typedef struct {
    Mask codewords;                           /* those worth sending */
    float sinr_db[MAX_CODEWORDS][MAX_GROUPS]; /* by band */
    float efficiency[MAX_GROUPS];             /* payload bits on an element that the cell's pilots leave, by band */
    float level_db, mean_efficiency;          /* the first is the first codeword's, over the whole band */
} Forecast;

/* With no `bands`, only the mean. */
void outlook_forecast(const Outlook *outlook, const Candidate *candidate, float freshness, const CqiScale *scale,
                      int bands, Forecast *forecast);
