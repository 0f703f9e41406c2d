/* The parts of the parameter table, and the shorthand that they are written in. Each ends with a NULL key. */
#pragma once

#include "core/params.h"
#include "mac/reference_channels.h"
#include "net/ways.h"

extern const ParamSpec RUN_KEYS[], LAYOUT_KEYS[], NODE_KEYS[], ANTENNA_KEYS[], CHANNEL_KEYS[], MAC_KEYS[], AIR_KEYS[],
    UPLINK_KEYS[], WAVEFORM_KEYS[], DEPLOYMENT_KEYS[], TRAFFIC_KEYS[], MOBILITY_KEYS[], PHY_KEYS[], LINK_KEYS[];

#define NUMBER(low, high) .types = VALUE_NUMBER, .least = (low), .most = (high)
#define CHOICE(names) .types = VALUE_TEXT, .choices = (names)
#define SWITCH .types = VALUE_BOOLEAN
#define NETWORK .alien = unless_network
#define LINK .alien = unless_link
#define SENT .needs = {"direction", SENDING_DIRECTIONS}
#define POPULATED .needs = {"layout.kind", "hex hall sites"}
#define CODED .alien = unless_coded

/* The first four are in the order of PHYSICAL_CHANNEL_NAMES. A network counts as coded. */
#define PHYSICAL_CHANNEL_NAMES "pdsch phich pdcch pucch"
typedef enum { TRIAL_CODED, TRIAL_PHICH, TRIAL_PDCCH, TRIAL_PUCCH, TRIAL_UNCODED } TrialKind;
TrialKind trial_kind(const Params *params);

/* In a link: those of its scheme, its mode or its reference channel. */
int scheme_antennas(const Params *params);

gboolean is_link(const Params *params);
gboolean is_air(const Params *params, int air);
gboolean is_uncoded(const Params *params);
const ReferenceChannel *reference_of(const Params *params); /* or NULL */

/* Whether it is one of these (core/words.h), in which * stands for any text. */
gboolean key_matches(const char *key, const char *patterns);

/* For ParamSpec.alien. */
const char *unless_network(const Params *params);
const char *unless_link(const Params *params);
const char *unless_coded(const Params *params);
const char *unless_coded_link(const Params *params);
