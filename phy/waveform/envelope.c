#include "phy/waveform/envelope.h"

#include <complex.h> /* first, so that FFTW's complex type is C's */
#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/bittrue/spreader.h"
#include "phy/modem/modem.h"

#define SILENT 1e-12 /* of the scheme's power */

struct Envelope {
    Plane values[2 * NTI_MAX_SYMBOLS]; /* of a batch of TRAMs */
    Waveform waveform;
    Transmission transmission;
    Mapping mapping;
    Spreader *spreader;
    Stream streams[MAX_CODEWORDS];
    fftwf_plan to_time;
    float complex points[1 << MODEM_MAX_QM];
    float complex *wave, *spectrum; /* the second by OFDM symbol, antenna and subcarrier */
    int subcarriers, symbol;
    gboolean has_data[GRID_SYMBOLS], sends[GRID_SYMBOLS][MAX_ANTENNAS];
    double mean_energy[MAX_ANTENNAS];
    Random random;
};

/* Without soundings, every TRAM but the last is whole. */
static Grid grid_of(int prbs)
{
    return (Grid){.prbs = prbs, .uplink = TRUE};
}

gboolean envelope_fits(const Nti *nti)
{
    Grid grid = grid_of(1);
    return spreading_elements(&grid, nti, 0, 1) > 0;
}

static void expect_energies(Envelope *envelope, int antenna)
{
    const Mapping *mapping = &envelope->mapping;
    const Nti *nti = envelope->waveform.nti;
    double energy[GRID_SYMBOLS] = {0}, total = 0;
    for (int i = 0; i < mapping->elements; i++) {
        int symbol = mapping->places[i].symbol;
        envelope->has_data[symbol] = TRUE;
        FOR_EACH_BIT (k, i / nti->length < mapping->whole_trams ? mask_of_first(nti->symbols) : mapping->last_symbols)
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

static void add_codeword(Envelope *envelope, int codeword)
{
    const Mapping *mapping = &envelope->mapping;
    Mask own = envelope->waveform.nti->codeword_symbols[codeword];
    int qm = envelope->waveform.qm,
        symbols = mapping->whole_trams * mask_count(own) +
                  (mapping->trams - mapping->whole_trams) * mask_count(own & mapping->last_symbols);
    envelope->transmission.sent |= BIT(codeword);
    envelope->transmission.codewords[codeword].format = (BlockFormat){.qm = qm, .coded_bits = symbols * qm};
    envelope->streams[codeword] = (Stream){g_new(float, symbols), g_new(float, symbols)};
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
    Grid grid = grid_of(envelope->subcarriers / PRB_SUBCARRIERS);
    mapping_build(&envelope->mapping, &grid, 0, waveform->nti->antennas, transmission);
    for (int codeword = 0; codeword < waveform->nti->codewords; codeword++)
        add_codeword(envelope, codeword);
    spreader_plan(envelope->spreader, &envelope->mapping);
    for (int antenna = 0; antenna < waveform->nti->antennas; antenna++)
        expect_energies(envelope, antenna);
}

Envelope *envelope_new(const Waveform *waveform, RandomKey key)
{
    const Nti *nti = waveform->nti;
    Envelope *envelope = planes_allocate(sizeof(Envelope));
    envelope->waveform = *waveform;
    envelope->subcarriers = (waveform->prbs[waveform->prb_count - 1] + 1) * PRB_SUBCARRIERS;
    g_assert(envelope->subcarriers <= waveform->samples && nti->antennas <= MAX_ANTENNAS && envelope_fits(nti));
    envelope->spreader = spreader_new();
    lay_out(envelope);
    envelope->spectrum = g_new0(float complex, GRID_SYMBOLS * nti->antennas * envelope->subcarriers);
    envelope->wave = fftwf_alloc_complex(waveform->samples);
    /* Plans that are estimated, not timed, give the same rounding in every run. */
    envelope->to_time =
        fftwf_plan_dft_1d(waveform->samples, envelope->wave, envelope->wave, FFTW_BACKWARD, FFTW_ESTIMATE);
    for (int label = 0; label < 1 << waveform->qm; label++)
        envelope->points[label] = (float complex)modem_point(waveform->qm, label);
    envelope->symbol = GRID_SYMBOLS - 1;
    envelope->random = random_stream(key, RANDOM_PAYLOAD, 0);
    return envelope;
}

void envelope_free(Envelope *envelope)
{
    fftwf_destroy_plan(envelope->to_time);
    spreader_free(envelope->spreader);
    FOR_EACH_BIT (codeword, envelope->transmission.sent) {
        g_free(envelope->streams[codeword].re);
        g_free(envelope->streams[codeword].im);
    }
    fftwf_free(envelope->wave);
    g_free(envelope->spectrum);
    free(envelope);
}

static void draw_codeword(Envelope *envelope, int codeword)
{
    const BlockFormat *format = &envelope->transmission.codewords[codeword].format;
    Stream stream = envelope->streams[codeword];
    uint64_t bytes = 0;
    for (int i = 0, symbols = format->coded_bits / format->qm; i < symbols; i++) {
        bytes = i % 8 == 0 ? random_bits(&envelope->random) : bytes >> 8;
        float complex point = envelope->points[bytes & mask_of_first(format->qm)];
        stream.re[i] = crealf(point);
        stream.im[i] = cimagf(point);
    }
    if (envelope->waveform.spreading != SPREAD_NOT)
        spreader_spread(envelope->spreader, codeword, stream);
}

static float complex *spectrum_of(const Envelope *envelope, int symbol, int antenna)
{
    return envelope->spectrum + (size_t)(symbol * envelope->waveform.nti->antennas + antenna) * envelope->subcarriers;
}

/* The DFTs' outputs are the symbols as they were typed, which matters to the envelope where packing renamed some. */
static void precode(Envelope *envelope, int tram, int point)
{
    const Nti *nti = envelope->waveform.nti;
    for (int unit = 0; unit < mapping_units(&envelope->mapping, tram); unit++) {
        Mask conjugated = nti->conjugated & BIT(unit) ? ~nti->renamed : nti->renamed;
        Element place = envelope->mapping.places[tram * nti->length + unit];
        float complex sums[MAX_ANTENNAS] = {0};
        for (int k = 0; k < nti->symbols; k++) {
            float re = envelope->values[2 * k].at[point], im = envelope->values[2 * k + 1].at[point];
            for (int antenna = 0; antenna < nti->antennas; antenna++)
                sums[antenna] += nti->weights[(unit * nti->symbols + k) * nti->antennas + antenna] *
                                 (re + (conjugated & BIT(k) ? -im : im) * I);
        }
        for (int antenna = 0; antenna < nti->antennas; antenna++)
            spectrum_of(envelope, place.symbol, antenna)[place.subcarrier] = sums[antenna];
    }
}

static void fill_subframe(Envelope *envelope)
{
    Mask codewords = envelope->transmission.sent;
    FOR_EACH_BIT (codeword, codewords)
        draw_codeword(envelope, codeword);
    for (Batch batch = {0}; mapping_next_batch(&envelope->mapping, &batch);) {
        mapping_load(&envelope->mapping, &batch, codewords, envelope->streams, envelope->values);
        for (int point = 0; point < batch.count; point++)
            precode(envelope, batch.trams[point], point);
    }
}

void envelope_next(Envelope *envelope)
{
    do {
        envelope->symbol = (envelope->symbol + 1) % GRID_SYMBOLS;
        if (envelope->symbol == 0)
            fill_subframe(envelope);
    } while (!envelope->has_data[envelope->symbol]);
}

/* A shift in frequency leaves the envelope as it is, so the first PRB may start at the FFT's first bin. */
gboolean envelope_measure(Envelope *envelope, int antenna, SymbolPower *power)
{
    if (!envelope->sends[envelope->symbol][antenna])
        return FALSE;
    int samples = envelope->waveform.samples;
    const float complex *spectrum = spectrum_of(envelope, envelope->symbol, antenna);
    float complex *wave = envelope->wave;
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
