#include "core/units.h"
#include "core/words.h"
#include "phy/control/control.h"
#include "phy/control/phich.h"
#include "tests/numeric.h"

enum { CELLS = 3, BITS = 31, SUBFRAMES = 2500 };

/* Cell 0 serves, cell 1 has a path of its own, and cell 2 counts as noise. */
typedef struct {
    PhySetup setup;
    FadingModel *models[2];
    Path paths[2];
    Emission *emissions[CELLS];
    float white_gains[CELLS];
    Scene scene;
} World;

typedef struct {
    const char *fading, *receiver;
    int antennas[CELLS], cell_ports;
    const Matrix *matrices[2];
    double gains[CELLS];
    gboolean joint; /* cells 0 and 1 are one transmitter */
} Setting;

static World *world_new(Setting setting)
{
    World *world = g_new0(World, 1);
    Random random = seeded(1);
    world->setup = (PhySetup){.grid = {50, 0.015, 1e-3 / 14, 2, .cell_ports = setting.cell_ports}, .key = {1, 0}};
    g_assert_true(isa_choose(&world->setup.isa, NULL));
    double full_load = 1 + setting.gains[1] + setting.gains[2];
    for (int cell = 0; cell < 2; cell++) {
        FadingConfig config = {.profile = profile_at(words_index(FADING_NAMES, setting.fading)),
                               .matrix = setting.matrices[cell]};
        world->models[cell] = fading_model_new(&config, 2, setting.antennas[cell], world->setup.isa);
        world->paths[cell] = (Path){fading_new(world->models[cell], &random), setting.gains[cell], .transmitter = cell};
    }
    for (int cell = 0; cell < CELLS; cell++)
        world->emissions[cell] = setting.joint && cell == 1 ? world->emissions[0]
                                                            : emission_new(setting.joint && cell == 0 ? 2 : 1,
                                                                           (int[]){cell, 1}, setting.antennas + cell);
    for (int cell = 0; cell < CELLS; cell++)
        emission_fill(world->emissions[cell]);
    world->white_gains[2] = (float)(setting.gains[2] / full_load);
    world->scene = (Scene){.antennas = 2,
                           .receiver = receiver_at(words_index(RECEIVER_NAMES, setting.receiver)),
                           .moment = {0, 70},
                           .serving = world->paths[0],
                           .interferers = &world->paths[1],
                           .interferer_count = 1,
                           .full_load = full_load,
                           .white_gains = world->white_gains};
    return world;
}

static void world_free(World *world)
{
    for (int cell = 0; cell < CELLS; cell++)
        if (cell == 0 || world->emissions[cell] != world->emissions[0])
            emission_free(world->emissions[cell]);
    for (int cell = 0; cell < 2; cell++) {
        fading_free(world->paths[cell].fading);
        fading_model_free(world->models[cell]);
    }
    g_free(world);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(World, world_free)

static gboolean heard(World *world, Control *control, int user, int subframe, int level)
{
    Ether ether = {.count = CELLS, .emissions = world->emissions, .subframe = subframe};
    world->scene.moment.wavelengths = 0.37 * subframe;
    return control_heard(control, &world->scene, &ether, user, BITS, level);
}

static double loss(World *world, PhyKind kind, int level)
{
    g_autoptr(Control) control = control_new(&world->setup, kind);
    double lost = 0;
    for (int subframe = 0; subframe < SUBFRAMES; subframe++)
        lost += !heard(world, control, 7, subframe, level);
    return lost / SUBFRAMES;
}

/* Sets the serving cell's gain for an SINR at which the curve is steep, given the SINR that a gain of 1 has. */
static void assert_sinr(World *world, double sinr_per_gain)
{
    double sinr = from_db(-5), expected = dci_error(BITS, 4, sinr);
    g_assert_true(expected > 0.1 && expected < 0.5);
    world->scene.serving.gain = sinr / sinr_per_gain;
    assert_near(loss(world, PHY_ABSTRACT, 4), expected, 0.03);
    assert_near(loss(world, PHY_BIT_TRUE, 4), expected, 0.05);
}

static double column_energy(const Matrix *h, int column)
{
    return squared_magnitude(MATRIX_AT(h, 0, column)) + squared_magnitude(MATRIX_AT(h, 1, column));
}

/* Two ports of eight antennas are antennas 0 and 4. Three ports send as two. */
static void test_ports(void)
{
    static const int cases[][3] = {{1, 0, 0}, {2, 0, 1}, {3, 0, 1}, {8, 2, 4}, {4, 1, 0}};
    Random random = seeded(2);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Matrix) h = draw_matrix(&random, 2, cases[i][0]);
        g_autoptr(World) world = world_new((Setting){"none", "mrc", {cases[i][0], 1, 1}, cases[i][1], .matrices = {h}});
        assert_sinr(world, (column_energy(h, 0) + column_energy(h, cases[i][2])) / 2);
    }
}

/* Four ports pair antenna 0 with 2, and 1 with 3. Here both pairs are equally strong, and no other pairs are. */
static void test_four_ports(void)
{
    g_autoptr(Matrix) h = matrix_from(2, 4, (double complex[]){3, 2 * I, 0, 1, I, -2, 0, I});
    g_autoptr(World) world = world_new((Setting){"none", "irc", {4, 1, 1}, .matrices = {h}});
    assert_sinr(world, 5);
}

static void test_interference(void)
{
    g_autoptr(Matrix) h = matrix_from(2, 1, (double complex[]){1, I});
    g_autoptr(Matrix) g = matrix_from(2, 2, (double complex[]){1, I, 0.5, 0.5 * I}); /* both ports along (1, 0.5) */
    double own = 2, other = 1.25, overlap = 1.25, gain = 2, white = 3, noise = 1 + white;
    Setting setting = {"none", "mrc", {1, 2, 1}, .matrices = {h, g}, .gains = {1, gain, white}};
    for (setting.joint = FALSE; setting.joint <= TRUE; setting.joint++) {
        g_autoptr(World) world = world_new(setting);
        assert_sinr(world, own / (noise + gain * overlap / own));
    }
    setting.joint = FALSE;
    setting.receiver = "irc";
    g_autoptr(World) world = world_new(setting);
    assert_sinr(world, (own - gain * overlap / (noise + gain * other)) / noise);
    emission_clear(world->emissions[1]);
    assert_sinr(world, own / noise);
    emission_clear(world->emissions[2]);
    assert_sinr(world, own);
}

static void test_kinds_agree_in_fading(void)
{
    static const struct {
        int antennas, level;
        double sinr_db;
    } cases[] = {{1, 1, 2}, {2, 1, 1}, {2, 2, -3}, {4, 4, -6}, {1, 8, -10}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        int n = cases[i].antennas;
        g_autoptr(World) world =
            world_new((Setting){"etu", "irc", {n, n, n}, .gains = {4 * from_db(cases[i].sinr_db), 2, 1}});
        double predicted = loss(world, PHY_ABSTRACT, cases[i].level), real = loss(world, PHY_BIT_TRUE, cases[i].level);
        g_test_message("%d ports, %d CCEs: %g predicted, %g decoded", n, cases[i].level, predicted, real);
        g_assert_cmpfloat(real, >, 0.02);
        assert_near(predicted, real, 0.02);
    }
}

static void test_estimation_costs(void)
{
    g_autoptr(World) world = world_new((Setting){"etu", "mmse", {2, 1, 1}, .gains = {from_db(-6)}});
    g_autoptr(Wiener) wiener = wiener_new(world->setup.grid);
    for (PhyKind kind = PHY_ABSTRACT; kind <= PHY_BIT_TRUE; kind++) {
        world->setup.wiener = NULL;
        double ideal = loss(world, kind, 4);
        world->setup.wiener = wiener;
        g_assert_cmpfloat(loss(world, kind, 4), >, ideal + 0.05);
    }
}

static void test_calls_are_independent(void)
{
    g_autoptr(World) world = world_new((Setting){"etu", "irc", {2, 4, 1}, .gains = {0.5, 1, 1}});
    for (PhyKind kind = PHY_ABSTRACT; kind <= PHY_BIT_TRUE; kind++) {
        g_autoptr(Control) quiet = control_new(&world->setup, kind);
        g_autoptr(Control) busy = control_new(&world->setup, kind);
        int unlike = 0;
        for (int subframe = 0; subframe < 100; subframe++) {
            gboolean first = heard(world, quiet, 1, subframe, 4);
            heard(world, busy, 3, subframe, 8);
            unlike += heard(world, busy, 2, subframe, 4) != first;
            g_assert_cmpint(heard(world, busy, 1, subframe, 4), ==, first);
        }
        g_assert_cmpint(unlike, >, 0);
    }
}

static void test_level(void)
{
    g_autoptr(World) world = world_new((Setting){"none", "mrc", {1, 1, 1}, .gains = {1}});
    g_autoptr(Control) control = control_new(&world->setup, PHY_ABSTRACT);
    for (int sinr_db = -5; sinr_db <= 7; sinr_db += 3) {
        int level = control_level(control, 1, BITS, sinr_db);
        world->scene.serving.gain = from_db(sinr_db) / 2;
        g_assert_cmpfloat(loss(world, PHY_BIT_TRUE, level), <, 1.5 * CONTROL_TARGET_LOSS);
        g_assert_true(level == 1 || loss(world, PHY_BIT_TRUE, level / 2) > CONTROL_TARGET_LOSS);
    }
    g_assert_cmpint(control_level(control, 2, 64, 60), ==, 2);        /* one CCE has only 72 bits */
    static const int narrow[][3] = {{1, 0, 0}, {2, 2, 2}, {4, 6, 4}}; /* symbols at 1.4 MHz, CCEs, level */
    for (size_t i = 0; i < G_N_ELEMENTS(narrow); i++) {
        world->setup.grid.prbs = 6;
        world->setup.grid.control_symbols = narrow[i][0];
        g_autoptr(Control) small = control_new(&world->setup, PHY_ABSTRACT);
        g_assert_cmpint(control_cces(&world->setup.grid, 2), ==, narrow[i][1]);
        g_assert_cmpint(control_level(small, 2, BITS, -INFINITY), ==, narrow[i][2]);
    }
}

/* Lee, Han and Zhang, Figure 5; TS 36.211 6.9.2. */
static void test_phich_patterns(void)
{
    Random random = seeded(3);
    g_autoptr(Matrix) s = draw_matrix(&random, PHICH_CHIPS, 1);
    for (int type = PHICH_TYPE_1; type <= PHICH_TYPE_2; type++) {
        g_autoptr(Nti) nti = phich_scheme(4, type);
        g_autoptr(Matrix) sent = nti_transmit(nti, s->at);
        g_autoptr(Matrix) expected = matrix_new(4, PHICH_CHIPS);
        for (int k = 0; k < PHICH_CHIPS; k += 2) {
            int first = (k / 4 == 1) == (type == PHICH_TYPE_1);
            MATRIX_AT(expected, first, k) = s->at[k];
            MATRIX_AT(expected, first, k + 1) = s->at[k + 1];
            MATRIX_AT(expected, first + 2, k) = -conj(s->at[k + 1]);
            MATRIX_AT(expected, first + 2, k + 1) = conj(s->at[k]);
        }
        matrix_scale(expected, M_SQRT1_2);
        assert_matrix_near(sent, expected, 1e-14);
    }
}

static void test_alternate_types_even_the_power(void)
{
    g_autoptr(Nti) one = phich_scheme(4, PHICH_TYPE_1), two = phich_scheme(4, PHICH_TYPE_2);
    g_autoptr(Matrix) first = nti_covariance(one, mask_of_first(PHICH_CHIPS));
    g_autoptr(Matrix) second = nti_covariance(two, mask_of_first(PHICH_CHIPS));
    for (int a = 0; a < 4; a++) {
        assert_complex_near(MATRIX_AT(first, a, a), a % 2 ? 1.0 / 6 : 1.0 / 3, 1e-14);
        assert_complex_near((MATRIX_AT(first, a, a) + MATRIX_AT(second, a, a)) / 2, 0.25, 1e-14);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/control/ports", test_ports);
    g_test_add_func("/control/four-ports", test_four_ports);
    g_test_add_func("/control/interference", test_interference);
    g_test_add_func("/control/kinds-agree-in-fading", test_kinds_agree_in_fading);
    g_test_add_func("/control/estimation-costs", test_estimation_costs);
    g_test_add_func("/control/calls-are-independent", test_calls_are_independent);
    g_test_add_func("/control/level", test_level);
    g_test_add_func("/control/phich-patterns", test_phich_patterns);
    g_test_add_func("/control/alternate-types-even-the-power", test_alternate_types_even_the_power);
    return g_test_run();
}
