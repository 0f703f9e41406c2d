/* Partners, joint transmitters and steered schemes in both PHYs, against matrices in double precision. */
#include "core/units.h"
#include "phy/abstract/reception.h"
#include "phy/bittrue/bittrue_phy.h"
#include "phy/bittrue/capture.h"
#include "tests/phy/clusters.h"

static Layout draw_layout(Random *random, int trial)
{
    static const char *const receivers[] = {"mrc", "mmse", "irc"};
    static const int counts[] = {1, 2, 4, 8};
    Layout layout = {
        .receivers = counts[trial % 4], .receiver = receivers[trial % 3], .profile = "etu", .snr_db = 15, .inr_db = 8};
    for (int point = 0; point < CLUSTER_POINTS; point++)
        layout.antennas[point] = trial < 4 ? 8 : point == 2 ? 2 : counts[draw_between(random, 0, 3)];
    return layout;
}

static Plan draw_plan(Random *random, const Layout *layout, int cluster)
{
    Plan plan = {.cluster = cluster, .point = draw_between(random, ALL_POINTS, 2), .pilots = PILOTS_MANY_PORTS};
    plan.first_prb = draw_between(random, 0, 12);
    plan.prbs = draw_between(random, 1, draw_between(random, 0, 1) ? 8 : 37);
    plan.layers = draw_between(random, 1, MIN(layout->receivers, plan.point < 0 ? 4 : layout->antennas[plan.point]));
    plan.power = 0.2 + random_uniform(random);
    return plan;
}

/* Gives the UE's own transmission. */
static const Transmission *crowd(Clusters *clusters, const Layout *layout, Random *random)
{
    clusters_draw(clusters);
    const Transmission *own = clusters_send(clusters, draw_plan(random, layout, OWN));
    for (int i = 0; i < 4; i++)
        clusters_send(clusters, draw_plan(random, layout, i % 2));
    if (layout->antennas[2] == 2)
        clusters_send(clusters, (Plan){.point = 2, .first_prb = 4, .prbs = 9, .scheme = "sfbc"});
    return own;
}

static int subcarrier_of(const Transmission *transmission, int point, gboolean finely)
{
    int within[MAX_PRB_POINTS], count = reception_sample_prb(transmission->prb_count, finely, 0, within);
    return transmission->prbs[point / count] * PRB_SUBCARRIERS + within[point % count];
}

static Matrix *beams_at(const Clusters *clusters, const Transmission *own, int subcarrier)
{
    g_autoptr(Matrix) channel = clusters_channel(clusters, OWN, subcarrier);
    g_autoptr(Matrix) generator = clusters_generator(clusters, own, subcarrier / PRB_SUBCARRIERS);
    return matrix_product(channel, generator);
}

static void check_sinr(const Clusters *clusters, Reception *reception, const Transmission *own)
{
    int points = reception_receive(reception, &clusters->scene, &clusters->ether, own),
        layers = own->schemes[0]->symbols;
    const Plane *sinr = reception_sinr(reception, reception_scheme(reception, 0), mask_of_first(layers));
    g_autoptr(Nti) ports = nti_new_ports(layers);
    gboolean finely = clusters->emissions[SERVING_CELL]->shared;
    for (int point = points - 1; point >= 0; point -= 1 + points / 5) {
        g_autoptr(Matrix) beams = beams_at(clusters, own, subcarrier_of(own, point, finely));
        g_autoptr(Matrix) noise = clusters_covariance(clusters, own, subcarrier_of(own, point, finely));
        double expected[MAX_ANTENNAS];
        receiver_sinr(clusters->scene.receiver, ports, (const Matrix *[]){beams}, noise, mask_of_first(layers),
                      expected);
        for (int k = 0; k < layers; k++)
            assert_near(sinr[k].at[point], expected[k], 0.003 * (0.01 + expected[k]));
    }
}

/* `first` holds element (0, 0), and each further plane is a plane's length on. */
static void assert_packed(const float *first, const Matrix *expected)
{
    int n = expected->rows;
    double tolerance = 1e-3 * sqrt(matrix_energy(expected)) / n;
    for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++)
            assert_near(first[(a * n + b) * PLANE_POINTS],
                        a <= b ? creal(MATRIX_AT(expected, a, b)) : cimag(MATRIX_AT(expected, b, a)), tolerance);
}

static void check_gain(const Clusters *clusters, Reception *reception, const Transmission *own)
{
    int last = reception_begin(reception, &clusters->scene, &clusters->ether, own->prbs, own->prb_count) - 1;
    g_autoptr(Matrix) channel = clusters_channel(clusters, OWN, subcarrier_of(own, last, FALSE));
    g_autoptr(Matrix) noise = clusters_covariance(clusters, NULL, subcarrier_of(own, last, FALSE));
    double trace = 0;
    for (int r = 0; r < noise->rows; r++)
        trace += creal(MATRIX_AT(noise, r, r));
    g_autoptr(Matrix) inverse =
        clusters->scene.receiver.whitens ? matrix_inverse(noise) : matrix_identity(noise->rows, noise->rows / trace);
    g_autoptr(Matrix) adjoint = matrix_adjoint(channel);
    g_autoptr(Matrix) weighed = matrix_product(adjoint, inverse);
    g_autoptr(Matrix) gain = matrix_product(weighed, channel);
    assert_packed(reception_gain(reception)->at + last, gain);
}

static void test_abstract(void)
{
    for (Isa isa = 0; isa < ISA_COUNT; isa++) {
        Random random = seeded(1);
        for (int trial = 0; isa_supported(isa) && trial < 12; trial++) {
            Layout layout = draw_layout(&random, trial);
            g_autoptr(Clusters) clusters = clusters_new(&layout, isa);
            g_autoptr(Reception) reception = reception_new(clusters->setup.grid, isa);
            for (int draw = 0; draw < 2; draw++) {
                const Transmission *own = crowd(clusters, &layout, &random);
                check_sinr(clusters, reception, own);
                check_gain(clusters, reception, own);
            }
        }
    }
}

/* A partner 75 dB above the noise, steered into a null, costs nothing. Rounding in its covariance would be 5 dB above
 * the noise. */
static void test_deep_null(void)
{
    Layout layout = {1, {4, 4, 4}, "mrc", "rayleigh", .snr_db = 75, .doppler_hz = 100}; /* not interpolated */
    g_autoptr(Clusters) clusters = clusters_new(&layout, ISA_BASELINE);
    g_autoptr(Reception) reception = reception_new(clusters->setup.grid, ISA_BASELINE);
    for (int draw = 0; draw < 10; draw++) {
        clusters_draw(clusters);
        Plan plan = {
            OWN, ALL_POINTS, .prbs = 6, .layers = 1, .aim = AIM_AT_UE, .power = 1e-7, .pilots = PILOTS_FEW_PORTS};
        const Transmission *own = clusters_send(clusters, plan);
        plan.aim = AIM_AT_NULL;
        plan.power = 1;
        clusters_send(clusters, plan);
        reception_receive(reception, &clusters->scene, &clusters->ether, own);
        g_autoptr(Matrix) channel = clusters_channel(clusters, OWN, 0);
        assert_near(reception_sinr(reception, reception_scheme(reception, 0), 1)->at[0] / matrix_energy(channel), 1e-7,
                    1e-10);
    }
}

static void check_capture(const Clusters *clusters, const Capture *capture, const Transmission *own)
{
    int subcarrier = own->prbs[own->prb_count - 1] * PRB_SUBCARRIERS + 7;
    const float *element = capture_at(capture, 8, subcarrier);
    g_autoptr(Matrix) noise = clusters_covariance(clusters, own, subcarrier);
    matrix_scale(noise, 1 / clusters->scene.full_load);
    assert_packed(element + capture_covariance_plane(capture) * PLANE_POINTS, noise);
    g_autoptr(Matrix) beams = beams_at(clusters, own, subcarrier);
    const float *channel = element + capture_channel_plane(capture) * PLANE_POINTS;
    for (int i = 0; i < beams->rows * beams->cols; i++)
        assert_complex_near(channel[2 * i * PLANE_POINTS] + channel[(2 * i + 1) * PLANE_POINTS] * I,
                            beams->at[i] / sqrt(clusters->scene.full_load), 1e-3);
}

/* Adds the power that arrived at the first antenna on one data symbol, over the power that H and R account for. */
static void add_power(const Capture *capture, const Transmission *own, double *sum, int *count)
{
    for (int k = 0; k < own->prb_count * PRB_SUBCARRIERS; k++, ++*count) {
        const float *element = capture_at(capture, 10, own->prbs[0] * PRB_SUBCARRIERS + k);
        double expected = element[capture_covariance_plane(capture) * PLANE_POINTS];
        for (int plane = 0; plane < 2 * capture->transmitters; plane++)
            expected += pow(element[(capture_channel_plane(capture) + plane) * PLANE_POINTS], 2);
        *sum += (pow(element[0], 2) + pow(element[PLANE_POINTS], 2)) / expected;
    }
}

static void test_capture(void)
{
    Random random = seeded(2);
    double sum = 0;
    int count = 0;
    for (int trial = 0; trial < 24; trial++) {
        Layout layout = draw_layout(&random, trial + 3);
        g_autoptr(Clusters) clusters = clusters_new(&layout, ISA_BASELINE);
        Transmitter *transmitter = transmitter_new(&clusters->setup);
        Antenna *antenna = antenna_new(&clusters->setup, transmitter);
        const Transmission *own = crowd(clusters, &layout, &random);
        const Capture *capture = antenna_listen(antenna, &clusters->scene, &clusters->ether, own);
        check_capture(clusters, capture, own);
        add_power(capture, own, &sum, &count);
        antenna_free(antenna);
        transmitter_free(transmitter);
    }
    assert_near(sum / count, 1, SIGMAS / sqrt(count));
}

/* A joint partner shares its PRBs, and CSI-RS take elements from both. */
static void check_decodes(Layout layout, Plan plan)
{
    layout.csi_elements = plan.pilots == PILOTS_PORT_5 ? 0 : 16;
    g_autoptr(Clusters) clusters = clusters_new(&layout, ISA_BASELINE);
    Phy *phy = bittrue_phy_new(&clusters->setup);
    clusters_draw(clusters);
    plan.first_prb = 2;
    plan.prbs = 5;
    plan.qm = 4;
    const Transmission *own = clusters_send(clusters, plan);
    clusters_send(clusters, (Plan){OWN, ALL_POINTS, .prbs = 4, .layers = 1, .power = 1e-3, .pilots = PILOTS_FEW_PORTS,
                                   .first_port = 5});
    g_assert_cmpuint(phy->receive(phy, &clusters->scene, &clusters->ether, own, FALSE).decoded, ==, own->sent);
    phy_free(phy);
}

static void test_everything_decodes(void)
{
    static const Plan plans[] = {
        {.point = ALL_POINTS, .layers = 8, .aim = AIM_AT_UE, .power = 1, .pilots = PILOTS_MANY_PORTS},
        {.point = 0, .layers = 3, .aim = AIM_AT_UE, .power = 1, .pilots = PILOTS_MANY_PORTS, .first_port = 4},
        {.point = 1, .layers = 2, .aim = AIM_AT_UE, .power = 1, .pilots = PILOTS_FEW_PORTS, .first_port = 6},
        {.point = 1, .layers = 1, .power = 1, .pilots = PILOTS_PORT_5},
        {.point = 2, .scheme = "sfbc"},
        {.point = 2, .scheme = "sfbc", .pilots = PILOTS_FEW_PORTS},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(plans); i++)
        for (int variant = 0; variant < 3; variant++)
            check_decodes((Layout){MAX(plans[i].layers, 2),
                                   {4, 8, 2},
                                   "irc-sic",
                                   "epa",
                                   5,
                                   .snr_db = 30,
                                   .pilots = variant == 1,
                                   .time_domain = variant == 2},
                          plans[i]);
}

/* Eight antennas with two ports send their pilots from antennas 0 and 4. */
static void test_fewer_ports_than_antennas(void)
{
    Layout layout = {2, {2, 8, 2}, "irc", "epa", 5, .snr_db = 30, .pilots = TRUE, .cell_ports = 2};
    g_autoptr(Clusters) clusters = clusters_new(&layout, ISA_BASELINE);
    Phy *phy = bittrue_phy_new(&clusters->setup);
    for (int second = 3; second <= 4; second++) {
        clusters_draw(clusters);
        const Transmission *own = clusters_send(clusters, (Plan){.point = 1, .prbs = 3, .layers = 2, .power = 1});
        float complex weights[16] = {0.7F};
        weights[8 + second] = 0.7F * I;
        nti_steer(clusters->schemes->pdata[0], weights);
        Mask decoded = phy->receive(phy, &clusters->scene, &clusters->ether, own, FALSE).decoded;
        g_assert_cmpuint(decoded & BIT(1), ==, second == 4 ? BIT(1) : 0);
    }
    phy_free(phy);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/joint/abstract-sinr-and-gain", test_abstract);
    g_test_add_func("/joint/deep-null", test_deep_null);
    g_test_add_func("/joint/capture", test_capture);
    g_test_add_func("/joint/everything-decodes", test_everything_decodes);
    g_test_add_func("/joint/fewer-ports-than-antennas", test_fewer_ports_than_antennas);
    return g_test_run();
}
