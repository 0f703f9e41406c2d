#include "core/units.h"
#include "core/words.h"
#include "phy/mimo/receiver.h"
#include "phy/mimo/schemes.h"
#include "tests/numeric.h"

static Receiver receiver_named(const char *name)
{
    return receiver_at(words_index(RECEIVER_NAMES, name));
}

static void sinr_in(const char *receiver, const char *scheme, const Matrix *h, const Matrix *noise, double sinr[])
{
    g_autoptr(Nti) nti = scheme_named(scheme, NULL);
    receiver_sinr_in_order(receiver_named(receiver), nti, (const Matrix *[]){h, h, h, h}, noise, sinr);
}

static void sinr_of(const char *receiver, const char *scheme, const Matrix *h, double noise_power, double sinr[])
{
    g_autoptr(Matrix) noise = matrix_identity(h->rows, noise_power);
    sinr_in(receiver, scheme, h, noise, sinr);
}

static void test_missing_conjugate(void)
{
    double sinr[1];
    g_autoptr(Matrix) h = matrix_from(2, 1, (double complex[]){1, I});
    sinr_of("mrc", "simo", h, 1, sinr);
    assert_near(sinr[0], 2, 1e-12);
}

static void test_rank_figures(void)
{
    double sinr[2];
    g_autoptr(Matrix) identity = matrix_identity(2, 1);
    g_autoptr(Matrix) ones = matrix_from(2, 2, (double complex[]){1, 1, 1, 1});
    sinr_of("mmse", "sm2", identity, 0.01, sinr);
    assert_near(to_db(sinr[0]), 16.99, 0.005);
    assert_near(to_db(sinr[1]), 16.99, 0.005);
    sinr_of("mmse", "sm2", ones, 0.01, sinr);
    assert_near(to_db(sinr[0]), -0.04, 0.005);
    assert_near(to_db(sinr[1]), -0.04, 0.005);
    sinr_of("mmse", "pmi-2tx-r1-0", ones, 0.01, sinr);
    assert_near(to_db(sinr[0]), 26.02, 0.005);
}

static void test_alamouti(void)
{
    static const char *const receivers[] = {"mrc", "zf", "mmse", "mmse-sic", "irc", "irc-sic"};
    Random random = seeded(1);
    for (int i = 0; i < 18; i++) {
        double sinr[2];
        g_autoptr(Matrix) h = draw_matrix(&random, 1 + i / 6, 2);
        sinr_of(receivers[i % 6], "sfbc", h, 0.2, sinr);
        assert_near(sinr[0], matrix_energy(h) / 2 / 0.2, 1e-8);
        assert_near(sinr[1], matrix_energy(h) / 2 / 0.2, 1e-8);
    }
}

static double complex column_product(const Matrix *h, int a, int b)
{
    double complex sum = 0;
    for (int r = 0; r < h->rows; r++)
        sum += conj(MATRIX_AT(h, r, a)) * MATRIX_AT(h, r, b);
    return sum;
}

static void test_two_layers(void)
{
    Random random = seeded(2);
    double noise = 0.1, sinr[2];
    g_autoptr(Matrix) h = draw_matrix(&random, 3, 2);
    double a = creal(column_product(h, 0, 0)) / 2 / noise, b = creal(column_product(h, 1, 1)) / 2 / noise;
    double cross = squared_magnitude(column_product(h, 0, 1) / 2 / noise);
    sinr_of("mrc", "sm2", h, noise, sinr);
    assert_near(sinr[0], a * a / (a + cross), 1e-8);
    sinr_of("zf", "sm2", h, noise, sinr);
    assert_near(sinr[0], a - cross / b, 1e-8);
    sinr_of("mmse", "sm2", h, noise, sinr);
    assert_near(sinr[0], a - cross / (1 + b), 1e-8);
    assert_near(sinr[1], b - cross / (1 + a), 1e-8);
    /* Cancellation reaches the capacity, det(I + H^H H). */
    sinr_of("mmse-sic", "sm2", h, noise, sinr);
    assert_near(sinr[1], b, 1e-8);
    assert_near((1 + sinr[0]) * (1 + sinr[1]), (1 + a) * (1 + b) - cross, 1e-7);
}

/* Column 0 is the signal and column 1 an interferer. */
static void test_one_interferer(void)
{
    Random random = seeded(3);
    g_autoptr(Matrix) both = draw_matrix(&random, 3, 2);
    g_autoptr(Matrix) h = matrix_new(3, 1);
    g_autoptr(Matrix) noise = matrix_identity(3, 0.01);
    for (int r = 0; r < 3; r++) {
        h->at[r] = MATRIX_AT(both, r, 0);
        for (int s = 0; s < 3; s++)
            MATRIX_AT(noise, r, s) += MATRIX_AT(both, r, 1) * conj(MATRIX_AT(both, s, 1));
    }
    double own = matrix_energy(h), other = creal(column_product(both, 1, 1)), sinr[1];
    double cross = squared_magnitude(column_product(both, 0, 1));
    sinr_in("irc", "simo", h, noise, sinr);
    assert_near(sinr[0], (own - cross / (0.01 + other)) / 0.01, 1e-7);
    sinr_in("mmse", "simo", h, noise, sinr);
    assert_near(sinr[0], own * own / (0.01 * own + cross), 1e-8);
}

enum { BLOCKS = 40000, RX = 3, LENGTH = 2, SYMBOLS = 3 };

/* A column for each block. Conjugated units are conjugated back. */
static Matrix *observe(const Nti *nti, const Matrix *const channels[], const Matrix *noise, Matrix *sent,
                       Random *random)
{
    g_autoptr(Matrix) colouring = matrix_root(noise);
    Matrix *observed = matrix_new(RX * LENGTH, BLOCKS);
    for (int block = 0; block < BLOCKS; block++) {
        double complex symbols[SYMBOLS];
        for (int k = 0; k < SYMBOLS; k++)
            symbols[k] = MATRIX_AT(sent, k, block) = phasor(draw_between(random, 0, 3) / 4.0);
        g_autoptr(Matrix) clean = send_through(nti, channels, symbols);
        g_autoptr(Matrix) white = draw_matrix(random, RX, LENGTH);
        g_autoptr(Matrix) added = matrix_product(colouring, white);
        for (int row = 0; row < RX * LENGTH; row++) {
            double complex y = clean->at[row] + added->at[row];
            MATRIX_AT(observed, row, block) = nti->conjugated & BIT(row % LENGTH) ? conj(y) : y;
        }
    }
    return observed;
}

/* The least-squares filter for samples with the noise that a receiver believes in, or else their correlation. */
static Matrix *learn(const Nti *nti, const Matrix *const channels[], const Matrix *believed, gboolean matched,
                     Random *random)
{
    g_autoptr(Matrix) sent = matrix_new(SYMBOLS, BLOCKS);
    g_autoptr(Matrix) observed = observe(nti, channels, believed, sent, random);
    g_autoptr(Matrix) cross = times_adjoint(sent, observed);
    g_autoptr(Matrix) gram = matched ? times_adjoint(sent, sent) : times_adjoint(observed, observed);
    g_autoptr(Matrix) inverse = matrix_inverse(gram);
    return matched ? matrix_product(inverse, cross) : matrix_product(cross, inverse);
}

static double measured_sinr(const Matrix *output, const Matrix *sent, int k)
{
    double complex gain = 0;
    double power = 0;
    for (int block = 0; block < BLOCKS; block++) {
        gain += MATRIX_AT(output, k, block) * conj(MATRIX_AT(sent, k, block)) / BLOCKS;
        power += squared_magnitude(MATRIX_AT(output, k, block)) / BLOCKS;
    }
    return squared_magnitude(gain) / (power - squared_magnitude(gain));
}

/* The filters are learnt from samples, so this shares nothing with the receiver but nti_transmit. */
static void test_monte_carlo(const void *name)
{
    Random random = seeded(4);
    Receiver receiver = receiver_named(name);
    g_autoptr(Matrix) generator = draw_matrix(&random, 3, LENGTH * SYMBOLS);
    g_autoptr(Nti) nti = nti_new(generator, BIT(1), LENGTH, &(NtiOptions){0}, NULL);
    g_autoptr(Matrix) first = draw_matrix(&random, RX, 3);
    g_autoptr(Matrix) second = draw_matrix(&random, RX, 3);
    const Matrix *channels[] = {first, second};
    g_autoptr(Matrix) interferer = draw_matrix(&random, RX, 1);
    matrix_scale(interferer, sqrt(0.25 * RX / matrix_energy(interferer)));
    g_autoptr(Matrix) noise = times_adjoint(interferer, interferer);
    for (int r = 0; r < RX; r++)
        MATRIX_AT(noise, r, r) += 0.05;

    g_autoptr(Matrix) white = matrix_identity(RX, receiver.filter == FILTER_MMSE ? 0.3 : 1e-6);
    g_autoptr(Matrix) filter =
        learn(nti, channels, receiver.whitens ? noise : white, receiver.filter == FILTER_MATCHED, &random);
    g_autoptr(Matrix) sent = matrix_new(SYMBOLS, BLOCKS);
    g_autoptr(Matrix) observed = observe(nti, channels, noise, sent, &random);
    g_autoptr(Matrix) output = matrix_product(filter, observed);
    double sinr[SYMBOLS];
    receiver_sinr(receiver, nti, channels, noise, mask_of_first(SYMBOLS), sinr);
    /* Learning adds about as much variance as measuring. */
    for (int k = 0; k < SYMBOLS; k++)
        assert_near(measured_sinr(output, sent, k) / sinr[k], 1, SIGMAS * sqrt(2 * (1 + 2 / sinr[k]) / BLOCKS));
}

static void test_singular_channels(void)
{
    static const char *const receivers[] = {"mrc", "zf", "mmse", "irc"};
    g_autoptr(Matrix) zero = matrix_new(2, 2);
    g_autoptr(Matrix) one_column = matrix_from(2, 2, (double complex[]){1 + I, 0, 2, 0});
    for (int i = 0; i < 4; i++) {
        double sinr[2];
        sinr_of(receivers[i], "sm2", zero, 1, sinr);
        g_assert_true(sinr[0] == 0 && sinr[1] == 0);
        sinr_of(receivers[i], "sm2", one_column, 1, sinr);
        assert_near(sinr[0], 3, 1e-9);
        assert_near(sinr[1], 0, 1e-9);
    }
}

static void test_antennas_needed(void)
{
    g_autoptr(Nti) dsttd = scheme_named("dsttd", NULL);
    g_autoptr(Nti) cdd = scheme_named("cdd-4tx-r3", NULL);
    g_assert_false(receiver_check(dsttd, 1, NULL));
    g_assert_true(receiver_check(dsttd, 2, NULL));
    g_assert_false(receiver_check(cdd, 2, NULL));
    g_assert_true(receiver_check(cdd, 3, NULL));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/receiver/pitfall/missing-conjugate", test_missing_conjugate);
    g_test_add_func("/receiver/pitfall/sinr-by-rank", test_rank_figures);
    g_test_add_func("/receiver/alamouti", test_alamouti);
    g_test_add_func("/receiver/two-layers", test_two_layers);
    g_test_add_func("/receiver/one-interferer", test_one_interferer);
    g_test_add_data_func("/receiver/monte-carlo/mrc", "mrc", test_monte_carlo);
    g_test_add_data_func("/receiver/monte-carlo/zf", "zf", test_monte_carlo);
    g_test_add_data_func("/receiver/monte-carlo/mmse", "mmse", test_monte_carlo);
    g_test_add_data_func("/receiver/monte-carlo/irc", "irc", test_monte_carlo);
    g_test_add_func("/receiver/singular-channels", test_singular_channels);
    g_test_add_func("/receiver/antennas-needed", test_antennas_needed);
    return g_test_run();
}
