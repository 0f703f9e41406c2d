/* The surroundings that TR 25.996 and TR 38.901 describe, and the state of one link in them. */
#pragma once

#include <glib.h>
#include <math.h>

typedef enum {
    DEPLOYMENT_NONE,
    SUBURBAN_MACRO, /* TR 25.996 */
    URBAN_MACRO,
    URBAN_MACRO_15,
    URBAN_MICRO,
    UMA, /* TR 38.901 */
    UMI,
    RMA,
    INH,
} Deployment;

static inline gboolean deployment_is_38901(Deployment deployment)
{
    return deployment >= UMA;
}

static inline gboolean deployment_has_sight(Deployment deployment)
{
    return deployment >= URBAN_MICRO;
}

typedef struct {
    double ground_m, enb_height_m, ue_height_m;
    gboolean line_of_sight;   /* as far as the UE's wall, if it is indoors */
    gboolean indoor;          /* the UE, while the eNB is outdoors */
    double obstacle_quantile; /* uniform in [0, 1): picks UMa's effective height of the environment */
} Span;

static inline double span_slant_m(Span span)
{
    return hypot(span.ground_m, span.enb_height_m - span.ue_height_m);
}
