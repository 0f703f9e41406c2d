/* Both PHYs in the uplink, against the time domain's own MMSE receiver and against each other. With `-m thorough` the
 * agreement takes ten times the blocks. */
#include "core/units.h"
#include "phy/abstract/abstract_phy.h"
#include "tests/phy/clusters.h"
#include "tests/phy/senders.h"

#define WHOLE .spreading = SPREAD_WHOLE
#define PER_CLUSTER .spreading = SPREAD_PER_CLUSTER

/* H^H R^-1 H across the layers of a precoder. */
static Matrix *matched_at(const Senders *senders, int subcarrier)
{
    g_autoptr(Matrix) channel = senders_channel(senders, WANTED, subcarrier);
    g_autoptr(Matrix) beams = matrix_product(channel, senders->schemes[WANTED]->generator);
    g_autoptr(Matrix) covariance = senders_covariance(senders, subcarrier);
    g_autoptr(Matrix) inverse = matrix_inverse(covariance);
    g_autoptr(Matrix) weighed = matrix_product(inverse, beams);
    g_autoptr(Matrix) adjoint = matrix_adjoint(beams);
    return matrix_product(adjoint, weighed);
}

/* Of the first layer's first input, with all inputs of all layers as the unknowns of one linear system. */
static double joint_mmse_db(const Senders *senders, const Transmission *own)
{
    int size = own->prb_count * PRB_SUBCARRIERS, layers = own->schemes[0]->symbols;
    g_autoptr(Matrix) system = matrix_identity(size * layers, 1);
    for (int k = 0; k < size; k++) {
        g_autoptr(Matrix) matched =
            matched_at(senders, own->prbs[k / PRB_SUBCARRIERS] * PRB_SUBCARRIERS + k % PRB_SUBCARRIERS);
        for (int a = 0; a < system->rows; a++)
            for (int b = 0; b < system->cols; b++)
                MATRIX_AT(system, a, b) +=
                    MATRIX_AT(matched, a / size, b / size) * phasor((double)k * (a - b) / size) / size;
    }
    g_autoptr(Matrix) errors = matrix_inverse(system);
    return to_db(1 / creal(errors->at[0]) - 1);
}

static void test_sinr_is_that_of_the_joint_mmse_receiver(void)
{
    static const Uplink uplinks[] = {
        {NULL, "ul-2tx-r1-2", "irc", "eva", 2, 8, {2, 1}, 10, .foreign_db = 8, WHOLE},
        {NULL, "ul-2tx-r2-0", "irc", "eva", 4, 8, {1, 1}, 15, .paired_db = 12, WHOLE},
        {NULL, "ul-2tx-r1-4", "irc", "eva", 2, 8, {2}, 10, 12, 8, WHOLE, .points = 3},
        {NULL, "ul-4tx-r2-5", "irc", "eva", 4, 8, {1}, 5, 12, 8, WHOLE, .points = 3},
    };
    for (const Uplink *uplink = uplinks; uplink < uplinks + G_N_ELEMENTS(uplinks); uplink++) {
        g_autoptr(Senders) senders = senders_new(uplink, NULL);
        for (int draw = 0; draw < 3; draw++) {
            Transmission *own = senders_draw(senders);
            double expected_db = joint_mmse_db(senders, own);
            assert_near(senders->real->receive(senders->real, &senders->scene, &senders->ether, own, TRUE).sinr_db[0],
                        expected_db, 0.02);
            assert_near(senders->model->receive(senders->model, &senders->scene, &senders->ether, own, TRUE).sinr_db[0],
                        expected_db, 0.1);
        }
    }
}

/* The bit-true PHY has each unit on its own element, so this holds the abstract one's clusters and DFTs to them. */
static void test_sinrs_agree(void)
{
    static const char *const schemes[] = {"stbc", "stbc-fstd",  "stbc-fstd-improved", "antenna-switching",
                                          "sfbc", "ul-4tx-r3-1"};
    static const char *const receivers[] = {"mmse", "zf", "mrc"};
    for (size_t i = 0; i < 9 * G_N_ELEMENTS(schemes); i++) {
        Uplink uplink = {NULL, schemes[i / 9], receivers[i % 3], "eva", 4, 6, {2, 2}, 8, .spreading = i / 3 % 3};
        g_autoptr(Senders) senders = senders_new(&uplink, NULL);
        Transmission *own = senders_draw(senders);
        Outcome real = senders->real->receive(senders->real, &senders->scene, &senders->ether, own, TRUE);
        Outcome model = senders->model->receive(senders->model, &senders->scene, &senders->ether, own, TRUE);
        FOR_EACH_BIT (codeword, own->sent)
            assert_near(model.sinr_db[codeword], real.sinr_db[codeword], 0.15);
    }
}

static Nti *draw_placed_nti(Random *random)
{
    int length = draw_between(random, 1, 5), symbols = draw_between(random, 1, length + 1), codewords[NTI_MAX_SYMBOLS];
    Placement placement[NTI_MAX_UNITS];
    for (int unit = 0; unit < length; unit++)
        placement[unit] = (Placement){draw_between(random, 0, 4), unit, draw_between(random, 0, 1)};
    for (int symbol = 0; symbol < symbols; symbol++)
        codewords[symbol] = symbol % 2;
    return draw_nti(random, draw_between(random, 2, 4), length, symbols,
                    &(NtiOptions){.placement = placement, .codewords = codewords});
}

static void test_any_scheme_decodes(void)
{
    Random random = seeded(3);
    for (int trial = 0; trial < 36; trial++) {
        g_autoptr(Nti) nti = draw_placed_nti(&random);
        Uplink uplink = {NULL,
                         NULL,
                         "irc-sic",
                         "epa",
                         4,
                         4,
                         {2, 1},
                         35,
                         .foreign_db = 10,
                         .spreading = trial % 3,
                         .points = 1 + trial % 2,
                         .doppler_hz = 10,
                         .pilots = trial / 6 % 2,
                         .time_domain = trial >= 24};
        g_autoptr(Senders) senders = senders_new(&uplink, nti);
        g_assert_true(spreading_check(&senders->setup.grid, nti, NULL));
        for (int subframe = 0; subframe < 2; subframe++) {
            Transmission *own = senders_draw(senders);
            g_assert_cmpint(senders->real->receive(senders->real, &senders->scene, &senders->ether, own, FALSE).decoded,
                            ==, own->sent);
            g_assert_cmpint(
                senders->model->receive(senders->model, &senders->scene, &senders->ether, own, FALSE).decoded, ==,
                own->sent);
        }
    }
}

static const Uplink CASES[] = {
    {"one-prb", "ul-2tx-r1-0", "mmse", "etu", 2, 2, {1}, 3, .foreign_db = 1, WHOLE, .doppler_hz = 6},
    {"neighbour", "ul-2tx-r1-0", "irc", "etu", 2, 4, {4}, 10, .foreign_db = 10, WHOLE, .doppler_hz = 6},
    {"pair", "ul-2tx-r1-0", "irc", "etu", 2, 4, {4}, 12, 12, 1, WHOLE, .doppler_hz = 30},
    {"joint", "ul-2tx-r1-0", "irc", "etu", 2, 4, {3}, 6, 6, 6, WHOLE, 3, .doppler_hz = 6},
    {"layers", "ul-2tx-r2-0", "mmse-sic", "etu", 2, 4, {2, 2}, 16, WHOLE, .doppler_hz = 6},
    {"four-layers", "ul-4tx-r4-0", "irc", "eva", 8, 6, {2}, 17, .foreign_db = 5, WHOLE, .doppler_hz = 6},
    {"clusters", "stbc-fstd-improved", "mmse", "etu", 2, 2, {2, 2}, 1, PER_CLUSTER, .doppler_hz = 60},
    {"matched", "ul-2tx-r1-0", "mrc", "etu", 2, 2, {5}, 0, WHOLE, .doppler_hz = 6},
};

static void check_errors(Uplink uplink, gboolean pilots)
{
    uplink.pilots = pilots;
    g_autoptr(Senders) senders = senders_new(&uplink, NULL);
    double predicted = 0, errors = 0, error[MAX_CODEWORDS];
    int blocks = 0;
    while (blocks < (g_test_thorough() ? 2000 : 200)) {
        Transmission *own = senders_draw(senders);
        adapt_blocks(senders->model, &senders->scene, &senders->ether, own, &senders->random);
        abstract_phy_predict(senders->model, &senders->scene, &senders->ether, own, error);
        Mask decoded = senders->real->receive(senders->real, &senders->scene, &senders->ether, own, FALSE).decoded;
        FOR_EACH_BIT (codeword, own->sent) {
            blocks++;
            predicted += error[codeword];
            errors += !(decoded & BIT(codeword));
        }
    }
    g_test_message("%s %s: predicted %.3f, real %.3f", uplink.name, pilots ? "pilots" : "ideal", predicted / blocks,
                   errors / blocks);
    assert_near(errors, predicted, 0.03 * blocks + 3 * sqrt(predicted * (1 - predicted / blocks)));
}

static void test_errors_agree(const void *data)
{
    check_errors(*(const Uplink *)data, FALSE);
    check_errors(*(const Uplink *)data, TRUE);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/uplink/sinr-is-that-of-the-joint-mmse-receiver", test_sinr_is_that_of_the_joint_mmse_receiver);
    g_test_add_func("/uplink/sinrs-agree", test_sinrs_agree);
    g_test_add_func("/uplink/any-scheme-decodes", test_any_scheme_decodes);
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        g_autofree char *path = g_strconcat("/uplink/errors-agree/", CASES[i].name, NULL);
        g_test_add_data_func(path, &CASES[i], test_errors_agree);
    }
    return g_test_run();
}
