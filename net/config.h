/* From parameters to the settings of each part of the model, with the checks that need more than one of them. */
#pragma once

#include "net/codebooks.h"
#include "net/surroundings.h"

/* What one direction (net/ways.h) of a network or a coded link must pass: the carrier, the MAC, the PHY and the
 * codebook. */
gboolean config_check_radio(const Params *params, GError **error);

Time config_ms(const Params *params, const char *key);
int config_uncoded_qm(const Params *params);
MacConfig config_mac(const Params *params);
