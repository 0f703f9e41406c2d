/* Every parameter of an experiment. */
#pragma once

#include "core/params.h"
#include "core/random.h"

#define AIR_NAMES "lte uncoded fh-ofdma wimax"
enum { AIR_LTE, AIR_UNCODED, AIR_FH_OFDMA, AIR_WIMAX };

#define UNCODED_MODULATION_NAMES "bpsk qpsk 8psk 16qam 64qam 256qam"
#define MAX_SNR_DB 100.0

/* The tables of net/keys, as one. An experiment is a link if it has an snr_db. */
const ParamSpec *parameters(void);

/* The same keys for one kind of experiment. In "papr" most are alien, and some have other defaults. */
const ParamSpec *parameters_for(const char *kind);

static inline RandomKey drop_key(const Params *params, int drop_index)
{
    return (RandomKey){(uint32_t)params_number(params, "seed"), drop_index};
}
