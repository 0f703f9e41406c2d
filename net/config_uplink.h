/* The part of net/config.h that only the uplink has. */
#pragma once

#include "core/params.h"
#include "mac/mac.h"

/* Before config_mac. */
gboolean config_check_uplink(const Params *params, GError **error);

/* Fills in the air interface, the soundings and what else is the uplink's own. */
void config_uplink(const Params *params, int max_qm, MacConfig *config);

/* The eNB measures the channel on soundings, in place of reports. */
void config_sounded_feedback(const Params *params, MacConfig *config);
