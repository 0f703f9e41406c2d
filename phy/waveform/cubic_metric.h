/* The cubic metric, by which 3GPP foretells how far an amplifier must back off. It has the form of TS 25.101 6.2.2,
 * with that clause's reference of 1.52 dB (WCDMA speech) and its slope of 1.56, and is not rounded. */
#pragma once

#include "phy/waveform/envelope.h"

/* Of one antenna, over the symbols in which it sends. All zeros at the start. */
typedef struct {
    int64_t symbols;
    double means, mean_cubes;
} CubicMeter;

void cubic_meter_add(CubicMeter *meter, SymbolPower power);
double cubic_meter_db(const CubicMeter *meter); /* NaN without symbols */

/* The highest of the antennas that send, on 1 or 2 separate runs of PRBs. It measures a few milliseconds' worth of one
 * seeded waveform, so it always gives the same answer, within about 0.05 dB of the true one. Not for threads. */
double cubic_metric_db(const Nti *nti, int qm, Spreading spreading, int runs);
