/* What all cells' MACs share, on whichever thread: the settings, and the tables that follow from them. */
#pragma once

#include "core/memo.h"
#include "core/rule.h"
#include "mac/csi.h"
#include "mac/policies.h"
#include "mac/selection.h"
#include "mac/sounding.h"

#define COMBINING_NAMES "ir chase"

#define COORDINATION_NAMES "none jt cs-cb dps"
typedef enum { COORDINATE_NOT, COORDINATE_JOINTLY, COORDINATE_BEAMS, COORDINATE_POINTS } Coordination;

typedef struct {
    int report;    /* a place in REPORT_NAMES */
    int triggered; /* the same, or -1 */
    Time period, delay;
    int rank_period; /* in wideband reports */
    Time trigger_period;
    double trigger_bits;
    int explicit_bits;
    double bias_db, error_db;
    double report_loss, ack_loss;
} FeedbackConfig;

/* What only the uplink has. */
typedef struct {
    Time buffer_period, buffer_delay;
    gboolean backs_off;   /* by the cubic metric */
    gboolean shares_band; /* evenly among the UEs that have data */
    int max_prbs;         /* of a grant */
} UplinkConfig;

typedef struct {
    Air air;
    UplinkConfig uplink;
    FeedbackConfig feedback;
    Knowledge knowledge;
    SoundingConfig sounding;
    Selector selector;
    int max_users; /* of one cell on one PRB */
    Coordination coordination;
    Policy policy;
    const Rule *priority_rule, *selection_rule; /* the user's, in place of those two; or NULL */
    GError **failure;                           /* of such a rule */
    Time averaging;
    int max_transmissions;
    int mcs[FRAME_SUBFRAMES]; /* of each subframe; all or none are ADAPTIVE_MCS */
    gboolean chase;
    double target_bler, olla_step_db;
} MacConfig;

/* What one subframe has for the data of one kind of transmission. */
typedef struct {
    int elements[MAX_GROUPS];
    Mask open; /* the groups all of whose PRBs can carry it */
    gsize known;
} Space;

typedef struct {
    MacConfig config;
    Events *events;
    RandomKey key;
    ReportFormat format, triggered_format;
    int band_groups; /* in each of the bands that the eNB tells apart */
    CqiScale scale;
    Selection selection;
    Adaptation *adaptation;
    gboolean sounds; /* UEs do */
    Memo *cubic_metrics;
    /* By the cell's pilot ports, the transmission's pilots, the subframe of the frame, and whether it has CSI-RS. */
    Space (*spaces)[PILOT_KINDS][FRAME_SUBFRAMES][2];
} Mac;

/* `events`, and what `setup` points to, outlive it. */
Mac *mac_new(const MacConfig *config, const PhySetup *setup, Events *events);
void mac_free(Mac *mac);

static inline int64_t mac_subframe(const Mac *mac)
{
    return events_now(mac->events) / mac->config.air.tti;
}

const Space *mac_space(const Mac *mac, int antennas, Pilots pilots, int64_t subframe);
