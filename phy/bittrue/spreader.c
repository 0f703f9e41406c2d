#include "phy/bittrue/spreader.h"

#include <complex.h> /* first, so that FFTW's complex type is C's */
#include <fftw3.h>
#include <math.h>
#include <string.h>

#include "phy/despread.h"

enum { MAX_WIDTH = MAX_PRBS * PRB_SUBCARRIERS, NOBODY = -1 };

/* A stretch of `positions`. */
typedef struct {
    int first, size;
} Dft;

/* Of one codeword. */
typedef struct {
    GArray *dfts, *positions, *interleaver;
} Plan;

struct Spreader {
    Plan plans[MAX_CODEWORDS];
    GArray *homes; /* the position that is at home on each element, by OFDM symbol, layer and column */
    float complex *buffer;
    fftwf_plan transforms[2][MAX_WIDTH + 1]; /* forward and back, by size */
};

Spreader *spreader_new(void)
{
    Spreader *spreader = g_new0(Spreader, 1);
    for (Plan *plan = spreader->plans; plan < spreader->plans + MAX_CODEWORDS; plan++)
        *plan = (Plan){g_array_new(FALSE, FALSE, sizeof(Dft)), g_array_new(FALSE, FALSE, sizeof(int)),
                       g_array_new(FALSE, FALSE, sizeof(int))};
    spreader->homes = g_array_new(FALSE, FALSE, sizeof(int));
    spreader->buffer = fftwf_alloc_complex(MAX_WIDTH);
    return spreader;
}

void spreader_free(Spreader *spreader)
{
    for (Plan *plan = spreader->plans; plan < spreader->plans + MAX_CODEWORDS; plan++) {
        g_array_unref(plan->dfts);
        g_array_unref(plan->positions);
        g_array_unref(plan->interleaver);
    }
    for (int back = 0; back < 2; back++)
        for (int size = 1; size <= MAX_WIDTH; size++)
            g_clear_pointer(&spreader->transforms[back][size], fftwf_destroy_plan);
    g_array_unref(spreader->homes);
    fftwf_free(spreader->buffer);
    g_free(spreader);
}

static int count_layers(const Nti *nti, int codeword)
{
    int layers = 0;
    FOR_EACH_BIT (symbol, nti->codeword_symbols[codeword])
        layers = MAX(layers, nti->homes[symbol].layer + 1);
    return layers;
}

static void find_homes(const Mapping *mapping, int codeword, int layers, int homes[])
{
    const Transmission *transmission = mapping->transmission;
    const Nti *nti = transmission->schemes[0];
    int width = transmission->prb_count * PRB_SUBCARRIERS, skipped[MAX_PRBS], position = 0;
    for (int i = 0; i < transmission->prb_count; i++)
        skipped[transmission->prbs[i]] = (transmission->prbs[i] - i) * PRB_SUBCARRIERS;
    for (int i = 0; i < GRID_SYMBOLS * layers * width; i++)
        homes[i] = NOBODY;
    for (int tram = 0; tram < mapping->trams; tram++)
        FOR_EACH_BIT (symbol, nti->codeword_symbols[codeword] &
                                  (tram < mapping->whole_trams ? ~(Mask)0 : mapping->last_symbols)) {
            Element home = mapping->places[tram * nti->length + nti->homes[symbol].unit];
            int column = home.subcarrier - skipped[home.subcarrier / PRB_SUBCARRIERS];
            homes[(home.symbol * layers + nti->homes[symbol].layer) * width + column] = position++;
        }
}

/* Returns how many symbols the codeword has. */
static int list_dfts(const Transmission *transmission, const int homes[], int rows, Plan *plan)
{
    int width = transmission->prb_count * PRB_SUBCARRIERS, count = 0;
    int *positions = room_for(plan->positions, (size_t)rows * width);
    g_array_set_size(plan->dfts, 0);
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < width;) {
            Dft dft = {count, 0};
            for (int end = transmission_dft_end(transmission, column, width); column < end; column++)
                if (homes[row * width + column] != NOBODY)
                    positions[count++] = homes[row * width + column];
            dft.size = count - dft.first;
            if (dft.size > 0)
                g_array_append_val(plan->dfts, dft);
        }
    return count;
}

/* The DFTs take turns, each as often as its size asks, so that every code block meets them all. With equal sizes that
 * is the standard's matrix, written by rows and read by columns. */
static void deal(Plan *plan, int count)
{
    const Dft *dfts = (const Dft *)(void *)plan->dfts->data;
    int *interleaver = room_for(plan->interleaver, count), rounds = 0;
    for (guint d = 0; d < plan->dfts->len; d++)
        rounds = MAX(rounds, dfts[d].size);
    for (int round = 0; round < rounds; round++)
        for (const Dft *dft = dfts; dft < dfts + plan->dfts->len; dft++) {
            int taken = dft->size == rounds ? round : round * dft->size / rounds;
            if ((round + 1) * dft->size >= (taken + 1) * rounds)
                *interleaver++ = g_array_index(plan->positions, int, dft->first + taken);
        }
}

void spreader_plan(Spreader *spreader, const Mapping *mapping)
{
    const Transmission *transmission = mapping->transmission;
    FOR_EACH_BIT (codeword, transmission->sent) {
        const BlockFormat *format = &transmission->codewords[codeword].format;
        int layers = count_layers(transmission->schemes[0], codeword);
        int *homes =
            room_for(spreader->homes, (size_t)GRID_SYMBOLS * layers * transmission->prb_count * PRB_SUBCARRIERS);
        find_homes(mapping, codeword, layers, homes);
        int count = list_dfts(transmission, homes, GRID_SYMBOLS * layers, &spreader->plans[codeword]);
        g_assert(count * format->qm == format->coded_bits);
        deal(&spreader->plans[codeword], count);
    }
}

const int *spreader_interleaver(const Spreader *spreader, int codeword)
{
    return (const int *)(void *)spreader->plans[codeword].interleaver->data;
}

/* From the buffer to the stream. Plans that are estimated, not timed, give the same rounding in every run. */
static void transform(Spreader *spreader, gboolean back, int size, double gain, const int positions[], Stream stream)
{
    fftwf_plan *kept = &spreader->transforms[back][size];
    if (!*kept)
        *kept = fftwf_plan_dft_1d(size, spreader->buffer, spreader->buffer, back ? FFTW_BACKWARD : FFTW_FORWARD,
                                  FFTW_ESTIMATE);
    fftwf_execute(*kept);
    float scale = (float)(1 / (gain * sqrt(size)));
    for (int i = 0; i < size; i++) {
        stream.re[positions[i]] = crealf(spreader->buffer[i]) * scale;
        stream.im[positions[i]] = cimagf(spreader->buffer[i]) * scale;
    }
}

void spreader_spread(Spreader *spreader, int codeword, Stream stream)
{
    const Plan *plan = &spreader->plans[codeword];
    for (guint d = 0; d < plan->dfts->len; d++) {
        Dft dft = g_array_index(plan->dfts, Dft, d);
        const int *positions = &g_array_index(plan->positions, int, dft.first);
        for (int i = 0; i < dft.size; i++)
            spreader->buffer[i] = stream.re[positions[i]] + stream.im[positions[i]] * I;
        transform(spreader, FALSE, dft.size, 1, positions, stream);
    }
}

void spreader_despread(Spreader *spreader, int codeword, Filter filter, Stream estimates, float sinr[])
{
    const Plan *plan = &spreader->plans[codeword];
    for (guint d = 0; d < plan->dfts->len; d++) {
        Dft dft = g_array_index(plan->dfts, Dft, d);
        const int *positions = &g_array_index(plan->positions, int, dft.first);
        Despread despread = {0};
        for (int i = 0; i < dft.size; i++) {
            float weight = despread_weight(filter, sinr[positions[i]]);
            despread_add(&despread, weight, sinr[positions[i]]);
            spreader->buffer[i] = weight * (estimates.re[positions[i]] + estimates.im[positions[i]] * I);
        }
        transform(spreader, TRUE, dft.size, despread_gain(&despread), positions, estimates);
        float common = despread_sinr(&despread);
        for (int i = 0; i < dft.size; i++)
            sinr[positions[i]] = common;
    }
}
