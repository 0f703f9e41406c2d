/* The discrete-event scheduler. Events run in the order of (time, phase, serial number). */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdint.h>

typedef int64_t Time; /* nanoseconds */
#define TIME_MS ((Time)1000000)
#define TIME_MAX_S 1e9 /* the most that time_from_s takes */

static inline Time time_from_s(double seconds)
{
    return llround(seconds * 1e9);
}

static inline double time_to_s(Time time)
{
    return (double)time / 1e9;
}

/* The order of what happens at one instant. */
typedef enum { PHASE_SCRIPT, PHASE_TRAFFIC, PHASE_SCHEDULE, PHASE_RECEIVE } Phase;

typedef struct Events Events;
typedef void (*EventHandler)(void *object, int64_t argument);

/* Names one event. It is safe to keep after the event has run; all zeros names none. */
typedef struct {
    uint64_t serial;
    uint32_t slot;
} EventId;

Events *events_new(void);
void events_free(Events *events);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Events, events_free)

Time events_now(const Events *events);

/* `time` is not in the past. An event for this instant, in a phase that is over, runs next. */
EventId events_at(Events *events, Time time, Phase phase, EventHandler handler, void *object, int64_t argument);

/* Whether the event was still to come. */
gboolean events_cancel(Events *events, EventId id);

/* Runs the events before `end` and leaves the clock there, unless one of them calls events_stop. */
void events_run(Events *events, Time end);

/* No further event runs, and the clock stays where it is. */
void events_stop(Events *events);
