#include "phy/mimo/schemes.h"
#include "phy/mimo/tram.h"
#include "tests/numeric.h"

enum { TRIALS = 300 };

/* Sparse, and packable: it is an NTI in which some symbols were then renamed. Its power is 1. */
static Tram *draw_tram(Random *random)
{
    int antennas = draw_between(random, 1, 5), length = draw_between(random, 1, 6), count = draw_between(random, 1, 6);
    Mask units = random_bits(random), renamed = random_bits(random);
    Tram *tram = tram_new(antennas, length, count);
    for (int term = 0, terms = draw_between(random, count, 3 * count); term < terms; term++) {
        int unit = draw_between(random, 0, length - 1), antenna = draw_between(random, 0, antennas - 1);
        tram_add(tram, antenna, unit, term % count, (units >> unit ^ renamed >> term % count) & 1,
                 random_complex_normal(random));
    }
    double scale = sqrt(length / (matrix_energy(tram->plain) + matrix_energy(tram->conjugate)));
    matrix_scale(tram->plain, scale);
    matrix_scale(tram->conjugate, scale);
    return tram;
}

static Matrix *evaluate(const Tram *tram, const double complex s[])
{
    Matrix *sent = matrix_new(tram->plain->rows, tram->length);
    for (int a = 0; a < sent->rows; a++)
        for (int column = 0; column < tram->plain->cols; column++)
            MATRIX_AT(sent, a, column / tram->symbols) +=
                MATRIX_AT(tram->plain, a, column) * s[column % tram->symbols] +
                MATRIX_AT(tram->conjugate, a, column) * conj(s[column % tram->symbols]);
    return sent;
}

static Nti *pack(const Tram *tram)
{
    Nti *nti = tram_pack(tram, &(NtiOptions){0}, NULL);
    g_assert_nonnull(nti);
    return nti;
}

static void test_round_trip(void)
{
    Random random = seeded(1);
    for (int trial = 0; trial < 10 * TRIALS; trial++) {
        g_autoptr(Tram) tram = draw_tram(&random);
        g_autoptr(Nti) nti = pack(tram);
        g_autoptr(Tram) back = tram_unpack(nti);
        assert_matrix_near(back->plain, tram->plain, 1e-12);
        assert_matrix_near(back->conjugate, tram->conjugate, 1e-12);
        g_autoptr(Matrix) symbols = draw_matrix(&random, tram->symbols, 1);
        g_autoptr(Matrix) sent = nti_transmit(nti, symbols->at);
        g_autoptr(Matrix) expected = evaluate(tram, symbols->at);
        assert_matrix_near(sent, expected, 1e-12);
    }
}

/* TS 36.211 6.3.4.3 sends (x0, -x1*) on one subcarrier and (x1, x0*) on the next. */
static void test_standard_sfbc_is_renamed(void)
{
    g_autoptr(Tram) tram = tram_new(2, 2, 2);
    tram_add(tram, 0, 0, 0, FALSE, M_SQRT1_2);
    tram_add(tram, 1, 0, 1, TRUE, -M_SQRT1_2);
    tram_add(tram, 0, 1, 1, FALSE, M_SQRT1_2);
    tram_add(tram, 1, 1, 0, TRUE, M_SQRT1_2);
    g_autoptr(Nti) typed = pack(tram);
    g_assert_cmphex(typed->renamed, ==, BIT(1));
    g_assert_cmphex(typed->conjugated, ==, BIT(1));
    g_assert_cmpint(typed->group_count, ==, 2);

    g_autoptr(Nti) built_in = scheme_named("sfbc", NULL);
    double complex x[] = {0.3 + 0.8 * I, -1.1 + 0.2 * I};
    g_autoptr(Matrix) standard = nti_transmit(typed, x);
    g_autoptr(Matrix) ours = nti_transmit(built_in, (double complex[]){x[0], -conj(x[1])});
    assert_matrix_near(ours, standard, 1e-14);
}

static void test_no_renaming_names_the_column(void)
{
    g_autoptr(Tram) tram = tram_new(2, 3, 3);
    for (int unit = 0; unit < 3; unit++) {
        tram_add(tram, 0, unit, unit, FALSE, 1);
        tram_add(tram, 1, unit, (unit + 1) % 3, TRUE, 1);
    }
    g_autoptr(GError) error = NULL;
    g_assert_null(tram_pack(tram, &(NtiOptions){0}, &error));
    g_assert_true(g_str_has_prefix(error->message, "column 3 "));
}

static void test_empty_column_is_plain(void)
{
    g_autoptr(Matrix) generator = matrix_from(1, 3, (double complex[]){1, 0, I});
    g_autoptr(Nti) nti = nti_new(generator, BIT(1) | BIT(2), 3, &(NtiOptions){.power = 0.5}, NULL);
    g_assert_cmphex(nti->conjugated, ==, BIT(2));
    assert_near(matrix_energy(nti->generator) / 3, 0.5, 1e-14);
}

static void check_equivalent_channel(const Nti *nti, const Matrix *const channels[], const Matrix *typed)
{
    g_autoptr(Matrix) received = send_through(nti, channels, typed->at);
    g_autoptr(Matrix) s = matrix_copy(typed);
    FOR_EACH_BIT (k, nti->renamed)
        s->at[k] = conj(s->at[k]);
    g_autoptr(Matrix) equivalent = nti_equivalent_channel(nti, channels);
    g_autoptr(Matrix) predicted = matrix_product(equivalent, s);
    for (int row = 0; row < predicted->rows; row++) {
        gboolean conjugated = (nti->conjugated & BIT(row % nti->length)) != 0;
        assert_complex_near(predicted->at[row], conjugated ? conj(received->at[row]) : received->at[row], 1e-12);
    }
    g_autoptr(Matrix) adjoint = matrix_adjoint(equivalent);
    g_autoptr(Matrix) expected = matrix_product(adjoint, predicted);
    g_autoptr(Matrix) filtered = nti_matched_filter(nti, equivalent, received);
    assert_matrix_near(filtered, expected, 1e-11);
}

static void test_equivalent_channel(void)
{
    Random random = seeded(2);
    for (int trial = 0; trial < TRIALS; trial++) {
        g_autoptr(Tram) tram = draw_tram(&random);
        g_autoptr(Nti) nti = pack(tram);
        g_autoptr(GPtrArray) channels = g_ptr_array_new_with_free_func((GDestroyNotify)matrix_free);
        for (int unit = 0; unit < nti->length; unit++)
            g_ptr_array_add(channels, draw_matrix(&random, 1 + trial % 3, nti->antennas));
        g_autoptr(Matrix) typed = draw_matrix(&random, nti->symbols, 1);
        check_equivalent_channel(nti, (const Matrix *const *)channels->pdata, typed);
    }
}

/* Symbols are in one group if a chain of non-zero elements of a random matched channel joins them. */
static void check_groups(const Nti *nti, Random *random)
{
    g_autoptr(Matrix) channel = draw_matrix(random, 2, nti->antennas);
    const Matrix *channels[NTI_MAX_UNITS];
    for (int unit = 0; unit < NTI_MAX_UNITS; unit++)
        channels[unit] = channel;
    g_autoptr(Matrix) equivalent = nti_equivalent_channel(nti, channels);
    g_autoptr(Matrix) adjoint = matrix_adjoint(equivalent);
    g_autoptr(Matrix) matched = matrix_product(adjoint, equivalent);
    Mask covered = 0;
    for (int group = 0; group < nti->group_count; group++) {
        Mask reached = BIT(mask_first(nti->groups[group]));
        for (int pass = 0; pass < nti->symbols; pass++)
            FOR_EACH_BIT (i, reached)
                for (int k = 0; k < nti->symbols; k++)
                    reached |= cabs(MATRIX_AT(matched, i, k)) > 1e-10 ? BIT(k) : 0;
        g_assert_cmphex(nti->groups[group], ==, reached);
        g_assert_cmphex(covered & reached, ==, 0);
        covered |= reached;
    }
    g_assert_cmphex(covered, ==, mask_of_first(nti->symbols));
}

static void test_groups(void)
{
    Random random = seeded(3);
    g_autoptr(GPtrArray) all = schemes_all();
    for (guint i = 0; i < all->len; i++)
        check_groups(all->pdata[i], &random);
    for (int trial = 0; trial < TRIALS; trial++) {
        g_autoptr(Tram) tram = draw_tram(&random);
        g_autoptr(Nti) nti = pack(tram);
        check_groups(nti, &random);
    }
}

/* Orthogonality that rests on complex coefficients cancelling. */
static void test_precoded_alamouti_stays_orthogonal(void)
{
    Random random = seeded(4);
    g_autoptr(Nti) sfbc = scheme_named("sfbc", NULL);
    g_autoptr(Matrix) precoder = draw_matrix(&random, 3, 2);
    g_autoptr(Matrix) generator = matrix_product(precoder, sfbc->generator);
    g_autoptr(Nti) nti = nti_new(generator, sfbc->conjugated, 2, &(NtiOptions){0}, NULL);
    g_assert_cmpint(nti->group_count, ==, 2);
    g_assert_cmpint(nti->block_count, ==, 1);
}

/* Each symbol is sent alone, as 1 and as j, which cancels the terms in s squared. */
static void test_covariance(void)
{
    Random random = seeded(5);
    g_autoptr(Nti) nti = draw_nti(&random, 3, 4, 5, &(NtiOptions){0});
    g_autoptr(Matrix) expected = matrix_new(3, 3);
    Mask chosen = BIT(0) | BIT(3);
    FOR_EACH_BIT (k, chosen)
        for (int turn = 0; turn < 2; turn++) {
            double complex symbols[5] = {0};
            symbols[k] = turn ? I : 1;
            g_autoptr(Matrix) sent = nti_transmit(nti, symbols);
            g_autoptr(Matrix) outer = times_adjoint(sent, sent);
            for (int i = 0; i < 9; i++)
                expected->at[i] += outer->at[i] / (2 * nti->length);
        }
    g_autoptr(Matrix) covariance = nti_covariance(nti, chosen);
    assert_matrix_near(covariance, expected, 1e-13);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/nti/pack-round-trip", test_round_trip);
    g_test_add_func("/nti/standard-sfbc-is-renamed", test_standard_sfbc_is_renamed);
    g_test_add_func("/nti/no-renaming-names-the-column", test_no_renaming_names_the_column);
    g_test_add_func("/nti/empty-column-is-plain", test_empty_column_is_plain);
    g_test_add_func("/nti/equivalent-channel-and-matched-filter", test_equivalent_channel);
    g_test_add_func("/nti/groups", test_groups);
    g_test_add_func("/nti/precoded-alamouti-stays-orthogonal", test_precoded_alamouti_stays_orthogonal);
    g_test_add_func("/nti/covariance", test_covariance);
    return g_test_run();
}
