/* The vector path, from fading to SINR, against fading_matrix and receiver_sinr in double precision. */
#include "core/words.h"
#include "phy/abstract/reception.h"
#include "phy/mimo/schemes.h"
#include "tests/numeric.h"

/* Cell 0 serves, cells 1 and 2 arrive through their matrices, and the rest as white noise. */
enum { CELLS = 5, MATRIX_CELLS = 3, LINEAR_RECEIVERS = 4 };
static const char *const RECEIVERS[LINEAR_RECEIVERS] = {"mrc", "zf", "mmse", "irc"};
static const double GAINS[CELLS] = {60, 15, 4, 1.5, 0.7};

typedef struct {
    Grid grid;
    FadingModel *models[MATRIX_CELLS];
    Path paths[MATRIX_CELLS];
    Nti *sent[CELLS][2];         /* each cell's two schemes */
    int choice[CELLS][MAX_PRBS]; /* which of them is on a PRB, or -1 */
    Emission *emissions[CELLS];
    const Plane *powers[CELLS];
    float white_gains[PLANE_STEP];
    Scene scene;
    uint8_t prbs[MAX_PRBS];
    int prb_count;
} World;

static void put_on_air(World *world, int cell, int antennas, Random *random)
{
    world->emissions[cell] = emission_new(1, &cell, &antennas);
    world->powers[cell] = world->emissions[cell]->power;
    for (int i = 0; i < 2; i++)
        world->sent[cell][i] = draw_nti(random, antennas, 1, i + 1, &(NtiOptions){.power = i ? 0.6 : 1});
    for (int prb = 0; prb < world->grid.prbs; prb++) {
        int choice = world->choice[cell][prb] = draw_between(random, -1, 1);
        if (choice < 0)
            continue;
        const Nti *nti = world->sent[cell][choice];
        emission_add(
            world->emissions[cell],
            &(Transmission){.prb_count = 1, .prbs = {prb}, .schemes = {nti}, .sent = mask_of_first(choice + 1)});
    }
}

static void allocate_prbs(World *world, Random *random)
{
    int wanted = draw_between(random, 1, draw_between(random, 0, 3) ? 6 : world->grid.prbs);
    world->prb_count = 0;
    for (int prb = 0; prb < world->grid.prbs; prb++)
        if (draw_between(random, 1, world->grid.prbs - prb) <= wanted - world->prb_count)
            world->prbs[world->prb_count++] = prb;
}

/* `fixed` is the serving channel, or NULL for one that fades. */
static World *world_new(int rx, int tx, const Matrix *fixed, Isa isa, Random *random)
{
    static const int carriers[] = {6, 15, 25, 50, 75, 100};
    World *world = g_new0(World, 1);
    world->grid = (Grid){carriers[draw_between(random, 0, 5)], 0.015, 1e-3 / 14, .control_symbols = 3};
    double full_load = 1;
    for (int cell = 1; cell < CELLS; cell++)
        full_load += GAINS[cell];
    for (int cell = 0; cell < CELLS; cell++) {
        int antennas = cell == 0 ? tx : draw_between(random, 1, 4);
        put_on_air(world, cell, antennas, random);
        if (cell >= MATRIX_CELLS) {
            world->white_gains[cell] = (float)(GAINS[cell] / full_load);
            continue;
        }
        FadingConfig config = {profile_at(words_index(FADING_NAMES, cell == 0 && fixed ? "none" : "etu")),
                               .matrix = fixed};
        world->models[cell] = fading_model_new(&config, rx, antennas, isa);
        world->paths[cell] = (Path){fading_new(world->models[cell], random), GAINS[cell], .transmitter = cell};
    }
    world->scene = (Scene){.antennas = rx,
                           .moment = {100 * random_uniform(random), 700},
                           .serving = world->paths[0],
                           .interferers = world->paths + 1,
                           .interferer_count = MATRIX_CELLS - 1,
                           .full_load = full_load,
                           .white_gains = world->white_gains};
    allocate_prbs(world, random);
    return world;
}

static void world_free(World *world)
{
    for (int cell = 0; cell < CELLS; cell++) {
        emission_free(world->emissions[cell]);
        nti_unref(world->sent[cell][0]);
        nti_unref(world->sent[cell][1]);
    }
    for (int cell = 0; cell < MATRIX_CELLS; cell++) {
        fading_free(world->paths[cell].fading);
        fading_model_free(world->models[cell]);
    }
    g_free(world);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(World, world_free)

/* `subcarrier` counts along the allocation, and so, cyclically, does an `offset` of a PRB or more. */
static Matrix *channel_at(const World *world, int cell, int symbol, int subcarrier, int offset)
{
    int width = world->prb_count * PRB_SUBCARRIERS, beside = ABS(offset) < PRB_SUBCARRIERS ? offset : 0;
    int along = ((subcarrier + offset - beside) % width + width) % width;
    int absolute = world->prbs[along / PRB_SUBCARRIERS] * PRB_SUBCARRIERS + along % PRB_SUBCARRIERS + beside;
    Moment moment = world->scene.moment;
    Matrix *channel = fading_matrix(world->paths[cell].fading, moment.wavelengths + moment.doppler_hz * symbol / 14000,
                                    (absolute - (world->grid.prbs * PRB_SUBCARRIERS - 1) / 2.0) * 0.015);
    matrix_scale(channel, sqrt(GAINS[cell]));
    return channel;
}

static Matrix *noise_at(const World *world, int subcarrier)
{
    int rx = world->scene.antennas, prb = world->prbs[subcarrier / PRB_SUBCARRIERS];
    Matrix *noise = matrix_identity(rx, 1);
    for (int cell = 1; cell < CELLS; cell++) {
        if (world->choice[cell][prb] < 0)
            continue;
        const Nti *nti = world->sent[cell][world->choice[cell][prb]];
        g_autoptr(Matrix) channel = cell < MATRIX_CELLS ? channel_at(world, cell, 0, subcarrier, 0) : NULL;
        g_autoptr(Matrix) beams =
            channel ? matrix_product(channel, nti->generator) : matrix_identity(rx, sqrt(GAINS[cell] * nti->power));
        g_autoptr(Matrix) covariance = times_adjoint(beams, beams);
        for (int i = 0; i < rx * rx; i++)
            noise->at[i] += covariance->at[i];
    }
    return noise;
}

/* Each block's first unit lies at the sample point. */
static void plain_sinr(const World *world, const Nti *nti, Mask present, int subcarrier, double sinr[])
{
    g_autoptr(GPtrArray) channels = g_ptr_array_new_with_free_func((GDestroyNotify)matrix_free);
    for (int unit = 0; unit < nti->length; unit++) {
        const Placement *place = &nti->placement[unit], *origin = place;
        for (int b = 0; b < nti->block_count; b++)
            origin = nti->blocks[b].units & BIT(unit) ? &nti->placement[mask_first(nti->blocks[b].units)] : origin;
        int jump = (place->cluster - origin->cluster) * world->prb_count * PRB_SUBCARRIERS / nti->clusters;
        g_ptr_array_add(channels, channel_at(world, 0, place->symbol - origin->symbol, subcarrier,
                                             place->subcarrier - origin->subcarrier + jump));
    }
    g_autoptr(Matrix) noise = noise_at(world, subcarrier);
    receiver_sinr(world->scene.receiver, nti, (const Matrix *const *)channels->pdata, noise, present, sinr);
}

/* The kernels add noise 57 dB below each signal, which zero forcing magnifies by the channel's condition number. */
static double tolerance(Receiver receiver, double sinr)
{
    return ((receiver.filter == FILTER_ZERO_FORCING ? 0.02 : 0.003) + 4e-6 * sinr) * (1 + sinr);
}

static void compare_points(const World *world, const Nti *nti, Mask present, Mask wanted, const Plane planes[],
                           int points)
{
    int spacing = PRB_SUBCARRIERS / reception_points_per_prb(world->prb_count);
    g_assert_cmpint(points * spacing, ==, world->prb_count * PRB_SUBCARRIERS);
    /* A long allocation is sampled, from its last point down. */
    for (int point = points - 1; point >= 0; point -= 1 + points / 6) {
        double expected[NTI_MAX_SYMBOLS];
        plain_sinr(world, nti, present, point * spacing + (spacing - 1) / 2, expected);
        FOR_EACH_BIT (k, wanted)
            assert_near(planes[k].at[point], expected[k], tolerance(world->scene.receiver, expected[k]));
    }
}

/* Each PRB is a group, and they are listed from the top down. */
static Loads *loads_of(const World *world, Isa isa)
{
    uint8_t prbs[MAX_PRBS];
    for (int i = 0; i < world->grid.prbs; i++)
        prbs[i] = (uint8_t)(world->grid.prbs - 1 - i);
    Loads *loads = loads_new(CELLS, prbs, world->grid.prbs, 1, isa);
    for (int cell = 0; cell < CELLS; cell++)
        loads_set(loads, cell, world->powers[cell]);
    return loads;
}

/* One Reception serves all receivers and allocations in turn, as in a run. */
static void compare(World *world, const Nti *nti, Isa isa, Random *random)
{
    g_autoptr(Reception) reception = reception_new(world->grid, isa);
    g_autoptr(Loads) loads = loads_of(world, isa);
    for (int i = 0; i < LINEAR_RECEIVERS; i++) {
        Ether ether = {CELLS, world->emissions, world->powers, .loads = i % 3 ? loads : NULL};
        world->scene.receiver = receiver_at(words_index(RECEIVER_NAMES, RECEIVERS[i]));
        if (i % 2)
            allocate_prbs(world, random);
        int points = reception_begin(reception, &world->scene, &ether, world->prbs, world->prb_count);
        Mask present = mask_of_first(nti->symbols);
        for (int codeword = 0; codeword < nti->codewords; present &= ~nti->codeword_symbols[codeword++]) {
            compare_points(world, nti, present, present, reception_sinr(reception, nti, present), points);
            if (world->scene.receiver.cancels)
                compare_points(world, nti, present, nti->codeword_symbols[codeword],
                               reception_expected_sinr(reception, nti), points);
        }
    }
}

static gboolean skipped(Isa isa)
{
    if (!isa_supported(isa))
        g_test_skip("this processor lacks the instruction set");
    return !isa_supported(isa);
}

static void test_built_in(const void *data)
{
    Isa isa = GPOINTER_TO_INT(data);
    if (skipped(isa))
        return;
    Random random = seeded(1);
    g_autoptr(GPtrArray) all = schemes_all();
    for (guint i = 0; i < all->len; i++) {
        const Nti *nti = all->pdata[i];
        int rx = MAX((int)nti_rank(nti), i % 2 ? 2 : 4);
        g_autoptr(World) world = world_new(rx, nti->antennas, NULL, isa, &random);
        compare(world, nti, isa, &random);
    }
}

static Nti *draw_scheme(Random *random, int rx, int tx)
{
    int length = draw_between(random, 1, 4), most = MIN(MIN(rx, tx) * length, MAX_BLOCK_SYMBOLS);
    int symbols = draw_between(random, 1, most), layout = draw_between(random, 0, 2), codewords[NTI_MAX_SYMBOLS];
    Placement scattered[4];
    for (int unit = 0; unit < length; unit++) {
        int subcarrier = draw_between(random, 0, 30);
        scattered[unit] = (Placement){(unit + 2) % 4, subcarrier, draw_between(random, 0, 1)};
    }
    for (int k = 0; k < symbols; k++)
        codewords[k] = k % 3;
    NtiOptions options = {.in_time = layout == 1, .placement = layout == 2 ? scattered : NULL, .codewords = codewords};
    return draw_nti(random, tx, length, symbols, &options);
}

static void test_random(const void *data)
{
    Isa isa = GPOINTER_TO_INT(data);
    if (skipped(isa))
        return;
    Random random = seeded(2);
    for (int trial = 0; trial < 2 * MAX_ANTENNAS * MAX_ANTENNAS; trial++) {
        int rx = 1 + trial % MAX_ANTENNAS, tx = 1 + trial / MAX_ANTENNAS % MAX_ANTENNAS;
        g_autoptr(Nti) nti = draw_scheme(&random, rx, tx);
        g_autoptr(World) world = world_new(rx, tx, NULL, isa, &random);
        compare(world, nti, isa, &random);
    }
}

static void test_zero_channels(const void *data)
{
    static const double complex channels[][4] = {{0}, {1 + I, 0, 0.5, 0}, {0, 0, 1 - I, 0}};
    Isa isa = GPOINTER_TO_INT(data);
    if (skipped(isa))
        return;
    Random random = seeded(3);
    for (int i = 0; i < 6; i++) {
        g_autoptr(Matrix) fixed = matrix_from(2, 2, channels[i / 2]);
        g_autoptr(Nti) nti = scheme_named(i % 2 ? "sfbc" : "sm2", NULL);
        g_autoptr(World) world = world_new(2, 2, fixed, isa, &random);
        compare(world, nti, isa, &random);
    }
}

/* Where two layers of equal power arrive from one direction, no linear receiver gives either an SINR above 1, however
 * strong they are. Near the kernels' ceiling, rounding in single precision is allowed 3 dB. */
static void test_singular_channel(const void *data)
{
    Isa isa = GPOINTER_TO_INT(data);
    if (skipped(isa))
        return;
    Random random = seeded(4);
    g_autoptr(Nti) nti = scheme_named("sm2", NULL);
    for (int trial = 0; trial < 400; trial++) {
        g_autoptr(Matrix) direction = draw_matrix(&random, 2, 1);
        g_autoptr(Matrix) phases = matrix_from(1, 2, (double complex[]){1, phasor(random_uniform(&random))});
        g_autoptr(Matrix) fixed = matrix_product(direction, phases);
        g_autoptr(World) world = world_new(2, 2, fixed, isa, &random);
        g_autoptr(Reception) reception = reception_new(world->grid, isa);
        world->scene.serving.gain = pow(10, trial % 10);
        world->scene.receiver = receiver_at(words_index(RECEIVER_NAMES, RECEIVERS[trial / 10 % LINEAR_RECEIVERS]));
        int points =
            reception_begin(reception, &world->scene, &(Ether){CELLS, world->emissions, world->powers, .subframe = 0},
                            world->prbs, world->prb_count);
        const Plane *sinr = reception_sinr(reception, nti, 3);
        for (int point = 0; point < points; point++)
            for (int k = 0; k < 2; k++) {
                g_assert_cmpfloat(sinr[k].at[point], >=, 0);
                g_assert_cmpfloat(sinr[k].at[point], <, trial % 10 < 4 ? 1.01 : 2);
            }
    }
}

/* The antennas cancel each other, and leave only rounding of both the signal and the noise. */
static void test_beam_into_a_null(const void *data)
{
    Isa isa = GPOINTER_TO_INT(data);
    if (skipped(isa))
        return;
    Random random = seeded(5);
    for (int trial = 0; trial < 50; trial++) {
        g_autoptr(Nti) nti = draw_nti(&random, 2, 1, 1, &(NtiOptions){0});
        const double complex *w = nti->generator->at;
        g_autoptr(Matrix) across = matrix_from(1, 2, (double complex[]){w[1], -w[0]});
        g_autoptr(Matrix) direction = draw_matrix(&random, 2, 1);
        g_autoptr(Matrix) fixed = matrix_product(direction, across);
        g_autoptr(World) world = world_new(2, 2, fixed, isa, &random);
        compare(world, nti, isa, &random);
    }
}

static void add_for_each_isa(const char *name, GTestDataFunc test)
{
    for (int isa = 0; isa < ISA_COUNT; isa++) {
        g_autofree char *path = g_strdup_printf("/reception/%s/%s", name, isa_name(isa));
        g_test_add_data_func(path, GINT_TO_POINTER(isa), test);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_for_each_isa("built-in-schemes", test_built_in);
    add_for_each_isa("random-schemes", test_random);
    add_for_each_isa("zero-channels", test_zero_channels);
    add_for_each_isa("singular-channel", test_singular_channel);
    add_for_each_isa("beam-into-a-null", test_beam_into_a_null);
    return g_test_run();
}
