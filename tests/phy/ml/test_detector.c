/* The ML detector against a search of every TRAM on eq. 3, R = H S + N. */
#include <math.h>
#include <string.h>

#include "core/random.h"
#include "core/units.h"
#include "phy/mimo/schemes.h"
#include "phy/ml/ml_detector.h"

enum { MAX_UNITS = 8 };

/* One TRAM over the air, and what the detector is given of it. */
typedef struct {
    const Nti *nti;
    int qm[ML_MAX_SYMBOLS], sent[ML_MAX_SYMBOLS];
    Matrix *channels[MAX_UNITS], *received;
    float complex gain[ML_MAX_SYMBOLS * ML_MAX_SYMBOLS], matched[ML_MAX_SYMBOLS];
} Trial;

typedef struct {
    int receivers;
    double snr_db;
    gboolean varies;   /* a channel for each unit */
    gboolean rank_one; /* every transmit antenna has the same channel, but for a factor */
} Air;

static Random stream(int entity)
{
    return random_stream((RandomKey){.seed = 3}, RANDOM_NOISE, entity);
}

static int below(Random *random, int count)
{
    return (int)(random_bits(random) % count);
}

static Matrix *gaussian(Random *random, int rows, int cols)
{
    Matrix *matrix = matrix_new(rows, cols);
    for (int i = 0; i < rows * cols; i++)
        matrix->at[i] = random_complex_normal(random);
    return matrix;
}

static Nti *random_nti(Random *random, int antennas, int length, int symbols)
{
    g_autoptr(Matrix) generator = gaussian(random, antennas, length * symbols);
    return nti_new(generator, random_bits(random) & mask_of_first(length), length, &(NtiOptions){0}, NULL);
}

static Matrix *draw_channel(Random *random, Air air, int antennas)
{
    g_autoptr(Matrix) column = gaussian(random, air.receivers, 1), row = gaussian(random, 1, antennas);
    Matrix *channel = air.rank_one ? matrix_product(column, row) : gaussian(random, air.receivers, antennas);
    matrix_scale(channel, sqrt(from_db(air.snr_db)));
    return channel;
}

/* Adds `sign` H S to a matrix of receivers x units. */
static void add_signal(const Trial *trial, const int labels[], double sign, Matrix *sum)
{
    double complex symbols[ML_MAX_SYMBOLS];
    for (int k = 0; k < trial->nti->symbols; k++) {
        double complex point = modem_point(trial->qm[k], labels[k]);
        symbols[k] = trial->nti->renamed & BIT(k) ? conj(point) : point;
    }
    g_autoptr(Matrix) tram = nti_transmit(trial->nti, symbols);
    for (int unit = 0; unit < sum->cols; unit++) {
        g_assert(trial->channels[unit]);
        for (int r = 0; r < sum->rows; r++)
            for (int a = 0; a < tram->rows; a++)
                MATRIX_AT(sum, r, unit) += sign * MATRIX_AT(trial->channels[unit], r, a) * MATRIX_AT(tram, a, unit);
    }
}

static double distance(const Trial *trial, const int labels[])
{
    g_autoptr(Matrix) rest = matrix_copy(trial->received);
    add_signal(trial, labels, -1, rest);
    return matrix_energy(rest);
}

static void trial_clear(Trial *trial)
{
    for (int unit = 0; unit < MAX_UNITS; unit++)
        matrix_free(trial->channels[unit]);
    matrix_free(trial->received);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Trial, trial_clear)

static Trial send(Random *random, const Nti *nti, const int qm[], Air air)
{
    Trial trial = {.nti = nti, .received = gaussian(random, air.receivers, nti->length)};
    for (int k = 0; k < nti->symbols; k++) {
        trial.qm[k] = qm[k];
        trial.sent[k] = below(random, 1 << qm[k]);
    }
    for (int unit = 0; unit < nti->length; unit++)
        trial.channels[unit] =
            unit == 0 || air.varies ? draw_channel(random, air, nti->antennas) : matrix_copy(trial.channels[0]);
    add_signal(&trial, trial.sent, 1, trial.received);
    g_autoptr(Matrix) equivalent = nti_equivalent_channel(nti, (const Matrix *const *)trial.channels);
    g_autoptr(Matrix) adjoint = matrix_adjoint(equivalent), gain = matrix_product(adjoint, equivalent);
    g_autoptr(Matrix) matched = nti_matched_filter(nti, equivalent, trial.received);
    for (int i = 0; i < nti->symbols * nti->symbols; i++)
        trial.gain[i] = (float complex)gain->at[i];
    for (int k = 0; k < nti->symbols; k++)
        trial.matched[k] = (float complex)matched->at[k];
    return trial;
}

typedef struct {
    double least, runner_up, with[ML_MAX_SYMBOLS][MODEM_MAX_QM][2];
    int labels[ML_MAX_SYMBOLS];
} Truth;

static Truth brute_force(const Trial *trial)
{
    Truth truth = {.least = INFINITY, .runner_up = INFINITY};
    int symbols = trial->nti->symbols, labels[ML_MAX_SYMBOLS] = {0};
    for (int k = 0; k < symbols; k++)
        for (int bit = 0; bit < MODEM_MAX_QM; bit++)
            truth.with[k][bit][0] = truth.with[k][bit][1] = INFINITY;
    for (int carry = 0; carry < symbols;) {
        double metric = distance(trial, labels);
        truth.runner_up = fmin(truth.runner_up, fmax(metric, truth.least));
        if (metric < truth.least) {
            truth.least = metric;
            memcpy(truth.labels, labels, sizeof labels);
        }
        for (int k = 0; k < symbols; k++)
            for (int bit = 0; bit < trial->qm[k]; bit++) {
                double *least = &truth.with[k][bit][labels[k] >> (trial->qm[k] - 1 - bit) & 1];
                *least = MIN(*least, metric);
            }
        for (carry = 0; carry < symbols && ++labels[carry] == 1 << trial->qm[carry]; carry++)
            labels[carry] = 0;
    }
    return truth;
}

/* The tolerance is that of single precision on metrics as large as the received energy. */
static void compare(const Trial *trial)
{
    Truth truth = brute_force(trial);
    int symbols = trial->nti->symbols;
    double tolerance = 1e-4;
    for (int k = 0; k < symbols; k++)
        tolerance += 4e-6 * crealf(trial->gain[k * symbols + k]);
    for (Isa isa = 0; isa < ISA_COUNT && isa_supported(isa); isa++) {
        g_autoptr(MlDetector) detector = ml_detector_new(isa);
        int labels[ML_MAX_SYMBOLS];
        float llr[ML_MAX_SYMBOLS][MODEM_MAX_QM];
        ml_decide(detector, symbols, trial->qm, trial->gain, trial->matched, labels);
        ml_detect(detector, symbols, trial->qm, trial->gain, trial->matched, llr);
        g_assert_cmpfloat(distance(trial, labels), <=, truth.least + tolerance);
        if (truth.runner_up > truth.least + tolerance)
            g_assert_cmpmem(labels, symbols * sizeof(int), truth.labels, symbols * sizeof(int));
        for (int k = 0; k < symbols; k++)
            for (int bit = 0; bit < trial->qm[k]; bit++) {
                double exact = truth.with[k][bit][1] - truth.with[k][bit][0];
                g_assert_cmpfloat_with_epsilon(llr[k][bit], CLAMP(exact, -ML_LLR_LIMIT, ML_LLR_LIMIT), tolerance);
            }
        g_assert_cmpint(ml_detector_cut_short(detector), ==, 0);
    }
}

/* Modulations of every kind, with at most `bits` in all. */
static void draw_modulations(Random *random, int symbols, int bits, int qm[])
{
    for (int k = 0; k < symbols; k++)
        qm[k] = 1;
    for (int attempt = 0, total = symbols; attempt < 3 * symbols; attempt++) {
        int k = below(random, symbols), wanted = 1 + below(random, MODEM_MAX_QM);
        if (modem_has(wanted) && total + wanted - qm[k] <= bits) {
            total += wanted - qm[k];
            qm[k] = wanted;
        }
    }
}

/* Many of these have more symbols than receive dimensions, or a channel of rank one. */
static void test_random_schemes(void)
{
    Random random = stream(1);
    for (int round = 0; round < 600; round++) {
        int antennas = 1 + below(&random, 4), length = 1 + below(&random, 3), qm[ML_MAX_SYMBOLS];
        g_autoptr(Nti) nti = random_nti(&random, antennas, length, 1 + round % 7);
        draw_modulations(&random, nti->symbols, 12, qm);
        Air air = {.varies = round % 2, .rank_one = round % 5 == 0};
        air.receivers = 1 + below(&random, 4);
        air.snr_db = below(&random, 50) - 15;
        g_auto(Trial) trial = send(&random, nti, qm, air);
        compare(&trial);
    }
}

/* With one channel the space-time codes fall into groups, and with a channel for each unit they do not. */
static void test_built_in_schemes(void)
{
    static const char *const names[] = {"sfbc", "sfbc-fstd", "dsttd", "fdfr", "sm4", "cdd-2tx-r2"};
    Random random = stream(2);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(Nti) nti = scheme_named(names[i], NULL);
        for (int round = 0; round < 16; round++) {
            int qm[ML_MAX_SYMBOLS];
            draw_modulations(&random, nti->symbols, 12, qm);
            g_auto(Trial) trial = send(&random, nti, qm, (Air){2, 1.5 * round, round % 2, FALSE});
            compare(&trial);
        }
    }
}

static void test_large_constellations(void)
{
    static const struct {
        int symbols, qm[4];
        double snr_db;
    } cases[] = {{2, {8, 8}, 28},       {2, {8, 8}, 8},     {3, {6, 6, 6}, 18},   {4, {4, 4, 4, 4}, 12},
                 {4, {3, 3, 3, 3}, 10}, {3, {8, 2, 8}, 22}, {4, {6, 6, 2, 2}, 15}};
    Random random = stream(3);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Nti) nti = random_nti(&random, 4, 1, cases[i].symbols);
        g_auto(Trial) trial = send(&random, nti, cases[i].qm, (Air){.receivers = 4, .snr_db = cases[i].snr_db});
        compare(&trial);
    }
}

/* The sign and the scale of the LLRs are those of the demapper. */
static void test_lone_symbol(void)
{
    g_autoptr(MlDetector) detector = ml_detector_new(ISA_BASELINE);
    const float re = 0.31F, im = -0.74F, sinr = 9, noise = 1 / sinr;
    for (int qm = 1; qm <= MODEM_MAX_QM; qm++) {
        if (!modem_has(qm))
            continue;
        Llr expected[MODEM_MAX_QM];
        float llr[1][MODEM_MAX_QM];
        modem_demap_plain(qm, &re, &im, &noise, 1, expected);
        ml_detect(detector, 1, &qm, (float complex[]){sinr}, (float complex[]){sinr * (re + im * I)}, llr);
        for (int bit = 0; bit < qm; bit++)
            g_assert_cmpfloat_with_epsilon(llr[0][bit] * LLR_PER_NAT, expected[bit], 0.51);
    }
}

static void test_no_signal(void)
{
    const float fillers[] = {0, NAN, INFINITY};
    const int qm[4] = {8, 3, 1, 6};
    g_autoptr(MlDetector) detector = ml_detector_new(ISA_BASELINE);
    for (size_t i = 0; i < G_N_ELEMENTS(fillers); i++) {
        float complex gain[16], matched[4] = {0};
        float llr[4][MODEM_MAX_QM];
        int labels[4];
        for (int at = 0; at < 16; at++)
            gain[at] = fillers[i];
        ml_detect(detector, 4, qm, gain, matched, llr);
        ml_decide(detector, 4, qm, gain, matched, labels);
        for (int k = 0; k < 4; k++) {
            g_assert_true(labels[k] >= 0 && labels[k] < 1 << qm[k]);
            for (int bit = 0; bit < qm[k]; bit++)
                g_assert_cmpfloat(llr[k][bit], ==, 0);
        }
    }
}

/* Too large for brute force, but far enough above the noise for the likeliest symbols to be those sent. */
static void test_sixteen_symbols(void)
{
    Random random = stream(4);
    g_autoptr(MlDetector) detector = ml_detector_new(ISA_BASELINE);
    g_autoptr(Nti) nti = random_nti(&random, 4, 8, ML_MAX_SYMBOLS);
    int qm[ML_MAX_SYMBOLS], labels[ML_MAX_SYMBOLS];
    float llr[ML_MAX_SYMBOLS][MODEM_MAX_QM];
    for (int k = 0; k < ML_MAX_SYMBOLS; k++)
        qm[k] = 4;
    for (int snr_db = 25; snr_db <= 200; snr_db *= 2) {
        g_auto(Trial) trial = send(&random, nti, qm, (Air){4, snr_db, TRUE, FALSE});
        ml_decide(detector, ML_MAX_SYMBOLS, qm, trial.gain, trial.matched, labels);
        ml_detect(detector, ML_MAX_SYMBOLS, qm, trial.gain, trial.matched, llr);
        for (int k = 0; k < ML_MAX_SYMBOLS; k++) {
            g_assert_cmpint(labels[k], ==, trial.sent[k]);
            for (int bit = 0; bit < 4; bit++)
                g_assert_cmpfloat(llr[k][bit] * (trial.sent[k] >> (3 - bit) & 1 ? -1 : 1), >, 0);
        }
    }
    g_assert_cmpint(ml_detector_cut_short(detector), ==, 0);
}

/* Sixteen symbols in one receive dimension leave nothing to prune by. */
static void test_budget(void)
{
    Random random = stream(5);
    g_autoptr(MlDetector) detector = ml_detector_new(ISA_BASELINE);
    g_autoptr(Nti) nti = random_nti(&random, 4, 1, ML_MAX_SYMBOLS);
    int qm[ML_MAX_SYMBOLS];
    float llr[ML_MAX_SYMBOLS][MODEM_MAX_QM];
    for (int k = 0; k < ML_MAX_SYMBOLS; k++)
        qm[k] = 2;
    g_auto(Trial) trial = send(&random, nti, qm, (Air){.receivers = 1, .snr_db = 20});
    ml_detect(detector, ML_MAX_SYMBOLS, qm, trial.gain, trial.matched, llr);
    g_assert_cmpint(ml_detector_cut_short(detector), ==, 1);
    /* So many vectors fit what was received that no bit may seem certain. */
    for (int k = 0; k < ML_MAX_SYMBOLS; k++)
        g_assert_cmpfloat(fabsf(llr[k][0]) + fabsf(llr[k][1]), <, 2);
}

static void assert_refused(const Nti *nti, int qm, const char *pattern)
{
    g_autoptr(GError) error = NULL;
    g_assert_false(ml_check(nti, qm, &error));
    g_assert_true(g_pattern_match_simple(pattern, error->message));
}

static void test_limits(void)
{
    Random random = stream(6);
    g_autoptr(GPtrArray) all = schemes_all();
    for (guint i = 0; i < all->len; i++)
        g_assert_true(ml_check(all->pdata[i], MODEM_MAX_QM, NULL));
    g_autoptr(Nti) eight = random_nti(&random, 8, 1, 8), seventeen = random_nti(&random, 4, 5, 17);
    g_assert_true(ml_check(eight, 4, NULL));
    assert_refused(eight, 6, "*48 bits*limit is 32*");
    assert_refused(seventeen, 1, "*17 symbols*at most 16");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/ml/random-schemes", test_random_schemes);
    g_test_add_func("/ml/built-in-schemes", test_built_in_schemes);
    g_test_add_func("/ml/large-constellations", test_large_constellations);
    g_test_add_func("/ml/lone-symbol", test_lone_symbol);
    g_test_add_func("/ml/no-signal", test_no_signal);
    g_test_add_func("/ml/sixteen-symbols", test_sixteen_symbols);
    g_test_add_func("/ml/budget", test_budget);
    g_test_add_func("/ml/limits", test_limits);
    return g_test_run();
}
