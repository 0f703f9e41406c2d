/* Hands runs to workers and ranks as they come free, and stores each one as it ends. This process is the one writer. */
#pragma once

#include "cli/precision.h"
#include "cli/ranks.h"

typedef struct {
    CrewSetup crew;
    Ranks *ranks; /* may be NULL */
    Database *database;
    const Precision *precision; /* may be NULL */
    gboolean replace, quiet;
} CampaignSetup;

/* Does the Jobs that are not stored, and those that the precision then asks for. One that fails is reported, and does
 * not stop the others. */
Status campaign_run(const CampaignSetup *setup, const GArray *jobs);
