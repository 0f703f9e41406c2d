/* Sequences, and the places of symbols in the grid. */
#include "phy/bittrue/mapping.h"
#include "phy/bittrue/sequence.h"
#include "phy/mimo/schemes.h"

static const Grid GRID = {25, 0.015, 1e-3 / 14, .control_symbols = 3};

/* TS 36.211 7.2, bit by bit. */
static void test_sequence_follows_its_recurrence(void)
{
    enum { COUNT = 1003, START = 1600 };
    const uint32_t seed = 0x5A3C91E7 & INT32_MAX;
    uint8_t first[START + COUNT + 31] = {1}, second[START + COUNT + 31], bits[COUNT];
    for (int n = 0; n < 31; n++)
        second[n] = seed >> n & 1;
    for (int n = 0; n < START + COUNT; n++) {
        first[n + 31] = first[n + 3] ^ first[n];
        second[n + 31] = second[n + 3] ^ second[n + 2] ^ second[n + 1] ^ second[n];
    }
    sequence_bits(seed, COUNT, bits);
    for (int n = 0; n < COUNT; n++)
        g_assert_cmpint(bits[n], ==, first[START + n] ^ second[START + n]);
}

/* TS 36.211 Figure 6.10.1.2-1, which has no shift. */
static void test_pilots_are_where_the_standard_draws_them(void)
{
    static const int expected[4][GRID_SYMBOLS] = {{0, -1, -1, -1, 3, -1, -1, 0, -1, -1, -1, 3, -1, -1},
                                                  {3, -1, -1, -1, 0, -1, -1, 3, -1, -1, -1, 0, -1, -1},
                                                  {-1, 0, -1, -1, -1, -1, -1, -1, 3, -1, -1, -1, -1, -1},
                                                  {-1, 3, -1, -1, -1, -1, -1, -1, 0, -1, -1, -1, -1, -1}};
    for (int port = 0; port < 4; port++)
        for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
            g_assert_cmpint(grid_pilot_offset(port, symbol), ==, expected[port][symbol]);
}

static Mapping *map(const Nti *nti, int64_t subframe, Transmission *transmission)
{
    static const uint8_t prbs[] = {2, 3, 9, 12, 13, 24};
    *transmission = (Transmission){.prb_count = G_N_ELEMENTS(prbs)};
    for (int i = 0; i < transmission->prb_count; i++) {
        transmission->prbs[i] = prbs[i];
        transmission->schemes[i] = nti;
    }
    Mapping *mapping = g_new0(Mapping, 1);
    mapping_build(mapping, &GRID, subframe, nti->antennas, transmission);
    return mapping;
}

static int order_of(Element element)
{
    return element.symbol * GRID.prbs * PRB_SUBCARRIERS + element.subcarrier;
}

static void assert_fills_the_data_elements(const Mapping *mapping, const Nti *nti, int64_t subframe)
{
    gboolean used[GRID_SYMBOLS * MAX_PRBS * PRB_SUBCARRIERS] = {0};
    int elements = 0;
    for (int i = 0; i < mapping->transmission->prb_count; i++)
        for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
            elements += mask_count(grid_data_elements(&GRID, nti->antennas, PILOTS_OF_CELL, subframe, symbol,
                                                      mapping->transmission->prbs[i]));
    g_assert_cmpint(mapping->elements, ==, elements);
    for (int i = 0; i < elements; i++) {
        Element place = mapping->places[i];
        unsigned data = grid_data_elements(&GRID, nti->antennas, PILOTS_OF_CELL, subframe, place.symbol,
                                           place.subcarrier / PRB_SUBCARRIERS);
        g_assert_true(data >> place.subcarrier % PRB_SUBCARRIERS & 1);
        g_assert_false(used[order_of(place)]);
        used[order_of(place)] = TRUE;
    }
}

/* TS 36.211 6.3.5 for the schemes that lie in frequency. */
static void test_every_scheme_fills_each_element_once(void)
{
    g_autoptr(GPtrArray) schemes = schemes_all();
    for (guint s = 0; s < schemes->len; s++)
        for (int subframe = 0; subframe < 2; subframe++) {
            const Nti *nti = schemes->pdata[s];
            Transmission transmission;
            g_autofree Mapping *mapping = map(nti, subframe, &transmission);
            assert_fills_the_data_elements(mapping, nti, subframe);
            for (int i = 1; nti->placement[nti->length - 1].symbol == 0 && i < mapping->elements; i++)
                g_assert_cmpint(order_of(mapping->places[i]), >, order_of(mapping->places[i - 1]));
        }
}

/* Eleven symbols leave at most one element of each subcarrier without a partner in time. */
static void test_units_in_time_share_a_subcarrier(void)
{
    g_autoptr(Nti) nti = scheme_named("sttd", NULL);
    Transmission transmission;
    g_autofree Mapping *mapping = map(nti, 1, &transmission);
    int paired = 0;
    for (const Element *pair = mapping->places; pair < mapping->places + mapping->elements; pair += 2)
        paired += pair[0].subcarrier == pair[1].subcarrier && pair[1].symbol - pair[0].symbol <= 2 ? 2 : 0;
    g_assert_cmpint(paired, >=, mapping->elements - transmission.prb_count * PRB_SUBCARRIERS);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/mapping/sequence-follows-its-recurrence", test_sequence_follows_its_recurrence);
    g_test_add_func("/mapping/pilots-are-where-the-standard-draws-them", test_pilots_are_where_the_standard_draws_them);
    g_test_add_func("/mapping/every-scheme-fills-each-element-once", test_every_scheme_fills_each_element_once);
    g_test_add_func("/mapping/units-in-time-share-a-subcarrier", test_units_in_time_share_a_subcarrier);
    return g_test_run();
}
