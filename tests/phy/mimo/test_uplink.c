#include "phy/mimo/schemes.h"
#include "tests/numeric.h"

static int next_number(char **text)
{
    return (int)g_ascii_strtoll(*text, text, 10);
}

static void check_precoder(const Nti *nti, char *line)
{
    int ports = next_number(&line), layers = next_number(&line), index = next_number(&line);
    g_autoptr(Matrix) expected = matrix_new(ports, layers);
    for (int layer = 0; layer < layers; layer++)
        for (int port = 0; port < ports; port++) {
            double re = next_number(&line), im = next_number(&line);
            MATRIX_AT(expected, port, layer) = (re + im * I) / sqrt(ports);
        }
    assert_matrix_near(nti->generator, expected, 1e-14);
    assert_near(nti->power, matrix_energy(expected), 1e-14);
    g_autofree char *name = g_strdup_printf("ul-%dtx-r%d-%d", ports, layers, index);
    g_assert_cmpstr(nti->name, ==, name);

    static const Mask second_codeword[] = {0, 0, 0x2, 0x6, 0xc}; /* TS 36.211 Table 5.3.2A.2-1 */
    g_assert_cmpuint(nti->codeword_symbols[1], ==, second_codeword[layers]);
}

static void test_precoders(void)
{
    g_autofree char *text = NULL;
    const char *path = g_test_get_filename(G_TEST_DIST, "tests", "phy", "mimo", "uplink_precoders.txt", NULL);
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autoptr(GPtrArray) codebook = scheme_list_new();
    for (int antennas = 1; antennas <= 8; antennas++)
        schemes_add_uplink_precoders(codebook, antennas, antennas);
    guint count = 0;
    for (char **line = lines; *line; line++)
        if (g_ascii_isdigit(**line)) {
            g_assert_cmpuint(count, <, codebook->len);
            check_precoder(codebook->pdata[count++], *line);
        }
    g_assert_cmpuint(count, ==, codebook->len);
    schemes_add_uplink_precoders(codebook, 4, 2);
    g_assert_cmpuint(codebook->len - count, ==, 24 + 16);
    g_autoptr(Nti) named = scheme_named("ul-4tx-r1-16", NULL);
    assert_near(named->power, 0.5, 1e-14);
}

static const double complex S[] = {1 + 2 * I, 3 - I, -2 + 5 * I, 4 * I, 7 + I, -3 - 2 * I, 6 - 5 * I, 2 + 9 * I};

static void check_tram(const char *name, double scale, const double complex entries[], const Placement placement[])
{
    g_autoptr(Nti) nti = scheme_named(name, NULL);
    g_autoptr(Matrix) sent = nti_transmit(nti, S);
    g_autoptr(Matrix) expected = matrix_from(nti->antennas, nti->length, entries);
    matrix_scale(expected, scale);
    assert_matrix_near(sent, expected, 1e-13);
    g_assert_cmpmem(nti->placement, nti->length * sizeof(Placement), placement, nti->length * sizeof(Placement));
}

/* Meng et al., eq. 8 to 32. */
static void test_block_codes(void)
{
    static const Placement places[] = {{0, 0, 0}, {1, 0, 0}, {0, 0, 1}, {1, 0, 1},
                                       {2, 0, 0}, {3, 0, 0}, {2, 0, 1}, {3, 0, 1}};
    const double complex plain[2][2] = {{S[0], -conj(S[1])}, {S[1], conj(S[0])}};
    check_tram("stbc", M_SQRT1_2, (const double complex *)plain, places);
    const double complex classical[4][4] = {
        {S[0], -conj(S[1])}, {S[1], conj(S[0])}, {0, 0, S[2], -conj(S[3])}, {0, 0, S[3], conj(S[2])}};
    check_tram("stbc-fstd", M_SQRT1_2, (const double complex *)classical, places);
    const double complex improved[4][8] = {{S[0], -conj(S[1]), 0, 0, 0, 0, S[6], -conj(S[7])},
                                           {S[1], conj(S[0]), 0, 0, 0, 0, S[7], conj(S[6])},
                                           {0, 0, S[2], -conj(S[3]), S[4], -conj(S[5])},
                                           {0, 0, S[3], conj(S[2]), S[5], conj(S[4])}};
    check_tram("stbc-fstd-improved", M_SQRT1_2, (const double complex *)improved, places);
}

static void test_switching(void)
{
    static const Placement slots[] = {{0, 0, 0}, {7, 0, 0}}, resources[] = {{0, 0, 0}, {0, 1, 0}};
    check_tram("antenna-switching", 1, (double complex[]){S[0], 0, 0, S[1]}, slots);
    check_tram("sortd", M_SQRT1_2, (double complex[]){S[0], 0, 0, S[0]}, resources);
    check_tram("sortd-pairs", 0.5, (double complex[]){S[0], 0, S[0], 0, 0, S[0], 0, S[0]}, resources);
    check_tram("sortd-selection-4tx-4", M_SQRT1_2, (double complex[]){0, 0, S[0], 0, 0, 0, 0, S[0]}, resources);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/uplink/precoders", test_precoders);
    g_test_add_func("/uplink/block-codes", test_block_codes);
    g_test_add_func("/uplink/switching", test_switching);
    return g_test_run();
}
