/* Link adaptation: the MCS and block size for an SINR that the eNB expects. */
#pragma once

#include "mac/air.h"
#include "mac/codebook.h"
#include "phy/abstract/information.h"

/* In place of a fixed MCS. */
enum { ADAPTIVE_MCS = -1, SILENT_SUBFRAME = -2 };

typedef struct Adaptation Adaptation;

/* `air` and `information` outlive it. */
Adaptation *adaptation_new(const Air *air, const Information *information, double target_bler);
void adaptation_free(Adaptation *adaptation);

/* What one codeword has of a grant. */
typedef struct {
    int prbs, symbols;
    int matched_layers; /* N_L of TS 36.212 5.1.4.1.2 */
    int planned;        /* transmissions, by the last of which the block is meant to decode */
    double layers;
} Room;

Room room_of(const Entry *entry, int codeword, int prbs, int elements);

typedef struct {
    int mcs, qm, tbs, planned;
    gboolean highest; /* no better channel would raise it */
    gboolean forced;  /* it is the lowest, and still expected to fail too often */
    gboolean lowered; /* from the fixed MCS, whose code rate is too high */
} Rate;

/* The largest block that meets the target on parts of the band with these SINRs and sizes, or the fixed MCS. Never
 * above the air interface's code rate: FALSE if no MCS fits. */
gboolean adaptation_choose(Adaptation *adaptation, int fixed_mcs, Room room, const float sinr_db[], const int prbs[],
                           int parts, Rate *rate);
