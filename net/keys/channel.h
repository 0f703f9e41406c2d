/* What the channel's keys mean together, for the defaults that follow them and for the model's set-up. */
#pragma once

#include "core/params.h"
#include "phy/channel/spatial.h"

#define WITH_RAYS .needs = {"channel.fading", SPATIAL_NAMES}
#define WITH_BUILDINGS .needs = {"channel.path_loss", "38.901-uma 38.901-umi 38.901-rma"}

double number_or_nan(const Params *params, const char *key);

Deployment loss_deployment(const Params *params);

/* Plain "38.901" has the path loss's deployment, or UMa. */
SpatialModel spatial_model_of(const Params *params);

/* The one that decides the line of sight: the path loss's if it has any, or else the fading's. */
Deployment sight_deployment(const Params *params);
