#include "phy/bittrue/ordered.h"

#include <math.h>

/* The symbols' MMSE estimates, and the covariance of their errors. */
typedef struct {
    int n;
    double complex mean[MAX_BLOCK_SYMBOLS], errors[MAX_BLOCK_SYMBOLS][MAX_BLOCK_SYMBOLS];
} Belief;

typedef struct {
    double complex mean;
    double variance;
} Decision;

/* A point that is less likely than the best by more nats than this does not count. */
#define UNLIKELY 12.0F

void alphabets_fill(Alphabets *alphabets)
{
    for (int qm = 1; qm <= MODEM_MAX_QM; qm++)
        for (int label = 0; modem_has(qm) && label < 1 << qm; label++)
            alphabets->points[qm][label] = (float complex)modem_point(qm, label);
}

/* In place, by Gauss and Jordan. It is positive definite, so no pivot is sought. */
static void invert(int n, double complex matrix[][MAX_BLOCK_SYMBOLS])
{
    for (int pivot = 0; pivot < n; pivot++) {
        double scale = 1 / creal(matrix[pivot][pivot]);
        matrix[pivot][pivot] = 1;
        for (int k = 0; k < n; k++)
            matrix[pivot][k] *= scale;
        for (int i = 0; i < n; i++) {
            if (i == pivot)
                continue;
            double complex factor = matrix[i][pivot];
            matrix[i][pivot] = 0;
            for (int k = 0; k < n; k++)
                matrix[i][k] -= factor * matrix[pivot][k];
        }
    }
}

static void believe(const Exposed *block, Belief *belief)
{
    int n = belief->n = block->symbols;
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++)
            belief->errors[i][k] = (double complex)block->gain[i * n + k] + (i == k);
    invert(n, belief->errors);
    for (int i = 0; i < n; i++) {
        belief->mean[i] = 0;
        for (int k = 0; k < n; k++)
            belief->mean[i] += belief->errors[i][k] * block->matched[k];
    }
}

static int surest(const Belief *belief, Mask left)
{
    int best = mask_first(left);
    FOR_EACH_BIT (k, left)
        best = creal(belief->errors[k][k]) < creal(belief->errors[best][best]) ? k : best;
    return best;
}

static Decision decide(const float complex points[], int count, float complex estimate, float sinr, gboolean hard)
{
    float distances[1 << MODEM_MAX_QM] = {0};
    int nearest = 0;
    for (int label = 0; label < count; label++) {
        distances[label] = (float)squared_magnitude(estimate - points[label]);
        nearest = distances[label] < distances[nearest] ? label : nearest;
    }
    double complex offset = 0;
    double total = 0, power = 0;
    for (int label = 0; !hard && label < count; label++) {
        float nats = sinr * (distances[label] - distances[nearest]), weight = nats < UNLIKELY ? expf(-nats) : 0;
        total += weight;
        offset += weight * (points[label] - points[nearest]);
        power += weight * squared_magnitude(points[label] - points[nearest]);
    }
    total = MAX(total, 1);
    return (Decision){points[nearest] + offset / total, power / total - squared_magnitude(offset / total)};
}

/* The others follow the decided symbol as far as their errors go with its own. A decision never adds to the doubt. */
static void cancel(Belief *belief, int decided, Decision decision, Mask left)
{
    double error = creal(belief->errors[decided][decided]), removed = 1 - MIN(decision.variance / error, 1);
    FOR_EACH_BIT (i, left) {
        double complex along = belief->errors[i][decided] / error;
        belief->mean[i] += along * (decision.mean - belief->mean[decided]);
        FOR_EACH_BIT (k, left)
            belief->errors[i][k] -= removed * along * belief->errors[decided][k];
    }
}

void ordered_separate(const Alphabets *alphabets, const Exposed *block, gboolean hard, float complex estimates[],
                      float sinr[])
{
    Belief belief;
    believe(block, &belief);
    for (Mask left = mask_of_first(block->symbols); left;) {
        int k = surest(&belief, left), qm = block->qm[k];
        double error = creal(belief.errors[k][k]);
        gboolean heard = error > 0 && error < 1;
        estimates[k] = heard ? (float complex)(belief.mean[k] / (1 - error)) : 0;
        sinr[k] = heard ? (float)(1 / error - 1) : 0;
        left &= ~BIT(k);
        if (left && heard)
            cancel(&belief, k, decide(alphabets->points[qm], 1 << qm, estimates[k], sinr[k], hard), left);
    }
}
