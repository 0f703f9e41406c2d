/* The bit-true PHY's block errors against the abstract PHY's prediction, with beams, partners and a UE's own pilots.
 * With `-m thorough` it takes five times the blocks. */
#include "phy/abstract/abstract_phy.h"
#include "phy/bittrue/bittrue_phy.h"
#include "tests/phy/clusters.h"

typedef struct {
    const char *name;
    Layout layout;
    Plan own, partner; /* which has no layers if there is none */
} Case;

#define BEAM(count, kind, modulation) .layers = (count), .aim = AIM_AT_UE, .pilots = (kind), .qm = (modulation)

static const Case CASES[] = {
    {"port-5",
     {2, {4, 4, 4}, "irc", "etu", 6, .snr_db = 0, .inr_db = 3},
     {.point = 1, BEAM(1, PILOTS_PORT_5, 2), .power = 1},
     {0}},
    {"two-layers",
     {2, {4, 4, 4}, "mmse", "etu", 70, .snr_db = 15, .inr_db = 5},
     {.point = 1, BEAM(2, PILOTS_FEW_PORTS, 4), .power = 1},
     {0}},
    {"four-layers",
     {4, {8, 8, 2}, "irc", "eva", 6, .snr_db = 20, .inr_db = 5},
     {.point = 1, BEAM(4, PILOTS_MANY_PORTS, 6), .power = 1},
     {0}},
    {"joint",
     {2, {2, 2, 2}, "irc", "etu", 6, .snr_db = 12, .inr_db = 12},
     {.point = ALL_POINTS, BEAM(1, PILOTS_FEW_PORTS, 4), .power = 1},
     {0}},
    {"partner-irc",
     {2, {4, 4, 4}, "irc", "etu", 6, .snr_db = 15, .inr_db = 0},
     {.point = 1, BEAM(1, PILOTS_FEW_PORTS, 6), .power = 0.5},
     {.point = 1, .layers = 1, .aim = AIM_AT_NULL, .power = 0.5, .pilots = PILOTS_FEW_PORTS, .first_port = 1}},
    {"partner-mmse",
     {2, {4, 4, 4}, "mmse", "etu", 6, .snr_db = 15, .inr_db = 0},
     {.point = 1, BEAM(1, PILOTS_FEW_PORTS, 4), .power = 0.5},
     {.point = 1, .layers = 1, .power = 0.5, .pilots = PILOTS_FEW_PORTS, .first_port = 1}},
    {"partner-on-second-sequence",
     {2, {4, 4, 4}, "irc", "etu", 6, .snr_db = 10, .inr_db = 0},
     {.point = 1, BEAM(1, PILOTS_FEW_PORTS, 4), .power = 0.5},
     {.point = 1, .layers = 1, .power = 0.5, .pilots = PILOTS_FEW_PORTS, .first_port = 4}},
    {"partner-on-cell-pilots",
     {2, {4, 4, 4}, "irc", "etu", 6, .snr_db = 18, .inr_db = 0},
     {.point = 1, BEAM(1, PILOTS_OF_CELL, 4), .power = 0.5},
     {.point = 1, .layers = 1, .power = 0.5}},
    {"partner-on-cell-pilots-qpsk",
     {2, {2, 2, 2}, "mrc", "etu", 6, .snr_db = 15, .inr_db = 0},
     {.point = 1, BEAM(1, PILOTS_OF_CELL, 2), .power = 0.25},
     {.point = 1, .layers = 1, .power = 0.75}},
};

static Transmission *send_all(Clusters *clusters, const Case *chosen)
{
    Plan own = chosen->own, partner = chosen->partner;
    own.prbs = partner.prbs = own.layers > 2 ? 3 : 6;
    clusters_draw(clusters);
    Transmission *transmission = clusters_send(clusters, own);
    if (partner.layers)
        clusters_send(clusters, partner);
    clusters_send(clusters, (Plan){NEIGHBOUR, own.point == ALL_POINTS ? ALL_POINTS : 2, .prbs = own.prbs, .layers = 1,
                                   .power = 1, .pilots = own.pilots, .qm = 4});
    return transmission;
}

static void check(const Case *chosen, gboolean pilots)
{
    Layout layout = chosen->layout;
    layout.pilots = pilots;
    Isa isa;
    g_assert_true(isa_choose(&isa, NULL));
    g_autoptr(Clusters) clusters = clusters_new(&layout, isa);
    Phy *model = abstract_phy_new(&clusters->setup), *real = bittrue_phy_new(&clusters->setup);
    double predicted = 0, errors = 0, error[MAX_CODEWORDS];
    int blocks = 0;
    while (blocks < (g_test_thorough() ? 1000 : 200)) {
        Transmission *own = send_all(clusters, chosen);
        adapt_blocks(model, &clusters->scene, &clusters->ether, own, &clusters->random);
        abstract_phy_predict(model, &clusters->scene, &clusters->ether, own, error);
        Mask decoded = real->receive(real, &clusters->scene, &clusters->ether, own, FALSE).decoded;
        FOR_EACH_BIT (codeword, own->sent) {
            blocks++;
            predicted += error[codeword];
            errors += !(decoded & BIT(codeword));
        }
    }
    g_test_message("%s %s: predicted %.3f, real %.3f", chosen->name, pilots ? "pilots" : "ideal", predicted / blocks,
                   errors / blocks);
    assert_near(errors, predicted, 0.03 * blocks + 3 * sqrt(predicted * (1 - predicted / blocks)));
    phy_free(model);
    phy_free(real);
}

static void test_case(const void *data)
{
    check(data, FALSE);
    check(data, TRUE);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        g_autofree char *path = g_strconcat("/agreement/", CASES[i].name, NULL);
        g_test_add_data_func(path, &CASES[i], test_case);
    }
    return g_test_run();
}
