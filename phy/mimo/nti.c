#include "phy/mimo/nti.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/planes.h"
#include "phy/mimo/structure.h"

enum { MAX_OFFSET = 1200 };

gboolean nti_check_shape(int antennas, int length, int symbols, GError **error)
{
    if (antennas < 1 || antennas > MAX_ANTENNAS)
        return refuse(error, "a scheme has 1 to %d antennas (rows), not %d", MAX_ANTENNAS, antennas);
    if (length < 1 || length > NTI_MAX_UNITS)
        return refuse(error, "a scheme has 1 to %d transmission units (columns), not %d", NTI_MAX_UNITS, length);
    if (symbols < 1 || symbols > NTI_MAX_SYMBOLS)
        return refuse(error, "a scheme has 1 to %d symbols, not %d", NTI_MAX_SYMBOLS, symbols);
    return TRUE;
}

static gboolean check_generator(const Matrix *generator, Mask conjugated, int length, GError **error)
{
    if (length < 1 || generator->cols % length != 0)
        return refuse(error, "the generator's %d columns are not a multiple of the length, %d", generator->cols,
                      length);
    if (!nti_check_shape(generator->rows, length, generator->cols / length, error))
        return FALSE;
    if (conjugated & ~mask_of_first(length))
        return refuse(error, "unit %d is conjugated, but the scheme's length is %d",
                      mask_first(conjugated & ~mask_of_first(length)) + 1, length);
    double energy = matrix_energy(generator);
    if (!isfinite(energy))
        return refuse(error, "a coefficient of the scheme is infinite or not a number");
    return isnormal(energy) || refuse(error, "the scheme sends nothing: every coefficient is zero");
}

static gboolean place_units(Nti *nti, const NtiOptions *options, GError **error)
{
    int lowest_cluster = MAX_OFFSET, highest_cluster = 0;
    for (int unit = 0; unit < nti->length; unit++) {
        Placement *place = &nti->placement[unit];
        if (options->placement)
            *place = options->placement[unit];
        else
            *place = options->in_time ? (Placement){.symbol = unit} : (Placement){.subcarrier = unit};
        if (MIN(place->symbol, MIN(place->subcarrier, place->cluster)) < 0 ||
            MAX(place->symbol, MAX(place->subcarrier, place->cluster)) > MAX_OFFSET)
            return refuse(error, "the placement of unit %d must be three numbers from 0 to %d", unit + 1, MAX_OFFSET);
        for (const Placement *other = nti->placement; other < place; other++)
            if (other->symbol == place->symbol && other->subcarrier == place->subcarrier &&
                other->cluster == place->cluster)
                return refuse(error, "units %d and %d have the same placement", (int)(other - nti->placement) + 1,
                              unit + 1);
        lowest_cluster = MIN(lowest_cluster, place->cluster);
        highest_cluster = MAX(highest_cluster, place->cluster);
    }
    nti->clusters = highest_cluster - lowest_cluster + 1;
    return TRUE;
}

static gboolean map_codewords(Nti *nti, const int *codewords, GError **error)
{
    for (int symbol = 0; symbol < nti->symbols; symbol++) {
        /* TS 36.211 Table 6.3.3.2-1: the second codeword has the larger half of the layers. */
        int standard = nti->length == 1 && nti->symbols > 1 && symbol >= nti->symbols / 2;
        int codeword = codewords ? codewords[symbol] : standard;
        if (codeword < 0 || codeword >= MAX_CODEWORDS)
            return refuse(error, "symbol %d is in codeword %d, but codewords count from 1 to %d", symbol + 1,
                          codeword + 1, MAX_CODEWORDS);
        nti->codeword_symbols[codeword] |= BIT(symbol);
        nti->codewords = MAX(nti->codewords, codeword + 1);
    }
    for (int codeword = 0; codeword < nti->codewords; codeword++)
        if (!nti->codeword_symbols[codeword])
            return refuse(error, "codeword %d of %d has no symbol", codeword + 1, nti->codewords);
    return TRUE;
}

static void find_projection(const Nti *nti, int unit, int first, int second, float parts[2][SMALL_SIDE * SMALL_SIDE])
{
    for (int a = 0, n = nti->antennas; a < n; a++)
        for (int b = 0; b < n; b++) {
            double complex own = conj(nti_weight(nti, unit, a, first)) * nti_weight(nti, unit, b, second);
            double complex mirror = conj(nti_weight(nti, unit, b, first)) * nti_weight(nti, unit, a, second);
            double complex factor = a == b ? own : a < b ? own + mirror : (mirror - own) * I;
            parts[0][a * n + b] = (float)creal(factor);
            parts[1][a * n + b] = (float)(nti->conjugated & BIT(unit) ? -cimag(factor) : cimag(factor));
        }
}

static void find_projections(Nti *nti)
{
    const NtiBlock *end = nti->blocks + nti->block_count;
    for (const NtiBlock *block = nti->blocks; block < end; block++)
        if (nti->antennas > SMALL_SIDE || mask_count(block->units) > 1 || mask_count(block->symbols) > SMALL_SIDE)
            return;
    nti->projections = planes_allocate(nti->symbols * sizeof *nti->projections);
    for (const NtiBlock *block = nti->blocks; block < end; block++)
        FOR_EACH_BIT (first, block->symbols) {
            int place = 0;
            FOR_EACH_BIT (second, block->symbols)
                find_projection(nti, mask_first(block->units), first, second, nti->projections[first][place++]);
        }
}

static void prepare_for_kernels(Nti *nti)
{
    int n = nti->antennas;
    nti->weights = g_new(float complex, nti->generator->cols *n);
    for (int column = 0; column < nti->generator->cols; column++)
        for (int a = 0; a < n; a++)
            nti->weights[column * n + a] = (float complex)MATRIX_AT(nti->generator, a, column);
    nti->covariances = g_new(float, nti->codewords *n *n);
    for (int codeword = 0; codeword < nti->codewords; codeword++) {
        g_autoptr(Matrix) covariance = nti_covariance(nti, nti->codeword_symbols[codeword]);
        for (int a = 0; a < n; a++)
            for (int b = 0; b < n; b++)
                nti->covariances[(codeword * n + a) * n + b] =
                    (float)(a <= b ? creal(MATRIX_AT(covariance, a, b)) : cimag(MATRIX_AT(covariance, b, a)));
    }
}

Nti *nti_new(const Matrix *generator, Mask conjugated, int length, const NtiOptions *options, GError **error)
{
    if (!check_generator(generator, conjugated, length, error))
        return NULL;
    if (!(options->power >= 0) || !isfinite(options->power)) {
        refuse(error, "a scheme's power must be a positive number, not %g", options->power);
        return NULL;
    }
    g_autoptr(Nti) nti = g_atomic_rc_box_new0(Nti);
    nti->name = g_strdup(options->name ? options->name : "custom");
    nti->antennas = generator->rows;
    nti->length = length;
    nti->symbols = generator->cols / length;
    nti->conjugated = conjugated;
    nti->renamed = options->renamed;
    nti->power = options->power > 0 ? options->power : 1;
    nti->generator = matrix_copy(generator);
    matrix_scale(nti->generator, sqrt(nti->power * length) / sqrt(matrix_energy(generator)));
    if (!place_units(nti, options, error) || !map_codewords(nti, options->codewords, error) ||
        !structure_find(nti, error))
        return NULL;
    prepare_for_kernels(nti);
    find_projections(nti);
    return g_steal_pointer(&nti);
}

Nti *nti_new_steered(const Nti *like, int antennas)
{
    g_assert(like->length == 1 && antennas <= MAX_JOINT_ANTENNAS);
    Nti *nti = g_atomic_rc_box_new(Nti);
    *nti = *like;
    nti->name = g_strdup(like->name);
    nti->antennas = antennas;
    nti->projections = NULL;
    nti->generator = matrix_new(antennas, like->symbols);
    nti->group_count = 1;
    nti->groups[0] = mask_of_first(like->symbols);
    prepare_for_kernels(nti);
    return nti;
}

Nti *nti_new_ports(int count)
{
    g_autoptr(Matrix) identity = matrix_identity(count, 1);
    return nti_new(identity, 0, 1, &(NtiOptions){.name = "ports", .power = count}, NULL);
}

static void add_outer_product(int n, const float complex beam[], float covariance[])
{
    for (int a = 0; a < n; a++)
        for (int b = a; b < n; b++) {
            covariance[a * n + b] += crealf(beam[a]) * crealf(beam[b]) + cimagf(beam[a]) * cimagf(beam[b]);
            if (b > a)
                covariance[b * n + a] += cimagf(beam[a]) * crealf(beam[b]) - crealf(beam[a]) * cimagf(beam[b]);
        }
}

void nti_steer(Nti *nti, const float complex weights[])
{
    int n = nti->antennas;
    memcpy(nti->weights, weights, sizeof *weights * n * nti->symbols);
    memset(nti->covariances, 0, sizeof(float) * nti->codewords * n * n);
    for (int codeword = 0; codeword < nti->codewords; codeword++)
        FOR_EACH_BIT (symbol, nti->codeword_symbols[codeword]) {
            add_outer_product(n, weights + symbol * n, nti->covariances + codeword * n * n);
            for (int a = 0; a < n; a++)
                MATRIX_AT(nti->generator, a, symbol) = weights[symbol * n + a];
        }
    nti->power = matrix_energy(nti->generator);
}

Nti *nti_new_like(const Nti *like, const Matrix *generator, double power)
{
    int codewords[NTI_MAX_SYMBOLS] = {0};
    for (int codeword = 0; codeword < like->codewords; codeword++)
        FOR_EACH_BIT (symbol, like->codeword_symbols[codeword])
            codewords[symbol] = codeword;
    NtiOptions options = {like->name, power, FALSE, like->placement, codewords, like->renamed};
    return nti_new(generator, like->conjugated, like->length, &options, NULL);
}

Nti *nti_ref(const Nti *nti)
{
    return g_atomic_rc_box_acquire((Nti *)nti);
}

static void clear(void *data)
{
    Nti *nti = data;
    g_free(nti->name);
    matrix_free(nti->generator);
    g_free(nti->weights);
    g_free(nti->covariances);
    free(nti->projections);
}

void nti_unref(Nti *nti)
{
    if (nti)
        g_atomic_rc_box_release_full(nti, clear);
}

Mask nti_symbols_of(const Nti *nti, Mask codewords)
{
    Mask symbols = 0;
    FOR_EACH_BIT (codeword, codewords)
        symbols |= nti->codeword_symbols[codeword];
    return symbols;
}

Mask nti_symbols_within(const Nti *nti, int units)
{
    Mask symbols = 0;
    for (int b = 0; units > 0 && b < nti->block_count; b++)
        symbols |= nti->blocks[b].units & ~mask_of_first(units) ? 0 : nti->blocks[b].symbols;
    return symbols;
}

static double complex conjugate_if(gboolean condition, double complex z)
{
    return condition ? conj(z) : z;
}

static gboolean is_conjugated(const Nti *nti, int unit)
{
    return (nti->conjugated & BIT(unit)) != 0;
}

Matrix *nti_transmit(const Nti *nti, const double complex symbols[])
{
    Matrix *tram = matrix_new(nti->antennas, nti->length);
    for (int unit = 0; unit < nti->length; unit++)
        for (int k = 0; k < nti->symbols; k++) {
            double complex s = conjugate_if(is_conjugated(nti, unit) != ((nti->renamed & BIT(k)) != 0), symbols[k]);
            for (int antenna = 0; antenna < nti->antennas; antenna++)
                MATRIX_AT(tram, antenna, unit) += nti_weight(nti, unit, antenna, k) * s;
        }
    return tram;
}

Matrix *nti_equivalent_channel(const Nti *nti, const Matrix *const channels[])
{
    int receivers = channels[0]->rows;
    Matrix *equivalent = matrix_new(receivers * nti->length, nti->symbols);
    for (int unit = 0; unit < nti->length; unit++) {
        g_assert(channels[unit]->rows == receivers && channels[unit]->cols == nti->antennas);
        for (int r = 0; r < receivers; r++)
            for (int k = 0; k < nti->symbols; k++) {
                double complex sum = 0;
                for (int antenna = 0; antenna < nti->antennas; antenna++)
                    sum += MATRIX_AT(channels[unit], r, antenna) * nti_weight(nti, unit, antenna, k);
                MATRIX_AT(equivalent, r * nti->length + unit, k) = conjugate_if(is_conjugated(nti, unit), sum);
            }
    }
    return equivalent;
}

Matrix *nti_matched_filter(const Nti *nti, const Matrix *equivalent_channel, const Matrix *received)
{
    g_autoptr(Matrix) stacked = matrix_from(received->rows * nti->length, 1, received->at);
    for (int row = 0; row < stacked->rows; row++)
        stacked->at[row] = conjugate_if(is_conjugated(nti, row % nti->length), stacked->at[row]);
    g_autoptr(Matrix) filter = matrix_adjoint(equivalent_channel);
    return matrix_product(filter, stacked);
}

Matrix *nti_covariance(const Nti *nti, Mask symbols)
{
    Matrix *covariance = matrix_new(nti->antennas, nti->antennas);
    for (int unit = 0; unit < nti->length; unit++)
        FOR_EACH_BIT (k, symbols)
            for (int a = 0; a < nti->antennas; a++)
                for (int b = 0; b < nti->antennas; b++)
                    MATRIX_AT(covariance, a, b) += nti_weight(nti, unit, a, k) * conj(nti_weight(nti, unit, b, k));
    matrix_scale(covariance, 1.0 / nti->length);
    return covariance;
}
