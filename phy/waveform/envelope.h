/* The envelope of each antenna's signal, for random data sent with a scheme on some PRBs. It has the uplink's data
 * symbols, subframe after subframe, without pilots and without the cyclic prefix, which only repeats samples. */
#pragma once

#include "core/random.h"
#include "phy/spreading.h"

typedef struct {
    const Nti *nti;
    int qm;
    Spreading spreading;
    int prb_count;
    uint8_t prbs[MAX_PRBS]; /* rising */
    int samples;            /* of a symbol: the FFT's size times the oversampling, and no fewer than the PRBs span */
} Waveform;

/* Whether a TRAM lasts no longer than a subframe's data. */
gboolean envelope_fits(const Nti *nti);

typedef struct Envelope Envelope;

/* The scheme fits, and outlives it. Like all that plans with FFTW, this and envelope_free are for one thread at a time.
 */
Envelope *envelope_new(const Waveform *waveform, RandomKey key);
void envelope_free(Envelope *envelope);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Envelope, envelope_free)

/* Moves on to the next symbol, or to the first. */
void envelope_next(Envelope *envelope);

/* Of one antenna in one symbol. Its powers are over the antenna's expected mean in the symbols in which it sends. */
typedef struct {
    double peak, mean, mean_cube;
} SymbolPower;

/* FALSE if the antenna is silent in this symbol. */
gboolean envelope_measure(Envelope *envelope, int antenna, SymbolPower *power);

/* That expected mean, as a share of the transmitter's full power; 0 for an antenna that never sends. */
double envelope_power(const Envelope *envelope, int antenna);
