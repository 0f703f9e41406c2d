#include "phy/wiener.h"

#include <string.h>

#include "core/units.h"

enum { STEP_DB = 2, LEAST_DB = -30, MOST_DB = 50, DOPPLER_STEPS_PER_OCTAVE = 4, SPAN = WINDOW_PRBS * PRB_SUBCARRIERS };

typedef struct {
    const FadingModel *model;
    int16_t sinr_step, doppler_step; /* the Doppler's is 0 for none */
    int16_t antenna, position;
} Key;

struct Wiener {
    Grid grid;
    GHashTable *filters;
};

static guint hash_key(const void *data)
{
    const Key *key = data;
    return g_direct_hash(key->model) + ((key->sinr_step * 97 + key->doppler_step) * 4 + key->antenna) * 3 +
           key->position;
}

static gboolean same_key(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(Key)) == 0;
}

Wiener *wiener_new(Grid grid)
{
    Wiener *wiener = g_new(Wiener, 1);
    *wiener = (Wiener){grid, g_hash_table_new_full(hash_key, same_key, g_free, g_free)};
    return wiener;
}

void wiener_free(Wiener *wiener)
{
    if (wiener)
        g_hash_table_unref(wiener->filters);
    g_free(wiener);
}

static void place_pilots(const Key *key, WienerFilter *filter)
{
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        for (int k = grid_pilot_offset(key->antenna, symbol); k >= 0 && k < SPAN; k += PILOT_SPACING) {
            filter->places[filter->pilots].symbol = symbol;
            filter->places[filter->pilots++].subcarrier = k;
        }
}

/* Between two elements, by their distance in symbols and their signed distance in subcarriers. */
static Matrix *correlations(const Grid *grid, const Key *key)
{
    double doppler_hz = key->doppler_step ? exp2((double)(key->doppler_step - 1) / DOPPLER_STEPS_PER_OCTAVE) : 0;
    Matrix *table = matrix_new(GRID_SYMBOLS, 2 * SPAN);
    for (int symbols = 0; symbols < GRID_SYMBOLS; symbols++)
        for (int k = -SPAN; k < SPAN; k++)
            MATRIX_AT(table, symbols, SPAN + k) =
                fading_model_correlation(key->model, k * grid->subcarrier_mhz, symbols * grid->symbol_s * doppler_hz);
    return table;
}

static void correlate(const Matrix *table, const WienerFilter *filter, int symbol, int subcarrier, double complex row[])
{
    for (int p = 0; p < filter->pilots; p++)
        row[p] =
            MATRIX_AT(table, ABS(symbol - filter->places[p].symbol), SPAN + subcarrier - filter->places[p].subcarrier);
}

static void design(const Grid *grid, const Key *key, WienerFilter *filter)
{
    place_pilots(key, filter);
    int n = filter->pilots, first = key->position * PRB_SUBCARRIERS, own = 0;
    double noise = from_db(-STEP_DB * key->sinr_step);
    g_autoptr(Matrix) table = correlations(grid, key);
    g_autoptr(Matrix) among_pilots = matrix_new(n, n);
    g_autoptr(Matrix) to_elements = matrix_new(PRB_ELEMENTS, n);
    for (int p = 0; p < n; p++) {
        correlate(table, filter, filter->places[p].symbol, filter->places[p].subcarrier,
                  &MATRIX_AT(among_pilots, p, 0));
        MATRIX_AT(among_pilots, p, p) += noise;
    }
    for (int element = 0; element < PRB_ELEMENTS; element++)
        correlate(table, filter, element / PRB_SUBCARRIERS, first + element % PRB_SUBCARRIERS,
                  &MATRIX_AT(to_elements, element, 0));
    g_autoptr(Matrix) inverse = matrix_inverse(among_pilots);
    g_autoptr(Matrix) weights = matrix_product(to_elements, inverse);

    int first_data = grid->control_symbols * PRB_SUBCARRIERS;
    filter->error = 1;
    for (int p = 0; p < n; p++) {
        for (int element = 0; element < PRB_ELEMENTS; element++) {
            double complex weight = MATRIX_AT(weights, element, p);
            filter->weights[p][0][element] = (float)creal(weight);
            filter->weights[p][1][element] = (float)cimag(weight);
            if (element >= first_data)
                filter->error -= creal(weight * conj(MATRIX_AT(to_elements, element, p))) / (PRB_ELEMENTS - first_data);
        }
        if (filter->places[p].subcarrier / PRB_SUBCARRIERS == key->position)
            filter->residual += (noise * creal(MATRIX_AT(inverse, p, p)) - filter->residual) / ++own;
    }
    filter->error = MAX(filter->error, 0);
}

static double sinr_steps(double sinr)
{
    return CLAMP(to_db(sinr), LEAST_DB, MOST_DB) / STEP_DB;
}

static const WienerFilter *filter_at(Wiener *wiener, ChannelStatistics statistics, int step, int antenna, int position)
{
    double doppler_step =
        statistics.doppler_hz < 1 ? 0 : 1 + round(DOPPLER_STEPS_PER_OCTAVE * log2(statistics.doppler_hz));
    Key key = {statistics.model, (int16_t)step, (int16_t)doppler_step, (int16_t)antenna, (int16_t)position};
    WienerFilter *filter = g_hash_table_lookup(wiener->filters, &key);
    if (!filter) {
        filter = g_new0(WienerFilter, 1);
        design(&wiener->grid, &key, filter);
        g_hash_table_insert(wiener->filters, g_memdup2(&key, sizeof key), filter);
    }
    return filter;
}

const WienerFilter *wiener_filter(Wiener *wiener, ChannelStatistics statistics, int antenna, int position)
{
    return filter_at(wiener, statistics, (int)lround(sinr_steps(statistics.sinr)), antenna, position);
}

/* The estimate holds 1 - error of the channel's power, and the rest acts as noise. A covariance from K samples costs
 * N antennas a factor (K + 2 - N) / (K + 1) (Reed, Mallett and Brennan, 1974). */
static double loss_at(Wiener *wiener, ChannelStatistics statistics, int step, int transmitters, int whitened_antennas)
{
    double error = 0, samples = 0, weights = 1 + 2 * NEIGHBOUR_WEIGHT;
    for (int antenna = 0; antenna < transmitters; antenna++) {
        const WienerFilter *filter = filter_at(wiener, statistics, step, antenna, 1);
        error += filter->error / transmitters;
        samples += filter->residual * filter->pilots / WINDOW_PRBS;
    }
    samples *= weights * weights / (1 + 2 * NEIGHBOUR_WEIGHT * NEIGHBOUR_WEIGHT);
    double sinr =
        from_db(STEP_DB * step) * MAX(statistics.sinr / from_db(MOST_DB), 1); /* the last filter serves above */
    return (1 - error) / (1 + error * sinr) * MAX(samples + 2 - whitened_antennas, 1) / (samples + 1);
}

double wiener_loss(Wiener *wiener, ChannelStatistics statistics, int transmitters, int whitened_antennas)
{
    double steps = sinr_steps(statistics.sinr), share = steps - floor(steps);
    return (1 - share) * loss_at(wiener, statistics, (int)floor(steps), transmitters, whitened_antennas) +
           share * loss_at(wiener, statistics, (int)floor(steps) + 1, transmitters, whitened_antennas);
}
