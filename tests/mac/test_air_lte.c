#include "mac/air.h"
#include "mac/lte_tables.h"
#include "tests/numeric.h"

static int elements_in(const Air *air, int ports, int subframe)
{
    int elements = 0;
    for (int prb = 0; prb < air->grid.prbs; prb++)
        elements += air->data_elements(air, ports, PILOTS_OF_CELL, subframe, prb);
    return elements;
}

/* TS 36.101 A.3.3: the channel bits of an ordinary subframe, and of subframe 0. */
static void test_reference_channels(void)
{
    static const struct {
        double mhz;
        int ports, qm, bits, bits_in_first;
    } channels[] = {
        {1.4, 1, 2, 1368, 528},   /* R.4 */
        {10, 1, 2, 13800, 12960}, /* R.2 */
        {10, 1, 4, 27600, 25920}, /* R.3 */
        {3, 1, 6, 11340, 8820},   /* R.5 */
        {5, 1, 6, 18900, 16380},  /* R.6 */
        {10, 1, 6, 41400, 38880}, /* R.7 */
        {15, 1, 6, 62100, 59580}, /* R.8 */
        {20, 1, 6, 82800, 80280}, /* R.9 */
        {10, 2, 2, 13200, 12384}, /* R.10 */
        {10, 2, 4, 26400, 24768}, /* R.11 */
        {5, 2, 4, 12000, 10368},  /* R.11-2 */
        {10, 2, 6, 39600, 37152}, /* R.35 */
        {5, 2, 2, 6000, 5184},    /* R.10-2 */
        {1.4, 4, 2, 1248, 480},   /* R.12 */
        {10, 4, 2, 12800, 12032}, /* R.13 */
        {10, 4, 4, 25600, 24064}, /* R.14 */
        {10, 4, 6, 38400, 36096}, /* R.36 */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(channels); i++) {
        double mhz = channels[i].mhz;
        int ports = channels[i].ports, qm = channels[i].qm;
        Air air = air_lte_downlink(mhz, 2 + (mhz < 10) + (mhz < 3), 6);
        for (int subframe = 0; subframe < 20; subframe++) {
            /* Subframe 5 has the two synchronisation signals, on 72 subcarriers each. */
            int expected = subframe % 10 ? channels[i].bits - (subframe % 5 ? 0 : 144 * qm) : channels[i].bits_in_first;
            g_assert_cmpint(qm * elements_in(&air, ports, subframe), ==, expected);
        }
    }
}

/* With one control symbol, the pilots of ports 2 and 3 in symbol 1 fall among the data. */
static void test_short_control_region(void)
{
    Air air = air_lte_downlink(20, 1, 6);
    g_assert_cmpint(air.data_elements(&air, 1, PILOTS_OF_CELL, 1, 0), ==, 13 * 12 - 6);
    g_assert_cmpint(air.data_elements(&air, 2, PILOTS_OF_CELL, 1, 0), ==, 13 * 12 - 12);
    g_assert_cmpint(air.data_elements(&air, 4, PILOTS_OF_CELL, 1, 0), ==, 13 * 12 - 20);
}

/* TS 36.101 Table 5.6-1, and TS 36.213 Tables 7.1.6.1-1 and 7.2.1-3. */
static void test_carriers(void)
{
    static const struct {
        double mhz;
        int prbs, group, subband;
    } carriers[] = {{1.4, 6, 1, 0}, {3, 15, 2, 4}, {5, 25, 2, 4}, {10, 50, 3, 6}, {15, 75, 4, 8}, {20, 100, 4, 8}};
    for (size_t i = 0; i < G_N_ELEMENTS(carriers); i++) {
        Air air = air_lte_downlink(carriers[i].mhz, 3, 6);
        int in_groups = 0;
        for (int group = 0; group < air.groups; group++)
            in_groups += air_group_prbs(&air, group);
        g_assert_cmpint(air.grid.prbs, ==, carriers[i].prbs);
        g_assert_cmpint(in_groups, ==, carriers[i].prbs);
        g_assert_cmpint(air.group_prbs, ==, carriers[i].group);
        g_assert_cmpint(air.group_prbs * air.subband_groups, ==, carriers[i].subband);
    }
}

/* TS 36.213 Tables 7.1.7.1-1 and -1A, as the first MCS of each modulation and the size indices. */
static void test_mcs_tables(void)
{
    static const int sizes_256qam[] = {0,  2,  4,  6,  8,  10, 11, 12, 13, 14, 15, 16, 17, 18,
                                       19, 20, 21, 22, 23, 24, 25, 27, 28, 29, 30, 31, 32, 33};
    Air air = air_lte_downlink(10, 3, 6), high = air_lte_downlink(10, 3, 8);
    g_assert_cmpint(air.mcs_count, ==, 29);
    g_assert_cmpint(high.mcs_count, ==, 28);
    for (int mcs = 0; mcs < 29; mcs++) {
        g_assert_cmpint(air.mcs[mcs].qm, ==, 2 + 2 * (mcs >= 10) + 2 * (mcs >= 17));
        g_assert_cmpint(air.mcs[mcs].size_index, ==, mcs - (mcs >= 10) - (mcs >= 17));
    }
    for (int mcs = 0; mcs < 28; mcs++) {
        g_assert_cmpint(high.mcs[mcs].qm, ==, 2 + 2 * (mcs >= 5) + 2 * (mcs >= 11) + 2 * (mcs >= 20));
        g_assert_cmpint(high.mcs[mcs].size_index, ==, sizes_256qam[mcs]);
    }
    g_assert_cmpint(air_lte_downlink(10, 3, 2).mcs_count, ==, 10);
    g_assert_cmpint(air_lte_downlink(10, 3, 4).mcs_count, ==, 17);
}

/* The efficiency columns of TS 36.213 Tables 7.2.3-1 and -2. */
static void test_cqi_tables(void)
{
    static const double efficiencies[2][15] = {{0.1523, 0.2344, 0.3770, 0.6016, 0.8770, 1.1758, 1.4766, 1.9141, 2.4063,
                                                2.7305, 3.3223, 3.9023, 4.5234, 5.1152, 5.5547},
                                               {0.1523, 0.3770, 0.8770, 1.4766, 1.9141, 2.4063, 2.7305, 3.3223, 3.9023,
                                                4.5234, 5.1152, 5.5547, 6.2266, 6.9141, 7.4063}};
    for (int table = 0; table < 2; table++) {
        Air air = air_lte_downlink(10, 3, 6 + 2 * table);
        for (int i = 0; i < 15; i++)
            assert_near(air.cqi[i].qm * air.cqi[i].rate_x1024 / 1024.0, efficiencies[table][i], 1e-4);
    }
}

/* The peak sizes of TS 36.306's UE categories, and the table's one irregular entry. */
static void test_block_sizes(void)
{
    g_assert_cmpint(lte_tbs(26, 100, 1), ==, 75376);
    g_assert_cmpint(lte_tbs(26, 100, 2), ==, 149776);
    g_assert_cmpint(lte_tbs(26, 100, 4), ==, 299856);
    g_assert_cmpint(lte_tbs(33, 100, 1), ==, 97896);
    g_assert_cmpint(lte_tbs(33, 100, 2), ==, 195816);
    g_assert_cmpint(lte_tbs(6, 1, 1), ==, 328);
}

/* Sums of (100 I_TBS + PRBs) times the size, up to 100 PRBs, from a transcription of TS 36.213 7.1.7.2. */
static void test_block_size_checksums(void)
{
    static const int64_t expected[] = {162804642592, 325967741920, 488866836064, 651691143312};
    for (int layers = 1; layers <= 4; layers++) {
        int64_t sum = 0;
        for (int i_tbs = 0; i_tbs <= LTE_MAX_I_TBS; i_tbs++)
            for (int prbs = 1; prbs <= 100; prbs++)
                sum += (int64_t)(100 * i_tbs + prbs) * lte_tbs(i_tbs, prbs, layers);
        g_assert_cmpint(sum, ==, expected[layers - 1]);
    }
}

/* TS 36.212 5.1.2: the standard's sizes split into equal code blocks of a valid length, with no filler bits. */
static void assert_needs_no_filler(int tbs)
{
    int bits = tbs + 24, blocks = bits <= 6144 ? 1 : (bits + 6119) / 6120, size = bits / blocks + (blocks > 1) * 24;
    g_assert_cmpint(tbs, >=, 16);
    g_assert_cmpint(bits % blocks, ==, 0);
    g_assert_cmpint(size % (size <= 512 ? 8 : size <= 1024 ? 16 : size <= 2048 ? 32 : 64), ==, 0);
}

static void test_sizes_need_no_filler(void)
{
    for (int layers = 1; layers <= 4; layers++)
        for (int i_tbs = 0; i_tbs <= LTE_MAX_I_TBS; i_tbs++)
            for (int prbs = 1; prbs <= LTE_MAX_PRBS; prbs++)
                assert_needs_no_filler(lte_tbs(i_tbs, prbs, layers));
}

static void test_fractional_layers(void)
{
    Air air = air_lte_downlink(10, 3, 6);
    for (int i_tbs = 0; i_tbs <= 26; i_tbs++)
        for (int quarters = 1; quarters < 16; quarters += 2) {
            int tbs = air.block_bits(i_tbs, 50, quarters / 4.0, 0);
            assert_needs_no_filler(tbs);
            assert_near(tbs / (quarters / 4.0 * lte_tbs(i_tbs, 50, 1)), 1, 0.03);
        }
}

static void test_code_rate_counts_crcs(void)
{
    Air air = air_lte_downlink(10, 3, 6);
    assert_near(air.code_rate(6120, 10000), 0.6144, 1e-12);
    assert_near(air.code_rate(75376, 100000), (75376 + 24 + 13 * 24) / 1e5, 1e-12);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/lte/overheads-of-reference-channels", test_reference_channels);
    g_test_add_func("/lte/short-control-region", test_short_control_region);
    g_test_add_func("/lte/carriers", test_carriers);
    g_test_add_func("/lte/mcs-tables", test_mcs_tables);
    g_test_add_func("/lte/cqi-tables", test_cqi_tables);
    g_test_add_func("/lte/block-sizes", test_block_sizes);
    g_test_add_func("/lte/block-size-checksums", test_block_size_checksums);
    g_test_add_func("/lte/sizes-need-no-filler", test_sizes_need_no_filler);
    g_test_add_func("/lte/fractional-layers", test_fractional_layers);
    g_test_add_func("/lte/code-rate-counts-crcs", test_code_rate_counts_crcs);
    return g_test_run();
}
