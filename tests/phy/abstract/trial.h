/* One transport block's transmissions, put to the real chain and to the abstract model alike. */
#pragma once

#include "phy/abstract/block_model.h"
#include "phy/coding/decoder_algorithm.h"

enum { TRIAL_PRBS = 50, PACKET_FORMATS = 15, PACKET_TRANSMISSIONS = 6 };

/* Runs of symbols cycle through TRIAL_PRBS resource blocks, each at the trial's SINR times its gain. */
typedef struct {
    int transmissions;
    gboolean means_only; /* the model takes repeats through block_model_add too */
    DecoderAlgorithm algorithm;
    BlockFormat formats[BLOCK_MODEL_TRANSMISSIONS];
    double gains[BLOCK_MODEL_TRANSMISSIONS][TRIAL_PRBS];
} Trial;

/* One transmission for each digit of `versions`, all in `format` and with gains of 1. */
Trial trial_of(BlockFormat format, const char *versions);

/* The first `transmissions` of a packet of the 3GPP2 code, in one of the formats of frequency-hopping OFDMA. */
Trial trial_of_packet(int packet_format, int symbols, int transmissions);

/* Multiplies the gains by Rayleigh fading on `branches` combined antennas. The same `draw` gives the same fades. */
void trial_fade(Trial *trial, int transmission, int branches, int draw);
void trial_offset(Trial *trial, int transmission, double gain_db);

/* The format with this modulation whose code rate, with the transport block's check, is nearest to `rate`. */
BlockFormat trial_format(int tbs, int qm, double rate);

/* The same for any code, and for `bits` that include the check. */
BlockFormat trial_format_of(CodeKind code, int bits, int qm, double rate);

typedef struct TrialRig TrialRig;

TrialRig *trial_rig_new(void);
void trial_rig_free(TrialRig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TrialRig, trial_rig_free)

/* The SINR at which the coded bits carry as much information as the block holds. */
double trial_limit_db(const TrialRig *rig, const BlockFormat *format);

/* The SINR at which a share `bler` of blocks fails after the last transmission, or AWGN_NEVER_DB. */
double trial_model_db(const TrialRig *rig, const Trial *trial, double bler);
double trial_real_db(TrialRig *rig, const Trial *trial, double bler, int blocks);
