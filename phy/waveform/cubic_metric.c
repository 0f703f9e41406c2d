#include "phy/waveform/cubic_metric.h"

#include "core/units.h"

#define REFERENCE_DB 1.52
#define SLOPE 1.56

/* The mean cube of the power is exact with three samples for each subcarrier spanned. */
enum { PRBS = 8, GAP_PRBS = 6, SAMPLES = 512, SYMBOLS = 480 };

void cubic_meter_add(CubicMeter *meter, SymbolPower power)
{
    meter->symbols++;
    meter->means += power.mean;
    meter->mean_cubes += power.mean_cube;
}

double cubic_meter_db(const CubicMeter *meter)
{
    double symbols = (double)meter->symbols;
    return (to_db(meter->mean_cubes / symbols / pow(meter->means / symbols, 3)) - REFERENCE_DB) / SLOPE;
}

double cubic_metric_db(const Nti *nti, int qm, Spreading spreading, int runs)
{
    g_assert(runs == 1 || runs == 2);
    Waveform waveform = {nti, qm, spreading, PRBS, .samples = SAMPLES};
    for (int i = 0; i < PRBS; i++)
        waveform.prbs[i] = (uint8_t)(i + i * runs / PRBS * GAP_PRBS);
    g_autoptr(Envelope) envelope = envelope_new(&waveform, (RandomKey){0});
    CubicMeter meters[MAX_ANTENNAS] = {0};
    for (int symbol = 0; symbol < SYMBOLS; symbol++) {
        envelope_next(envelope);
        SymbolPower power;
        for (int antenna = 0; antenna < nti->antennas; antenna++)
            if (envelope_measure(envelope, antenna, &power))
                cubic_meter_add(&meters[antenna], power);
    }
    double highest_db = NAN;
    for (int antenna = 0; antenna < nti->antennas; antenna++)
        highest_db = fmax(highest_db, cubic_meter_db(&meters[antenna]));
    return highest_db;
}
