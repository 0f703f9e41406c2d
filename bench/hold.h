/* The hold model, for events.c and ns3/events.cc: a million events are pending, and each that runs schedules another.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench/timing.h"

/* The first million events to run are not timed, so that the queue has its steady shape. */
enum { HOLD_PENDING = 1000000, HOLD_WARMUP = 1000000, HOLD_TIMED = 1000000 };

typedef struct {
    bool subframes; /* delays are 1 to 8 whole ms, so that most times are equal; or else exponential, with mean 1 s */
    uint64_t random, digest;
    int count;
    double start_s;
} Hold;

static inline Hold hold_new(const char *delays)
{
    Hold hold = {!strcmp(delays, "subframes"), 1, 0, 0, 0};
    if (!hold.subframes && strcmp(delays, "exponential") != 0) {
        fputs("the delays must be exponential or subframes\n", stderr);
        exit(2);
    }
    return hold;
}

/* Knuth's linear congruential generator, which costs next to nothing beside a queue. */
static inline int64_t hold_delay_ns(Hold *hold)
{
    hold->random = hold->random * 6364136223846793005U + 1442695040888963407U;
    if (hold->subframes)
        return (int64_t)((hold->random >> 61) + 1) * 1000000;
    return (int64_t)(-1e9 * log((double)((hold->random >> 11) + 1) / 9007199254740992.0));
}

/* Notes that the event of one of the million ran. After the last it prints the result, and gives false. Schedulers that
 * ran the same events in the same order print the same digest. */
static inline bool hold_goes_on(Hold *hold, int64_t name)
{
    hold->digest = hold->digest * 31 + (uint64_t)name;
    if (++hold->count == HOLD_WARMUP)
        hold->start_s = cpu_s();
    if (hold->count < HOLD_WARMUP + HOLD_TIMED)
        return true;
    printf("ns_per_event=%.1f digest=%llx\n", (cpu_s() - hold->start_s) * 1e9 / HOLD_TIMED,
           (unsigned long long)hold->digest);
    return false;
}
