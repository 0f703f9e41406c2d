#include <stdlib.h>

#include "core/events.h"
#include "tests/numeric.h"

enum { COUNT = 5000 };

typedef struct {
    Time time;
    int phase, serial;
} Planned;

typedef struct {
    Events *events;
    int count, order[COUNT];
    Time times[COUNT];
} Log;

static void note(void *object, int64_t argument)
{
    Log *log = object;
    log->times[log->count] = events_now(log->events);
    log->order[log->count++] = (int)argument;
}

static int earliest_first(const void *a, const void *b)
{
    const Planned *x = a, *y = b;
    if (x->time != y->time)
        return x->time < y->time ? -1 : 1;
    return x->phase != y->phase ? x->phase - y->phase : x->serial - y->serial;
}

static void test_order(void)
{
    g_autoptr(Events) events = events_new();
    Log log = {.events = events};
    Planned kept[COUNT];
    Random random = seeded(1);
    int count = 0;
    for (int serial = 0; serial < COUNT; serial++) {
        Planned planned = {(Time)draw_between(&random, 0, 99) << 33, draw_between(&random, 0, PHASE_RECEIVE), serial};
        EventId id = events_at(events, planned.time, planned.phase, note, &log, serial);
        if (draw_between(&random, 0, 3) == 0)
            g_assert_true(events_cancel(events, id));
        else
            kept[count++] = planned;
    }
    qsort(kept, count, sizeof *kept, earliest_first);
    events_run(events, INT64_MAX);
    g_assert_cmpint(log.count, ==, count);
    for (int i = 0; i < count; i++) {
        g_assert_cmpint(log.order[i], ==, kept[i].serial);
        g_assert_cmpint(log.times[i], ==, kept[i].time);
    }
}

static void test_end_is_exclusive(void)
{
    g_autoptr(Events) events = events_new();
    Log log = {.events = events};
    events_at(events, 5, PHASE_SCRIPT, note, &log, 0);
    events_at(events, 10, PHASE_SCRIPT, note, &log, 1);
    events_run(events, 10);
    g_assert_cmpint(log.count, ==, 1);
    g_assert_cmpint(events_now(events), ==, 10);
    events_run(events, 11);
    g_assert_cmpint(log.count, ==, 2);
}

static void test_old_id_spares_new_event(void)
{
    g_autoptr(Events) events = events_new();
    Log log = {.events = events};
    g_assert_false(events_cancel(events, (EventId){0}));
    EventId old = events_at(events, 1, PHASE_SCRIPT, note, &log, 0);
    events_run(events, 2);
    events_at(events, 3, PHASE_SCRIPT, note, &log, 1);
    EventId cancelled = events_at(events, 3, PHASE_SCRIPT, note, &log, 2);
    g_assert_false(events_cancel(events, old));
    g_assert_false(events_cancel(events, (EventId){0}));
    g_assert_true(events_cancel(events, cancelled));
    g_assert_false(events_cancel(events, cancelled));
    events_run(events, 4);
    g_assert_cmpint(log.count, ==, 2);
    g_assert_cmpint(log.order[1], ==, 1);
}

/* So many that the queue must grow while one of its events runs. */
static void add_in_earlier_phase(void *object, int64_t count)
{
    Log *log = object;
    for (int i = 0; i < count; i++)
        events_at(log->events, events_now(log->events), PHASE_SCRIPT, note, log, i);
}

static void test_past_phase_runs_next(void)
{
    g_autoptr(Events) events = events_new();
    Log log = {.events = events};
    events_at(events, 7, PHASE_SCHEDULE, add_in_earlier_phase, &log, 300);
    events_at(events, 7, PHASE_SCHEDULE, note, &log, 300);
    events_run(events, 8);
    g_assert_cmpint(log.count, ==, 301);
    for (int i = 0; i < log.count; i++)
        g_assert_cmpint(log.order[i], ==, i);
}

static void stop(void *events, int64_t argument G_GNUC_UNUSED)
{
    events_stop(events);
}

static void test_stop(void)
{
    g_autoptr(Events) events = events_new();
    Log log = {.events = events};
    events_at(events, 4, PHASE_SCRIPT, note, &log, 0);
    events_at(events, 4, PHASE_SCRIPT, stop, events, 0);
    events_at(events, 4, PHASE_SCRIPT, note, &log, 1);
    events_run(events, 100);
    g_assert_cmpint(log.count, ==, 1);
    g_assert_cmpint(events_now(events), ==, 4);
}

static void test_milliseconds_are_exact(void)
{
    for (int ms = 0; ms < 100000; ms++)
        g_assert_cmpint(time_from_s(ms * 0.001), ==, ms * TIME_MS);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/events/order-is-time-phase-serial", test_order);
    g_test_add_func("/events/end-is-exclusive", test_end_is_exclusive);
    g_test_add_func("/events/old-id-spares-new-event", test_old_id_spares_new_event);
    g_test_add_func("/events/past-phase-runs-next", test_past_phase_runs_next);
    g_test_add_func("/events/stop", test_stop);
    g_test_add_func("/events/milliseconds-are-exact", test_milliseconds_are_exact);
    return g_test_run();
}
