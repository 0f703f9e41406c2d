#include "net/papr.h"

#include "core/units.h"
#include "net/allocation.h"
#include "net/config.h"
#include "net/parameters.h"
#include "net/records.h"
#include "phy/waveform/cubic_metric.h"

#define SYMBOL_S (1e-3 / GRID_SYMBOLS)
#define FEW_SYMBOLS 10 /* above a level, for it to be told */

enum { BINS_PER_DB = 100, BINS_PER_ROW = 5, ZERO_DB = 60 * BINS_PER_DB, BINS = 2 * ZERO_DB, PROGRESS_SYMBOLS = 20000 };

/* One antenna's. */
typedef struct {
    CubicMeter meter;
    int64_t above[BINS]; /* symbols whose peak is above a bin's start; at first only those within the bin */
} Peaks;

gboolean papr_check(const Params *params, GError **error)
{
    if (!params_check_kind(params, error))
        return FALSE;
    g_autoptr(GPtrArray) schemes = allocation_schemes(params);
    if (schemes->len != 1)
        return params_refuse(params, "mimo.mode", error,
                             "a PAPR experiment takes one scheme, or its name ('ntisim list schemes'), and not a mode "
                             "or a list; sweep mimo.mode to measure several");
    if (!envelope_fits(schemes->pdata[0]))
        return params_refuse(params, "mimo.mode", error,
                             "the scheme lasts longer than the 12 data symbols of a subframe");
    Allocation allocation;
    return allocation_find(params, &allocation, error);
}

/* The usual sizes: 1024 at 10 MHz, and in proportion to the bandwidth from 5 MHz up. */
static int fft_size(int carrier_prbs)
{
    return carrier_prbs < 25 ? 1 << g_bit_storage(carrier_prbs * PRB_SUBCARRIERS) : carrier_prbs / 25 * 512;
}

static void add_symbol(Peaks *peaks, SymbolPower power)
{
    double bin = ceil(to_db(power.peak) * BINS_PER_DB) - 1 + ZERO_DB;
    peaks->above[(int)CLAMP(bin, 0, BINS - 2)]++;
    cubic_meter_add(&peaks->meter, power);
}

static double level_db(double bin)
{
    return (bin - ZERO_DB) / BINS_PER_DB;
}

/* That this share of the symbols exceeds. */
static double level_exceeded_db(const Peaks *peaks, double share)
{
    double count = share * (double)peaks->meter.symbols;
    if (count < FEW_SYMBOLS)
        return NAN;
    int bin = 0;
    while ((double)peaks->above[bin + 1] > count)
        bin++;
    return level_db(bin + ((double)peaks->above[bin] - count) / (double)(peaks->above[bin] - peaks->above[bin + 1]));
}

static void report(Trace *trace, int antenna, Peaks *peaks, double power)
{
    int64_t symbols = peaks->meter.symbols;
    for (int bin = BINS - 2; bin >= 0; bin--)
        peaks->above[bin] += peaks->above[bin + 1];
    for (int bin = ZERO_DB; symbols > 0 && bin < BINS; bin += BINS_PER_ROW) {
        Field row[] = {field_integer(antenna + 1), field_real(level_db(bin)),
                       field_real((double)peaks->above[bin] / (double)symbols)};
        trace_emit(trace, TRACE_PAPR, row, G_N_ELEMENTS(row));
        if (peaks->above[bin] == 0)
            break;
    }
    Field row[] = {field_integer(antenna + 1),
                   field_integer(symbols),
                   field_real(power),
                   field_real(cubic_meter_db(&peaks->meter)),
                   field_real(level_exceeded_db(peaks, 0.1)),
                   field_real(level_exceeded_db(peaks, 0.01)),
                   field_real(level_exceeded_db(peaks, 0.001))};
    trace_emit(trace, TRACE_ENVELOPE, row, G_N_ELEMENTS(row));
}

static void measure(const Waveform *waveform, RandomKey key, int64_t symbols, Trace *trace)
{
    int antennas = waveform->nti->antennas;
    g_autoptr(Envelope) envelope = envelope_new(waveform, key);
    g_autofree Peaks *peaks = g_new0(Peaks, antennas);
    for (int64_t symbol = 0; symbol < symbols; symbol++) {
        envelope_next(envelope);
        SymbolPower power;
        for (int antenna = 0; antenna < antennas; antenna++)
            if (envelope_measure(envelope, antenna, &power))
                add_symbol(&peaks[antenna], power);
        if (symbol % PROGRESS_SYMBOLS == 0)
            trace_emit(trace, TRACE_PROGRESS, (Field[]){field_real((double)symbol / (double)symbols)}, 1);
    }
    for (int antenna = 0; antenna < antennas; antenna++)
        report(trace, antenna, &peaks[antenna], envelope_power(envelope, antenna));
}

gboolean papr_run(const Params *params, int drop_index, Trace *trace, double *simulated_s, GError **error)
{
    g_autoptr(GPtrArray) schemes = allocation_schemes(params);
    Allocation allocation;
    if (!allocation_find(params, &allocation, error))
        return FALSE;
    Waveform waveform = {schemes->pdata[0], config_uncoded_qm(params), allocation.spreading, allocation.count,
                         .samples =
                             fft_size(allocation_carrier_prbs(params)) * params_int(params, "papr.oversampling")};
    for (int i = 0; i < allocation.count; i++)
        waveform.prbs[i] = allocation.prbs[i];
    double symbols = params_number(params, "max_blocks");
    measure(&waveform, drop_key(params, drop_index), (int64_t)symbols, trace);
    *simulated_s = symbols * SYMBOL_S;
    return TRUE;
}
