/* One detection says little, so the errors that count are those of means: over all channels of a survey point, and
 * over each quarter of them, split at the mean MMSE capacity and the mean gap. The quarters keep the model true for
 * single channels. Errors are taken in decibels, through the slope of the measured curve. */
#include "phy/ml/fit.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "core/random.h"

enum { PARAMETERS = sizeof(Share) / sizeof(float), QUARTERS = 4, ROWS = QUARTERS + 1, ITERATIONS = 60 };

#define LEAST_SLOPE 0.015 /* bits a decibel: where a curve is flatter, decibels would magnify its noise */
#define DECAY 0.03        /* the cost of a squared parameter, in squared decibels, which keeps the share smooth */

typedef union {
    Share share;
    float at[PARAMETERS];
} Parameters;

typedef struct {
    float features[FEATURES], per_bit;
} Sample;

/* The symbols of one modulation at one survey point. */
typedef struct {
    GArray *samples;
    double mean_mmse, mean_gap;
    double weight; /* of each sample's error */
} Cell;

/* Half the squared errors, with its gradient and Gauss-Newton's estimate of its curvature. */
typedef struct {
    double cost, gradient[PARAMETERS], curvature[PARAMETERS * PARAMETERS];
} Quadratic;

static Sample sample_at(const SurveyPoint *point, int channel, int symbol)
{
    const SurveyBatch *batch = &point->batches[channel / PLANE_POINTS];
    int at = channel % PLANE_POINTS;
    Sample sample = {.per_bit = batch->per_bit[symbol].at[at]};
    float total = 0;
    for (int k = 0; k < point->symbols; k++) {
        float mmse = log2f(1 + batch->mmse_sinr[k].at[at]), qm = (float)point->qm[k];
        float gap = fmaxf(log2f(1 + batch->alone_sinr[k].at[at]) - mmse, 0), weight = gap + SHARE_LEAST_WEIGHT;
        const float own[FEATURES - OWN_FEATURES] = {mmse, gap, qm, fmaxf(mmse + gap - qm, 0)};
        if (k == symbol) {
            memcpy(sample.features, own, OWN_FEATURES * sizeof(float));
            continue;
        }
        total += weight;
        for (int i = OWN_FEATURES; i < FEATURES; i++)
            sample.features[i] += weight * own[i - OWN_FEATURES];
    }
    for (int i = OWN_FEATURES; i < FEATURES; i++)
        sample.features[i] /= total;
    return sample;
}

/* The model's SINR, with what its derivatives need. */
typedef struct {
    float sinr, by_y, steps[SHARE_STEPS], by_x[SHARE_STEPS];
} Outcome;

static void evaluate(const Share *restrict share, const Sample *restrict sample, Outcome *restrict outcome)
{
    float x[SHARE_STEPS], y = share->base;
    memcpy(x, share->offsets, sizeof x);
    for (int i = 0; i < FEATURES; i++)
        for (int step = 0; step < SHARE_STEPS; step++)
            x[step] += share->slopes[i][step] * sample->features[i];
    for (int step = 0; step < SHARE_STEPS; step++) {
        float inverse = 1 / (1 + fabsf(x[step]));
        outcome->steps[step] = x[step] * inverse;
        outcome->by_x[step] = share->heights[step] * inverse * inverse;
    }
    for (int step = 0; step < SHARE_STEPS; step++)
        y += share->heights[step] * outcome->steps[step];
    float root = sqrtf(1 + y * y), part = (1 + y / root) / 2;
    float gap = sample->features[FEATURE_GAP], loss = gap / (1 + gap);
    outcome->sinr = exp2f(sample->features[FEATURE_MMSE] + part * gap - (1 - part) * loss) - 1;
    outcome->by_y = (1 + outcome->sinr) * (float)M_LN2 * (gap + loss) / (2 * root * root * root);
}

double fit_sinr(const Share *share, const SurveyPoint *point, int channel, int symbol)
{
    Sample sample = sample_at(point, channel, symbol);
    Outcome outcome;
    evaluate(share, &sample, &outcome);
    return outcome.sinr;
}

/* Returns the sample's error in information, and adds that error's derivatives to `sum`. */
static double add_sample(const Information *information, const Share *share, const Sample *restrict sample,
                         Share *restrict sum)
{
    Outcome outcome;
    evaluate(share, sample, &outcome);
    int qm = (int)sample->features[FEATURE_QM];
    double nudge = 0.01 * (1 + outcome.sinr), per_bit = information_per_bit(information, qm, outcome.sinr);
    float by_y = outcome.by_y * (float)((information_per_bit(information, qm, outcome.sinr + nudge) - per_bit) / nudge);
    sum->base += by_y;
    for (int step = 0; step < SHARE_STEPS; step++) {
        outcome.by_x[step] *= by_y;
        sum->heights[step] += by_y * outcome.steps[step];
        sum->offsets[step] += outcome.by_x[step];
    }
    for (int i = 0; i < FEATURES; i++)
        for (int step = 0; step < SHARE_STEPS; step++)
            sum->slopes[i][step] += outcome.by_x[step] * sample->features[i];
    return per_bit - sample->per_bit;
}

static void add_cell(const Information *information, const Share *share, const Cell *cell, Quadratic *quadratic)
{
    Parameters sums[QUARTERS] = {0};
    double errors[ROWS] = {0}, rows[ROWS][PARAMETERS] = {{0}};
    for (guint i = 0; i < cell->samples->len; i++) {
        const Sample *sample = &g_array_index(cell->samples, Sample, i);
        int quarter =
            2 * (sample->features[FEATURE_MMSE] > cell->mean_mmse) + (sample->features[FEATURE_GAP] > cell->mean_gap);
        errors[quarter] += cell->weight * add_sample(information, share, sample, &sums[quarter].share);
    }
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
        errors[QUARTERS] += errors[quarter];
        for (int p = 0; p < PARAMETERS; p++) {
            rows[quarter][p] = cell->weight * sums[quarter].at[p];
            rows[QUARTERS][p] += rows[quarter][p];
        }
    }
    quadratic->cost += cblas_ddot(ROWS, errors, 1, errors, 1) / 2;
    cblas_dgemv(CblasRowMajor, CblasTrans, ROWS, PARAMETERS, 1, *rows, PARAMETERS, errors, 1, 1, quadratic->gradient,
                1);
    cblas_dsyrk(CblasRowMajor, CblasUpper, CblasTrans, PARAMETERS, ROWS, 1, *rows, PARAMETERS, 1, quadratic->curvature,
                PARAMETERS);
}

static Quadratic *expand(const Information *information, const Parameters *parameters, const GArray *cells)
{
    Quadratic *quadratic = g_new0(Quadratic, 1);
    for (int p = 0; p < PARAMETERS; p++) {
        quadratic->cost += DECAY * parameters->at[p] * parameters->at[p] / 2;
        quadratic->gradient[p] = DECAY * parameters->at[p];
        quadratic->curvature[p * PARAMETERS + p] = DECAY;
    }
    for (guint i = 0; i < cells->len; i++)
        add_cell(information, &parameters->share, &g_array_index(cells, Cell, i), quadratic);
    return quadratic;
}

/* A point of few channels is noisy, and counts for less. */
static Cell cell_of(const GArray *points, int index, int qm)
{
    const SurveyPoint *point = &g_array_index(points, SurveyPoint, index);
    Cell cell = {.samples = g_array_new(FALSE, FALSE, sizeof(Sample))};
    for (int k = 0; k < point->symbols; k++)
        for (int channel = 0; point->qm[k] == qm && channel < point->batch_count * PLANE_POINTS; channel++) {
            Sample sample = sample_at(point, channel, k);
            g_array_append_val(cell.samples, sample);
            cell.mean_mmse += sample.features[FEATURE_MMSE];
            cell.mean_gap += sample.features[FEATURE_GAP];
        }
    cell.mean_mmse /= cell.samples->len;
    cell.mean_gap /= cell.samples->len;
    double trust = sqrt(point->batch_count / (point->batch_count + 2.0));
    cell.weight = trust / cell.samples->len / fmax(survey_slope(points, index, qm), LEAST_SLOPE);
    return cell;
}

static void cell_clear(void *cell)
{
    g_array_unref(((Cell *)cell)->samples);
}

static GArray *cells_of(const GPtrArray *surveys)
{
    GArray *cells = g_array_new(FALSE, FALSE, sizeof(Cell));
    g_array_set_clear_func(cells, cell_clear);
    for (guint s = 0; s < surveys->len; s++) {
        const GArray *points = surveys->pdata[s];
        const SurveyPoint *first = &g_array_index(points, SurveyPoint, 0);
        for (int k = 0; k < first->symbols; k++)
            for (guint i = 0; (k == 0 || first->qm[k] != first->qm[k - 1]) && i < points->len; i++) {
                Cell cell = cell_of(points, (int)i, first->qm[k]);
                g_array_append_val(cells, cell);
            }
    }
    return cells;
}

/* The mean products of the features, with a last feature of 1 for the offsets. */
typedef struct {
    double at[FEATURES + 1][FEATURES + 1];
} Moments;

static Moments moments_of(const GArray *cells)
{
    Moments moments = {0};
    for (guint c = 0; c < cells->len; c++) {
        const GArray *samples = g_array_index(cells, Cell, c).samples;
        for (guint s = 0; s < samples->len; s++) {
            double features[FEATURES + 1] = {[FEATURES] = 1};
            for (int i = 0; i < FEATURES; i++)
                features[i] = g_array_index(samples, Sample, s).features[i];
            cblas_dsyr(CblasRowMajor, CblasUpper, FEATURES + 1, 1.0 / samples->len / cells->len, features, 1,
                       *moments.at, FEATURES + 1);
        }
    }
    return moments;
}

/* Slopes and offsets are damped by how far they move x. The features are large and much alike, so damping every
 * parameter equally would all but stop the search. */
static Parameters step_from(const Parameters *parameters, const Quadratic *quadratic, const Moments *moments,
                            double damping)
{
    g_autofree Quadratic *system = g_memdup2(quadratic, sizeof *quadratic);
    enum { INNER = (FEATURES + 1) * SHARE_STEPS };
    for (int p = 0; p < INNER; p++)
        for (int q = p; q < INNER; q += SHARE_STEPS)
            system->curvature[p * PARAMETERS + q] += damping * moments->at[p / SHARE_STEPS][q / SHARE_STEPS];
    for (int p = INNER; p < PARAMETERS; p++)
        system->curvature[p * PARAMETERS + p] += damping;
    int failed =
        LAPACKE_dposv(LAPACK_ROW_MAJOR, 'U', PARAMETERS, 1, system->curvature, PARAMETERS, system->gradient, 1);
    g_assert(!failed);
    Parameters next;
    for (int p = 0; p < PARAMETERS; p++)
        next.at[p] = (float)(parameters->at[p] - system->gradient[p]);
    return next;
}

/* Levenberg and Marquardt's method, from small random parameters. */
Share fit_share(const Information *information, const GPtrArray *surveys)
{
    g_autoptr(GArray) cells = cells_of(surveys);
    Random random = random_stream((RandomKey){0}, RANDOM_SCRIPT, 0);
    Moments moments = moments_of(cells);
    Parameters best;
    for (int p = 0; p < PARAMETERS; p++)
        best.at[p] = (float)(0.1 * random_normal(&random));
    g_autofree Quadratic *at_best = expand(information, &best, cells);
    double damping = cells->len;
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        Parameters next = step_from(&best, at_best, &moments, damping);
        g_autofree Quadratic *at_next = expand(information, &next, cells);
        gboolean better = at_next->cost < at_best->cost;
        damping *= better ? 0.6 : 3;
        if (better) {
            best = next;
            *at_best = *at_next;
        }
    }
    return best.share;
}
