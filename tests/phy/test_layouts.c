/* Where the elements of frequency-hopping OFDMA and of 802.16e lie. */
#include "phy/bittrue/mapping.h"
#include "phy/mimo/schemes.h"
#include "phy/pilots.h"
#include "tests/numeric.h"

static int port_at(const Combs *combs, int symbol, int subcarrier)
{
    int found = -1;
    for (int port = 0; port < MAX_CELL_PORTS; port++)
        if (combs->elements[port][symbol] >> subcarrier % combs->period & 1) {
            g_assert_cmpint(found, ==, -1);
            found = port;
        }
    return found;
}

/* Returns the number of pilots. */
static int check_each_subcarrier_once(const Grid *grid, const Tones *tones, const Combs *combs, int symbol)
{
    int uses[LAYOUT_SUBCARRIERS] = {0};
    for (int i = 0; i < tones->counts[symbol]; i++)
        uses[tones->subcarriers[symbol][i]]++;
    for (int k = 0; k < grid->subcarriers; k++)
        g_assert_cmpint(uses[k] + (port_at(combs, symbol, k) >= 0), ==, 1);
    return grid->subcarriers - tones->counts[symbol];
}

/* The paper counts 19 and 39 pilots. 64 tones in 512 come to 37 or 38 in the band, and control takes what is left. */
static void test_hopping_counts(void)
{
    Grid grid = layout_grid(LAYOUT_HOPPING);
    Tones tones = {0};
    assert_near(grid_symbols(&grid) * grid.symbol_s, 0.5e-3, 1e-12);
    for (int ports = 1; ports <= 4; ports *= 2)
        for (int tti = 0; tti < 8; tti++) {
            layout_tones(&grid, ports, 3, tti, &tones);
            Combs combs = layout_combs(&grid, ports, 3, tti);
            int room = ports == 1 ? 19 : 39, data = grid.prbs * layout_data_elements(&grid, ports) / 7;
            g_assert_cmpint(data, ==, 300 - 60 - room - 1);
            for (int symbol = 0; symbol < 7; symbol++)
                assert_near(check_each_subcarrier_once(&grid, &tones, &combs, symbol), 300.0 * MIN(ports, 2) / 16, 0.9);
        }
}

/* A hop-port meets a given subcarrier once in 300 times: its own of the symbol before, or the same port's in another
 * cell. Its mean place is the middle of the band. */
static void test_hops_are_independent(void)
{
    enum { TTIS = 100, PORTS = 200 };
    Grid grid = layout_grid(LAYOUT_HOPPING);
    Tones own = {0}, other = {0};
    double stayed = 0, met = 0, place = 0;
    for (int tti = 0; tti < TTIS; tti++) {
        layout_tones(&grid, 2, 0, tti, &own);
        layout_tones(&grid, 2, 1, tti, &other);
        for (int symbol = 1; symbol < 7; symbol++) {
            place += own.subcarriers[symbol][0] / (6.0 * TTIS);
            for (int i = 0; i < PORTS; i++) {
                stayed += own.subcarriers[symbol][i] == own.subcarriers[symbol - 1][i];
                met += own.subcarriers[symbol][i] == other.subcarriers[symbol][i];
            }
        }
    }
    assert_near(stayed * 300 / (6 * TTIS * PORTS), 1, 0.3);
    assert_near(met * 300 / (6 * TTIS * PORTS), 1, 0.2);
    assert_near(place, 149.5, 12);
}

static uint32_t comb_at(const Grid *grid, int ports, int cell, int port, int symbol)
{
    return layout_combs(grid, ports, cell, symbol / 7).elements[port][symbol % 7];
}

static void test_pilots_stagger_and_move(void)
{
    enum { PAIRS = 2800 };
    Grid grid = layout_grid(LAYOUT_HOPPING);
    double moved = 0, met = 0;
    for (int pair = 0; pair < PAIRS; pair++) {
        uint32_t first = comb_at(&grid, 1, 0, 0, 2 * pair), second = (first << 8 | first >> 8) & 0xFFFF;
        g_assert_cmpint(mask_count(first), ==, 1);
        g_assert_cmpuint(comb_at(&grid, 1, 0, 0, 2 * pair + 1), ==, second);
        for (int ports = 2; ports <= 4; ports += 2)
            for (int port = 0; port < ports; port++) {
                gboolean sends = ports == 2 || port / 2 == pair % 2;
                g_assert_cmpuint(comb_at(&grid, ports, 0, port, 2 * pair + port % 2), ==, sends ? first : 0);
                g_assert_cmpuint(comb_at(&grid, ports, 0, port, 2 * pair + 1 - port % 2), ==, sends ? second : 0);
            }
        moved += first != comb_at(&grid, 1, 0, 0, 2 * pair + 2);
        met += first == comb_at(&grid, 1, 1, 0, 2 * pair);
    }
    g_assert_cmpfloat(moved / PAIRS, >, 0.8);
    assert_near(met / PAIRS, 1.0 / 16, 0.06);
}

static void test_patterns_follow_combs(void)
{
    for (GridLayout layout = LAYOUT_HOPPING; layout <= LAYOUT_DISTRIBUTED; layout++) {
        Grid grid = layout_grid(layout);
        Combs combs = layout_combs(&grid, 4, 2, 5);
        for (int k = 0; k < grid.subcarriers; k++) {
            Window window = pilots_cell_window(&grid, k / 12);
            PilotPattern pattern = pilots_comb_pattern(&combs, 1, window);
            for (int symbol = 0; symbol < grid.symbols; symbol++)
                g_assert_cmpint(pilots_in_prb(&pattern, symbol, k / 12 - window.first) >> k % 12 & 1, ==,
                                port_at(&combs, symbol, k) == 1);
        }
    }
}

static void test_slots(void)
{
    for (GridLayout layout = LAYOUT_DISTRIBUTED; layout <= LAYOUT_ADJACENT; layout++) {
        Grid grid = layout_grid(layout);
        Tones tones = {0};
        for (int ports = 1; ports <= 4; ports *= 2) {
            g_assert_cmpint(layout_data_elements(&grid, ports), ==, 48);
            layout_tones(&grid, ports, 0, 0, &tones);
            Combs combs = layout_combs(&grid, ports, 0, 0);
            for (int symbol = 0; symbol < 6; symbol++)
                g_assert_cmpint(check_each_subcarrier_once(&grid, &tones, &combs, symbol), ==, 96);
        }
        for (int slot = 0; slot < 96; slot++) {
            Mask sixths = 0;
            for (int i = 0; i < 48; i++) {
                int subcarrier = tones.subcarriers[i / 8][slot * 8 + i % 8];
                sixths |= BIT(subcarrier / 144);
                g_assert_true(layout == LAYOUT_DISTRIBUTED || subcarrier / 9 == slot);
            }
            g_assert_cmpint(mask_count(sixths), ==, layout == LAYOUT_DISTRIBUTED ? 6 : 1);
        }
    }
}

/* A pilot may lie between two subcarriers of a TRAM. */
static void check_neighbours(const Nti *nti, const Element places[])
{
    for (int unit = 0; unit < nti->length; unit++) {
        const Placement *wanted = &nti->placement[unit];
        int apart = places[unit].subcarrier - places[0].subcarrier;
        g_assert_cmpint(places[unit].symbol - places[0].symbol, ==, wanted->symbol);
        g_assert_true(apart == wanted->subcarrier || (wanted->subcarrier > 0 && apart == wanted->subcarrier + 1));
    }
}

static void test_trams_keep_together(void)
{
    static const char *const names[] = {"wimax-a-4tx", "wimax-b-4tx", "fdfr", "vandermonde", "sttd"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(names); i++) {
        Grid grid = layout_grid(i % 2 ? LAYOUT_ADJACENT : LAYOUT_DISTRIBUTED);
        g_autoptr(Nti) nti = scheme_named(names[i / 2], NULL);
        g_autofree Mapping *mapping = g_new0(Mapping, 1);
        Transmission sent = {.prb_count = 3, .prbs = {4, 5, 90}, .schemes = {nti, nti, nti}};
        mapping_build(mapping, &grid, 0, nti->antennas, &sent);
        mapping_lay_out(mapping, &grid, 0, nti->antennas, 0);
        g_assert_cmpint(mapping->whole_trams * nti->length, ==, 3 * 48);
        for (int tram = 0; tram < mapping->trams; tram++)
            check_neighbours(nti, mapping->places + tram * nti->length);
    }
}

static void test_virtual_antennas(void)
{
    Random random = seeded(3);
    for (int n = 2; n <= MAX_ANTENNAS; n++) {
        g_autoptr(Matrix) beams = layout_virtual_antennas(n, &random);
        g_autoptr(Matrix) adjoint = matrix_adjoint(beams);
        g_autoptr(Matrix) product = matrix_product(adjoint, beams);
        g_autoptr(Matrix) identity = matrix_identity(n, 1);
        assert_matrix_near(product, identity, 1e-12);
        for (int i = 0; i < n * n; i++)
            assert_near(squared_magnitude(beams->at[i]), 1.0 / n, 1e-12);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/layouts/hopping-counts", test_hopping_counts);
    g_test_add_func("/layouts/hops-are-independent", test_hops_are_independent);
    g_test_add_func("/layouts/pilots-stagger-and-move", test_pilots_stagger_and_move);
    g_test_add_func("/layouts/patterns-follow-combs", test_patterns_follow_combs);
    g_test_add_func("/layouts/slots", test_slots);
    g_test_add_func("/layouts/trams-keep-together", test_trams_keep_together);
    g_test_add_func("/layouts/virtual-antennas", test_virtual_antennas);
    return g_test_run();
}
