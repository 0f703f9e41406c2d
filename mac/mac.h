/* What all cells' MACs share: the settings, and the tables that follow from them. */
#pragma once

#include "mac/policies.h"
#include "mac/selection.h"

#define COMBINING_NAMES "ir chase"

typedef struct {
    Air air;
    int report; /* a place in REPORT_NAMES */
    Time report_period, report_delay;
    Selector selector;
    Policy policy;
    Time averaging;
    int max_transmissions;
    int mcs[FRAME_SUBFRAMES]; /* of each subframe; all or none are ADAPTIVE_MCS */
    gboolean chase;
    double target_bler, olla_step_db;
} MacConfig;

typedef struct {
    MacConfig config;
    Events *events;
    ReportFormat format;
    CqiScale scale;
    Selection selection;
    Adaptation *adaptation;
} Mac;

/* `information` and `events` outlive it. */
Mac *mac_new(const MacConfig *config, const Information *information, Events *events);
void mac_free(Mac *mac);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Mac, mac_free)
