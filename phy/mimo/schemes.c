#include "phy/mimo/schemes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "phy/mimo/tram.h"

GPtrArray *scheme_list_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)nti_unref);
}

static void add(GPtrArray *list, Nti *nti)
{
    g_assert(nti);
    g_ptr_array_add(list, nti);
}

/* Schemes whose entries are single symbols: k stands for s_k, k + STAR for its conjugate, and the sign is the entry's.
 */
enum { STAR = 10 };
typedef struct {
    const char *name;
    int antennas, length, symbols;
    gboolean in_time;
    int entries[4][4];
} Pattern;

static const Pattern SIMO = {"simo", 1, 1, 1, FALSE, {{1}}};
static const Pattern SM2 = {"sm2", 2, 1, 2, FALSE, {{1}, {2}}};
static const Pattern SM4 = {"sm4", 4, 1, 4, FALSE, {{1}, {2}, {3}, {4}}};
/* Kapinas and Karagiannidis, eq. 14, which is TS 36.211 6.3.4.3 with its second symbol renamed. */
static const Pattern SFBC = {"sfbc", 2, 2, 2, FALSE, {{1, -(2 + STAR)}, {2, 1 + STAR}}};
static const Pattern STTD = {"sttd", 2, 2, 2, TRUE, {{1, -(2 + STAR)}, {2, 1 + STAR}}};
static const Pattern DSTTD = {"dsttd", 4,    2,
                              4,       TRUE, {{1, -(2 + STAR)}, {2, 1 + STAR}, {3, -(4 + STAR)}, {4, 3 + STAR}}};
/* TS 36.211 6.3.4.3. */
static const Pattern SFBC_FSTD = {
    "sfbc-fstd", 4, 4, 4, FALSE, {{1, 2}, {0, 0, 3, 4}, {-(2 + STAR), 1 + STAR}, {0, 0, -(4 + STAR), 3 + STAR}}};

/* Antennas beyond the pattern's stay silent. */
static Nti *from_pattern(const Pattern *pattern, int antennas)
{
    g_autoptr(Tram) tram = tram_new(antennas, pattern->length, pattern->symbols);
    for (int antenna = 0; antenna < pattern->antennas; antenna++)
        for (int unit = 0; unit < pattern->length; unit++) {
            int entry = pattern->entries[antenna][unit];
            if (entry != 0)
                tram_add(tram, antenna, unit, abs(entry) % STAR - 1, abs(entry) > STAR, entry > 0 ? 1 : -1);
        }
    return tram_pack(tram, &(NtiOptions){.name = pattern->name, .in_time = pattern->in_time}, NULL);
}

/* Chae et al., 3.2.3 and 3.2.4, with angles of 45 and 225 degrees: two Alamouti blocks, on two antennas and one
 * subcarrier each, that carry different rotations of the same four symbols. */
static Nti *full_diversity_full_rate(void)
{
    g_autoptr(Tram) tram = tram_new(4, 4, 4);
    for (int half = 0; half < 2; half++)
        for (int pair = 0; pair < 2; pair++)
            for (int member = 0; member < 2; member++) {
                double complex weight = member ? phasor(0.125 + 0.5 * half) : 1;
                int symbol = 2 * pair + member;
                tram_add(tram, 2 * half + pair, 2 * half, symbol, FALSE, weight);
                tram_add(tram, 2 * half + !pair, 2 * half + 1, symbol, TRUE, pair ? -conj(weight) : conj(weight));
            }
    static const Placement placement[] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}};
    return tram_pack(tram, &(NtiOptions){.name = "fdfr", .placement = placement}, NULL);
}

/* TS 36.211 Table 6.3.4.2.3-1, before scaling. */
static Matrix *two_port_precoder(int index, int rank)
{
    static const double complex second_row[2][4][2] = {{{1}, {-1}, {I}, {-I}}, {{0}, {1, -1}, {I, -I}}};
    if (rank == 2 && index == 0)
        return matrix_identity(2, 1);
    Matrix *precoder = matrix_new(2, rank);
    for (int layer = 0; layer < rank; layer++) {
        MATRIX_AT(precoder, 0, layer) = 1;
        MATRIX_AT(precoder, 1, layer) = second_row[rank - 1][index][layer];
    }
    return precoder;
}

/* TS 36.211 Table 6.3.4.2.3-2: the phases of u in eighths of a turn, and for each rank the columns to take. */
static const struct {
    int phases[4];
    const char *columns[4];
} HOUSEHOLDER[16] = {
    {{0, 4, 4, 4}, {"1", "14", "124", "1234"}}, {{0, 6, 0, 2}, {"1", "12", "123", "1234"}},
    {{0, 0, 4, 0}, {"1", "12", "123", "3214"}}, {{0, 2, 0, 6}, {"1", "12", "123", "3214"}},
    {{0, 5, 6, 7}, {"1", "14", "124", "1234"}}, {{0, 7, 2, 5}, {"1", "14", "124", "1234"}},
    {{0, 1, 6, 3}, {"1", "13", "134", "1324"}}, {{0, 3, 2, 1}, {"1", "13", "134", "1324"}},
    {{0, 4, 0, 0}, {"1", "12", "124", "1234"}}, {{0, 6, 4, 6}, {"1", "14", "134", "1234"}},
    {{0, 0, 0, 4}, {"1", "13", "123", "1324"}}, {{0, 2, 4, 2}, {"1", "13", "134", "1324"}},
    {{0, 4, 4, 0}, {"1", "12", "123", "1234"}}, {{0, 4, 0, 4}, {"1", "13", "123", "1324"}},
    {{0, 0, 4, 4}, {"1", "13", "123", "3214"}}, {{0, 0, 0, 0}, {"1", "12", "123", "1234"}},
};

/* Exact where the root is 1, j, -1 or -j, so that users see 0 and not 6e-17. */
static double complex root_of_unity(int numerator, int denominator)
{
    static const double complex quarters[] = {1, I, -1, -I};
    int turn = (numerator % denominator + denominator) % denominator;
    return 4 * turn % denominator == 0 ? quarters[4 * turn / denominator] : phasor((double)turn / denominator);
}

/* Columns of I - 2 u u^H / u^H u. */
static Matrix *four_port_precoder(int index, int rank)
{
    const int *phases = HOUSEHOLDER[index].phases;
    Matrix *precoder = matrix_new(4, rank);
    for (int row = 0; row < 4; row++)
        for (int layer = 0; layer < rank; layer++) {
            int column = HOUSEHOLDER[index].columns[rank - 1][layer] - '1';
            MATRIX_AT(precoder, row, layer) = (row == column) - root_of_unity(phases[row] - phases[column], 8) / 2;
        }
    return precoder;
}

static Matrix *precoder(int antennas, int index, int rank)
{
    return antennas == 2 ? two_port_precoder(index, rank) : four_port_precoder(index, rank);
}

static void add_precoder(GPtrArray *list, int antennas, int index, int rank)
{
    g_autoptr(Matrix) generator = precoder(antennas, index, rank);
    g_autofree char *name = g_strdup_printf("pmi-%dtx-r%d-%d", antennas, rank, index);
    add(list, nti_new(generator, 0, 1, &(NtiOptions){.name = name}, NULL));
}

/* TS 36.211 6.3.4.2.2: one whole period of W(i) D(i) U, with `rank` new symbols in each unit. */
static Nti *large_delay_cdd(int antennas, int rank)
{
    int length = antennas == 2 ? rank : 4 * rank, symbols = length * rank, codewords[NTI_MAX_SYMBOLS];
    g_autoptr(Tram) tram = tram_new(antennas, length, symbols);
    for (int unit = 0; unit < length; unit++) {
        g_autoptr(Matrix) w = precoder(antennas, antennas == 2 ? 0 : 12 + unit / rank, rank);
        for (int layer = 0; layer < rank; layer++) {
            codewords[unit * rank + layer] = layer >= rank / 2;
            for (int antenna = 0; antenna < antennas; antenna++)
                for (int m = 0; m < rank; m++)
                    tram_add(tram, antenna, unit, unit * rank + layer, FALSE,
                             MATRIX_AT(w, antenna, m) * root_of_unity(-m * (unit + layer), rank));
        }
    }
    g_autofree char *name = g_strdup_printf("cdd-%dtx-r%d", antennas, rank);
    return tram_pack(tram, &(NtiOptions){.name = name, .codewords = codewords}, NULL);
}

static gboolean has_codebook(int antennas)
{
    return antennas == 2 || antennas == 4;
}

void schemes_add_single_antenna(GPtrArray *list, int antennas, int max_rank G_GNUC_UNUSED)
{
    add(list, from_pattern(&SIMO, antennas));
}

void schemes_add_diversity(GPtrArray *list, int antennas, int max_rank G_GNUC_UNUSED)
{
    if (has_codebook(antennas))
        add(list, from_pattern(antennas == 2 ? &SFBC : &SFBC_FSTD, antennas));
}

void schemes_add_identity(GPtrArray *list, int antennas, int max_rank)
{
    if (antennas == 2 && max_rank >= 2)
        add_precoder(list, 2, 0, 2);
}

void schemes_add_precoders(GPtrArray *list, int antennas, int max_rank)
{
    for (int rank = 1; has_codebook(antennas) && rank <= MIN(antennas, max_rank); rank++) {
        gboolean two_by_two = antennas == 2 && rank == 2; /* its index 0, the identity, serves only CDD */
        for (int index = two_by_two; index < (two_by_two ? 3 : antennas * antennas); index++)
            add_precoder(list, antennas, index, rank);
    }
}

void schemes_add_cdd(GPtrArray *list, int antennas, int max_rank)
{
    for (int rank = 2; has_codebook(antennas) && rank <= MIN(antennas, max_rank); rank++)
        add(list, large_delay_cdd(antennas, rank));
}

GPtrArray *schemes_all(void)
{
    static const Pattern *const patterns[] = {&SIMO, &SFBC, &SFBC_FSTD, &STTD, &DSTTD, &SM2, &SM4};
    GPtrArray *list = scheme_list_new();
    for (size_t i = 0; i < G_N_ELEMENTS(patterns); i++)
        add(list, from_pattern(patterns[i], patterns[i]->antennas));
    add(list, full_diversity_full_rate());
    for (int antennas = 2; antennas <= 4; antennas += 2) {
        schemes_add_cdd(list, antennas, antennas);
        schemes_add_identity(list, antennas, antennas);
        schemes_add_precoders(list, antennas, antennas);
    }
    return list;
}

Nti *scheme_named(const char *name, GError **error)
{
    g_autoptr(GPtrArray) all = schemes_all();
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < all->len; i++) {
        const Nti *nti = all->pdata[i];
        if (g_str_equal(nti->name, name))
            return nti_ref(nti);
        if (i < 10)
            g_string_append_printf(names, "%s, ", nti->name);
    }
    refuse(error, "no scheme is named '%s'; there are %sand the others that 'ntisim list schemes' shows", name,
           names->str);
    return NULL;
}
