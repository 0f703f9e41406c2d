/* Ordered cancellation, against the textbook's: a new filter for each symbol, on the channel that is left. */
#include "phy/bittrue/ordered.h"
#include "tests/numeric.h"

static Exposed expose(const Matrix *channel, const Matrix *received, int qm)
{
    g_autoptr(Matrix) adjoint = matrix_adjoint(channel);
    g_autoptr(Matrix) gain = matrix_product(adjoint, channel);
    g_autoptr(Matrix) matched = matrix_product(adjoint, received);
    Exposed block = {.symbols = channel->cols};
    for (int i = 0; i < block.symbols * block.symbols; i++) {
        block.qm[i % block.symbols] = qm;
        block.gain[i] = (float complex)gain->at[i];
        block.matched[i % block.symbols] = (float complex)matched->at[i % block.symbols];
    }
    return block;
}

/* For the columns that are not zero: h^H (H H^H + I)^-1 times the channel, and times what was received. */
static int filter_best(const Matrix *channel, const Matrix *received, double complex *estimate, double *sinr)
{
    g_autoptr(Matrix) adjoint = matrix_adjoint(channel);
    g_autoptr(Matrix) covariance = matrix_product(channel, adjoint);
    for (int r = 0; r < channel->rows; r++)
        MATRIX_AT(covariance, r, r) += 1;
    g_autoptr(Matrix) inverse = matrix_inverse(covariance);
    g_autoptr(Matrix) filter = matrix_product(adjoint, inverse);
    g_autoptr(Matrix) gains = matrix_product(filter, channel);
    g_autoptr(Matrix) outputs = matrix_product(filter, received);
    int best = 0;
    for (int k = 1; k < channel->cols; k++)
        best = creal(MATRIX_AT(gains, k, k)) > creal(MATRIX_AT(gains, best, best)) ? k : best;
    double gain = creal(MATRIX_AT(gains, best, best));
    *estimate = outputs->at[best] / gain;
    *sinr = gain / (1 - gain);
    return best;
}

static double complex nearest(int qm, double complex estimate)
{
    double complex best = modem_point(qm, 0);
    for (int label = 1; label < 1 << qm; label++)
        best = cabs(modem_point(qm, label) - estimate) < cabs(best - estimate) ? modem_point(qm, label) : best;
    return best;
}

static Matrix *send(Random *random, const Matrix *channel, int qm, double complex sent[])
{
    Matrix *received = draw_matrix(random, channel->rows, 1);
    for (int k = 0; k < channel->cols; k++) {
        sent[k] = modem_point(qm, draw_between(random, 0, (1 << qm) - 1));
        for (int r = 0; r < channel->rows; r++)
            received->at[r] += MATRIX_AT(channel, r, k) * sent[k];
    }
    return received;
}

static void test_hard(void)
{
    g_autofree Alphabets *alphabets = g_new0(Alphabets, 1);
    alphabets_fill(alphabets);
    Random random = seeded(4);
    for (int trial = 0; trial < 300; trial++) {
        int n = draw_between(&random, 2, 4), qm = draw_between(&random, 2, 4);
        g_autoptr(Matrix) channel = draw_matrix(&random, draw_between(&random, n, 4), n);
        matrix_scale(channel, 2);
        double complex sent[4], expected;
        g_autoptr(Matrix) received = send(&random, channel, qm, sent);
        Exposed block = expose(channel, received, qm);
        float complex estimates[4];
        float sinr[4];
        ordered_separate(alphabets, &block, TRUE, estimates, sinr);
        for (int turn = 0; turn < n; turn++) {
            double ratio;
            int k = filter_best(channel, received, &expected, &ratio);
            assert_complex_near(estimates[k], expected, 1e-3);
            assert_near(sinr[k] / ratio, 1, 1e-3);
            for (int r = 0; r < channel->rows; r++) {
                received->at[r] -= MATRIX_AT(channel, r, k) * nearest(qm, expected);
                MATRIX_AT(channel, r, k) = 0;
            }
        }
    }
}

/* The mean of each estimate's squared error times its SINR, which is 1 if the SINR is true. */
static double weighed_errors(gboolean hard)
{
    enum { TRIALS = 10000 };
    g_autofree Alphabets *alphabets = g_new0(Alphabets, 1);
    alphabets_fill(alphabets);
    Random random = seeded(5);
    double sum = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        g_autoptr(Matrix) channel = draw_matrix(&random, 2, 2);
        matrix_scale(channel, 3);
        double complex sent[2];
        g_autoptr(Matrix) received = send(&random, channel, 4, sent);
        Exposed block = expose(channel, received, 4);
        float complex estimates[2];
        float sinr[2];
        ordered_separate(alphabets, &block, hard, estimates, sinr);
        for (int k = 0; k < 2; k++)
            sum += squared_magnitude(estimates[k] - sent[k]) * sinr[k];
    }
    return sum / (2 * TRIALS);
}

static void test_soft_sinr_is_true(void)
{
    assert_near(weighed_errors(FALSE), 1, 0.06);
    g_assert_cmpfloat(weighed_errors(TRUE), >, 1.2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/ordered/hard", test_hard);
    g_test_add_func("/ordered/soft-sinr-is-true", test_soft_sinr_is_true);
    return g_test_run();
}
