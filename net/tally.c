#include "net/tally.h"

#include <math.h>

#define NORMAL_95 1.959964
#define STUDENT_95 2.131 /* for the fewest batches, 16 */

Tally tally_start(const Params *params)
{
    Count limit = {INT64_MAX, INT64_MAX};
    if (params)
        limit = (Count){(int64_t)params_number(params, "max_blocks"), (int64_t)params_number(params, "min_errors")};
    return (Tally){.limit = limit, .ticks_per_mark = 1};
}

void tally_add(Tally *tally, gboolean failed, int bits, int bit_errors)
{
    if (tally_is_full(tally))
        return;
    tally->total.blocks++;
    tally->total.errors += failed;
    tally->bits += bit_errors < 0 ? 0 : bits;
    tally->bit_errors += MAX(bit_errors, 0);
}

void tally_tick(Tally *tally)
{
    if (++tally->ticks < tally->ticks_per_mark)
        return;
    tally->ticks = 0;
    tally->marks[tally->mark_count++] = tally->total;
    if (tally->mark_count < TALLY_BATCHES)
        return;
    tally->mark_count /= 2;
    tally->ticks_per_mark *= 2;
    for (int i = 0; i < tally->mark_count; i++)
        tally->marks[i] = tally->marks[2 * i + 1];
}

/* Wilson's interval. With no errors, or nothing else, it lies all on one side. */
static double binomial_ci95(Count count)
{
    double n = (double)count.blocks, rate = (double)count.errors / n, z2 = NORMAL_95 * NORMAL_95;
    double half = NORMAL_95 * sqrt(n * rate * (1 - rate) + z2 / 4) / (n + z2);
    return count.errors == 0 || count.errors == count.blocks ? 2 * half : half;
}

static double batch_ci95(const Tally *tally)
{
    int n = tally->mark_count;
    Count all = tally->marks[n - 1], before = {0, 0};
    double squares = 0, rate = (double)all.errors / (double)all.blocks;
    for (int i = 0; i < n; before = tally->marks[i++])
        squares += pow((double)(tally->marks[i].errors - before.errors) -
                           rate * (double)(tally->marks[i].blocks - before.blocks),
                       2);
    return STUDENT_95 * sqrt(squares * n / (n - 1)) / (double)all.blocks;
}

double tally_ci95(const Tally *tally, gboolean bursts)
{
    if (tally->total.blocks == 0)
        return NAN;
    return fmax(binomial_ci95(tally->total), bursts && tally->mark_count >= TALLY_BATCHES / 2 ? batch_ci95(tally) : 0);
}
