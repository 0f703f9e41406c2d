#include "mac/air.h"
#include "mac/lte_tables.h"

/* TS 36.213 Tables 7.1.7.1-1 and 7.1.7.1-1A. */
static const Mcs MCS_64QAM[] = {{2, 0},  {2, 1},  {2, 2},  {2, 3},  {2, 4},  {2, 5},  {2, 6},  {2, 7},
                                {2, 8},  {2, 9},  {4, 9},  {4, 10}, {4, 11}, {4, 12}, {4, 13}, {4, 14},
                                {4, 15}, {6, 15}, {6, 16}, {6, 17}, {6, 18}, {6, 19}, {6, 20}, {6, 21},
                                {6, 22}, {6, 23}, {6, 24}, {6, 25}, {6, 26}};
static const Mcs MCS_256QAM[] = {{2, 0},  {2, 2},  {2, 4},  {2, 6},  {2, 8},  {4, 10}, {4, 11},
                                 {4, 12}, {4, 13}, {4, 14}, {4, 15}, {6, 16}, {6, 17}, {6, 18},
                                 {6, 19}, {6, 20}, {6, 21}, {6, 22}, {6, 23}, {6, 24}, {8, 25},
                                 {8, 27}, {8, 28}, {8, 29}, {8, 30}, {8, 31}, {8, 32}, {8, 33}};

/* Table 8.6.1-1. */
static const Mcs MCS_UPLINK[] = {{2, 0},  {2, 1},  {2, 2},  {2, 3},  {2, 4},  {2, 5},  {2, 6},  {2, 7},
                                 {2, 8},  {2, 9},  {2, 10}, {4, 10}, {4, 11}, {4, 12}, {4, 13}, {4, 14},
                                 {4, 15}, {4, 16}, {4, 17}, {4, 18}, {4, 19}, {6, 19}, {6, 20}, {6, 21},
                                 {6, 22}, {6, 23}, {6, 24}, {6, 25}, {6, 26}};

enum { CQIS = 15 };

/* TS 36.213 Tables 7.2.3-1 and 7.2.3-2. */
static const Cqi CQI_64QAM[CQIS] = {{2, 78},  {2, 120}, {2, 193}, {2, 308}, {2, 449}, {2, 602}, {4, 378}, {4, 490},
                                    {4, 616}, {6, 466}, {6, 567}, {6, 666}, {6, 772}, {6, 873}, {6, 948}};
static const Cqi CQI_256QAM[CQIS] = {{2, 78},  {2, 193}, {2, 449}, {4, 378}, {4, 490}, {4, 616}, {6, 466}, {6, 567},
                                     {6, 666}, {6, 772}, {6, 873}, {8, 711}, {8, 797}, {8, 885}, {8, 948}};

static int data_elements(const Air *air, int antennas, Pilots pilots, int64_t subframe, int prb)
{
    int elements = 0;
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        elements += mask_count(grid_data_elements(&air->grid, antennas, pilots, subframe, symbol, prb));
    return elements;
}

static int block_bits(int i_tbs, int prbs, double layers, int symbols G_GNUC_UNUSED)
{
    if (layers == (int)layers && layers <= LTE_MAX_TBS_LAYERS)
        return lte_tbs(i_tbs, prbs, (int)layers);
    return lte_nearest_tbs(layers * lte_tbs(i_tbs, prbs, 1));
}

/* TS 36.213 7.1.7: the CRCs count as information. */
static double code_rate(int tbs, int coded_bits)
{
    int bits = tbs + 24, code_blocks = bits > 6144 ? (bits + 6119) / 6120 : 0;
    return (double)(bits + 24 * code_blocks) / coded_bits;
}

static void choose_tables(Air *air, int max_qm)
{
    air->mcs = air->grid.uplink ? MCS_UPLINK : max_qm == 8 ? MCS_256QAM : MCS_64QAM;
    air->mcs_count = max_qm == 8 ? G_N_ELEMENTS(MCS_256QAM) : G_N_ELEMENTS(MCS_64QAM);
    air->cqi = max_qm == 8 ? CQI_256QAM : CQI_64QAM;
    air->cqi_count = CQIS;
    air_limit_modulation(air, max_qm);
}

Air air_lte_downlink(double bandwidth_mhz, int control_symbols, int max_qm)
{
    int prbs = lte_prbs(bandwidth_mhz);
    Air air = {
        .grid = {prbs, .subcarrier_mhz = 0.015, .symbol_s = 1e-3 / GRID_SYMBOLS, .control_symbols = control_symbols},
        .tti = TIME_MS,
        .bandwidth_mhz = bandwidth_mhz,
        .group_prbs = 1 + (prbs > 10) + (prbs > 26) + (prbs > 63),      /* TS 36.213 Table 7.1.6.1-1 */
        .subband_groups = prbs > 7 ? 2 : 0,                             /* Table 7.2.1-3 */
        .bandwidth_parts = 1 + (prbs > 10) + (prbs > 26) + (prbs > 63), /* Table 7.2.2-2 */
        .harq_processes = 8,
        .redundancy_versions = {0, 2, 3, 1},
        .ack_delay = 4 * TIME_MS,
        .harq_round_trip = 8 * TIME_MS,
        .most_planned = 1,
        .cqi_bits = 4,
        .max_code_rate = 0.93,
        .data_elements = data_elements,
        .block_bits = block_bits,
        .code_rate = code_rate,
    };
    air_narrow(&air, prbs);
    for (int prb = 0; prb < prbs; prb++)
        air.prb_at[prb] = (uint8_t)prb;
    choose_tables(&air, max_qm);
    return air;
}

/* The standard grants single PRBs. Groups are the smallest that keep their number within ours. */
Air air_lte_uplink(double bandwidth_mhz, int pucch_prbs, int max_qm)
{
    Air air = air_lte_downlink(bandwidth_mhz, 0, max_qm);
    int prbs = air.grid.prbs - pucch_prbs;
    air.grid.uplink = air.synchronous = TRUE;
    air.max_runs = 1;
    air.spreading = SPREAD_WHOLE;
    air.group_prbs = MAX((prbs + MAX_GROUPS - 1) / MAX_GROUPS, 1);
    air_narrow(&air, prbs);
    for (int prb = 0; prb < prbs; prb++)
        air.prb_at[prb] = (uint8_t)(pucch_prbs / 2 + prb);
    choose_tables(&air, MIN(max_qm, 6));
    return air;
}

void air_fix_grant(Air *air, const uint8_t prbs[], int count)
{
    air->max_runs = 0;
    air->group_prbs = count;
    air_narrow(air, count);
    for (int i = 0; i < count; i++)
        air->prb_at[i] = prbs[i];
}
