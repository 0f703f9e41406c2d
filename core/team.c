#include "core/team.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

#include "core/planes.h"
#include "core/prefetch.h"

/* Steps come microseconds apart, far sooner than a thread can be woken, so one that waits first spins. */
enum { SPIN_US = 200 };

typedef struct {
    /* The next item of its share in the low half, and the end in the high one, so that one addition claims an item. */
    _Alignas(2 * CACHE_LINE_BYTES) _Atomic uint64_t share;
    Team *team;
    GThread *thread;
} Member;

struct Team {
    int size, started;
    Task task; /* these two are read only by a member that holds an item */
    void *data;
    atomic_uint step, done, sleepers;
    atomic_bool dismissed;
    GMutex mutex;
    GCond changed;
    Member members[];
};

Team *team_new(int size)
{
    Team *team = planes_allocate(sizeof(Team) + size * sizeof(Member));
    team->size = size;
    team->started = 1;
    g_mutex_init(&team->mutex);
    g_cond_init(&team->changed);
    return team;
}

int team_size(const Team *team)
{
    return team->size;
}

static void add_and_wake(Team *team, atomic_uint *counter, unsigned more)
{
    *counter += more;
    if (team->sleepers == 0)
        return;
    g_mutex_lock(&team->mutex);
    g_cond_broadcast(&team->changed);
    g_mutex_unlock(&team->mutex);
}

/* Returns the counter's new value. */
static unsigned await_change(Team *team, atomic_uint *counter, unsigned seen)
{
    for (gint64 end_us = g_get_monotonic_time() + SPIN_US; g_get_monotonic_time() < end_us;)
        if (*counter != seen)
            return *counter;
    g_mutex_lock(&team->mutex);
    team->sleepers++;
    while (*counter == seen)
        g_cond_wait(&team->changed, &team->mutex);
    team->sleepers--;
    g_mutex_unlock(&team->mutex);
    return *counter;
}

/* Its own share, and then what is left of the others'. So no step waits for a thread that has yet to wake. */
static void take_items(Team *team, int member)
{
    unsigned count = 0;
    for (int turn = 0; turn < team->size; turn++) {
        _Atomic uint64_t *share = &team->members[(member + turn) % team->size].share;
        for (uint64_t claim = (*share)++; (uint32_t)claim < claim >> 32; claim = (*share)++, count++)
            team->task(team->data, (int)(uint32_t)claim, member);
    }
    if (count > 0)
        add_and_wake(team, &team->done, count);
}

static void *serve(void *data)
{
    Member *member = data;
    Team *team = member->team;
    for (unsigned step = await_change(team, &team->step, 0); !team->dismissed;
         step = await_change(team, &team->step, step))
        take_items(team, (int)(member - team->members));
    return NULL;
}

void team_free(Team *team)
{
    team->dismissed = TRUE;
    add_and_wake(team, &team->step, 1);
    for (int i = 1; i < team->started; i++)
        if (team->members[i].thread)
            g_thread_join(team->members[i].thread);
    g_mutex_clear(&team->mutex);
    g_cond_clear(&team->changed);
    free(team);
}

void team_run_alone(int items, Task task, void *data)
{
    for (int item = 0; item < items; item++)
        task(data, item, 0);
}

void team_run(Team *team, int items, Task task, void *data)
{
    if (team->size == 1 || items < TEAM_FEWEST_ITEMS) {
        team_run_alone(items, task, data);
        return;
    }
    /* The share of a thread that the system refuses falls to the others. */
    for (; team->started < MIN(team->size, items / 2); team->started++) {
        Member *member = &team->members[team->started];
        member->team = team;
        member->thread = g_thread_try_new("ntisim", serve, member, NULL);
    }
    team->task = task;
    team->data = data;
    team->done = 0;
    for (int64_t i = 0, started = team->started; i < team->size; i++)
        team->members[i].share = i < started ? (uint64_t)((i + 1) * items / started) << 32 | i * items / started : 0;
    add_and_wake(team, &team->step, 1);
    take_items(team, 0);
    for (unsigned done = team->done; done < (unsigned)items;)
        done = await_change(team, &team->done, done);
}
