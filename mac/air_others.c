/* The air interfaces other than LTE. docs/air-interfaces.md tells what is their papers' and what is assumed. */
#include "mac/air.h"
#include "phy/layouts.h"

/* A size index is in sixtieths of a bit for each symbol, the CRC included. */
enum { PARTS = 60, CRC = 24 };

/* Table 2 of the contribution. */
static const Mcs PACKET_FORMATS[] = {{2, 12},  {2, 30},  {2, 60},  {3, 90},  {4, 120}, {6, 150}, {6, 180}, {6, 240},
                                     {6, 300}, {6, 360}, {6, 420}, {6, 480}, {6, 540}, {6, 600}, {6, 660}};
static const uint8_t LATER_QM[][MAX_PLANNED - 1] = {{2, 2, 2, 2, 2}, {2, 2, 2, 2, 2}, {2, 2, 2, 2, 2}, {2, 2, 2, 2, 2},
                                                    {3, 3, 3, 3, 3}, {4, 4, 4, 4, 4}, {4, 4, 4, 4, 4}, {6, 4, 4, 4, 4},
                                                    {6, 4, 4, 4, 4}, {6, 4, 4, 4, 4}, {6, 4, 4, 4, 4}, {6, 6, 4, 4, 4},
                                                    {6, 6, 4, 4, 4}, {6, 6, 6, 4, 4}, {6, 6, 6, 4, 4}};

/* QPSK at rates 1/2, 2/3 and 3/4; 16QAM at 1/2 and 3/4; 64QAM at 2/3, 3/4 and 5/6. */
static const Mcs BURST_PROFILES[] = {{2, 60}, {2, 80}, {2, 90}, {4, 120}, {4, 180}, {6, 240}, {6, 270}, {6, 300}};

/* Five bits: Shannon's rate at every 1.03 dB from -14.5 dB, which spans the packet formats. */
static const Cqi FINE_CQI[MAX_CQI] = {{2, 26},  {2, 32},  {2, 41},  {2, 52},  {2, 65},  {2, 81},  {2, 101}, {2, 126},
                                      {2, 157}, {2, 194}, {2, 238}, {2, 291}, {2, 352}, {2, 424}, {2, 505}, {2, 597},
                                      {4, 350}, {4, 406}, {4, 466}, {4, 531}, {4, 600}, {4, 672}, {6, 498}, {6, 549},
                                      {6, 602}, {6, 656}, {6, 710}, {6, 766}, {6, 822}, {6, 878}, {6, 935}};

static int data_elements(const Air *air, int antennas, Pilots pilots G_GNUC_UNUSED, int64_t subframe G_GNUC_UNUSED,
                         int prb G_GNUC_UNUSED)
{
    return layout_data_elements(&air->grid, antennas);
}

static int block_bits(int size_index, int prbs G_GNUC_UNUSED, double layers G_GNUC_UNUSED, int symbols)
{
    return MAX(size_index * symbols / PARTS / 8 * 8 - CRC, 0);
}

static double code_rate(int tbs, int coded_bits)
{
    return (double)(tbs + CRC) / coded_bits;
}

static Air air_on(Grid grid, Time tti, int processes, int group_prbs)
{
    Air air = {
        .grid = grid,
        .tti = tti,
        .group_prbs = group_prbs,
        .subband_groups = -1,
        .harq_processes = processes,
        .ack_delay = 4 * tti,
        .harq_round_trip = processes * tti,
        .most_planned = 1,
        .cqi = FINE_CQI,
        .cqi_count = MAX_CQI,
        .cqi_bits = 5,
        .overhead_bits = CRC + 8,
        .max_code_rate = 0.93,
        .data_elements = data_elements,
        .block_bits = block_bits,
        .code_rate = code_rate,
    };
    air_narrow(&air, grid.prbs);
    for (int prb = 0; prb < grid.prbs; prb++)
        air.prb_at[prb] = (uint8_t)prb;
    return air;
}

Air air_fh_ofdma(int virtual_antennas, int most_planned)
{
    Air air = air_on(layout_grid(LAYOUT_HOPPING), TIME_MS / 2, 6, 1);
    air.grid.cell_ports = virtual_antennas;
    air.bandwidth_mhz = 5;
    air.synchronous = air.blanks = TRUE;
    air.most_planned = most_planned;
    air.code = CODE_3GPP2;
    air.mcs = PACKET_FORMATS;
    air.mcs_count = G_N_ELEMENTS(PACKET_FORMATS);
    air.later_qm = LATER_QM;
    return air;
}

Air air_wimax(gboolean adjacent, int max_qm)
{
    Air air = air_on(layout_grid(adjacent ? LAYOUT_ADJACENT : LAYOUT_DISTRIBUTED), 5 * TIME_MS / 8, 8, 4);
    air.bandwidth_mhz = 10;
    air.code = CODE_CTC;
    air.mcs = BURST_PROFILES;
    air.mcs_count = G_N_ELEMENTS(BURST_PROFILES);
    for (int subpacket = 0; subpacket < 4; subpacket++)
        air.redundancy_versions[subpacket] = subpacket;
    air_limit_modulation(&air, max_qm);
    return air;
}
