/* What a cell lets one UE have of the band and of time, and at what power. */
#pragma once

#include "mac/csi.h"

/* A cell that blanks leaves the first subframes of each period empty. Those that all such cells leave are protected. */
enum { BLANKING_PERIOD = 8 };

static inline gboolean subframe_is_among(int64_t subframe, int first_subframes)
{
    return subframe % BLANKING_PERIOD < first_subframes;
}

/* What the zones of one direction share. `air` outlives it. */
typedef struct Zoning Zoning;
Zoning *zoning_new(const Air *air);
void zoning_free(Zoning *zoning);

/* All zeros is the whole band, always, at the usual power. */
typedef struct {
    Mask closed; /* groups */
    int blank_subframes;
    /* In a report open PRBs stand in for the closed ones, so that its wideband fields speak for the zone. NULL if none
     * is closed. */
    const uint8_t *measured_prbs;

    Zoning *zoning;           /* NULL unless some group has another power than the usual one */
    float levels[MAX_GROUPS]; /* over that */
    float reported_db;        /* the highest of them, which the UE's reports assume */
} Zone;

/* `levels` may be NULL. Each CQI speaks for `band_groups`. */
Zone zone_make(Zoning *zoning, Mask groups, const float levels[], int band_groups);

static inline float zone_level(const Zone *zone, int group)
{
    return zone->zoning ? zone->levels[group] : 1;
}

/* By how much a group falls short of what the reports assume. */
static inline float zone_loss_db(const Zone *zone, int group)
{
    return zone->zoning ? zone->reported_db - 10 * log10f(zone->levels[group]) : 0;
}

/* A scheme of a codebook, at a group's power. It is good until the next zone_make. */
const Nti *zone_scale(const Zone *zone, int group, const Nti *scheme);
