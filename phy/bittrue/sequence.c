#include "phy/bittrue/sequence.h"

#include <glib.h>
#include <math.h>
#include <string.h>

enum { REGISTER = 31, WARM_UP = 1600, CELL_IDENTITIES = 504 };

typedef struct {
    uint32_t first, second;
} Registers;

/* Eight bits at once: no tap of either register is nearer than that to its end. */
static unsigned next_byte(Registers *registers)
{
    uint32_t a = registers->first, b = registers->second;
    registers->first = a >> 8 | ((a ^ a >> 3) & 0xFF) << (REGISTER - 8);
    registers->second = b >> 8 | ((b ^ b >> 1 ^ b >> 2 ^ b >> 3) & 0xFF) << (REGISTER - 8);
    return (a ^ b) & 0xFF;
}

void sequence_bits(uint32_t seed, int count, uint8_t bits[])
{
    Registers registers = {1, seed & INT32_MAX};
    for (int i = 0; i < WARM_UP / 8; i++)
        next_byte(&registers);
    for (int first = 0; first < count; first += 8) {
        /* Byte i keeps bit i of its copy, and the sum carries that to its top. */
        uint64_t kept = next_byte(&registers) * UINT64_C(0x0101010101010101) & UINT64_C(0x8040201008040201);
        uint64_t spread = GUINT64_TO_LE((kept + UINT64_C(0x7F7F7F7F7F7F7F7F)) >> 7 & UINT64_C(0x0101010101010101));
        if (count - first >= 8)
            memcpy(bits + first, &spread, 8);
        else
            memcpy(bits + first, &spread, count - first);
    }
}

/* Multiples of 6, which leave the pilots unshifted, for as long as they last. */
static int identity_of(int cell)
{
    return (PILOT_SPACING * cell + PILOT_SPACING * cell / CELL_IDENTITIES) % CELL_IDENTITIES;
}

/* The standard has one bit for the codeword; further ones go above the user's 16. */
uint32_t sequence_scrambling_seed(int user, int codeword, int64_t subframe, int cell)
{
    return ((uint32_t)(user & 0xFFFF) << 14 | (codeword & 1) << 13 | (uint32_t)(subframe % FRAME_SUBFRAMES) << 9 |
            identity_of(cell)) ^
           (uint32_t)(codeword >> 1) << 29;
}

static float complex qpsk_at(const uint8_t bits[], int m)
{
    return (float)M_SQRT1_2 * ((float)(1 - 2 * bits[2 * m]) + (float)(1 - 2 * bits[2 * m + 1]) * I);
}

void sequence_pilots(const Grid *grid, int cell, int64_t subframe, int symbol, float complex pilots[])
{
    int identity = identity_of(cell), slot = 2 * (int)(subframe % FRAME_SUBFRAMES) + symbol / 7;
    int prbs = grid_bands(grid);
    uint8_t bits[8 * MAX_PRBS];
    sequence_bits(1024 * (7 * (slot + 1) + symbol % 7 + 1) * (2 * identity + 1) + 2 * identity + 1,
                  2 * (MAX_PRBS + prbs), bits);
    for (int m = 0; m < 2 * prbs; m++)
        pilots[m] = qpsk_at(bits, m + MAX_PRBS - prbs);
}

/* 5.5.1.3 and 5.5.2.1.1. Neither groups nor sequences hop, since a pair's covers need the same one in both slots. */
static void prepare_uplink_pilots(OwnPilots *pilots, int64_t subframe)
{
    enum { SLOT_BITS = 8 * 7 };
    int identity = pilots->transmission->cell % CELL_IDENTITIES, group = identity % SEQUENCE_GROUPS;
    int first_slot = 2 * (int)(subframe % FRAME_SUBFRAMES);
    uint8_t bits[2 * FRAME_SUBFRAMES * SLOT_BITS];
    sequence_bits(identity / SEQUENCE_GROUPS * 32 + group, (first_slot + 2) * SLOT_BITS, bits);
    for (int slot = 0; slot < 2; slot++) {
        pilots->slot_shifts[slot] = 0;
        for (int i = 0; i < 8; i++)
            pilots->slot_shifts[slot] += bits[(first_slot + slot) * SLOT_BITS + i] << i;
    }
    zadoff_chu_base(group, pilots->transmission->prb_count * PRB_SUBCARRIERS, pilots->base);
    for (int i = 0; i < PRB_SUBCARRIERS; i++)
        pilots->turns[i] = pilots->amplitude * (float complex)phasor((double)i / PRB_SUBCARRIERS);
}

/* Fields 011 and 110 of Table 5.5.2.1.1-1, in which all of a UE's layers have one cover. The sequence runs on from
 * cluster to cluster. */
static float complex uplink_pilot(const OwnPilots *pilots, int index, int k, int slot, int subcarrier)
{
    static const int shifts[2][UPLINK_PORTS] = {{4, 10, 7, 1}, {10, 4, 1, 7}};
    int cover = pilots_port(pilots->transmission, index, k).cover;
    int turn = (shifts[cover][k] + pilots->slot_shifts[slot]) * subcarrier + cover * slot * PRB_SUBCARRIERS / 2;
    return pilots->base[index * PRB_SUBCARRIERS + subcarrier] * pilots->turns[turn % PRB_SUBCARRIERS];
}

void sequence_own_pilots(OwnPilots *pilots, const Transmission *transmission, int cell, int64_t subframe)
{
    uint32_t seed = (uint32_t)(subframe % FRAME_SUBFRAMES + 1) * (2 * identity_of(cell) + 1) << 16;
    pilots->transmission = transmission;
    pilots->amplitude = (float)sqrt(pilots_power(transmission));
    if (transmission->pilots == PILOTS_UPLINK) {
        prepare_uplink_pilots(pilots, subframe);
        return;
    }
    for (int sequence = 0; sequence < (transmission->pilots == PILOTS_FEW_PORTS ? 2 : 1); sequence++)
        sequence_bits(seed + (transmission->pilots == PILOTS_PORT_5 ? transmission->user & 0xFFFF : sequence),
                      sizeof pilots->bits[0], pilots->bits[sequence]);
}

/* Each PRB has three pilots on each of four symbols. Port 5 counts along the allocation, and the others along the
 * widest carrier. */
float complex sequence_own_pilot(const OwnPilots *pilots, int index, int k, int symbol, int subcarrier)
{
    const Transmission *transmission = pilots->transmission;
    if (transmission->pilots == PILOTS_UPLINK)
        return uplink_pilot(pilots, index, k, symbol / 7, subcarrier);
    if (transmission->pilots == PILOTS_PORT_5)
        return pilots->amplitude *
               qpsk_at(pilots->bits[0], 3 * ((symbol / 3 - 1) * transmission->prb_count + index) + subcarrier / 4);
    Port port = pilots_port(transmission, index, k);
    int in_time = symbol / 7 * 2 + symbol % 7 - 5, in_frequency = 3 * transmission->prbs[index] + subcarrier / 5;
    int sign = pilots_cover_sign(port.cover, in_time, in_frequency) * (port.comb == 1 && port.cover >= 2 ? -1 : 1);
    return (float)sign * pilots->amplitude *
           qpsk_at(pilots->bits[port.sequence], 3 * in_time * MAX_PRBS + in_frequency);
}
