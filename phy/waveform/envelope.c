#include "phy/waveform/envelope.h"

#include <complex.h> /* first, so that FFTW's complex type is C's */
#include <fftw3.h>
#include <math.h>
#include <string.h>

#include "phy/bittrue/mapping.h"
#include "phy/modem/modem.h"

#define SILENT 1e-12 /* of the scheme's power */

/* A symbol of a TRAM, as an output of a DFT. */
typedef struct {
    int dft, subcarrier, index;
} Output;

struct Envelope {
    Waveform waveform;
    Transmission transmission;
    Mapping mapping;
    GArray *outputs;   /* by DFT, and then rising in frequency */
    GHashTable *plans; /* of the DFTs, by size */
    fftwf_plan to_time;
    float complex points[1 << MODEM_MAX_QM];
    float complex *values, *buffer, *spectrum; /* by TRAM and symbol; of any FFT; by OFDM symbol, antenna, subcarrier */
    int subcarriers, symbol;
    gboolean has_data[GRID_SYMBOLS], sends[GRID_SYMBOLS][MAX_ANTENNAS];
    double mean_energy[MAX_ANTENNAS];
    Random random;
};

static int cluster_at(const Waveform *waveform, int prb)
{
    int index = 0, run = 0;
    for (; waveform->prbs[index] != prb; index++)
        run += waveform->prbs[index + 1] != waveform->prbs[index] + 1;
    return waveform->nti->clusters > 1 ? index * waveform->nti->clusters / waveform->prb_count : run;
}

static int by_place(const void *a, const void *b)
{
    const Output *first = a, *second = b;
    return first->dft != second->dft ? first->dft - second->dft : first->subcarrier - second->subcarrier;
}

/* A block deals its symbols to its units in turn, and each round is a layer. */
static void add_outputs(Envelope *envelope, int tram, NtiBlock block)
{
    const Waveform *waveform = &envelope->waveform;
    const Nti *nti = waveform->nti;
    Mask units = block.units;
    int dealt = 0;
    FOR_EACH_BIT (k, block.symbols) {
        Element home = envelope->mapping.places[tram * nti->length + mask_first(units)];
        int layer = dealt++ / mask_count(block.units);
        int cluster =
            waveform->spreading == SPREAD_PER_CLUSTER ? cluster_at(waveform, home.subcarrier / PRB_SUBCARRIERS) : 0;
        Output output = {(layer * GRID_SYMBOLS + home.symbol) * MAX_PRBS + cluster, home.subcarrier,
                         tram * nti->symbols + k};
        g_array_append_val(envelope->outputs, output);
        units = units & (units - 1) ? units & (units - 1) : block.units;
    }
}

static void list_outputs(Envelope *envelope)
{
    const Mapping *mapping = &envelope->mapping;
    const Nti *nti = envelope->waveform.nti;
    for (int tram = 0; tram < mapping->trams; tram++)
        for (int b = 0; b < nti->block_count; b++)
            if (tram < mapping->trams - 1 || (nti->blocks[b].symbols & mapping->last_symbols))
                add_outputs(envelope, tram, nti->blocks[b]);
    g_array_sort(envelope->outputs, by_place);
}

static void expect_energies(Envelope *envelope)
{
    const Nti *nti = envelope->waveform.nti;
    for (int antenna = 0; antenna < nti->antennas; antenna++) {
        double energy[GRID_SYMBOLS] = {0}, total = 0;
        for (int i = 0; i < envelope->mapping.elements; i++) {
            int symbol = envelope->mapping.places[i].symbol;
            envelope->has_data[symbol] = TRUE;
            for (int k = 0; k < nti->symbols; k++)
                energy[symbol] += squared_magnitude(nti_weight(nti, i % nti->length, antenna, k));
        }
        int sending = 0;
        for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++) {
            envelope->sends[symbol][antenna] = energy[symbol] > SILENT * nti->power;
            sending += envelope->sends[symbol][antenna];
            total += energy[symbol];
        }
        envelope->mean_energy[antenna] = sending > 0 ? total / sending : 0;
    }
}

static void lay_out(Envelope *envelope)
{
    const Waveform *waveform = &envelope->waveform;
    Transmission *transmission = &envelope->transmission;
    *transmission =
        (Transmission){.prb_count = waveform->prb_count, .pilots = PILOTS_UPLINK, .spreading = waveform->spreading};
    for (int i = 0; i < waveform->prb_count; i++) {
        transmission->prbs[i] = waveform->prbs[i];
        transmission->schemes[i] = waveform->nti;
    }
    Grid grid = {.prbs = envelope->subcarriers / PRB_SUBCARRIERS, .uplink = TRUE};
    mapping_build(&envelope->mapping, &grid, 0, waveform->nti->antennas, transmission);
    list_outputs(envelope);
    expect_energies(envelope);
}

Envelope *envelope_new(const Waveform *waveform, RandomKey key)
{
    const Nti *nti = waveform->nti;
    Envelope *envelope = g_new0(Envelope, 1);
    envelope->waveform = *waveform;
    envelope->subcarriers = (waveform->prbs[waveform->prb_count - 1] + 1) * PRB_SUBCARRIERS;
    g_assert(envelope->subcarriers <= waveform->samples && nti->antennas <= MAX_ANTENNAS);
    envelope->outputs = g_array_new(FALSE, FALSE, sizeof(Output));
    envelope->plans = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)fftwf_destroy_plan);
    lay_out(envelope);
    envelope->values = g_new0(float complex, envelope->mapping.trams * nti->symbols);
    envelope->spectrum = g_new0(float complex, GRID_SYMBOLS * nti->antennas * envelope->subcarriers);
    envelope->buffer = fftwf_alloc_complex(waveform->samples);
    /* Plans that are estimated, not timed, give the same rounding in every run. */
    envelope->to_time =
        fftwf_plan_dft_1d(waveform->samples, envelope->buffer, envelope->buffer, FFTW_BACKWARD, FFTW_ESTIMATE);
    for (int label = 0; label < 1 << waveform->qm; label++)
        envelope->points[label] = (float complex)modem_point(waveform->qm, label);
    envelope->symbol = GRID_SYMBOLS - 1;
    envelope->random = random_stream(key, RANDOM_PAYLOAD, 0);
    return envelope;
}

void envelope_free(Envelope *envelope)
{
    fftwf_destroy_plan(envelope->to_time);
    g_hash_table_unref(envelope->plans);
    g_array_unref(envelope->outputs);
    fftwf_free(envelope->buffer);
    g_free(envelope->values);
    g_free(envelope->spectrum);
    g_free(envelope);
}

/* Leaves a DFT's outputs in the buffer. */
static void draw_spread(Envelope *envelope, int size)
{
    gboolean spreads = envelope->waveform.spreading != SPREAD_NOT;
    fftwf_plan plan = g_hash_table_lookup(envelope->plans, GINT_TO_POINTER(size));
    if (spreads && !plan) {
        plan = fftwf_plan_dft_1d(size, envelope->buffer, envelope->buffer, FFTW_FORWARD, FFTW_ESTIMATE);
        g_hash_table_insert(envelope->plans, GINT_TO_POINTER(size), plan);
    }
    float scale = spreads ? 1 / sqrtf((float)size) : 1;
    uint64_t bytes = 0;
    for (int i = 0; i < size; i++) {
        bytes = i % 8 == 0 ? random_bits(&envelope->random) : bytes >> 8;
        envelope->buffer[i] = scale * envelope->points[bytes & mask_of_first(envelope->waveform.qm)];
    }
    if (spreads)
        fftwf_execute(plan);
}

static void draw_values(Envelope *envelope)
{
    const Output *outputs = (const Output *)envelope->outputs->data;
    for (guint first = 0, end = 0; first < envelope->outputs->len; first = end) {
        while (end < envelope->outputs->len && outputs[end].dft == outputs[first].dft)
            end++;
        draw_spread(envelope, (int)(end - first));
        for (guint i = first; i < end; i++)
            envelope->values[outputs[i].index] = envelope->buffer[i - first];
    }
}

static float complex *spectrum_of(const Envelope *envelope, int symbol, int antenna)
{
    return envelope->spectrum + (size_t)(symbol * envelope->waveform.nti->antennas + antenna) * envelope->subcarriers;
}

static void precode(Envelope *envelope)
{
    const Nti *nti = envelope->waveform.nti;
    for (int i = 0; i < envelope->mapping.elements; i++) {
        int unit = i % nti->length;
        Mask conjugated = nti->conjugated & BIT(unit) ? ~nti->renamed : nti->renamed;
        const float complex *values = envelope->values + i / nti->length * nti->symbols;
        Element place = envelope->mapping.places[i];
        for (int antenna = 0; antenna < nti->antennas; antenna++) {
            float complex sum = 0;
            for (int k = 0; k < nti->symbols; k++)
                sum += nti->weights[(unit * nti->symbols + k) * nti->antennas + antenna] *
                       (conjugated & BIT(k) ? conjf(values[k]) : values[k]);
            spectrum_of(envelope, place.symbol, antenna)[place.subcarrier] = sum;
        }
    }
}

void envelope_next(Envelope *envelope)
{
    do {
        envelope->symbol = (envelope->symbol + 1) % GRID_SYMBOLS;
        if (envelope->symbol == 0) {
            draw_values(envelope);
            precode(envelope);
        }
    } while (!envelope->has_data[envelope->symbol]);
}

/* A shift in frequency leaves the envelope as it is, so the first PRB may start at the FFT's first bin. */
gboolean envelope_measure(Envelope *envelope, int antenna, SymbolPower *power)
{
    if (!envelope->sends[envelope->symbol][antenna])
        return FALSE;
    int samples = envelope->waveform.samples;
    const float complex *spectrum = spectrum_of(envelope, envelope->symbol, antenna);
    float complex *wave = envelope->buffer;
    float scale = (float)(1 / sqrt(envelope->mean_energy[antenna]));
    memset(wave, 0, samples * sizeof *wave);
    for (int k = 0; k < envelope->subcarriers; k++)
        wave[k] = spectrum[k] * scale;
    fftwf_execute(envelope->to_time);
    float peak = 0, sum = 0, cubes = 0;
    for (int n = 0; n < samples; n++) {
        float instant = crealf(wave[n]) * crealf(wave[n]) + cimagf(wave[n]) * cimagf(wave[n]);
        peak = MAX(peak, instant);
        sum += instant;
        cubes += instant * instant * instant;
    }
    *power = (SymbolPower){peak, (double)sum / samples, (double)cubes / samples};
    return TRUE;
}

double envelope_power(const Envelope *envelope, int antenna)
{
    return envelope->mean_energy[antenna] / (envelope->waveform.prb_count * PRB_SUBCARRIERS);
}
