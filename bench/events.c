/* The event scheduler alone, on the model of hold.h:  events exponential|subframes */
#include "core/events.h"
#include "bench/hold.h"

typedef struct {
    Events *events;
    Hold hold;
} Bench;

static void on_event(void *object, int64_t name);

static void schedule(Bench *bench, int64_t name)
{
    Time time = events_now(bench->events) + hold_delay_ns(&bench->hold);
    events_at(bench->events, time, PHASE_TRAFFIC, on_event, bench, name);
}

static void on_event(void *object, int64_t name)
{
    Bench *bench = object;
    if (hold_goes_on(&bench->hold, name))
        schedule(bench, name);
    else
        events_stop(bench->events);
}

int main(int argc, char **argv)
{
    g_autoptr(Events) events = events_new();
    Bench bench = {events, hold_new(argc == 2 ? argv[1] : "")};
    for (int name = 0; name < HOLD_PENDING; name++)
        schedule(&bench, name);
    events_run(events, INT64_MAX);
    return 0;
}
