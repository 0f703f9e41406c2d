/* What the parameter table says of a key in terms of other keys: its default, and the experiments that it is alien to.
 */
#pragma once

#include "core/params.h"

const char *unless_network(const Params *params);
const char *unless_link(const Params *params);
const char *unless_coded(const Params *params);
const char *unless_coded_link(const Params *params);
const char *unless_uncoded(const Params *params);

Value *default_gain(const Params *params);
Value *default_tilt(const Params *params);
Value *default_doppler(const Params *params);
Value *default_duration(const Params *params);
Value *default_warmup(const Params *params);
Value *default_bandwidth(const Params *params);
Value *default_control_symbols(const Params *params);
Value *default_max_modulation(const Params *params);
Value *default_transmit_antennas(const Params *params);
Value *default_mode(const Params *params);
Value *default_phy_model(const Params *params);
Value *default_min_errors(const Params *params);
Value *default_max_blocks(const Params *params);
