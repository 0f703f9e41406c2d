/* From parameters to the settings of the layout, propagation and fading. */
#pragma once

#include "core/params.h"
#include "net/propagation.h"
#include "phy/channel/fading.h"

/* Of a network. */
gboolean surroundings_check(const Params *params, GError **error);

PropagationConfig config_propagation(const Params *params);

/* Its matrix lives as long as `params`. */
FadingConfig config_fading(const Params *params);
