/* Hands runs to workers as they come free, and stores each one as it ends. This process is the one writer. */
#pragma once

#include "cli/command.h"
#include "cli/ledger.h"

typedef struct {
    Script *script;
    Database *database;
    const char *isa;
    int workers;
    gboolean replace, quiet;
} CampaignSetup;

/* Does the Jobs that are not stored. One that fails is reported, and does not stop the others. */
Status campaign_run(const CampaignSetup *setup, const GArray *jobs);
