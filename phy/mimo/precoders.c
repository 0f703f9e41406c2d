/* LTE's downlink precoders, and the large-delay CDD that is made of them. */
#include "phy/mimo/precoders.h"

#include "phy/mimo/schemes.h"
#include "phy/mimo/tram.h"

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
    scheme_list_add(list, nti_new(generator, 0, 1, &(NtiOptions){.name = name}, NULL));
}

/* A layer of the eight-port codebook is [v; c v], where v is one of 32 DFT beams of four antennas, and the
 * co-phasing c is in quarters of a turn. */
typedef struct {
    int beam, quarters;
} Layer;

/* TS 36.213 Tables 7.2.4-1 to -8. Beams that are 8 apart are orthogonal. */
static Layer eight_port_layer(int rank, int i1, int i2, int layer)
{
    static const int pairs[8][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {0, 1}, {1, 2}, {0, 3}, {1, 3}};
    static const Layer triples[4][3] = {
        {{0, 0}, {0, 2}, {8, 2}}, {{8, 0}, {0, 2}, {8, 2}}, {{0, 0}, {8, 0}, {8, 2}}, {{8, 0}, {0, 0}, {0, 2}}};
    switch (rank) {
    case 1:
        return (Layer){2 * i1 + i2 / 4, i2 % 4};
    case 2:
        return (Layer){2 * i1 + pairs[i2 / 2][layer], i2 % 2 + 2 * layer};
    case 3:
        return (Layer){8 * i1 + 2 * (i2 / 4) + triples[i2 % 4][layer].beam, triples[i2 % 4][layer].quarters};
    case 4:
        return (Layer){8 * i1 + 2 * (i2 / 2) + 8 * (layer % 2), i2 % 2 + 2 * (layer / 2)};
    default:
        return (Layer){2 * i1 + 8 * (layer / 2), 2 * (layer % 2)};
    }
}

/* How many values i1 and i2 take, by rank. */
static const int EIGHT_PORT_INDICES[8][2] = {{16, 16}, {16, 16}, {4, 16}, {4, 8}, {4, 1}, {4, 1}, {4, 1}, {1, 1}};

Nti *precoders_eight_port(int rank, int i1, int i2)
{
    if (rank < 1 || rank > 8 || i1 < 0 || i1 >= EIGHT_PORT_INDICES[rank - 1][0] || i2 < 0 ||
        i2 >= EIGHT_PORT_INDICES[rank - 1][1])
        return NULL;
    g_autoptr(Matrix) generator = matrix_new(8, rank);
    for (int column = 0; column < rank; column++) {
        Layer layer = eight_port_layer(rank, i1, i2, column);
        for (int row = 0; row < 8; row++)
            MATRIX_AT(generator, row, column) = root_of_unity(row % 4 * layer.beam + row / 4 * 8 * layer.quarters, 32);
    }
    g_autofree char *name = g_strdup_printf("pmi-8tx-r%d-%d-%d", rank, i1, i2);
    return nti_new(generator, 0, 1, &(NtiOptions){.name = name}, NULL);
}

static void add_eight_port(GPtrArray *list, int max_rank)
{
    for (int rank = 1; rank <= MIN(8, max_rank); rank++)
        for (int i1 = 0; i1 < EIGHT_PORT_INDICES[rank - 1][0]; i1++)
            for (int i2 = 0; i2 < EIGHT_PORT_INDICES[rank - 1][1]; i2++)
                scheme_list_add(list, precoders_eight_port(rank, i1, i2));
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

static gboolean has_single_index(int antennas)
{
    return antennas == 2 || antennas == 4;
}

void schemes_add_identity(GPtrArray *list, int antennas, int max_rank)
{
    if (antennas == 2 && max_rank >= 2)
        add_precoder(list, 2, 0, 2);
}

void schemes_add_precoders(GPtrArray *list, int antennas, int max_rank)
{
    if (antennas == 8)
        add_eight_port(list, max_rank);
    for (int rank = 1; has_single_index(antennas) && rank <= MIN(antennas, max_rank); rank++) {
        gboolean two_by_two = antennas == 2 && rank == 2; /* its index 0, the identity, serves only CDD */
        for (int index = two_by_two; index < (two_by_two ? 3 : antennas * antennas); index++)
            add_precoder(list, antennas, index, rank);
    }
}

void schemes_add_cdd(GPtrArray *list, int antennas, int max_rank)
{
    for (int rank = 2; has_single_index(antennas) && rank <= MIN(antennas, max_rank); rank++)
        scheme_list_add(list, large_delay_cdd(antennas, rank));
}

int schemes_second_indices(int antennas, int rank)
{
    if (rank < 1 || rank > antennas)
        return 0;
    if (antennas == 8)
        return EIGHT_PORT_INDICES[rank - 1][1];
    return antennas == 4 ? 16 : antennas == 2 ? 4 / rank : 0;
}
