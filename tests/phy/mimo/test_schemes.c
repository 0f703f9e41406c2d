#include "phy/mimo/modes.h"
#include "phy/mimo/schemes.h"
#include "tests/numeric.h"

#define R M_SQRT1_2

/* TS 36.211 Table 6.3.4.2.3-2: u, and the columns of ranks 2, 3 and 4. Rank 1 takes the first. */
static const struct {
    double complex u[4];
    int columns[3];
} FOUR_PORTS[16] = {
    {{1, -1, -1, -1}, {14, 124, 1234}},
    {{1, -I, 1, I}, {12, 123, 1234}},
    {{1, 1, -1, 1}, {12, 123, 3214}},
    {{1, I, 1, -I}, {12, 123, 3214}},
    {{1, (-1 - I) * R, -I, (1 - I) * R}, {14, 124, 1234}},
    {{1, (1 - I) * R, I, (-1 - I) * R}, {14, 124, 1234}},
    {{1, (1 + I) * R, -I, (-1 + I) * R}, {13, 134, 1324}},
    {{1, (-1 + I) * R, I, (1 + I) * R}, {13, 134, 1324}},
    {{1, -1, 1, 1}, {12, 124, 1234}},
    {{1, -I, -1, -I}, {14, 134, 1234}},
    {{1, 1, 1, -1}, {13, 123, 1324}},
    {{1, I, -1, I}, {13, 134, 1324}},
    {{1, -1, -1, 1}, {12, 123, 1234}},
    {{1, -1, 1, -1}, {13, 123, 1324}},
    {{1, 1, -1, -1}, {13, 123, 3214}},
    {{1, 1, 1, 1}, {12, 123, 1234}},
};

static Matrix *four_port_precoder(int index, int rank)
{
    const double complex *u = FOUR_PORTS[index].u;
    Matrix *w = matrix_new(4, rank);
    int digits = rank == 1 ? 1 : FOUR_PORTS[index].columns[rank - 2];
    for (int layer = rank - 1; layer >= 0; layer--, digits /= 10)
        for (int row = 0, column = digits % 10 - 1; row < 4; row++)
            MATRIX_AT(w, row, layer) = ((row == column) - 2 * u[row] * conj(u[column]) / 4) / sqrt(rank);
    return w;
}

static Nti *named(const char *name)
{
    Nti *nti = scheme_named(name, NULL);
    g_assert_nonnull(nti);
    return nti;
}

static Nti *precoder(int antennas, int rank, int index)
{
    g_autofree char *name = g_strdup_printf("pmi-%dtx-r%d-%d", antennas, rank, index);
    return named(name);
}

/* TS 36.211 Table 6.3.4.2.3-1. */
static void test_two_ports(void)
{
    static const double complex one[4][2] = {{R, R}, {R, -R}, {R, R * I}, {R, -R * I}};
    static const double complex two[3][4] = {{R, 0, 0, R}, {0.5, 0.5, 0.5, -0.5}, {0.5, 0.5, 0.5 * I, -0.5 * I}};
    for (int rank = 1; rank <= 2; rank++)
        for (int index = 0; index < 5 - rank; index++) {
            g_autoptr(Nti) nti = precoder(2, rank, index);
            g_autoptr(Matrix) expected = matrix_from(2, rank, rank == 1 ? one[index] : two[index]);
            assert_matrix_near(nti->generator, expected, 1e-14);
        }
}

static void test_four_ports(void)
{
    for (int rank = 1; rank <= 4; rank++)
        for (int index = 0; index < 16; index++) {
            g_autoptr(Nti) nti = precoder(4, rank, index);
            g_autoptr(Matrix) expected = four_port_precoder(index, rank);
            assert_matrix_near(nti->generator, expected, 1e-14);
        }
}

static void check_eight_port_entry(const Nti *nti, const char *line)
{
    g_auto(GStrv) words = g_strsplit(line, " ", -1);
    g_autofree char *name = g_strconcat("pmi-8tx-r", words[0], NULL);
    g_assert_cmpstr(nti->name, ==, name);
    int rank = (int)g_strv_length(words) - 1;
    g_autoptr(Matrix) expected = matrix_new(8, rank);
    for (int layer = 0; layer < rank; layer++)
        for (int antenna = 0; antenna < 8; antenna++) {
            double phase = (double)g_ascii_strtoll((char[]){words[1 + layer][antenna], 0}, NULL, 32);
            MATRIX_AT(expected, antenna, layer) = cexp(2 * M_PI * I * phase / 32) / sqrt(8 * rank);
        }
    g_autoptr(Nti) alone = named(name);
    assert_matrix_near(nti->generator, expected, 1e-14);
    assert_matrix_near(alone->generator, expected, 1e-14);
}

static void test_eight_ports(void)
{
    g_autofree char *text = NULL;
    const char *path = g_test_get_filename(G_TEST_DIST, "tests", "phy", "mimo", "eight_ports.txt", NULL);
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autoptr(GPtrArray) codebook = scheme_list_new();
    schemes_add_precoders(codebook, 8, 8);
    guint count = 0;
    for (char **line = lines; *line; line++)
        if (g_ascii_isdigit(**line)) {
            g_assert_cmpuint(count, <, codebook->len);
            check_eight_port_entry(codebook->pdata[count++], *line);
        }
    g_assert_cmpuint(count, ==, codebook->len);
    static const char *const wrong[] = {"pmi-8tx-r",      "pmi-8tx-r1-0",   "pmi-8tx-r9-0-0",
                                        "pmi-8tx-r4-0-8", "pmi-8tx-r8-1-0", "pmi-8tx-r1-0-0x"};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++)
        g_assert_null(scheme_named(wrong[i], NULL));
}

/* The widths of i2, or of the only index, in TS 36.212 5.2.2.6. */
static void test_second_indices(void)
{
    static const int bits[3][8] = {{2, 1}, {4, 4, 4, 4}, {4, 4, 4, 3, 0, 0, 0, 0}};
    for (int row = 0, antennas = 2; row < 3; row++, antennas *= 2)
        for (int rank = 1; rank <= 8; rank++)
            g_assert_cmpint(schemes_second_indices(antennas, rank), ==,
                            rank <= antennas ? 1 << bits[row][rank - 1] : 0);
}

/* Whether each column of `part` is one of `whole`, but for its phase and power. */
static gboolean has_beams_of(const Nti *whole, const Nti *part)
{
    g_autoptr(Matrix) adjoint = matrix_adjoint(whole->generator);
    g_autoptr(Matrix) overlap = matrix_product(adjoint, part->generator);
    int matches = 0;
    for (int i = 0; i < overlap->rows * overlap->cols; i++)
        matches += fabs(squared_magnitude(overlap->at[i]) * whole->symbols * part->symbols - 1) < 1e-12;
    return matches == part->symbols;
}

static void check_precoder(const Nti *nti, const GPtrArray *codebook, gboolean nested)
{
    for (int i = 0; i < nti->antennas * nti->symbols; i++)
        assert_near(squared_magnitude(nti->generator->at[i]), 1.0 / (nti->antennas * nti->symbols), 1e-14);
    g_autoptr(Matrix) adjoint = matrix_adjoint(nti->generator);
    g_autoptr(Matrix) gram = matrix_product(adjoint, nti->generator);
    g_autoptr(Matrix) identity = matrix_identity(nti->symbols, 1.0 / nti->symbols);
    assert_matrix_near(gram, identity, 1e-14);
    gboolean nests = nti->symbols == 1;
    for (guint i = 0; !nests && i < codebook->len; i++) {
        const Nti *lower = codebook->pdata[i];
        nests |= lower->symbols == nti->symbols - 1 && has_beams_of(nti, lower);
    }
    g_assert_cmpint(nests, ==, nested);
}

/* Every precoder holds one of the rank below, with an exception in the standard itself: on eight ports, rank 4 with an
 * odd i2 co-phases by j and -j, and rank 3 only by 1 and -1. */
static void test_codebook_properties(void)
{
    for (int antennas = 2; antennas <= 8; antennas *= 2) {
        g_autoptr(GPtrArray) codebook = scheme_list_new();
        schemes_add_precoders(codebook, antennas, antennas);
        for (guint i = 0; i < codebook->len; i++) {
            const Nti *nti = codebook->pdata[i];
            check_precoder(nti, codebook, !g_regex_match_simple("^pmi-8tx-r4-.-[1357]$", nti->name, 0, 0));
        }
    }
}

/* TS 36.211 6.3.4.2.2: W(i) D(i) U x. */
static Matrix *cdd_column(int antennas, int rank, int i, const double complex x[])
{
    g_autoptr(Matrix) w = antennas == 2 ? matrix_identity(2, R) : four_port_precoder(12 + i / rank % 4, rank);
    g_autoptr(Matrix) spread = matrix_new(rank, 1);
    for (int m = 0; m < rank; m++) {
        for (int n = 0; n < rank; n++)
            spread->at[m] += cexp(-2 * M_PI * I * m * n / rank) / sqrt(rank) * x[n];
        spread->at[m] *= cexp(-2 * M_PI * I * m * i / rank);
    }
    return matrix_product(w, spread);
}

static void test_cdd(void)
{
    static const char *const names[] = {"cdd-2tx-r2", "cdd-4tx-r2", "cdd-4tx-r3", "cdd-4tx-r4"};
    static const int periods[] = {2, 8, 12, 16}, ranks[] = {2, 2, 3, 4};
    Random random = seeded(1);
    for (int n = 0; n < 4; n++) {
        g_autoptr(Nti) nti = named(names[n]);
        g_assert_cmpint(nti->length, ==, periods[n]);
        g_assert_cmpint(nti->symbols, ==, periods[n] * ranks[n]);
        g_autoptr(Matrix) x = draw_matrix(&random, nti->symbols, 1);
        g_autoptr(Matrix) sent = nti_transmit(nti, x->at);
        for (int i = 0; i < nti->length; i++) {
            g_autoptr(Matrix) expected = cdd_column(nti->antennas, ranks[n], i, x->at + i * ranks[n]);
            for (int a = 0; a < nti->antennas; a++)
                assert_complex_near(MATRIX_AT(sent, a, i), expected->at[a], 1e-13);
        }
    }
}

/* TS 36.211 6.3.4.3, four ports. */
static void test_sfbc_fstd(void)
{
    double complex a = 1 + 2 * I, b = -3 + I, c = 0.5 - I, d = 2 + 3 * I;
    g_autoptr(Nti) nti = named("sfbc-fstd");
    g_autoptr(Matrix) sent = nti_transmit(nti, (double complex[]){a, b, c, d});
    g_autoptr(Matrix) expected =
        matrix_from(4, 4, (double complex[]){a, b, 0, 0, 0, 0, c, d, -conj(b), conj(a), 0, 0, 0, 0, -conj(d), conj(c)});
    matrix_scale(expected, R);
    assert_matrix_near(sent, expected, 1e-14);
}

static void test_structure_of_named_schemes(void)
{
    static const struct {
        const char *name;
        double rank;
        int groups, last_symbol;
    } expected[] = {{"simo", 1, 1, 0},      {"sfbc", 1, 2, 0},  {"sttd", 1, 2, 1},
                    {"sfbc-fstd", 1, 4, 0}, {"dsttd", 2, 1, 1}, {"sm2", 2, 1, 0},
                    {"sm4", 4, 1, 0},       {"fdfr", 1, 2, 1},  {"sfbc-fstd-8", 1, 8, 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        g_autoptr(Nti) nti = named(expected[i].name);
        g_assert_cmpfloat(nti_rank(nti), ==, expected[i].rank);
        g_assert_cmpint(nti->group_count, ==, expected[i].groups);
        g_assert_cmpint(nti->placement[nti->length - 1].symbol, ==, expected[i].last_symbol);
        assert_near(matrix_energy(nti->generator), nti->length, 1e-12);
    }
}

/* TS 36.211 Table 6.3.3.2-1. Transmit diversity has one codeword. */
static void test_layer_mapping(void)
{
    static const int codeword_of_layer[4][4] = {{0}, {0, 1}, {0, 1, 1}, {0, 0, 1, 1}};
    for (int antennas = 2; antennas <= 4; antennas += 2) {
        g_autoptr(GPtrArray) all = mode_schemes(mode_named("nti"), antennas, 4, NULL);
        for (guint i = 0; i < all->len; i++) {
            const Nti *nti = all->pdata[i];
            int rank = (int)nti_rank(nti);
            g_assert_cmpint(nti->codewords, ==, MIN(rank, 2));
            for (int k = 0; k < nti->symbols; k++)
                g_assert_true(nti->codeword_symbols[codeword_of_layer[rank - 1][k % rank]] & BIT(k));
        }
    }
}

static void assert_mode(const char *mode, int antennas, int max_rank, guint count, const char *expected)
{
    g_autoptr(GPtrArray) schemes = mode_schemes(mode_named(mode), antennas, max_rank, NULL);
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < schemes->len; i++) {
        const Nti *nti = schemes->pdata[i];
        g_assert_cmpint(nti->antennas, ==, antennas);
        if (!g_str_has_prefix(nti->name, "pmi-4tx"))
            g_string_append_printf(names, "%s%s", names->len ? " " : "", nti->name);
    }
    g_assert_cmpuint(schemes->len, ==, count);
    g_assert_cmpstr(names->str, ==, expected);
}

#define RANK_ONE "pmi-2tx-r1-0 pmi-2tx-r1-1 pmi-2tx-r1-2 pmi-2tx-r1-3"
#define RANK_TWO "pmi-2tx-r2-1 pmi-2tx-r2-2"

static void test_modes(void)
{
    assert_mode("tm1", 1, 2, 1, "simo");
    assert_mode("tm2", 2, 2, 1, "sfbc");
    assert_mode("tm2", 4, 4, 1, "sfbc-fstd");
    assert_mode("tm3", 2, 2, 2, "sfbc cdd-2tx-r2");
    assert_mode("tm3", 4, 4, 4, "sfbc-fstd cdd-4tx-r2 cdd-4tx-r3 cdd-4tx-r4");
    assert_mode("tm3", 4, 2, 2, "sfbc-fstd cdd-4tx-r2");
    assert_mode("tm4", 2, 2, 6, RANK_ONE " " RANK_TWO);
    assert_mode("tm4", 4, 4, 64, "");
    assert_mode("tm4", 4, 2, 32, "");
    assert_mode("tm6", 2, 2, 4, RANK_ONE);
    assert_mode("tm6", 4, 4, 16, "");
    assert_mode("nti-nine", 2, 2, 9, "simo sfbc " RANK_ONE " pmi-2tx-r2-0 " RANK_TWO);
    assert_mode("nti", 2, 2, 9, "simo sfbc " RANK_ONE " " RANK_TWO " cdd-2tx-r2");
    assert_mode("nti", 2, 1, 6, "simo sfbc " RANK_ONE);
    assert_mode("nti", 4, 4, 69, "simo sfbc-fstd cdd-4tx-r2 cdd-4tx-r3 cdd-4tx-r4");
    g_assert_null(mode_schemes(mode_named("tm4"), 1, 2, NULL));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/schemes/two-port-codebook", test_two_ports);
    g_test_add_func("/schemes/four-port-codebook", test_four_ports);
    g_test_add_func("/schemes/eight-port-codebook", test_eight_ports);
    g_test_add_func("/schemes/second-indices", test_second_indices);
    g_test_add_func("/schemes/constant-modulus-unitary-nested", test_codebook_properties);
    g_test_add_func("/schemes/large-delay-cdd", test_cdd);
    g_test_add_func("/schemes/sfbc-fstd", test_sfbc_fstd);
    g_test_add_func("/schemes/structure", test_structure_of_named_schemes);
    g_test_add_func("/schemes/layer-mapping", test_layer_mapping);
    g_test_add_func("/schemes/modes", test_modes);
    return g_test_run();
}
