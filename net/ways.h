/* The two directions, and the parameters as each of them sees them. */
#pragma once

#include "core/params.h"

#define DIRECTION_NAMES "downlink uplink both"
#define SENDING_DIRECTIONS "uplink both" /* in which UEs send */
typedef enum { DOWNLINK, UPLINK, WAYS } Way;

static inline const char *way_name(Way way)
{
    return way == UPLINK ? "uplink" : "downlink";
}

gboolean way_is_simulated(const Params *params, Way way);

/* A new set, in which that is the only direction, and the keys under "uplink." have taken the others' places. Beside a
 * downlink, the uplink takes on none of its "mimo." keys, and has the transpose of its matrix. */
Params *way_params(const Params *params, Way way);

/* A new set, for the record only: the keys that are the uplink's alone, twins included, have the values that it runs
 * with. */
Params *ways_spell_out(const Params *params);

/* Of a set from way_params. */
static inline gboolean is_uplink(const Params *params)
{
    return params_choice(params, "direction") == UPLINK;
}

static inline const char *transmit_antennas_key(const Params *params)
{
    return is_uplink(params) ? "ue.tx_antennas" : "enb.antennas";
}

static inline const char *receive_antennas_key(const Params *params)
{
    return is_uplink(params) ? "enb.antennas" : "ue.antennas";
}

static inline const char *receiver_key(const Params *params)
{
    return is_uplink(params) ? "enb.receiver" : "ue.receiver";
}

/* Without a copy, for a node: `uplink_key` if it is set and that is the way, or else the same without "uplink.". */
const char *way_key(const Params *params, Way way, const char *uplink_key);

/* Whether that direction is simulated, and way_params leaves it this key's value. */
gboolean way_takes(const Params *params, Way way, const char *key);

/* Calls `check` on the set of each direction that is simulated. */
gboolean ways_check(const Params *params, gboolean (*check)(const Params *params, GError **error), GError **error);
