/* From an eNB's or a UE's keys to its array. */
#pragma once

#include "core/params.h"
#include "net/network.h"
#include "phy/channel/array.h"

/* Of enb.pattern, with its own gain and tilt. A measured one lives as long as `params`. */
Pattern config_pattern(const Params *params);

/* A UE's azimuth is NAN unless it is set. */
Array config_array(const Params *params, NodeKind kind);
