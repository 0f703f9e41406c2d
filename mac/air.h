/* An air interface, as a description: its numerology, resource groups, overheads, tables and HARQ timing. */
#pragma once

#include "core/events.h"
#include "phy/scene.h"

#define MODULATION_NAMES "qpsk 16qam 64qam 256qam"

enum { MAX_GROUPS = 28, MAX_MCS = 29, MAX_CQI = 31, MAX_HARQ_PROCESSES = 8 };

typedef struct {
    int qm, size_index;
} Mcs;

enum { MAX_PLANNED = 6 };

typedef struct {
    int qm, rate_x1024;
} Cqi;

typedef struct Air Air;
struct Air {
    Grid grid;
    Time tti;
    double bandwidth_mhz;
    int prbs;                 /* that can be granted */
    uint8_t prb_at[MAX_PRBS]; /* where each of those lies in the grid; rising */
    int group_prbs, groups;   /* PRBs are granted in groups; the last may be short */
    int max_runs;             /* of adjacent groups in a grant; 0 for no limit */
    Spreading spreading;
    int bandwidth_parts; /* whose best subbands are reported in turn */
    int subband_groups;  /* in a subband of a report; 0 if the carrier is too narrow, -1 if all groups are alike */

    int harq_processes, redundancy_versions[4];
    Time ack_delay, harq_round_trip;
    gboolean synchronous; /* a block goes again after just one round trip, and on the same PRBs */

    /* One answer tells how many codewords have decoded in their order, and silence that none has. Those are blank from
     * then on, and the rest go again with the same scheme and all its power. */
    gboolean blanks;
    int most_planned; /* transmissions by which a block may be meant to decode */

    CodeKind code;
    int overhead_bits; /* of a block, where its size is in proportion to its symbols but for these */
    const uint8_t (*later_qm)[MAX_PLANNED - 1]; /* by MCS and retransmission; NULL if the modulation stays */
    const Mcs *mcs;
    const Cqi *cqi; /* from CQI 1 */
    int mcs_count, cqi_count, cqi_bits;
    double max_code_rate; /* of the planned transmissions together */

    /* The resource elements that data can use in one PRB. */
    int (*data_elements)(const Air *air, int antennas, Pilots pilots, int64_t subframe, int prb);
    /* The size of a block that has `layers` symbols on each resource element, which may be a fraction. */
    int (*block_bits)(int size_index, int prbs, double layers, int symbols);
    double (*code_rate)(int block_bits, int coded_bits);
};

/* A subframe with no broadcast or synchronisation signals. */
enum { ORDINARY_SUBFRAME = 1 };

static inline int air_prb_elements(const Air *air, int antennas, Pilots pilots)
{
    return air->data_elements(air, antennas, pilots, ORDINARY_SUBFRAME, air->prb_at[0]);
}

static inline int air_group_prbs(const Air *air, int group)
{
    return MIN(air->group_prbs, air->prbs - group * air->group_prbs);
}

static inline int air_prbs_of(const Air *air, Mask groups)
{
    int last = air->groups - 1;
    return mask_count(groups) * air->group_prbs -
           (groups >> last & 1 ? air->group_prbs - air_group_prbs(air, last) : 0);
}

static inline void air_narrow(Air *air, int prbs)
{
    air->prbs = prbs;
    air->groups = (prbs + air->group_prbs - 1) / air->group_prbs;
}

static inline int air_max_qm(const Air *air)
{
    return air->mcs[air->mcs_count - 1].qm;
}

/* Of a block's transmission, counted from 0. */
static inline int air_qm(const Air *air, int mcs, int transmission)
{
    return air->later_qm && transmission > 0 ? air->later_qm[mcs][MIN(transmission, MAX_PLANNED - 1) - 1]
                                             : air->mcs[mcs].qm;
}

/* Leaves out what is above that modulation. */
static inline void air_limit_modulation(Air *air, int max_qm)
{
    while (air->mcs[air->mcs_count - 1].qm > max_qm)
        air->mcs_count--;
    while (air->cqi[air->cqi_count - 1].qm > max_qm)
        air->cqi_count--;
}

/* The frequency-hopping downlink of the RAN1 contribution on single and multiple codewords. A "PRB" is a set of
 * hop-ports. */
Air air_fh_ofdma(int virtual_antennas, int most_planned);

/* IEEE 802.16e, in either direction. A "PRB" is a slot. */
Air air_wimax(gboolean adjacent, int max_qm);

/* LTE's FDD downlink with the normal cyclic prefix. */
Air air_lte_downlink(double bandwidth_mhz, int control_symbols, int max_qm);

/* And its uplink, with so many PRBs at the edges kept for the PUCCH. */
Air air_lte_uplink(double bandwidth_mhz, int pucch_prbs, int max_qm);

/* Makes these PRBs the only grant that there is. */
void air_fix_grant(Air *air, const uint8_t prbs[], int count);

static inline int lte_prbs(double bandwidth_mhz)
{
    return bandwidth_mhz < 2 ? 6 : (int)(5 * bandwidth_mhz); /* TS 36.101 Table 5.6-1 */
}
