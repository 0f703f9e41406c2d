/* From parameters to the settings of each part of the model, with the checks that need more than one of them. */
#pragma once

#include "core/params.h"
#include "mac/mac.h"
#include "net/propagation.h"

MacConfig config_mac(const Params *params);
PropagationConfig config_propagation(const Params *params);

/* Its matrix lives as long as `params`. */
FadingConfig config_fading(const Params *params);

/* The codebook for a link between these antenna counts. NULL if the link cannot work; the error then cites the keys
 * that clash. */
Codebook *config_codebook(const Params *params, int enb_antennas, int ue_antennas, GError **error);
