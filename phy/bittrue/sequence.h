/* The pseudo-random sequence of TS 36.211 7.2, and what is made from it. */
#pragma once

#include <complex.h>

#include "phy/bittrue/zadoff_chu.h"
#include "phy/pilots.h"

/* One bit to a byte. */
void sequence_bits(uint32_t seed, int count, uint8_t bits[]);

/* 6.3.1 */
uint32_t sequence_scrambling_seed(int user, int codeword, int64_t subframe, int cell);

/* 6.10.1.1: the pilots of one symbol, two for each PRB. All antennas send the same. */
void sequence_pilots(const Grid *grid, int cell, int64_t subframe, int symbol, float complex pilots[]);

/* 6.10.3 and 5.5.2.1: the pilots of one transmission's own ports. */
typedef struct {
    const Transmission *transmission;
    float amplitude;
    uint8_t bits[2][2 * 12 * MAX_PRBS]; /* of each sequence */

    /* In the uplink. */
    float complex base[MAX_PRBS * PRB_SUBCARRIERS], turns[PRB_SUBCARRIERS];
    int slot_shifts[2];
} OwnPilots;

/* `cell` is the one at the transmission's first point. The uplink goes by the transmission's own. */
void sequence_own_pilots(OwnPilots *pilots, const Transmission *transmission, int cell, int64_t subframe);

/* What port `k` sends on one of its pilots in the PRB at `index`, before the precoder. */
float complex sequence_own_pilot(const OwnPilots *pilots, int index, int k, int symbol, int subcarrier);
