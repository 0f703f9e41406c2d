/* CPU time, for the benchmarks in C and their peers in C++. */
#pragma once

#include <math.h>
#include <time.h>

static inline double cpu_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The CPU time of one call. Batches of `calls` repeat for `total_s`, and the best counts, as other work on the machine
 * only ever adds to it. */
static inline double best_time_s(void (*work)(void *), void *object, int calls, double total_s)
{
    double best_s = INFINITY, first_s = cpu_s();
    for (double start_s = first_s; start_s - first_s < total_s; start_s = cpu_s()) {
        for (int call = 0; call < calls; call++)
            work(object);
        best_s = fmin(best_s, (cpu_s() - start_s) / calls);
    }
    return best_s;
}
