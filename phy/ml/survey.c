#include "phy/ml/survey.h"

#include <math.h>
#include <stdlib.h>

#include "core/random.h"
#include "core/units.h"
#include "phy/channel/profiles.h"
#include "phy/mimo/schemes.h"
#include "phy/ml/ml_model.h"

typedef struct {
    const SurveySetting *setting;
    const Information *information;
    MlDetector *detector;
    GPtrArray *schemes;
    Matrix *mixing; /* the root of the antenna correlation */
    Random random;
} Surveyor;

/* The LLRs of one detection, positive where they are right. */
typedef struct {
    float of[SURVEY_SYMBOLS][MODEM_MAX_QM];
} Margins;

static Matrix *draw_normal(Random *random, int rows)
{
    Matrix *column = matrix_new(rows, 1);
    for (int row = 0; row < rows; row++)
        column->at[row] = random_complex_normal(random);
    return column;
}

static Matrix *draw_equivalent_channel(Surveyor *surveyor, double snr_db)
{
    const Nti *nti = surveyor->schemes->pdata[random_bits(&surveyor->random) % surveyor->schemes->len];
    g_autoptr(GPtrArray) drawn = g_ptr_array_new_with_free_func((GDestroyNotify)matrix_free);
    const Matrix *channels[NTI_MAX_UNITS];
    for (int unit = 0; unit < nti->length; unit++) {
        if (unit == 0 || surveyor->setting->varies) {
            g_autoptr(Matrix) independent = draw_normal(&surveyor->random, surveyor->mixing->rows);
            g_autoptr(Matrix) mixed = matrix_product(surveyor->mixing, independent);
            g_ptr_array_add(drawn, matrix_from(surveyor->setting->receivers, nti->antennas, mixed->at));
        }
        channels[unit] = drawn->pdata[drawn->len - 1];
    }
    Matrix *equivalent = nti_equivalent_channel(nti, channels);
    matrix_scale(equivalent, sqrt(from_db(snr_db)));
    return equivalent;
}

static void note_sinrs(const Matrix *gain, SurveyBatch *batch, int at)
{
    g_autoptr(Matrix) loaded = matrix_copy(gain);
    for (int k = 0; k < gain->rows; k++)
        MATRIX_AT(loaded, k, k) += 1;
    g_autoptr(Matrix) errors = matrix_inverse(loaded);
    for (int k = 0; k < gain->rows; k++) {
        batch->mmse_sinr[k].at[at] = (float)(1 / creal(MATRIX_AT(errors, k, k)) - 1);
        batch->alone_sinr[k].at[at] = (float)creal(MATRIX_AT(gain, k, k));
    }
}

/* `alone` gets what each symbol would give in the same noise, were the others not sent. */
static void detect_once(Surveyor *surveyor, SurveyPoint *point, int index, Margins *together, Margins *alone)
{
    int n = point->symbols, labels[SURVEY_SYMBOLS];
    g_autoptr(Matrix) channel = draw_equivalent_channel(surveyor, point->snr_db);
    g_autoptr(Matrix) filter = matrix_adjoint(channel), noise = draw_normal(&surveyor->random, channel->rows);
    g_autoptr(Matrix) gain = matrix_product(filter, channel), matched_noise = matrix_product(filter, noise);
    note_sinrs(gain, &point->batches[index / PLANE_POINTS], index % PLANE_POINTS);
    double complex sent[SURVEY_SYMBOLS];
    for (int k = 0; k < n; k++) {
        labels[k] = (int)(random_bits(&surveyor->random) >> (64 - point->qm[k]));
        sent[k] = modem_point(point->qm[k], labels[k]);
    }

    float complex gains[SURVEY_SYMBOLS * SURVEY_SYMBOLS], matched[SURVEY_SYMBOLS];
    for (int i = 0; i < n; i++) {
        double complex sum = matched_noise->at[i];
        for (int k = 0; k < n; k++) {
            gains[i * n + k] = (float complex)MATRIX_AT(gain, i, k);
            sum += MATRIX_AT(gain, i, k) * sent[k];
        }
        matched[i] = (float complex)sum;
        float complex own = (float complex)(matched_noise->at[i] + MATRIX_AT(gain, i, i) * sent[i]);
        ml_detect(surveyor->detector, 1, &point->qm[i], &gains[i * n + i], &own, &alone->of[i]);
    }
    ml_detect(surveyor->detector, n, point->qm, gains, matched, together->of);
    for (int k = 0; k < n; k++)
        for (int bit = 0; bit < point->qm[k]; bit++) {
            float sign = labels[k] >> (point->qm[k] - 1 - bit) & 1 ? -1 : 1;
            together->of[k][bit] *= sign;
            alone->of[k][bit] *= sign;
        }
}

/* Max-log LLRs are not true ones, and a max-log decoder is blind to their scale. So they are credited with the
 * information at the factor that suits them best (the generalised mutual information), found by Newton's method. */
static double best_scale(const SurveyPoint *point, const Margins margins[], int qm)
{
    double scale = 0.75;
    for (int step = 0; step < 4; step++) {
        double slope = 0, curvature = 1e-9;
        for (int i = 0; i < point->batch_count * PLANE_POINTS; i++)
            for (int k = 0; k < point->symbols; k++)
                for (int bit = 0; point->qm[k] == qm && bit < qm; bit++) {
                    double margin = margins[i].of[k][bit], doubt = 1 / (1 + expf((float)(scale * margin)));
                    slope += margin * doubt;
                    curvature += margin * margin * doubt * (1 - doubt);
                }
        scale = fmin(fmax(scale + slope / curvature, scale / 2), 2 * scale);
    }
    return scale;
}

/* Adds `sign` times the information in each detection's LLRs to its `per_bit`. */
static void credit(SurveyPoint *point, const Margins margins[], double sign)
{
    double scale = 1;
    for (int k = 0; k < point->symbols; k++) {
        if (k == 0 || point->qm[k] != point->qm[k - 1])
            scale = best_scale(point, margins, point->qm[k]);
        for (int i = 0; i < point->batch_count * PLANE_POINTS; i++) {
            double odds = 1;
            for (int bit = 0; bit < point->qm[k]; bit++)
                odds *= 1 + exp(-scale * margins[i].of[k][bit]);
            point->batches[i / PLANE_POINTS].per_bit[k].at[i % PLANE_POINTS] +=
                (float)(sign * (1 - log2(odds) / point->qm[k]));
        }
    }
}

/* What is measured is the loss against a lone symbol, which is then taken from information_map's figure for that. This
 * cancels much of the noise, and leaves out the loss of max-log demapping as such, which the error curves hold. */
static void measure(Surveyor *surveyor, SurveyPoint *point)
{
    int count = point->batch_count * PLANE_POINTS;
    g_autofree Margins *together = g_new0(Margins, count);
    g_autofree Margins *alone = g_new0(Margins, count);
    point->batches = planes_allocate(point->batch_count * sizeof(SurveyBatch));
    for (int i = 0; i < count; i++)
        detect_once(surveyor, point, i, &together[i], &alone[i]);
    for (SurveyBatch *batch = point->batches; batch < point->batches + point->batch_count; batch++)
        for (int k = 0; k < point->symbols; k++)
            information_map(surveyor->information, point->qm[k], &batch->alone_sinr[k], PLANE_POINTS,
                            &batch->per_bit[k]);
    credit(point, together, 1);
    credit(point, alone, -1);
}

/* The mean information per bit over a point's channels and its symbols of modulation `qm`. `batches` holds either
 * the point's own, or a model's results in their place. */
static double survey_mean(const SurveyPoint *point, const SurveyBatch batches[], int qm)
{
    double sum = 0;
    int count = 0;
    for (int k = 0; k < point->symbols; k++)
        for (int b = 0; point->qm[k] == qm && b < point->batch_count; b++, count += PLANE_POINTS)
            for (int at = 0; at < PLANE_POINTS; at++)
                sum += batches[b].per_bit[k].at[at];
    return sum / count;
}

double survey_slope(const GArray *points, int index, int qm)
{
    const SurveyPoint *below = &g_array_index(points, SurveyPoint, MAX(index - 1, 0));
    const SurveyPoint *above = &g_array_index(points, SurveyPoint, MIN(index + 1, (int)points->len - 1));
    return (survey_mean(above, above->batches, qm) - survey_mean(below, below->batches, qm)) /
           (above->snr_db - below->snr_db);
}

static double predicted_mean(Isa isa, const Information *information, const SurveyPoint *point, int qm)
{
    SurveyBatch *predicted = planes_allocate(point->batch_count * sizeof(SurveyBatch));
    for (int b = 0; b < point->batch_count; b++) {
        const Plane *mmse_sinr[SURVEY_SYMBOLS], *alone_sinr[SURVEY_SYMBOLS];
        Plane *per_bit[SURVEY_SYMBOLS];
        for (int k = 0; k < SURVEY_SYMBOLS; k++) {
            mmse_sinr[k] = &point->batches[b].mmse_sinr[k];
            alone_sinr[k] = &point->batches[b].alone_sinr[k];
            per_bit[k] = &predicted[b].per_bit[k];
        }
        ml_model_information(isa, information, point->symbols, point->qm, mmse_sinr, alone_sinr, PLANE_POINTS, per_bit);
    }
    double mean = survey_mean(point, predicted, qm);
    free(predicted);
    return mean;
}

/* In steps from the first point, on straight lines between the points, the outermost of which run on. */
static double crossing(const double means[], int count, double level)
{
    int above = 1;
    while (above < count - 1 && means[above] < level)
        above++;
    return above - (means[above] - level) / (means[above] - means[above - 1]);
}

double survey_error_db(Isa isa, const Information *information, const GArray *points, int qm, double level)
{
    int count = (int)points->len;
    g_autofree double *measured = g_new0(double, count);
    g_autofree double *predicted = g_new0(double, count);
    for (int i = 0; i < count; i++) {
        const SurveyPoint *point = &g_array_index(points, SurveyPoint, i);
        measured[i] = survey_mean(point, point->batches, qm);
        predicted[i] = predicted_mean(isa, information, point, qm);
    }
    if (count < 2 || measured[0] > level || measured[count - 1] < level)
        return NAN;
    return SURVEY_STEP_DB * (crossing(predicted, count, level) - crossing(measured, count, level));
}

static GPtrArray *schemes_starting(const char *prefix)
{
    g_autoptr(GPtrArray) all = schemes_all();
    GPtrArray *chosen = scheme_list_new();
    for (guint i = 0; i < all->len; i++)
        if (g_str_has_prefix(((const Nti *)all->pdata[i])->name, prefix))
            g_ptr_array_add(chosen, nti_ref(all->pdata[i]));
    g_assert(chosen->len > 0);
    return chosen;
}

/* The highest SNR of the grid at which no modulation would carry `least`, even without fading or interference. */
static double first_snr_db(const Surveyor *surveyor, const Nti *nti, double least)
{
    const SurveySetting *setting = surveyor->setting;
    double sinr = information_sinr(surveyor->information, MIN(setting->qm[0], setting->qm[1]), least);
    double snr_db = to_db(sinr * nti_rank(nti) / setting->receivers);
    return SURVEY_STEP_DB * floor(snr_db / SURVEY_STEP_DB);
}

static void point_clear(void *point)
{
    free(((SurveyPoint *)point)->batches);
}

GArray *survey_run(Isa isa, const Information *information, const SurveySetting *setting, int batches, uint32_t seed,
                   double least, double most)
{
    g_autoptr(GPtrArray) schemes = schemes_starting(setting->schemes);
    const Nti *nti = schemes->pdata[0];
    g_assert(nti->symbols <= SURVEY_SYMBOLS);
    g_autoptr(Matrix) correlation = profile_correlation(setting->correlation, setting->receivers, nti->antennas);
    g_autoptr(Matrix) mixing =
        correlation ? matrix_root(correlation) : matrix_identity(setting->receivers * nti->antennas, 1);
    g_autoptr(MlDetector) detector = ml_detector_new(isa);
    Surveyor surveyor = {
        .setting = setting, .information = information, .detector = detector, .schemes = schemes, .mixing = mixing};

    surveyor.random = random_stream((RandomKey){.seed = seed}, RANDOM_FADING, 0);

    GArray *points = g_array_new(FALSE, FALSE, sizeof(SurveyPoint));
    g_array_set_clear_func(points, point_clear);
    SurveyPoint point = {
        .snr_db = first_snr_db(&surveyor, nti, least), .symbols = nti->symbols, .batch_count = batches};
    for (int k = 0; k < nti->symbols; k++)
        point.qm[k] = setting->qm[k >= nti->symbols / 2];
    for (double weakest = 0; weakest <= most && point.snr_db <= SURVEY_TOP_DB; point.snr_db += SURVEY_STEP_DB) {
        measure(&surveyor, &point);
        g_array_append_val(points, point);
        weakest = fmin(survey_mean(&point, point.batches, point.qm[0]),
                       survey_mean(&point, point.batches, point.qm[point.symbols - 1]));
    }
    return points;
}
