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

enum { LIVE_COUNT = 20000, LIVE_PENDING = 300 };

/* A second scheduler, which searches a list. */
typedef struct {
    Events *events;
    Random random;
    Planned pending[LIVE_PENDING];
    int count, serial;
} Mirror;

static void check_and_replace(void *object, int64_t serial);

/* Delays have every magnitude, and many are zero or end on a common grid. */
static void plan(Mirror *mirror)
{
    Time grid = ((Time)1 << draw_between(&mirror->random, 0, 52)) - 1;
    Time time = events_now(mirror->events) + draw_between(&mirror->random, 0, 3) * grid;
    if (draw_between(&mirror->random, 0, 1))
        time |= grid;
    Planned planned = {time, draw_between(&mirror->random, 0, PHASE_RECEIVE), mirror->serial++};
    mirror->pending[mirror->count++] = planned;
    events_at(mirror->events, time, planned.phase, check_and_replace, mirror, planned.serial);
}

static void check_and_replace(void *object, int64_t serial)
{
    Mirror *mirror = object;
    Planned *next = mirror->pending;
    for (int i = 1; i < mirror->count; i++)
        next = earliest_first(&mirror->pending[i], next) < 0 ? &mirror->pending[i] : next;
    g_assert_cmpint(serial, ==, next->serial);
    g_assert_cmpint(events_now(mirror->events), ==, next->time);
    *next = mirror->pending[--mirror->count];
    if (mirror->serial < LIVE_COUNT && draw_between(&mirror->random, 0, 9))
        plan(mirror);
}

/* Events come from other events, and from outside while the clock stands between two. */
static void test_order_while_running(void)
{
    g_autoptr(Events) events = events_new();
    Mirror mirror = {.events = events, .random = seeded(2)};
    while (mirror.serial < LIVE_COUNT) {
        while (mirror.count < LIVE_PENDING)
            plan(&mirror);
        Time end = events_now(events) + ((Time)1 << draw_between(&mirror.random, 0, 50));
        events_run(events, end);
        for (int i = 0; i < mirror.count; i++)
            g_assert_cmpint(mirror.pending[i].time, >=, end);
    }
    events_run(events, INT64_MAX);
    g_assert_cmpint(mirror.count, ==, 0);
}

static void count_in_order(void *count, int64_t place)
{
    g_assert_cmpint(place, ==, (*(int *)count)++);
}

/* Queues this long give their memory back, and must work again afterwards. */
static void test_crowded_instants(void)
{
    enum { CROWD = 100000, INSTANTS = 4 };
    g_autoptr(Events) events = events_new();
    int count = 0;
    for (int instant = 0; instant < INSTANTS; instant++) {
        for (int i = 0; i < CROWD; i++)
            events_at(events, instant * TIME_MS, PHASE_TRAFFIC, count_in_order, &count, instant * CROWD + i);
        events_run(events, instant * TIME_MS + 1);
    }
    g_assert_cmpint(count, ==, INSTANTS * CROWD);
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
    g_test_add_func("/events/order-while-running", test_order_while_running);
    g_test_add_func("/events/crowded-instants", test_crowded_instants);
    g_test_add_func("/events/end-is-exclusive", test_end_is_exclusive);
    g_test_add_func("/events/old-id-spares-new-event", test_old_id_spares_new_event);
    g_test_add_func("/events/past-phase-runs-next", test_past_phase_runs_next);
    g_test_add_func("/events/stop", test_stop);
    g_test_add_func("/events/milliseconds-are-exact", test_milliseconds_are_exact);
    return g_test_run();
}
