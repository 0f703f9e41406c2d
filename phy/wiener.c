#include "phy/wiener.h"

#include "core/memo.h"
#include "core/units.h"

enum { STEP_DB = 2, LEAST_DB = -30, MOST_DB = 50, DOPPLER_STEPS_PER_OCTAVE = 4 };

/* Where pilots move, a loss is the mean over so many TTIs. */
enum { TYPICAL_TTIS = 6 };

typedef struct {
    const FadingModel *model;
    int16_t sinr_step, doppler_step; /* the Doppler's is 0 for none */
    int32_t position;
    PilotPattern pattern;
} Key;
G_STATIC_ASSERT(sizeof(Key) == offsetof(Key, pattern.period) + sizeof(uint32_t)); /* it is compared as bytes */

struct Wiener {
    Grid grid;
    Memo *filters;
    int ttis;
    PilotPattern cell_patterns[MAX_CELL_PORTS][TYPICAL_TTIS * MAX_CELL_PORTS]; /* by ports less 1; by TTI and port */
};

static void place_pilots(const PilotPattern *pattern, WienerFilter *filter)
{
    for (int symbol = 0, in_time = 0; symbol < GRID_SYMBOLS; in_time += pattern->elements[symbol++] != 0)
        for (int k = 0, in_frequency = 0; k < pattern->prbs * PRB_SUBCARRIERS; k++)
            if (pilots_in_prb(pattern, symbol, k / PRB_SUBCARRIERS) >> k % PRB_SUBCARRIERS & 1) {
                g_assert(filter->pilots < WINDOW_PILOTS);
                filter->places[filter->pilots++] = (PilotPlace){symbol, k, in_time, in_frequency++};
            }
}

/* Between two elements, by their distance in symbols and their signed distance in subcarriers. */
static Matrix *correlations(const Grid *grid, const Key *key)
{
    double doppler_hz = key->doppler_step ? exp2((double)(key->doppler_step - 1) / DOPPLER_STEPS_PER_OCTAVE) : 0;
    int span = key->pattern.prbs * PRB_SUBCARRIERS;
    Matrix *table = matrix_new(grid_symbols(grid), 2 * span);
    for (int symbols = 0; symbols < table->rows; symbols++)
        for (int k = -span; k < span; k++)
            MATRIX_AT(table, symbols, span + k) =
                fading_model_correlation(key->model, k * grid->subcarrier_mhz, symbols * grid->symbol_s * doppler_hz);
    return table;
}

static void correlate(const Matrix *table, const WienerFilter *filter, int symbol, int subcarrier, double complex row[])
{
    for (int p = 0; p < filter->pilots; p++)
        row[p] = MATRIX_AT(table, ABS(symbol - filter->places[p].symbol),
                           table->cols / 2 + subcarrier - filter->places[p].subcarrier);
}

/* Over all ports, the product of what they send on two pilots, once one port's own values are taken off. That is the
 * same whichever it is. The other UE of an uplink pair may have any other sequence, so only its cover is known. */
static int sum_over_ports(const PilotPattern *pattern, PilotPlace p, PilotPlace q)
{
    if (pattern->shifts > 0) {
        int apart = p.subcarrier - q.subcarrier, cover = p.symbol == q.symbol ? 1 : -1;
        return pattern->shifts * ((apart % pattern->shifts == 0) + (pattern->spread > 1 && apart == 0 ? cover : 0));
    }
    int sum = 0;
    for (int cover = 0; cover < pattern->spread; cover++)
        sum +=
            pilots_cover_sign(cover, p.in_time, p.in_frequency) * pilots_cover_sign(cover, q.in_time, q.in_frequency);
    return sum;
}

/* The other ports are taken to be as strong. */
static Matrix *covariance_of_pilots(const Matrix *table, const WienerFilter *filter, const PilotPattern *pattern,
                                    double noise)
{
    Matrix *covariance = matrix_new(filter->pilots, filter->pilots);
    const PilotPlace *places = filter->places;
    for (int p = 0; p < filter->pilots; p++) {
        correlate(table, filter, places[p].symbol, places[p].subcarrier, &MATRIX_AT(covariance, p, 0));
        for (int q = 0; q < filter->pilots; q++)
            MATRIX_AT(covariance, p, q) *= sum_over_ports(pattern, places[p], places[q]);
        MATRIX_AT(covariance, p, p) += noise;
    }
    return covariance;
}

/* The estimate is 1 - error times the channel, plus error times 1 - error of something else. */
static void find_errors(const Grid *grid, const Matrix *weights, const Matrix *to_elements, double noise,
                        WienerFilter *filter)
{
    int first_data = grid->control_symbols * PRB_SUBCARRIERS, count = filter->elements - first_data;
    double gain = 0, passed = 0;
    for (int i = first_data * filter->pilots; i < filter->elements * filter->pilots; i++) {
        gain += creal(weights->at[i] * conj(to_elements->at[i])) / count;
        passed += squared_magnitude(weights->at[i]) / count;
    }
    filter->error = MAX(1 - gain, 0);
    filter->noise_gain = passed / (gain * gain);
    filter->distortion = MAX(filter->error / gain - filter->noise_gain * noise, 0);
}

static void *design(const void *wanted, const void *data)
{
    const Key *key = wanted;
    const Grid *grid = data;
    size_t pilots = 0;
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        for (int position = 0; position < key->pattern.prbs; position++)
            pilots += mask_count(pilots_in_prb(&key->pattern, symbol, position));
    WienerFilter *filter = g_malloc0(sizeof *filter + (pilots + pilots % 2) * sizeof filter->weights[0]);
    filter->elements = grid_symbols(grid) * PRB_SUBCARRIERS;
    place_pilots(&key->pattern, filter);
    int first = key->position * PRB_SUBCARRIERS;
    double noise = from_db(-STEP_DB * key->sinr_step);
    g_autoptr(Matrix) table = correlations(grid, key);
    g_autoptr(Matrix) among_pilots = covariance_of_pilots(table, filter, &key->pattern, noise);
    g_autoptr(Matrix) to_elements = matrix_new(filter->elements, filter->pilots);
    for (int element = 0; element < filter->elements; element++)
        correlate(table, filter, element / PRB_SUBCARRIERS, first + element % PRB_SUBCARRIERS,
                  &MATRIX_AT(to_elements, element, 0));
    g_autoptr(Matrix) inverse = matrix_inverse(among_pilots);
    g_autoptr(Matrix) weights = matrix_product(to_elements, inverse);
    find_errors(grid, weights, to_elements, noise, filter);
    for (int p = 0; p < filter->pilots; p++) {
        for (int element = 0; element < filter->elements; element++) {
            filter->weights[p][0][element] = (float)creal(MATRIX_AT(weights, element, p));
            filter->weights[p][1][element] = (float)cimag(MATRIX_AT(weights, element, p));
        }
        PilotPlace place = filter->places[p];
        int element = place.symbol * PRB_SUBCARRIERS + place.subcarrier % PRB_SUBCARRIERS;
        if (place.subcarrier / PRB_SUBCARRIERS == key->position)
            filter->residual += (1 - creal(MATRIX_AT(weights, element, p)) - filter->residual) / ++filter->own_pilots;
    }
    return filter;
}

static PilotPattern typical_pattern(Grid grid, int ports, int tti, int port)
{
    if (grid.layout == LAYOUT_LTE)
        return pilots_cell_pattern(port);
    grid.cell_ports = ports;
    Combs combs = layout_combs(&grid, ports, 0, tti);
    return pilots_comb_pattern(&combs, port, (Window){tti, WIDE_WINDOW_PRBS});
}

Wiener *wiener_new(Grid grid)
{
    Wiener *wiener = g_new(Wiener, 1);
    *wiener = (Wiener){.grid = grid, .filters = memo_new(sizeof(Key), design, &wiener->grid, g_free)};
    wiener->ttis = grid.layout ? TYPICAL_TTIS : 1;
    for (int ports = 1; ports <= MAX_CELL_PORTS; ports++)
        for (int i = 0; i < wiener->ttis * ports; i++)
            wiener->cell_patterns[ports - 1][i] = typical_pattern(grid, ports, i / ports, i % ports);
    return wiener;
}

void wiener_free(Wiener *wiener)
{
    if (wiener)
        memo_free(wiener->filters);
    g_free(wiener);
}

static double sinr_steps(double sinr)
{
    return CLAMP(to_db(sinr), LEAST_DB, MOST_DB) / STEP_DB;
}

static const WienerFilter *filter_at(Wiener *wiener, ChannelStatistics statistics, int step,
                                     const PilotPattern *pattern, int position)
{
    double doppler_step =
        statistics.doppler_hz < 1 ? 0 : 1 + round(DOPPLER_STEPS_PER_OCTAVE * log2(statistics.doppler_hz));
    Key key = {statistics.model, (int16_t)step, (int16_t)doppler_step, position, *pattern};
    return memo_get(wiener->filters, &key);
}

const WienerFilter *wiener_filter(Wiener *wiener, ChannelStatistics statistics, const PilotPattern *pattern,
                                  int position)
{
    return filter_at(wiener, statistics, (int)lround(sinr_steps(statistics.sinr)), pattern, position);
}

const WienerFilter *wiener_typical_filter(Wiener *wiener, ChannelStatistics statistics, int ports)
{
    const PilotPattern *pattern = wiener->cell_patterns[ports - 1];
    statistics.sinr *= layout_powers(&wiener->grid, ports).pilot;
    return wiener_filter(wiener, statistics, pattern, pattern->prbs / 2);
}

double wiener_tap_distortion(const Wiener *wiener, const WienerFilter *filter, double delay_ns)
{
    enum { SPAN = WIDE_WINDOW_PRBS * PRB_SUBCARRIERS, STEP = 3 };
    int row = grid_symbols(&wiener->grid) / 2 * PRB_SUBCARRIERS, prbs = pilots_cell_window_prbs(&wiener->grid);
    double complex tap[SPAN] = {1}, turn = phasor(-wiener->grid.subcarrier_mhz * delay_ns / 1000);
    for (int k = 1; k < prbs * PRB_SUBCARRIERS; k++)
        tap[k] = tap[k - 1] * turn;
    double sum = 0;
    for (int k = STEP / 2; k < PRB_SUBCARRIERS; k += STEP) {
        double complex estimate = 0;
        for (int p = 0; p < filter->pilots; p++)
            estimate += (filter->weights[p][0][row + k] + filter->weights[p][1][row + k] * I) *
                        tap[filter->places[p].subcarrier];
        sum += squared_magnitude(estimate / (1 - filter->error) - tap[prbs / 2 * PRB_SUBCARRIERS + k]);
    }
    return sum * STEP / PRB_SUBCARRIERS;
}

/* The estimate holds 1 - error of the channel's power, and the rest acts as noise. A covariance from K samples costs
 * N antennas a factor (K + 2 - N) / (K + 1) (Reed, Mallett and Brennan, 1974). */
static double loss_at(Wiener *wiener, ChannelStatistics statistics, int step, int ports, int whitened_antennas)
{
    int prbs = pilots_cell_window_prbs(&wiener->grid), patterns = wiener->ttis * ports;
    double error = 0, samples = 0, weights = 1 + (prbs - 1) * NEIGHBOUR_WEIGHT;
    for (int i = 0; i < patterns; i++) {
        const WienerFilter *filter =
            filter_at(wiener, statistics, step, &wiener->cell_patterns[ports - 1][i], prbs / 2);
        error += filter->error / patterns;
        samples += filter->residual * filter->pilots / (prbs * wiener->ttis);
    }
    samples *= weights * weights / (1 + (prbs - 1) * NEIGHBOUR_WEIGHT * NEIGHBOUR_WEIGHT);
    double sinr =
        from_db(STEP_DB * step) * MAX(statistics.sinr / from_db(MOST_DB), 1); /* the last filter serves above */
    LayoutPowers powers = layout_powers(&wiener->grid, ports);
    sinr *= powers.data / powers.pilot;
    return (1 - error) / (1 + error * sinr) * MAX(samples + 2 - whitened_antennas, 1) / (samples + 1);
}

double wiener_loss(Wiener *wiener, ChannelStatistics statistics, int ports, int whitened_antennas)
{
    statistics.sinr *= layout_powers(&wiener->grid, ports).pilot;
    double steps = sinr_steps(statistics.sinr), share = steps - floor(steps);
    return (1 - share) * loss_at(wiener, statistics, (int)floor(steps), ports, whitened_antennas) +
           share * loss_at(wiener, statistics, (int)floor(steps) + 1, ports, whitened_antennas);
}

/* At a pilot, the error is the share of the noise that the estimate takes up. */
static double csi_loss_at(Wiener *wiener, ChannelStatistics statistics, int step)
{
    PilotPattern pattern = pilots_csi_pattern(&wiener->grid);
    double taken = 1 - filter_at(wiener, statistics, step, &pattern, pattern.prbs / 2)->residual;
    return (1 - taken / from_db(STEP_DB * step)) / (1 + taken);
}

double wiener_csi_loss(Wiener *wiener, ChannelStatistics statistics)
{
    double steps = sinr_steps(statistics.sinr), share = steps - floor(steps);
    return (1 - share) * csi_loss_at(wiener, statistics, (int)floor(steps)) +
           share * csi_loss_at(wiener, statistics, (int)floor(steps) + 1);
}
