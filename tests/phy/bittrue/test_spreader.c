/* The uplink's rows, interleaver, DFTs and pilots. */
#include "phy/bittrue/sequence.h"
#include "phy/bittrue/spreader.h"
#include "phy/mimo/schemes.h"
#include "tests/numeric.h"

enum {
    PLAIN = 1,
    SOUNDED = 2,
    PRBS = 4,
    WIDTH = PRBS * PRB_SUBCARRIERS,
    DATA_SYMBOLS = 12,
    ELEMENTS = WIDTH * DATA_SYMBOLS
};

static const Grid GRID = {25, 0.015, 1e-3 / 14, .csi_elements = PRB_SUBCARRIERS, .csi_period = 5, .uplink = TRUE};

/* The last codeword alone, with one bit to a symbol, on one PRB and then three. */
static Mapping *map(const Nti *nti, int64_t subframe, Spreading spreading, Transmission *transmission)
{
    *transmission = (Transmission){.prb_count = PRBS,
                                   .prbs = {3, 9, 10, 11},
                                   .schemes = {nti, nti, nti, nti},
                                   .sent = BIT(nti->codewords - 1),
                                   .pilots = PILOTS_UPLINK,
                                   .spreading = spreading};
    Mapping *mapping = g_new0(Mapping, 1);
    mapping_build(mapping, &GRID, subframe, nti->antennas, transmission);
    transmission->codewords[nti->codewords - 1].format = (BlockFormat){
        .qm = 1, .coded_bits = mapping->elements * mask_count(nti->codeword_symbols[nti->codewords - 1]) / nti->length};
    return mapping;
}

/* Meng et al., Fig. 3: the first antenna has the lower half of the allocation for a pair of symbols, then the upper. */
static void test_improved_scheme_swaps_clusters(void)
{
    static const int pairs[GRID_SYMBOLS] = {0, 0, 1, -1, 1, 2, 2, 3, 3, 4, -1, 4, 5, 5};
    g_autoptr(Nti) nti = scheme_named("stbc-fstd-improved", NULL);
    for (int subframe = PLAIN; subframe <= SOUNDED; subframe++) {
        Transmission transmission;
        g_autofree Mapping *mapping = map(nti, subframe, SPREAD_WHOLE, &transmission);
        int counts[GRID_SYMBOLS] = {0};
        for (int tram = 0; tram < mapping->trams; tram++)
            for (int unit = 0; unit < mapping_units(mapping, tram); unit++) {
                Element place = mapping->places[tram * nti->length + unit];
                gboolean first_antenna = nti_weight(nti, unit, 0, unit) != 0,
                         lower = place.subcarrier < 10 * PRB_SUBCARRIERS;
                g_assert_cmpint(first_antenna, ==, lower == (pairs[place.symbol] % 2 == 0));
                g_assert_cmpint(place.subcarrier, ==, mapping->places[tram * nti->length + (unit ^ 1)].subcarrier);
                counts[place.symbol]++;
            }
        for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
            g_assert_cmpint(counts[symbol], ==,
                            pairs[symbol] < 0 || (subframe == SOUNDED && pairs[symbol] == 5) ? 0 : WIDTH);
    }
}

static void test_switching_keeps_an_antenna_to_its_slot(void)
{
    g_autoptr(Nti) nti = scheme_named("antenna-switching", NULL);
    Transmission transmission;
    g_autofree Mapping *mapping = map(nti, SOUNDED, SPREAD_WHOLE, &transmission);
    g_assert_cmpint(mapping->elements, ==, ELEMENTS - WIDTH);
    for (int tram = 0; tram < mapping->trams; tram++)
        for (int unit = 0; unit < mapping_units(mapping, tram); unit++)
            g_assert_cmpint(mapping->places[2 * tram + unit].symbol / 7, ==, unit);
}

static void test_what_cannot_be_sent_is_refused(void)
{
    Random random = seeded(1);
    g_autoptr(Nti) fits = draw_nti(&random, 4, 11, 1, &(NtiOptions){.in_time = TRUE});
    g_autoptr(Nti) lasting = draw_nti(&random, 4, 12, 1, &(NtiOptions){.in_time = TRUE});
    g_autoptr(Nti) wide = draw_nti(&random, 5, 2, 1, &(NtiOptions){0});
    g_assert_true(spreading_check(&GRID, fits, NULL));
    g_assert_false(spreading_check(&GRID, lasting, NULL));
    g_assert_false(spreading_check(&GRID, wide, NULL));
}

/* TS 36.212 5.2.2.8 writes a symbol for each layer into twelve columns, row by row, and reads column by column.
 * TS 36.211 5.3.2A.2 deals that to the layers, and 5.3.3 is the sum below. */
static void test_two_layers_follow_the_standard(void)
{
    g_autoptr(Nti) nti = scheme_named("ul-4tx-r4-0", NULL);
    g_autoptr(Spreader) spreader = spreader_new();
    Transmission transmission;
    g_autofree Mapping *mapping = map(nti, PLAIN, SPREAD_WHOLE, &transmission);
    spreader_plan(spreader, mapping);
    Random random = seeded(2);
    g_autoptr(Matrix) inputs = draw_matrix(&random, ELEMENTS, 2);
    float re[2 * ELEMENTS], im[2 * ELEMENTS];
    for (int i = 0; i < 2 * ELEMENTS; i++) {
        g_assert_cmpint(spreader_interleaver(spreader, 1)[i], ==,
                        (i / 2 % DATA_SYMBOLS * WIDTH + i / 2 / DATA_SYMBOLS) * 2 + i % 2);
        re[i] = (float)creal(inputs->at[i]);
        im[i] = (float)cimag(inputs->at[i]);
    }
    spreader_spread(spreader, 1, (Stream){re, im});
    for (int i = 0; i < 2 * ELEMENTS; i++) {
        int k = i / 2 % WIDTH;
        double complex sum = 0;
        for (int n = 0; n < WIDTH; n++)
            sum += MATRIX_AT(inputs, i / 2 - k + n, i % 2) * phasor(-(double)n * k / WIDTH) / sqrt(WIDTH);
        assert_complex_near(re[i] + im[i] * I, sum, 1e-5);
    }
}

/* Every stretch of the coded bits has each cluster's share of it. */
static void test_unequal_clusters_are_interleaved(void)
{
    g_autoptr(Nti) nti = nti_new_ports(1);
    g_autoptr(Spreader) spreader = spreader_new();
    Transmission transmission;
    g_autofree Mapping *mapping = map(nti, PLAIN, SPREAD_PER_CLUSTER, &transmission);
    spreader_plan(spreader, mapping);
    gboolean used[ELEMENTS] = {0};
    for (int i = 0, in_first = 0; i < ELEMENTS; i++) {
        int position = spreader_interleaver(spreader, 0)[i];
        g_assert_false(used[position]);
        used[position] = TRUE;
        in_first += position % WIDTH < PRB_SUBCARRIERS;
        assert_near(in_first, (double)i / PRBS, DATA_SYMBOLS);
    }
}

/* The mean square error of the inputs that a filter gives back, times the SINR that it claims. */
static double measured_over_claimed(Spreader *spreader, Filter filter, Random *random)
{
    float re[ELEMENTS], im[ELEMENTS], sinr[ELEMENTS];
    g_autoptr(Matrix) inputs = draw_matrix(random, ELEMENTS, 1);
    for (int i = 0; i < ELEMENTS; i++) {
        re[i] = (float)creal(inputs->at[i]);
        im[i] = (float)cimag(inputs->at[i]);
    }
    spreader_spread(spreader, 0, (Stream){re, im});
    for (int i = 0; i < ELEMENTS; i++) {
        sinr[i] = 0.5F + (float)(i % 5 * (i % 7));
        double complex noise = random_complex_normal(random) / sqrtf(sinr[i]);
        re[i] += (float)creal(noise);
        im[i] += (float)cimag(noise);
    }
    spreader_despread(spreader, 0, filter, (Stream){re, im}, sinr);
    double sum = 0;
    for (int i = 0; i < ELEMENTS; i++)
        sum += squared_magnitude(re[i] + im[i] * I - inputs->at[i]) * sinr[i];
    return sum / ELEMENTS;
}

static void test_despread_noise_is_as_claimed(void)
{
    enum { TRIALS = 100 };
    g_autoptr(Nti) nti = nti_new_ports(1);
    g_autoptr(Spreader) spreader = spreader_new();
    Transmission transmission;
    g_autofree Mapping *mapping = map(nti, PLAIN, SPREAD_PER_CLUSTER, &transmission);
    spreader_plan(spreader, mapping);
    Random random = seeded(3);
    for (Filter filter = FILTER_MATCHED; filter <= FILTER_MMSE; filter++) {
        double mean = 0;
        for (int trial = 0; trial < TRIALS; trial++)
            mean += measured_over_claimed(spreader, filter, &random) / TRIALS;
        assert_near(mean, 1, 2 * SIGMAS / sqrt(TRIALS * ELEMENTS));
    }
}

/* TS 36.211 5.5.1.1 on four PRBs: the prime is 47, and group 9 has the root 47 * 10 / 31 = 15.2, rounded. The tables'
 * sequences were chosen for their envelope, which a wrong entry would spoil. */
static void test_base_sequences(void)
{
    float complex sequence[WIDTH];
    zadoff_chu_base(9, WIDTH, sequence);
    for (int n = 0; n < WIDTH; n++)
        assert_complex_near(sequence[n], cexp(-I * G_PI * 15 * (n % 47) * (n % 47 + 1) / 47), 1e-6);
    for (int i = 0; i < 2 * SEQUENCE_GROUPS; i++) {
        int length = (1 + i % 2) * PRB_SUBCARRIERS, samples = 4 * length;
        zadoff_chu_base(i / 2, length, sequence);
        double cubes = 0;
        for (int t = 0; t < samples; t++) {
            double complex sum = 0;
            for (int n = 0; n < length; n++)
                sum += sequence[n] * phasor((double)n * t / samples);
            cubes += pow(squared_magnitude(sum) / length, 3) / samples;
        }
        g_assert_cmpfloat(cubes, <, 2.3); /* that of QPSK data is about 2.2 */
    }
}

/* On each PRB, whatever the two UEs' widths. */
static void test_ports_of_a_pair_are_orthogonal(void)
{
    g_autoptr(Nti) nti = nti_new_ports(UPLINK_PORTS);
    Transmission pair[] = {
        {.prb_count = 2, .schemes = {nti}, .pilots = PILOTS_UPLINK, .cell = 41},
        {.prb_count = 5, .schemes = {nti}, .pilots = PILOTS_UPLINK, .first_ports[1] = UPLINK_PORTS, .cell = 41}};
    g_autofree OwnPilots *pilots = g_new(OwnPilots, 2);
    for (int ue = 0; ue < 2; ue++)
        sequence_own_pilots(&pilots[ue], &pair[ue], 0, 7);
    for (int a = 0; a < 2 * UPLINK_PORTS; a++)
        for (int b = 0; b < 2 * UPLINK_PORTS; b++) {
            double complex sum = 0;
            for (int i = 0; i < 2 * PRB_SUBCARRIERS; i++)
                sum += sequence_own_pilot(&pilots[a % 2], a % 2, a / 2, 3 + i % 2 * 7, i / 2) *
                       conjf(sequence_own_pilot(&pilots[b % 2], b % 2, b / 2, 3 + i % 2 * 7, i / 2));
            assert_complex_near(sum, a == b ? 2 * PRB_SUBCARRIERS : 0, 1e-4);
        }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/spreader/improved-scheme-swaps-clusters", test_improved_scheme_swaps_clusters);
    g_test_add_func("/spreader/switching-keeps-an-antenna-to-its-slot", test_switching_keeps_an_antenna_to_its_slot);
    g_test_add_func("/spreader/what-cannot-be-sent-is-refused", test_what_cannot_be_sent_is_refused);
    g_test_add_func("/spreader/two-layers-follow-the-standard", test_two_layers_follow_the_standard);
    g_test_add_func("/spreader/unequal-clusters-are-interleaved", test_unequal_clusters_are_interleaved);
    g_test_add_func("/spreader/despread-noise-is-as-claimed", test_despread_noise_is_as_claimed);
    g_test_add_func("/spreader/base-sequences", test_base_sequences);
    g_test_add_func("/spreader/ports-of-a-pair-are-orthogonal", test_ports_of_a_pair_are_orthogonal);
    return g_test_run();
}
