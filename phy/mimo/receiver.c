#include "phy/mimo/receiver.h"

#include <float.h>
#include <math.h>

#include "core/error.h"
#include "core/random.h"

/* Added to the matched channel's diagonal, relative to it, so that a singular channel has a finite answer. */
#define LOADING 1e-12

Receiver receiver_at(int index)
{
    static const Receiver receivers[] = {
        {.filter = FILTER_MATCHED},
        {.filter = FILTER_ZERO_FORCING},
        {.filter = FILTER_MMSE},
        {.filter = FILTER_MMSE, .cancels = TRUE},
        {.filter = FILTER_MMSE, .whitens = TRUE},
        {.filter = FILTER_MMSE, .whitens = TRUE, .cancels = TRUE},
        {.filter = FILTER_MMSE, .whitens = TRUE, .searches = TRUE},
        {.filter = FILTER_MMSE, .orders = TRUE},
    };
    g_assert(index >= 0 && index < (int)G_N_ELEMENTS(receivers));
    return receivers[index];
}

/* A covariance across antennas, repeated for each unit in the row order of the equivalent channel. */
static Matrix *over_units(const Nti *nti, const Matrix *across_antennas)
{
    int size = across_antennas->rows * nti->length;
    Matrix *stacked = matrix_new(size, size);
    for (int unit = 0; unit < nti->length; unit++)
        for (int a = 0; a < across_antennas->rows; a++)
            for (int b = 0; b < across_antennas->rows; b++) {
                double complex element = MATRIX_AT(across_antennas, a, b);
                MATRIX_AT(stacked, a * nti->length + unit, b * nti->length + unit) =
                    nti->conjugated & BIT(unit) ? conj(element) : element;
            }
    return stacked;
}

static Matrix *believed_inverse(Receiver receiver, const Matrix *noise)
{
    if (receiver.whitens)
        return matrix_inverse(noise);
    double total = 0;
    for (int a = 0; a < noise->rows; a++)
        total += creal(MATRIX_AT(noise, a, a));
    return matrix_identity(noise->rows, noise->rows / total);
}

/* symbols x (rx * length) */
static Matrix *filter_for(Receiver receiver, const Nti *nti, const Matrix *equivalent, const Matrix *noise)
{
    g_autoptr(Matrix) inverse = believed_inverse(receiver, noise);
    g_autoptr(Matrix) weights = over_units(nti, inverse);
    g_autoptr(Matrix) adjoint = matrix_adjoint(equivalent);
    g_autoptr(Matrix) matched = matrix_product(adjoint, weights);
    if (receiver.filter == FILTER_MATCHED)
        return g_steal_pointer(&matched);
    g_autoptr(Matrix) loaded = matrix_product(matched, equivalent);
    for (int k = 0; k < loaded->rows; k++) {
        double diagonal = creal(MATRIX_AT(loaded, k, k));
        MATRIX_AT(loaded, k, k) = diagonal * (1 + LOADING) + (receiver.filter == FILTER_MMSE || diagonal < 1e-200);
    }
    g_autoptr(Matrix) separating = matrix_inverse(loaded);
    return matrix_product(separating, matched);
}

void receiver_sinr(Receiver receiver, const Nti *nti, const Matrix *const channels[], const Matrix *noise, Mask present,
                   double sinr[])
{
    g_autoptr(Matrix) equivalent = nti_equivalent_channel(nti, channels);
    FOR_EACH_BIT (absent, mask_of_first(nti->symbols) & ~present)
        for (int row = 0; row < equivalent->rows; row++)
            MATRIX_AT(equivalent, row, absent) = 0;
    g_autoptr(Matrix) filter = filter_for(receiver, nti, equivalent, noise);
    g_autoptr(Matrix) gains = matrix_product(filter, equivalent);
    g_autoptr(Matrix) covariance = over_units(nti, noise);
    g_autoptr(Matrix) filtered = matrix_product(filter, covariance);
    FOR_EACH_BIT (k, present) {
        double disturbance = DBL_MIN;
        for (int other = 0; other < nti->symbols; other++)
            disturbance += other == k ? 0 : squared_magnitude(MATRIX_AT(gains, k, other));
        for (int row = 0; row < filter->cols; row++)
            disturbance += creal(MATRIX_AT(filtered, k, row) * conj(MATRIX_AT(filter, k, row)));
        sinr[k] = squared_magnitude(MATRIX_AT(gains, k, k)) / disturbance;
    }
}

void receiver_sinr_in_order(Receiver receiver, const Nti *nti, const Matrix *const channels[], const Matrix *noise,
                            double sinr[])
{
    Mask present = mask_of_first(nti->symbols);
    for (int codeword = 0; codeword < (receiver.cancels ? nti->codewords : 1); codeword++) {
        receiver_sinr(receiver, nti, channels, noise, present, sinr);
        present &= ~nti->codeword_symbols[codeword];
    }
}

gboolean receiver_check(const Nti *nti, int antennas, GError **error)
{
    for (int b = 0; b < nti->block_count; b++) {
        int symbols = mask_count(nti->blocks[b].symbols), units = mask_count(nti->blocks[b].units);
        if (symbols > units * antennas)
            return refuse(error,
                          "scheme '%s' sends %g layers, more than a linear receiver with %d antenna%s can separate; "
                          "it needs at least %d receive antennas",
                          nti->name, (double)symbols / units, antennas, antennas == 1 ? "" : "s",
                          (symbols + units - 1) / units);
    }
    return TRUE;
}

/* A random channel gives the highest rank that any does. */
gboolean receiver_check_filter(const Nti *nti, int antennas, GError **error)
{
    if (!receiver_check(nti, antennas, error))
        return FALSE;
    Random random = random_stream((RandomKey){0, 0}, RANDOM_FADING, 0);
    g_autoptr(GPtrArray) channels = g_ptr_array_new_with_free_func((GDestroyNotify)matrix_free);
    for (int unit = 0; unit < nti->length; unit++) {
        Matrix *channel = matrix_new(antennas, nti->antennas);
        for (int i = 0; i < antennas * nti->antennas; i++)
            channel->at[i] = random_complex_normal(&random);
        g_ptr_array_add(channels, channel);
    }
    g_autoptr(Matrix) equivalent = nti_equivalent_channel(nti, (const Matrix *const *)channels->pdata);
    int rank = matrix_rank(equivalent);
    return rank == nti->symbols ||
           refuse(
               error,
               "scheme '%s' sends %d symbols in only %d dimension%s, more layers than a linear receiver can separate; "
               "ml or a SIC receiver may",
               nti->name, nti->symbols, rank, rank == 1 ? "" : "s");
}
