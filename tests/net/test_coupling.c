/* The uplink's channel between two nodes, against the downlink's. */
#include "core/units.h"
#include "net/coupling.h"
#include "net/parameters.h"
#include "tests/numeric.h"

enum { SAMPLES = 3000 };

static Network *network_of(const char *settings, Trace *trace)
{
    g_autoptr(Params) params = params_new(parameters());
    g_autoptr(Value) both = value_text("both");
    params_set(params, "direction", both, NULL, NULL);
    g_auto(GStrv) words = g_strsplit_set(settings, " =", -1);
    for (char **word = words; *word; word += 2) {
        g_autoptr(Value) value = value_parse(word[1]);
        g_assert_true(params_set(params, word[0], value, NULL, NULL));
    }
    Network *network = network_new(params, 1, 1, trace, NULL);
    coupling_update((Ue *)network_node(network, NODE_UE, 1));
    return network;
}

/* The same rays give the eNB's neighbouring antennas the same correlation both ways, and new phases make the two
 * channels differ. */
static void test_uplink_shares_rays_but_not_phases(void)
{
    g_autoptr(Trace) trace = trace_new(TRACE_POINTS);
    g_autoptr(Network) network =
        network_of("layout.rings=0 ue.per_cell=1 channel.fading=scm-urban-macro-15 enb.antennas=4", trace);
    Enb *enb = network_enb(network, 1);
    Ue *ue = (Ue *)network_node(network, NODE_UE, 1);
    double extra_db;
    g_autoptr(Fading) down = coupling_new_fading(enb, ue);
    g_autoptr(Fading) up = coupling_new_uplink_fading(enb, ue, 1, &extra_db);
    assert_near(extra_db, 0, 1e-9);
    double complex forth = 0, back = 0, between = 0;
    double power = 0;
    Random random = seeded(1);
    for (int sample = 0; sample < SAMPLES; sample++) {
        float complex d[2 * 4 * 6], u[4 * 6];
        Moment moment = {1e6 * random_uniform(&random), 100};
        fading_taps(down, moment, d);
        fading_taps(up, moment, u);
        for (int tap = 0; tap < 6; tap++) {
            forth += d[6 + tap] * conjf(d[tap]) / SAMPLES;
            back += u[6 + tap] * conjf(u[tap]) / SAMPLES;
            between += u[tap] * conjf(d[tap]) / SAMPLES;
            power += squared_magnitude(u[18 + tap]) / SAMPLES;
        }
    }
    g_assert_cmpfloat(cabs(forth), >, 0.5);
    assert_complex_near(back, forth, SIGMAS / sqrt(SAMPLES));
    assert_near(power, 1, SIGMAS / sqrt(SAMPLES));
    g_assert_cmpfloat(cabs(between), <, 0.5);
}

/* Of a vertical and a horizontal antenna only the first reaches a vertical array, so alone it is 3 dB above their mean.
 */
static void test_one_of_two_polarisations(void)
{
    g_autoptr(Trace) trace = trace_new(TRACE_POINTS);
    g_autoptr(Network) network =
        network_of("layout.rings=0 ue.per_cell=1 channel.fading=direct-ray ue.polarisation=vertical-horizontal", trace);
    double extra_db;
    g_autoptr(Fading) up =
        coupling_new_uplink_fading(network_enb(network, 0), (Ue *)network_node(network, NODE_UE, 1), 1, &extra_db);
    g_autoptr(Matrix) channel = fading_matrix(up, 0, 0);
    assert_near(extra_db, -to_db(2), 1e-9);
    assert_near(matrix_energy(channel), 2, 1e-5);
}

static void test_tap_profile(void)
{
    g_autoptr(Trace) trace = trace_new(TRACE_POINTS);
    g_autoptr(Network) network = network_of("layout.rings=0 ue.per_cell=1 channel.fading=etu", trace);
    Ue *ue = (Ue *)network_node(network, NODE_UE, 1);
    double extra_db;
    g_autoptr(Fading) down = coupling_new_fading(network_enb(network, 0), ue);
    g_autoptr(Fading) up = coupling_new_uplink_fading(network_enb(network, 0), ue, 4, &extra_db);
    g_autoptr(Matrix) forth = fading_matrix(down, 0, 0);
    g_autoptr(Matrix) back = fading_matrix(up, 0, 0);
    g_assert_true(back->rows == 2 && back->cols == 4 && extra_db == 0);
    g_assert_cmpfloat(cabs(back->at[0] - forth->at[0]), >, 1e-3);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/coupling/uplink-shares-rays-but-not-phases", test_uplink_shares_rays_but_not_phases);
    g_test_add_func("/coupling/one-of-two-polarisations", test_one_of_two_polarisations);
    g_test_add_func("/coupling/tap-profile", test_tap_profile);
    return g_test_run();
}
