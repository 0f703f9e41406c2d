#include <string.h>

#include "core/units.h"
#include "phy/control/convolutional.h"
#include "phy/control/dci.h"
#include "phy/control/region.h"
#include "tests/numeric.h"

enum { MOST = CONVOLUTIONAL_STREAMS * CONVOLUTIONAL_MAX_BITS };

/* TS 36.212 Figure 5.1.3-1, as a cyclic convolution. */
static void plain_encode(const uint8_t bits[], int size, uint8_t codeword[])
{
    static const int generators[] = {0133, 0171, 0165};
    memset(codeword, 0, 3 * (size_t)size);
    for (int stream = 0; stream < 3; stream++)
        for (int k = 0; k < size; k++)
            for (int delay = 0; delay <= 6; delay++)
                codeword[stream * size + k] ^= bits[(k - delay + size) % size] & generators[stream] >> (6 - delay);
}

/* 5.1.4.2, with its dummy bits. The columns are those of the turbo code's table, bit-reversed, from the odd ones on. */
static void plain_match(const uint8_t codeword[], int size, int count, uint8_t coded[])
{
    int rows = (size + 31) / 32, cells = 32 * rows;
    for (int j = 0, k = 0; k < count; j = (j + 1) % (3 * cells)) {
        int column = 0;
        for (int bit = 0; bit < 5; bit++)
            column |= ((j % cells / rows + 16) >> bit & 1) << (4 - bit);
        int input = 32 * (j % rows) + column - (cells - size);
        if (input >= 0)
            coded[k++] = codeword[j / cells * size + input];
    }
}

static void spell(unsigned value, int count, uint8_t bits[])
{
    for (int k = 0; k < count; k++)
        bits[k] = value >> (count - 1 - k) & 1;
}

/* This CRC's published check value, for the text 123456789, is 0x31C3. */
static void test_encoder(void)
{
    enum { BITS = 72, SIZE = BITS + DCI_CRC_BITS, IDENTITY = 0xA5F0 };
    uint8_t block[SIZE], codeword[3 * SIZE], expected[8 * CCE_BITS], coded[8 * CCE_BITS];
    for (int i = 0; i < 9; i++)
        spell('1' + i, 8, block + 8 * i);
    spell(0x31C3 ^ IDENTITY, DCI_CRC_BITS, block + BITS);
    plain_encode(block, SIZE, codeword);
    plain_match(codeword, SIZE, 8 * CCE_BITS, expected);
    for (int cces = 1; cces <= 8; cces *= 2) {
        dci_encode(block, BITS, IDENTITY, cces, coded);
        g_assert_cmpmem(coded, cces * CCE_BITS, expected, cces * CCE_BITS);
    }
}

static void test_every_size(void)
{
    Random random = seeded(1);
    for (int size = 7; size <= CONVOLUTIONAL_MAX_BITS; size++) {
        uint8_t bits[CONVOLUTIONAL_MAX_BITS], codeword[MOST], plain[MOST], expected[MOST];
        uint16_t order[MOST];
        random_fill_bits(&random, size, bits);
        convolutional_encode(bits, size, codeword);
        convolutional_buffer(size, order);
        plain_encode(bits, size, plain);
        plain_match(plain, size, 3 * size, expected);
        for (int i = 0; i < 3 * size; i++)
            g_assert_cmpint(codeword[order[i]], ==, expected[i]);
    }
}

static void test_decoder_is_ml(void)
{
    enum { SIZE = 12, TRIALS = 300 };
    static uint8_t codewords[1 << SIZE][3 * SIZE];
    uint8_t bits[SIZE], decided[SIZE];
    for (unsigned word = 0; word < 1 << SIZE; word++) {
        spell(word, SIZE, bits);
        plain_encode(bits, SIZE, codewords[word]);
    }
    Random random = seeded(2);
    for (int trial = 0; trial < TRIALS; trial++) {
        int sent = draw_between(&random, 0, (1 << SIZE) - 1), likeliest = 0;
        float soft[3 * SIZE];
        for (int i = 0; i < 3 * SIZE; i++)
            soft[i] = (float)(1 - 2 * codewords[sent][i] + (1 + trial % 3) * random_normal(&random));
        for (int word = 1; word < 1 << SIZE; word++) {
            float lead = 0;
            for (int i = 0; i < 3 * SIZE; i++)
                lead += soft[i] * (float)(codewords[likeliest][i] - codewords[word][i]);
            likeliest = lead > 0 ? word : likeliest;
        }
        convolutional_decode(soft, SIZE, decided);
        spell(likeliest, SIZE, bits);
        g_assert_cmpmem(decided, SIZE, bits, SIZE);
    }
}

static gboolean arrives(Random *random, int bits, int cces, double sinr, uint16_t listener)
{
    uint8_t payload[DCI_MAX_BITS], decided[DCI_MAX_BITS], coded[8 * CCE_BITS];
    Llr llrs[8 * CCE_BITS];
    random_fill_bits(random, bits, payload);
    dci_encode(payload, bits, 61, cces, coded);
    for (int i = 0; i < cces * CCE_BITS; i++)
        llrs[i] = (Llr)lround(100 * (1 - 2 * coded[i] + random_normal(random) / sqrt(sinr)));
    return dci_decode(llrs, bits, listener, cces, decided) && memcmp(payload, decided, bits) == 0;
}

static void test_only_its_owner_decodes(void)
{
    Random random = seeded(3);
    for (int bits = DCI_MIN_BITS; bits <= DCI_MAX_BITS; bits++)
        for (int cces = 1; cces <= 8; cces *= 2) {
            g_assert_true(dci_fits(bits, cces) || 4 * (dci_padded(bits) + DCI_CRC_BITS) > 3 * cces * CCE_BITS);
            g_assert_true(!dci_fits(bits, cces) || arrives(&random, dci_padded(bits), cces, 1e3, 61));
            g_assert_false(arrives(&random, bits, cces, 1e3, 62));
        }
}

/* The table is not stale. Its own precision is about 10% of a rate. */
static void test_curves(void)
{
    static const struct {
        int bits, cces;
        double sinr_db;
    } cases[] = {{27, 1, 3}, {43, 1, 5.5}, {31, 2, -1.5}, {54, 4, -3}, {21, 8, -9.5}, {128, 8, -2}};
    enum { TRIALS = 3000 };
    Random random = seeded(4);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        double sinr = from_db(cases[i].sinr_db), expected = dci_error(cases[i].bits, cases[i].cces, sinr), lost = 0;
        for (int trial = 0; trial < TRIALS; trial++)
            lost += !arrives(&random, cases[i].bits, cases[i].cces, sinr, 61);
        g_test_message("%d bits on %d CCEs: %g for %g", cases[i].bits, cases[i].cces, lost / TRIALS, expected);
        assert_near(lost / TRIALS, expected, 0.1 * expected + 3 * sqrt(expected / TRIALS));
    }
}

static void test_curves_fall_from_one_to_zero(void)
{
    for (int bits = 1; bits <= DCI_MAX_BITS; bits++)
        for (int cces = 1; cces <= 8; cces *= 2) {
            double before = 1;
            assert_near(dci_error(bits, cces, 1e-3), 1, 0.002);
            for (int tenths_db = -300; tenths_db <= 300; tenths_db += 5) {
                double error = dci_error(bits, cces, from_db(tenths_db / 10.0));
                g_assert_cmpfloat(error, <=, before);
                before = error;
            }
            assert_near(before, !dci_fits(bits, cces), 1e-9);
        }
}

/* With 32 bits the codeword fills two CCEs exactly, and four send it twice. */
static void test_effective_sinr(void)
{
    float sinr[4 * CCE_BITS / 2];
    for (int i = 0; i < 4 * CCE_BITS / 2; i++)
        sinr[i] = i < CCE_BITS / 2 || i >= 3 * CCE_BITS / 2 ? 1 : 5;
    assert_near(dci_effective_sinr(sinr, 32, 1), 1, 1e-5);
    assert_near(dci_effective_sinr(sinr, 32, 2), -2 * log((exp(-0.5) + exp(-2.5)) / 2), 1e-4);
    assert_near(dci_effective_sinr(sinr, 32, 4), 3, 1e-5);
}

static void claim(gboolean used[4][MAX_PRBS * PRB_SUBCARRIERS], int ports, const Quadruplet *quadruplet)
{
    for (int i = 0; i < QUADRUPLET; i++) {
        int subcarrier = quadruplet->subcarriers[i];
        g_assert_false(grid_pilot_elements(ports, quadruplet->symbol) >> subcarrier % PRB_SUBCARRIERS & 1);
        g_assert_false(used[quadruplet->symbol][subcarrier]);
        used[quadruplet->symbol][subcarrier] = TRUE;
    }
}

/* TS 36.211 6.2.4: a PRB has 2 groups in the first symbol and 3 in each other, but 2 in the second with four ports. */
static void test_region(void)
{
    static const int cases[][4] = {{6, 1, 2, 0},   {6, 4, 2, 6},   {25, 3, 2, 20},  {50, 1, 1, 8},
                                   {50, 2, 2, 25}, {50, 3, 2, 41}, {100, 3, 2, 84}, {100, 3, 4, 73}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Region region;
        gboolean used[4][MAX_PRBS * PRB_SUBCARRIERS] = {0};
        int width = cases[i][0] * PRB_SUBCARRIERS;
        region_lay_out(&region, &(Grid){.prbs = cases[i][0], .control_symbols = cases[i][1]}, cases[i][2]);
        g_assert_cmpint(region.cces, ==, cases[i][3]);
        for (int r = 0; r < PHICH_REPETITIONS; r++) {
            claim(used, cases[i][2], &region.phich[r]);
            assert_near(region.phich[r].subcarriers[0], r * width / 3.0, 12);
        }
        for (int cce = 0; cce < region.cces; cce++) {
            int lowest = width, highest = 0;
            for (int q = cce * CCE_QUADRUPLETS; q < (cce + 1) * CCE_QUADRUPLETS; q++) {
                claim(used, cases[i][2], &region.pdcch[q]);
                lowest = MIN(lowest, region.pdcch[q].subcarriers[0]);
                highest = MAX(highest, region.pdcch[q].subcarriers[0]);
            }
            g_assert_cmpint(highest - lowest, >, width / 2);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/dci/encoder", test_encoder);
    g_test_add_func("/dci/every-size", test_every_size);
    g_test_add_func("/dci/decoder-is-ml", test_decoder_is_ml);
    g_test_add_func("/dci/effective-sinr", test_effective_sinr);
    g_test_add_func("/dci/region", test_region);
    g_test_add_func("/dci/only-its-owner-decodes", test_only_its_owner_decodes);
    g_test_add_func("/dci/curves", test_curves);
    g_test_add_func("/dci/curves-fall-from-one-to-zero", test_curves_fall_from_one_to_zero);
    return g_test_run();
}
