/* Each kernel that knows the scheme, on every instruction set, against the plain twins in nti.h and receiver.h. */
#include <stdlib.h>

#include "core/words.h"
#include "phy/mimo/receiver_kernel.h"
#include "tests/planes.h"

enum { UNITS = 3, POINTS = PLANE_STEP + 3, SQUARE = MAX_ANTENNAS * MAX_ANTENNAS };

/* Each unit of a random scheme has its own channel and reception. The noise is white, of power 1. */
typedef struct {
    Plane channel[UNITS][2 * SQUARE], received[UNITS][2 * MAX_ANTENNAS], white[SQUARE];
    Plane gain[UNITS][SQUARE], noise[UNITS][SQUARE], weighed[UNITS][2 * MAX_ANTENNAS];
    Plane out[2][2 * MAX_BLOCK_SYMBOLS * MAX_BLOCK_SYMBOLS];
    Matched units[UNITS];
    const ReceiverKernels *kernels;
    Random random;
    const Nti *nti;
    int rx;
} Rig;

static void receive(Rig *rig, Isa isa)
{
    for (int index = 0; index < rig->rx * rig->rx; index++)
        for (int at = 0; at < PLANE_POINTS; at++)
            rig->white[index].at[at] = index % (rig->rx + 1) == 0 ? 1 : 0;
    for (int unit = 0; unit < rig->nti->length; unit++) {
        draw_planes(&rig->random, 2 * rig->rx * rig->nti->antennas, POINTS, rig->channel[unit]);
        draw_planes(&rig->random, 2 * rig->rx, POINTS, rig->received[unit]);
        rig->units[unit] = (Matched){rig->gain[unit], rig->noise[unit], rig->weighed[unit]};
        Observed observed = {rig->channel[unit], rig->white, NULL, rig->received[unit]};
        ISA_PICK(isa, combiner_kernels)
            ->match((Shape){rig->rx, rig->nti->antennas, POINTS}, &observed, rig->units[unit]);
    }
}

static void with_each_shape(gconstpointer data, void (*check)(Rig *))
{
    Rig *rig = planes_allocate(sizeof *rig);
    rig->kernels = ISA_PICK(isa_of(data), receiver_kernels);
    rig->random = seeded(1);
    for (int tx = 1; tx <= MAX_ANTENNAS; tx++)
        for (int length = 1; length <= UNITS; length++)
            for (int symbols = 1; symbols <= MIN(MIN(tx, 6) * length, MAX_BLOCK_SYMBOLS); symbols++) {
                static const int mixed[MAX_BLOCK_SYMBOLS] = {0, 1, 2, 0, 1, 2, 2, 1};
                NtiOptions options = {.codewords = length > 1 || symbols % 2 ? mixed : NULL};
                g_autoptr(Nti) nti = draw_nti(&rig->random, tx, length, symbols, &options);
                rig->nti = nti;
                rig->rx = MIN(tx + 2, MAX_ANTENNAS);
                receive(rig, isa_of(data));
                check(rig);
            }
    free(rig);
}

static GPtrArray *channels_at(const Rig *rig, int at)
{
    GPtrArray *channels = g_ptr_array_new_with_free_func((GDestroyNotify)matrix_free);
    for (int unit = 0; unit < rig->nti->length; unit++)
        g_ptr_array_add(channels, matrix_at(rig->channel[unit], rig->rx, rig->nti->antennas, at));
    return channels;
}

/* Eq. 10 and 11. */
static void match_at(const Rig *rig, int at, Matrix **gain, Matrix **matched)
{
    g_autoptr(GPtrArray) channels = channels_at(rig, at);
    g_autoptr(Matrix) equivalent = nti_equivalent_channel(rig->nti, (const Matrix *const *)channels->pdata);
    g_autoptr(Matrix) adjoint = matrix_adjoint(equivalent), received = matrix_new(rig->rx, rig->nti->length);
    for (int r = 0; r < rig->rx; r++)
        for (int unit = 0; unit < rig->nti->length; unit++)
            MATRIX_AT(received, r, unit) = element_at(rig->received[unit], r, at);
    *gain = matrix_product(adjoint, equivalent);
    *matched = nti_matched_filter(rig->nti, equivalent, received);
}

static void check_expose(Rig *rig)
{
    int n = rig->nti->symbols;
    rig->kernels->expose(rig->nti, rig->nti->blocks[0], rig->units, POINTS, rig->out[0], rig->out[1]);
    for (int at = 0; at < POINTS; at++) {
        g_autoptr(Matrix) gain = NULL, matched = NULL;
        match_at(rig, at, &gain, &matched);
        g_autoptr(Matrix) own_gain = matrix_at(rig->out[0], n, n, at), own_matched = matrix_at(rig->out[1], n, 1, at);
        assert_matrix_close(own_gain, gain, 1e-4);
        assert_matrix_near(own_matched, matched, 1e-3);
    }
}

/* The filter's output, over what it passes of each symbol itself. */
static Matrix *estimates_at(const Rig *rig, Filter filter, int at)
{
    int n = rig->nti->symbols;
    g_autoptr(Matrix) gain = NULL, matched = NULL;
    match_at(rig, at, &gain, &matched);
    g_autoptr(Matrix) inverted = matrix_identity(n, filter == FILTER_ZERO_FORCING ? 0 : 1);
    for (int i = 0; filter != FILTER_MATCHED && i < n * n; i++)
        inverted->at[i] += gain->at[i];
    g_autoptr(Matrix) inverse = matrix_inverse(inverted), passed = matrix_product(inverse, gain);
    Matrix *estimates = matrix_product(inverse, matched);
    for (int k = 0; k < n; k++)
        estimates->at[k] /= MATRIX_AT(passed, k, k);
    return estimates;
}

/* The kernels load the diagonal by 2e-6 of itself, which zero forcing magnifies by at most the condition number. */
static double allowed_share(const Rig *rig, Receiver receiver, int at)
{
    if (receiver.filter != FILTER_ZERO_FORCING)
        return 1e-3;
    g_autoptr(Matrix) gain = NULL, matched = NULL;
    match_at(rig, at, &gain, &matched);
    g_autoptr(Matrix) inverse = matrix_inverse(gain);
    return 1e-3 + 2e-6 * sqrt(matrix_energy(gain) * matrix_energy(inverse));
}

static void check_sinr(Rig *rig, Receiver receiver, Mask present, Separated out)
{
    const Nti *nti = rig->nti;
    g_autoptr(Matrix) white = matrix_identity(rig->rx, 1);
    draw_planes(&rig->random, nti->symbols, 0, out.sinr);
    rig->kernels->separate(receiver, nti, (NtiBlock){present, nti->blocks[0].units}, rig->units, POINTS, out);
    for (int at = 0; at < POINTS; at += 3) {
        g_autoptr(GPtrArray) channels = channels_at(rig, at);
        double sinr[MAX_BLOCK_SYMBOLS], share = allowed_share(rig, receiver, at);
        Mask left = present;
        for (int codeword = 0; left && codeword < (out.in_turn ? nti->codewords : 1); codeword++) {
            receiver_sinr(receiver, nti, (const Matrix *const *)channels->pdata, white, left, sinr);
            left &= ~nti->codeword_symbols[codeword];
        }
        FOR_EACH_BIT (k, present)
            assert_near(out.sinr[k].at[at], sinr[k], share * (1 + sinr[k]));
    }
}

/* SINRs alone take a path of their own for small schemes. */
static void check_receiver(Rig *rig, Receiver receiver)
{
    int n = rig->nti->symbols;
    Mask all = mask_of_first(n), some = (random_bits(&rig->random) & all) | BIT(draw_between(&rig->random, 0, n - 1));
    for (int in_turn = 0; in_turn <= (receiver.filter != FILTER_MATCHED); in_turn++) {
        check_sinr(rig, receiver, all, (Separated){rig->out[0], .in_turn = in_turn});
        check_sinr(rig, receiver, some, (Separated){rig->out[0], .in_turn = in_turn});
    }
    check_sinr(rig, receiver, all, (Separated){rig->out[0], .estimates = rig->out[1]});
    for (int at = 0; at < POINTS; at++) {
        g_autoptr(Matrix) actual = matrix_at(rig->out[1], n, 1, at), expected = estimates_at(rig, receiver.filter, at);
        assert_matrix_close(actual, expected, allowed_share(rig, receiver, at));
    }
}

static void check_separate(Rig *rig)
{
    static const char *const names[] = {"mrc", "zf", "mmse", "irc"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        check_receiver(rig, receiver_at(words_index(RECEIVER_NAMES, names[i])));
}

static void check_precode(Rig *rig)
{
    const Nti *nti = rig->nti;
    Mask sent = (random_bits(&rig->random) | 1) & mask_of_first(nti->symbols);
    draw_planes(&rig->random, 2 * nti->symbols, POINTS, rig->out[0]);
    for (int unit = 0; unit < nti->length; unit++) {
        rig->kernels->precode(nti, unit, sent, rig->out[0], POINTS, rig->out[1]);
        for (int at = 0; at < POINTS; at++) {
            double complex symbols[MAX_BLOCK_SYMBOLS] = {0};
            FOR_EACH_BIT (k, sent)
                symbols[k] = element_at(rig->out[0], k, at);
            g_autoptr(Matrix) tram = nti_transmit(nti, symbols);
            for (int a = 0; a < nti->antennas; a++)
                assert_complex_near(element_at(rig->out[1], a, at), MATRIX_AT(tram, a, unit), 1e-5);
        }
    }
}

static void test_expose(gconstpointer data)
{
    with_each_shape(data, check_expose);
}

static void test_separate(gconstpointer data)
{
    with_each_shape(data, check_separate);
}

static void test_precode(gconstpointer data)
{
    with_each_shape(data, check_precode);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_on_each_isa("/receiver-kernel/expose", test_expose);
    add_on_each_isa("/receiver-kernel/separate", test_separate);
    add_on_each_isa("/receiver-kernel/precode", test_precode);
    return g_test_run();
}
