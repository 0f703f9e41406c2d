/* From parameters to the MAC's settings, for the air interfaces other than LTE. */
#pragma once

#include "core/params.h"
#include "mac/mac.h"

gboolean config_is_lte(const Params *params);

/* Fills in the air interface, over feedback that is already the downlink's. */
void config_other_air(const Params *params, int max_qm, MacConfig *config);
gboolean config_check_other_air(const Params *params, GError **error);

/* Takes out of a GPtrArray of Nti those that the station or the pilots cannot serve. */
gboolean config_keep_capable(const Params *params, const Air *air, GPtrArray *schemes, GError **error);
