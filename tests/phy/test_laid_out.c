/* Both PHYs on the layouts of frequency-hopping OFDMA and 802.16e: a UE between its cell and one neighbour. */
#include <string.h>

#include "core/units.h"
#include "core/words.h"
#include "phy/abstract/abstract_phy.h"
#include "phy/abstract/reception.h"
#include "phy/bittrue/bittrue_phy.h"
#include "phy/bittrue/transmitter.h"
#include "phy/mimo/schemes.h"
#include "tests/phy/clusters.h"

typedef struct {
    const char *name;
    GridLayout layout;
    const char *scheme, *receiver, *profile;
    int receivers, units, qm;
    double snr_db, doppler_hz;
    double inr; /* of a neighbour with the same scheme on `neighbour_units` */
    int neighbour_units, ports;
    gboolean pilots, in_order;
} Case;

typedef struct {
    Case chosen;
    PhySetup setup;
    Information *information;
    Phy *phys[2]; /* by PhyKind */
    Random random;
    Nti *nti;
    FadingModel *model;
    Path neighbour;
    Emission *emissions[2];
    const Plane *powers[2];
    Scene scene;
    Ether ether;
    Transmission sent[2];
    SoftState soft[MAX_CODEWORDS];
} Pair;

static Pair *pair_new(Case chosen)
{
    Pair *pair = g_new0(Pair, 1);
    pair->chosen = chosen;
    PhySetup *setup = &pair->setup;
    *setup = (PhySetup){.grid = layout_grid(chosen.layout), .key = {5, 1}};
    setup->grid.cell_ports = chosen.ports;
    g_assert_true(isa_choose(&setup->isa, NULL));
    setup->information = pair->information = information_new(setup->isa);
    setup->wiener = chosen.pilots ? wiener_new(setup->grid) : NULL;
    pair->phys[PHY_ABSTRACT] = abstract_phy_new(setup);
    pair->phys[PHY_BIT_TRUE] = bittrue_phy_new(setup);
    pair->random = seeded(7);
    pair->nti = scheme_named(chosen.scheme, NULL);
    FadingConfig fading = {.profile = profile_at(words_index(FADING_NAMES, chosen.profile))};
    pair->model = fading_model_new(&fading, chosen.receivers, pair->nti->antennas, setup->isa);
    for (int cell = 0; cell < 2; cell++) {
        pair->emissions[cell] = emission_new(1, &cell, &pair->nti->antennas);
        emission_lay_out(pair->emissions[cell], &setup->grid, setup->isa, setup->key);
        pair->powers[cell] = pair->emissions[cell]->power;
    }
    pair->ether = (Ether){2, pair->emissions, pair->powers, .subframe = 0};
    pair->neighbour = (Path){.gain = chosen.inr, .transmitter = 1};
    pair->scene = (Scene){.antennas = chosen.receivers,
                          .receiver = receiver_at(words_index(RECEIVER_NAMES, chosen.receiver)),
                          .moment = {0, chosen.doppler_hz},
                          .serving = {.gain = from_db(chosen.snr_db)},
                          .interferers = &pair->neighbour,
                          .interferer_count = chosen.inr > 0,
                          .full_load = 1 + chosen.inr};
    return pair;
}

static void forget(Pair *pair)
{
    fading_free(pair->scene.serving.fading);
    fading_free(pair->neighbour.fading);
    for (int codeword = 0; codeword < MAX_CODEWORDS; codeword++)
        soft_state_clear(&pair->soft[codeword]);
    memset(pair->soft, 0, sizeof pair->soft);
}

static void pair_free(Pair *pair)
{
    forget(pair);
    for (int i = 0; i < 2; i++) {
        phy_free(pair->phys[i]);
        emission_free(pair->emissions[i]);
    }
    fading_model_free(pair->model);
    nti_unref(pair->nti);
    wiener_free(pair->setup.wiener);
    information_free(pair->information);
    g_free(pair);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Pair, pair_free)

/* At a code rate of a third. */
static void put_on_air(Pair *pair, int cell, int units)
{
    const Nti *nti = pair->nti;
    Transmission *sent = &pair->sent[cell];
    *sent = (Transmission){.user = cell + 1, .prb_count = units, .sent = mask_of_first(nti->codewords)};
    sent->in_order = pair->chosen.in_order;
    for (int i = 0; i < units; i++) {
        sent->prbs[i] = (uint8_t)(pair->setup.grid.prbs - units + i);
        sent->schemes[i] = nti;
    }
    int trams = units * layout_data_elements(&pair->setup.grid, nti->antennas) / nti->length, qm = pair->chosen.qm;
    CodeKind code = pair->chosen.layout == LAYOUT_HOPPING ? CODE_3GPP2 : CODE_LTE; /* 802.16e's has too few sizes */
    FOR_EACH_BIT (codeword, sent->sent) {
        int bits = trams * mask_count(nti->codeword_symbols[codeword]) * qm;
        sent->codewords[codeword] = (Codeword){.format = {clusters_block_bits(bits / 3.0), qm, 1, bits, .code = code},
                                               .serial = (uint32_t)pair->ether.subframe * MAX_CODEWORDS + codeword,
                                               .soft = &pair->soft[codeword]};
    }
    emission_clear(pair->emissions[cell]);
    if (units > 0)
        emission_add(pair->emissions[cell], sent);
}

/* New channels and new blocks in the next TTI. */
static Transmission *draw(Pair *pair)
{
    forget(pair);
    pair->scene.serving.fading = fading_new(pair->model, &pair->random);
    pair->neighbour.fading = fading_new(pair->model, &pair->random);
    pair->ether.subframe++;
    put_on_air(pair, 0, pair->chosen.units);
    put_on_air(pair, 1, pair->chosen.neighbour_units);
    return &pair->sent[0];
}

static Outcome receive(Pair *pair, PhyKind kind)
{
    return pair->phys[kind]->receive(pair->phys[kind], &pair->scene, &pair->ether, &pair->sent[0], TRUE);
}

static void add_powers(const Pair *pair, const Signal *signal, double *total, double *of_pilots)
{
    const Grid *grid = &pair->setup.grid;
    Combs combs = layout_combs(grid, signal->antennas, 0, pair->ether.subframe);
    for (int symbol = 0; symbol < grid->symbols; symbol++)
        for (int i = 0; i < 2 * signal->antennas * grid->subcarriers; i++) {
            double power = pow(signal_row(signal, symbol, 0)[i], 2) / (grid->symbols * grid->subcarriers);
            uint32_t own = combs.elements[i / (2 * grid->subcarriers)][symbol];
            *total += power;
            *of_pilots += own >> i % grid->subcarriers % combs.period & 1 ? power : 0;
        }
}

/* Section 11.1; and 802.16e's pilots, one in nine, are 2.5 dB above the data. The emission says the same. */
static void test_powers(void)
{
    enum { TTIS = 40 };
    static const struct {
        GridLayout layout;
        const char *scheme;
        int units;
        double total, of_pilots;
    } cases[] = {{LAYOUT_HOPPING, "simo", 20, 1, 0.12},
                 {LAYOUT_HOPPING, "sm2", 20, 1, 0.15},
                 {LAYOUT_HOPPING, "sm4", 20, 1, 0.18},
                 {LAYOUT_HOPPING, "sm2", 5, 1 - 0.85 * 150 / 262.5, 0.15},
                 {LAYOUT_DISTRIBUTED, "fdfr", 96, 1, 1.778 / 9.778}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Pair) pair =
            pair_new((Case){"", cases[i].layout, cases[i].scheme, "mmse", "none", 4, cases[i].units, .qm = 2});
        Transmitter *transmitter = transmitter_new(&pair->setup);
        double total = 0, of_pilots = 0;
        for (int tti = 0; tti < TTIS; tti++) {
            draw(pair);
            add_powers(pair, transmitter_signal(transmitter, &pair->ether, 0), &total, &of_pilots);
        }
        assert_near(total / TTIS, cases[i].total, 0.005);
        assert_near(of_pilots / TTIS, cases[i].of_pilots, 0.001);
        assert_near(pair->powers[0]->at[7], cases[i].total, 1e-5);
        g_assert_cmpint(emission_used_prbs(pair->emissions[0], 0, &pair->setup.grid), ==, cases[i].units);
        transmitter_free(transmitter);
    }
}

static double reported_sinr_db(Pair *pair)
{
    uint8_t units[MAX_PRBS];
    for (int unit = 0; unit < pair->setup.grid.prbs; unit++)
        units[unit] = (uint8_t)unit;
    g_autoptr(Reception) reception = reception_new(pair->setup.grid, pair->setup.isa);
    reception_begin(reception, &pair->scene, &pair->ether, units, pair->setup.grid.prbs);
    Mask all = mask_of_first(pair->nti->symbols);
    return to_db(reception_sinr(reception, pair->nti, all)[0].at[3]);
}

/* Data has the power that pilots leave, on the tones that they leave. A square DFT keeps the layers apart behind any
 * virtual antennas, and shows each with all the power that one antenna receives. An idle neighbour still sends pilots
 * and control. */
static void test_steady_sinr(void)
{
    static const struct {
        Case chosen;
        double sinr;
    } cases[] = {
        {{"", LAYOUT_HOPPING, "simo", "mmse", "none", 1, 3, .qm = 3}, 10 * 0.88 * 16 / 15},
        {{"", LAYOUT_HOPPING, "sm2", "mmse", "none", 2, 20, .qm = 4}, 10 * 0.85 * 8 / 7},
        {{"", LAYOUT_HOPPING, "sm4", "irc", "none", 4, 1, .qm = 4}, 10 * 0.82 * 8 / 7},
        {{"", LAYOUT_HOPPING, "simo", "mmse", "none", 1, 3, 2, .inr = 4, .neighbour_units = 20}, 2 * 0.88 * 16 / 15},
        {{"", LAYOUT_HOPPING, "simo", "mmse", "none", 1, 3, 2, .inr = 4},
         10 * 0.88 * 16 / 15 / (1 + 4 * (1 - 0.88 * 220 / 281.25))},
        {{"", LAYOUT_ADJACENT, "sttd", "mmse", "none", 1, 5, .qm = 2}, 10 * 9 / 9.778},
        {{"", LAYOUT_DISTRIBUTED, "wimax-a-4tx", "mmse", "none", 1, 15, .qm = 2}, 10 * 9 / 9.778}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Case chosen = cases[i].chosen;
        chosen.snr_db = 10;
        g_autoptr(Pair) pair = pair_new(chosen);
        for (PhyKind kind = PHY_ABSTRACT; kind <= PHY_BIT_TRUE; kind++) {
            draw(pair);
            Outcome outcome = receive(pair, kind);
            assert_near(outcome.sinr_db[0], to_db(cases[i].sinr), 0.03);
            g_assert_cmpuint(outcome.decoded, ==, pair->sent[0].sent);
        }
        assert_near(reported_sinr_db(pair), to_db(cases[i].sinr), 0.01);
    }
}

/* One port on two antennas meets the first column of H V. */
static void test_first_virtual_antenna(void)
{
    g_autoptr(Pair) pair = pair_new((Case){"", LAYOUT_HOPPING, "sm2", "mmse", "rayleigh", 1, 4, 2, .ports = 1});
    nti_unref(pair->nti);
    g_autoptr(Matrix) first = matrix_from(2, 1, (double complex[]){1, 0});
    pair->nti = nti_new(first, 0, 1, &(NtiOptions){0}, NULL);
    for (PhyKind kind = PHY_ABSTRACT; kind <= PHY_BIT_TRUE; kind++) {
        draw(pair);
        g_autoptr(Matrix) channel = fading_matrix(pair->scene.serving.fading, 0, 0);
        g_autoptr(Matrix) beams = matrix_product(channel, pair->emissions[0]->virtual_antennas);
        assert_near(receive(pair, kind).sinr_db[0], to_db(squared_magnitude(beams->at[0]) * 0.88 * 16 / 15), 0.05);
    }
}

/* The first layer's code rate is above 1 until its second transmission, and holds the second layer back. That one is
 * then sent alone and far below the noise, so it decodes only by what it has kept. */
static void test_in_order(void)
{
    for (int trial = 0; trial < 4; trial++) {
        PhyKind kind = trial % 2;
        g_autoptr(Pair) pair =
            pair_new((Case){"", LAYOUT_HOPPING, "sm2", "mmse-sic", "none", 2, 4, 2, 20, .in_order = trial / 2});
        Transmission *sent = draw(pair);
        BlockFormat *first = &sent->codewords[0].format;
        first->tbs = first->coded_bits + 40;
        g_assert_cmpuint(receive(pair, kind).decoded, ==, sent->in_order ? 0 : BIT(1));
        if (!sent->in_order)
            continue;
        pair->ether.subframe += 6;
        first->sent_bits = first->coded_bits;
        pair->scene.serving.gain = 1e-3;
        sent->sent = BIT(1);
        sent->codewords[1].format.sent_bits = sent->codewords[1].format.coded_bits;
        g_assert_cmpuint(receive(pair, kind).decoded, ==, BIT(1));
        pair->ether.subframe += 6;
        pair->scene.serving.gain = 100;
        sent->sent = BIT(0) | BIT(1);
        g_assert_cmpuint(receive(pair, kind).decoded, ==, BIT(0) | BIT(1));
    }
}

/* On one antenna the second layer is lost beneath the first, unless that is taken as cancelled. */
static void test_in_order_cancels(void)
{
    for (PhyKind kind = PHY_ABSTRACT; kind <= PHY_BIT_TRUE; kind++) {
        g_autoptr(Pair) pair =
            pair_new((Case){"", LAYOUT_HOPPING, "sm2", "mmse-sic", "rayleigh", 1, 4, 6, 15, .in_order = TRUE});
        Transmission *sent = draw(pair);
        sent->codewords[0].format.tbs = clusters_block_bits(0.95 * sent->codewords[0].format.coded_bits);
        g_autoptr(Matrix) channel = fading_matrix(pair->scene.serving.fading, 0, 0);
        g_autoptr(Matrix) beams = matrix_product(channel, pair->emissions[0]->virtual_antennas);
        Outcome outcome = receive(pair, kind);
        g_assert_cmpuint(outcome.decoded, ==, 0);
        assert_near(outcome.sinr_db[1], 15 + to_db(squared_magnitude(beams->at[1]) / 2 * 0.85 * 8 / 7), 0.05);
    }
}

static void test_8psk(void)
{
    static const char *const receivers[] = {"mmse", "mmse-sic", "ml", "mmse-osic"};
    for (size_t i = 0; i < G_N_ELEMENTS(receivers); i++) {
        g_autoptr(Pair) pair = pair_new((Case){"", LAYOUT_HOPPING, "sm2", receivers[i], "tu6", 2, 4, 3, .snr_db = 30});
        Transmission *sent = draw(pair);
        FOR_EACH_BIT (codeword, sent->sent)
            sent->codewords[codeword].format.tbs = sent->codewords[codeword].format.coded_bits * 9 / 10 / 8 * 8 - 24;
        g_assert_cmpuint(receive(pair, PHY_BIT_TRUE).decoded, ==, sent->sent);
    }
}

static const Case AGREEING[] = {
    {"hopping-1x2", LAYOUT_HOPPING, "simo", "mmse", "tu6", 2, 6, 2, 0, .doppler_hz = 50},
    {"hopping-1x4-irc", LAYOUT_HOPPING, "simo", "irc", "tu6", 4, 6, 4, 10, 5, 10, .neighbour_units = 20},
    {"hopping-half-load", LAYOUT_HOPPING, "simo", "mmse", "tu6", 2, 6, 2, 10, 5, 20, .neighbour_units = 10},
    {"hopping-2x2", LAYOUT_HOPPING, "sm2", "mmse-sic", "tu6", 2, 4, 4, 12, 50, .in_order = TRUE},
    {"hopping-4x4", LAYOUT_HOPPING, "sm4", "mmse", "tu6", 4, 3, 4, 16, .doppler_hz = 50},
    {"hopping-alamouti", LAYOUT_HOPPING, "sttd", "mmse", "tu6", 1, 6, 4, 12, .doppler_hz = 5},
    {"distributed-a", LAYOUT_DISTRIBUTED, "wimax-a-4tx", "mmse", "pedb", 1, 15, 2, 4, .doppler_hz = 20},
    {"distributed-fdfr", LAYOUT_DISTRIBUTED, "fdfr", "ml", "pedb", 1, 15, 2, 6, .doppler_hz = 20},
    {"adjacent-b", LAYOUT_ADJACENT, "sm2", "mmse", "pedb", 2, 8, 4, 14, .doppler_hz = 20},
};

static void check_agreement(Case chosen)
{
    g_autoptr(Pair) pair = pair_new(chosen);
    double predicted = 0, errors = 0, error[MAX_CODEWORDS];
    int blocks = 0;
    while (blocks < (g_test_thorough() ? 1000 : 150)) {
        Transmission *own = draw(pair);
        own->in_order = FALSE;
        adapt_blocks(pair->phys[PHY_ABSTRACT], &pair->scene, &pair->ether, own, &pair->random);
        own->in_order = chosen.in_order;
        abstract_phy_predict(pair->phys[PHY_ABSTRACT], &pair->scene, &pair->ether, own, error);
        Mask decoded = receive(pair, PHY_BIT_TRUE).decoded;
        FOR_EACH_BIT (codeword, own->sent) {
            blocks++;
            predicted += error[codeword];
            errors += !(decoded & BIT(codeword));
        }
    }
    g_test_message("%s %s: predicted %.3f, real %.3f", chosen.name, chosen.pilots ? "pilots" : "ideal",
                   predicted / blocks, errors / blocks);
    assert_near(errors, predicted, 0.03 * blocks + 3 * sqrt(predicted * (1 - predicted / blocks)));
}

static void test_agreement(const void *data)
{
    Case chosen = *(const Case *)data;
    check_agreement(chosen);
    chosen.pilots = TRUE;
    check_agreement(chosen);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/laid-out/powers", test_powers);
    g_test_add_func("/laid-out/steady-sinr", test_steady_sinr);
    g_test_add_func("/laid-out/first-virtual-antenna", test_first_virtual_antenna);
    g_test_add_func("/laid-out/in-order", test_in_order);
    g_test_add_func("/laid-out/in-order-cancels", test_in_order_cancels);
    g_test_add_func("/laid-out/8psk", test_8psk);
    for (size_t i = 0; i < G_N_ELEMENTS(AGREEING); i++) {
        g_autofree char *path = g_strconcat("/laid-out/agreement/", AGREEING[i].name, NULL);
        g_test_add_data_func(path, &AGREEING[i], test_agreement);
    }
    return g_test_run();
}
