/* A UE's own pilots against TS 36.211 6.10.3, and the estimate from them against theory. */
#include "core/units.h"
#include "phy/abstract/effective.h"
#include "phy/abstract/reception.h"
#include "phy/bittrue/estimator.h"
#include "phy/bittrue/sequence.h"
#include "phy/survey.h"
#include "tests/phy/clusters.h"

static float complex qpsk_of(uint32_t seed, int m)
{
    uint8_t bits[2 * 12 * MAX_PRBS];
    sequence_bits(seed, sizeof bits, bits);
    return (float complex)((1 - 2 * bits[2 * m] + (1 - 2 * bits[2 * m + 1]) * I) * M_SQRT1_2);
}

static float complex sent_on(const Signal *signal, int symbol, int subcarrier)
{
    const float *row = signal_row(signal, symbol, 0);
    return row[subcarrier] + row[signal->subcarriers + subcarrier] * I;
}

/* One port alone on PRBs 4 and 5 of cell 1, whose identity is 6, in subframe 1 of a frame. */
static void check_port(Pilots pilots, int first_port, int port, int sequence)
{
    static const int covers[8][4] = {{1, 1, 1, 1},   {1, -1, 1, -1}, {1, 1, 1, 1},   {1, -1, 1, -1},
                                     {1, 1, -1, -1}, {-1, -1, 1, 1}, {1, -1, -1, 1}, {-1, 1, 1, -1}};
    g_autoptr(Clusters) clusters = clusters_new(&(Layout){1, {1, 1, 1}, "mrc", .profile = "epa"}, ISA_BASELINE);
    clusters_draw(clusters);
    const Transmission *own = clusters_send(
        clusters, (Plan){OWN, 1, 4, 2, .layers = 1, .power = 1, .pilots = pilots, .first_port = first_port});
    Transmitter *transmitter = transmitter_new(&clusters->setup);
    const Signal *signal = transmitter_signal(transmitter, &clusters->ether, 1);
    uint32_t seed = 2 * 13 * 65536 + (port == 5 ? own->user : sequence);
    double complex weight = own->schemes[0]->weights[0] * (pilots == PILOTS_MANY_PORTS ? M_SQRT2 : 1);
    for (int l = 0; l < 4; l++)
        for (int i = 0; i < 6; i++) {
            int prb = 4 + i / 3, m = i % 3, upper = port == 7 || port == 8 || port == 11 || port == 13;
            if (port == 5)
                assert_complex_near(sent_on(signal, 3 + 3 * l, 48 + 4 * i + l % 2 * 2),
                                    weight * qpsk_of(seed, 6 * l + i), 1e-6);
            else
                assert_complex_near(
                    sent_on(signal, 5 + l / 2 * 7 + l % 2, 12 * prb + 5 * m + upper),
                    weight * covers[port - 7][(m + prb) % 2 ? 3 - l : l] * qpsk_of(seed, 330 * l + 3 * prb + m), 1e-6);
        }
    transmitter_free(transmitter);
}

static void test_ports_follow_the_standard(void)
{
    static const int few[] = {7, 8, 11, 13};
    check_port(PILOTS_PORT_5, 0, 5, 0);
    for (int port = 0; port < 8; port++) {
        check_port(PILOTS_MANY_PORTS, port, 7 + port, 0);
        check_port(PILOTS_FEW_PORTS, port, few[port % 4], port / 4);
    }
}

static void test_windows_keep_to_one_precoder(void)
{
    g_autoptr(Nti) a = nti_new_ports(1);
    g_autoptr(Nti) b = nti_new_ports(1);
    Transmission sent = {
        .prb_count = 7, .prbs = {1, 2, 3, 4, 5, 6, 8}, .schemes = {a, a, a, a, b, a, a}, .pilots = PILOTS_FEW_PORTS};
    static const Window at_50[] = {{1, 2}, {1, 2}, {3, 2}, {3, 2}, {5, 1}, {6, 1}, {8, 1}};
    for (int i = 0; i < sent.prb_count; i++) {
        Window window = pilots_own_window(&(Grid){.prbs = 50}, &sent, i);
        g_assert_cmpmem(&window, sizeof window, &at_50[i], sizeof window);
        g_assert_cmpint(pilots_own_window(&(Grid){.prbs = 6}, &sent, i).count, ==, 1);
        g_assert_cmpint(pilots_own_window(&(Grid){.prbs = 100}, &sent, i).count, ==, i == 1 || i == 2 ? 2 : 1);
    }
}

/* On a channel that never changes, the filter is a mean over its n pilots, whatever shares them. */
static void test_filter_on_a_constant_channel(void)
{
    Layout layout = {1, {1, 1, 1}, "mrc", "rayleigh", .pilots = TRUE};
    g_autoptr(Clusters) clusters = clusters_new(&layout, ISA_BASELINE);
    for (int spread = 1; spread <= COVER_LENGTH; spread *= 2)
        for (int prbs = 1; prbs <= WINDOW_PRBS; prbs++) {
            PilotPattern pattern = pilots_own_pattern(PILOTS_FEW_PORTS, (Port){0}, spread, prbs);
            const WienerFilter *filter =
                wiener_filter(clusters->setup.wiener, (ChannelStatistics){clusters->models[0], 0, 1}, &pattern, 0);
            assert_near(filter->error, 1.0 / (1 + 12 * prbs), 1e-6);
            assert_near(filter->noise_gain, 1.0 / (12 * prbs), 1e-6);
            assert_near(filter->distortion, 0, 1e-6);
        }
}

/* There, nine PRBs of CSI-RS leave an error of 1 / (1 + 9 SINR), for each point at its own SINR. */
static void test_loss_of_a_report(void)
{
    static const uint8_t prbs[] = {7};
    Layout layout = {2, {1, 1, 1}, "irc", "rayleigh", .snr_db = 0, .pilots = TRUE, .csi_elements = 8};
    g_autoptr(Clusters) clusters = clusters_new(&layout, ISA_BASELINE);
    g_autoptr(Reception) reception = reception_new(clusters->setup.grid, ISA_BASELINE);
    reception_estimate_with(reception, clusters->setup.wiener);
    clusters_draw(clusters);
    clusters_send(clusters, (Plan){OWN, ALL_POINTS, 6, 3, .layers = 1, .power = 1, .pilots = PILOTS_FEW_PORTS});
    reception_begin(reception, &clusters->scene, &clusters->ether, prbs, 1);
    const Plane *gain = reception_gain(reception);
    g_autoptr(Matrix) channel = clusters_channel(clusters, OWN, 0);
    for (int point = 0; point < CLUSTER_POINTS; point++) {
        double sinr = clusters->paths[point].gain, error = 1 / (1 + 9 * sinr);
        double known =
            squared_magnitude(MATRIX_AT(channel, 0, point)) + squared_magnitude(MATRIX_AT(channel, 1, point));
        assert_near(gain[point * 4].at[0] / known, (1 - error) / (1 + error * sinr), 0.005);
    }
}

static void test_taps_add_up_to_the_distortion(void)
{
    g_autoptr(Clusters) clusters = clusters_new(&(Layout){1, {1, 1, 1}, "mrc", "etu", .pilots = TRUE}, ISA_BASELINE);
    const Profile *profile = fading_model_profile(clusters->models[0]);
    PilotPattern pattern = pilots_cell_pattern(0);
    const WienerFilter *filter =
        wiener_filter(clusters->setup.wiener, (ChannelStatistics){clusters->models[0], 0, 1}, &pattern, 1);
    double sum = 0, power = 0;
    for (int tap = 0; tap < profile->taps; tap++) {
        power += from_db(profile->power_db[tap]);
        sum += from_db(profile->power_db[tap]) *
               wiener_tap_distortion(clusters->setup.wiener, filter, profile->delay_ns[tap]);
    }
    assert_near(sum / power / filter->distortion, 1, 0.05);
}

typedef struct {
    double power, error;
} Sums;

static void add_errors(const Capture *truth, const Capture *estimate, Sums *sums)
{
    int first = capture_channel_plane(truth), end = capture_covariance_plane(truth);
    for (int symbol = 2; symbol < GRID_SYMBOLS; symbol++)
        for (int k = 0; k < truth->prb_count * PRB_SUBCARRIERS; k++)
            for (int plane = first; plane < end; plane++) {
                double own = capture_at(truth, symbol, k)[plane * PLANE_POINTS];
                sums->power += own * own;
                sums->error += pow(own - capture_at(estimate, symbol, k)[plane * PLANE_POINTS], 2);
            }
}

static double designed_error(const Clusters *clusters, Plan plan, int spread, int prbs)
{
    double sinr = clusters->scene.serving.gain * plan.power / plan.layers * (plan.pilots == PILOTS_MANY_PORTS ? 2 : 1),
           error = 0;
    ChannelStatistics statistics = {clusters->models[SERVING_CELL], clusters->scene.moment.doppler_hz, sinr};
    PilotPattern pattern = pilots_own_pattern(plan.pilots, (Port){0}, spread, prbs);
    for (int position = 0; position < prbs; position++) {
        const WienerFilter *filter = wiener_filter(clusters->setup.wiener, statistics, &pattern, position);
        double unbiased = filter->noise_gain / sinr + filter->distortion;
        error += unbiased / (1 + unbiased) / prbs;
    }
    return error;
}

/* Beams that ignore the channel fade as one antenna does, so the filter's design holds for them. A partner fills the
 * other cover of a lone layer. */
static void check_estimate(Plan plan, double doppler_hz, int spread, int window_prbs)
{
    Layout layout = {2, {1, 8, 1}, "irc", "etu", doppler_hz, .snr_db = 10, .pilots = TRUE};
    g_autoptr(Clusters) clusters = clusters_new(&layout, ISA_BASELINE);
    PhySetup ideal = clusters->setup;
    ideal.wiener = NULL;
    Transmitter *transmitter = transmitter_new(&ideal);
    Antenna *knowing = antenna_new(&ideal, transmitter), *estimating = antenna_new(&clusters->setup, transmitter);
    g_autoptr(Estimator) estimator = estimator_new(&clusters->setup);
    Sums sums = {0};
    plan.point = SERVING_CELL;
    plan.prbs = 12;
    for (int draw = 0; draw < 200 / plan.layers; draw++) {
        clusters_draw(clusters);
        const Transmission *own = clusters_send(clusters, plan);
        Plan partner = plan;
        partner.first_port = 1;
        if (plan.layers < spread)
            clusters_send(clusters, partner);
        Capture *capture = antenna_listen(estimating, &clusters->scene, &clusters->ether, own);
        estimator_run(estimator, &clusters->scene, &clusters->ether, own, capture);
        add_errors(antenna_listen(knowing, &clusters->scene, &clusters->ether, own), capture, &sums);
    }
    assert_near(to_db(sums.error / sums.power), to_db(designed_error(clusters, plan, spread, window_prbs)), 0.3);
    antenna_free(knowing);
    antenna_free(estimating);
    transmitter_free(transmitter);
}

static void test_estimate_has_the_error_of_its_design(void)
{
    check_estimate((Plan){.layers = 1, .power = 1, .pilots = PILOTS_PORT_5}, 70, 1, 1);
    check_estimate((Plan){.layers = 1, .power = 0.5, .pilots = PILOTS_FEW_PORTS}, 300, 2, 3);
    check_estimate((Plan){.layers = 4, .power = 1, .pilots = PILOTS_MANY_PORTS}, 5, 2, 3);
    check_estimate((Plan){.layers = 8, .power = 1, .pilots = PILOTS_MANY_PORTS}, 200, 4, 3);
}

/* A common factor costs nothing. At a low SINR, soft bits add as signals do: weights w on equal ones keep
 * (sum w)^2 / (n sum w^2) of the SINR. */
static void test_misled_soft_bits(void)
{
    Plane sinr = {{0.5F, 40}};
    effective_mislead(&(Plane){{1.5F, 120}}, 2, &sinr);
    assert_near(sinr.at[0], 0.5, 1e-5);
    assert_near(sinr.at[1], 40, 1e-3);
    sinr = (Plane){{1e-3F, 1e-3F}};
    effective_mislead(&(Plane){{1e-3F, 3e-3F}}, 2, &sinr);
    assert_near((sinr.at[0] + sinr.at[1]) / 2e-3, 16.0 / 20, 1e-3);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pilots/ports-follow-the-standard", test_ports_follow_the_standard);
    g_test_add_func("/pilots/windows-keep-to-one-precoder", test_windows_keep_to_one_precoder);
    g_test_add_func("/pilots/filter-on-a-constant-channel", test_filter_on_a_constant_channel);
    g_test_add_func("/pilots/loss-of-a-report", test_loss_of_a_report);
    g_test_add_func("/pilots/taps-add-up-to-the-distortion", test_taps_add_up_to_the_distortion);
    g_test_add_func("/pilots/misled-soft-bits", test_misled_soft_bits);
    g_test_add_func("/pilots/estimate-has-the-error-of-its-design", test_estimate_has_the_error_of_its_design);
    return g_test_run();
}
