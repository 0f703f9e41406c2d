/* A radix heap (Ahuja, Mehlhorn, Orlin and Tarjan), which uses that the clock never goes back. An event waits in the
 * queue of the highest bit in which its time differs from a base, or in that of its phase if it does not differ. So the
 * first queue with events holds the next. Events of one time always move together, and stay in their serial order
 * without being compared. Queues are read and written in sequence, where a binary heap would miss the cache. */
#include "core/events.h"

enum { PHASES = PHASE_RECEIVE + 1, QUEUES = PHASES + 63, KEPT_CAPACITY = 1 << 16 };

/* Slots lie in no order, so each is fetched about this many events before it runs. */
enum { LOOKAHEAD = 16 };

#define NO_SLOT UINT32_MAX

typedef struct {
    Time time;
    uint32_t slot;
    Phase phase;
} Key;

typedef struct {
    Key *keys;
    uint32_t first, end, capacity;
    Time earliest;
} Queue;

typedef struct {
    EventHandler handler; /* NULL once cancelled or run */
    void *object;
    int64_t argument;
    uint64_t serial;
    uint32_t next_free;
} Slot;

struct Events {
    Queue queues[QUEUES];
    Slot *slots;
    uint32_t capacity, first_free;
    uint64_t serial;
    Time now, base; /* the base is the time of the last event */
    gboolean stopped;
};

Events *events_new(void)
{
    Events *events = g_new0(Events, 1);
    events->first_free = NO_SLOT;
    return events;
}

void events_free(Events *events)
{
    for (int index = 0; index < QUEUES; index++)
        g_free(events->queues[index].keys);
    g_free(events->slots);
    g_free(events);
}

Time events_now(const Events *events)
{
    return events->now;
}

static void release_slot(Events *events, uint32_t slot)
{
    events->slots[slot] = (Slot){.next_free = events->first_free};
    events->first_free = slot;
}

static void grow(Events *events)
{
    uint32_t old = events->capacity;
    events->capacity = MAX(64, 2 * old);
    events->slots = g_renew(Slot, events->slots, events->capacity);
    for (uint32_t slot = events->capacity; slot-- > old;)
        release_slot(events, slot);
}

static inline void push(Events *events, Key key)
{
    uint64_t difference = key.time ^ events->base;
    Queue *queue = &events->queues[difference ? PHASES + 63 - __builtin_clzll(difference) : (int)key.phase];
    if (queue->end == queue->capacity) {
        queue->capacity = MAX(16, 2 * queue->capacity);
        queue->keys = g_renew(Key, queue->keys, queue->capacity);
    }
    queue->earliest = queue->end ? MIN(queue->earliest, key.time) : key.time;
    queue->keys[queue->end++] = key;
}

/* Every event may pass through each queue in turn, so a long one gives its memory back. */
static void empty(Queue *queue)
{
    queue->first = queue->end = 0;
    if (queue->capacity > KEPT_CAPACITY) {
        g_free(queue->keys);
        *queue = (Queue){0};
    }
}

/* Moves the base up to the first queue's earliest time, which sends all of its events to lower queues. */
static void advance(Events *events, Queue *queue)
{
    events->base = queue->earliest;
    for (uint32_t index = 0; index < queue->end; index++) {
        if (queue->end <= LOOKAHEAD)
            __builtin_prefetch(&events->slots[queue->keys[index].slot]);
        push(events, queue->keys[index]);
    }
    empty(queue);
}

static Queue *first_queue(Events *events)
{
    for (Queue *queue = events->queues; queue < events->queues + QUEUES; queue++)
        if (queue->end > 0)
            return queue;
    return NULL;
}

static void run_first(Events *events, Queue *queue)
{
    Key key = queue->keys[queue->first++];
    if (queue->first + LOOKAHEAD < queue->end)
        __builtin_prefetch(&events->slots[queue->keys[queue->first + LOOKAHEAD].slot]);
    if (queue->first == queue->end)
        empty(queue);
    Slot event = events->slots[key.slot];
    release_slot(events, key.slot);
    events->now = key.time;
    if (event.handler)
        event.handler(event.object, event.argument);
}

EventId events_at(Events *events, Time time, Phase phase, EventHandler handler, void *object, int64_t argument)
{
    g_assert(time >= events->now && (int)phase < PHASES && handler);
    if (events->first_free == NO_SLOT)
        grow(events);
    EventId id = {++events->serial, events->first_free};
    events->first_free = events->slots[id.slot].next_free;
    events->slots[id.slot] = (Slot){handler, object, argument, id.serial, NO_SLOT};
    push(events, (Key){time, id.slot, phase});
    return id;
}

gboolean events_cancel(Events *events, EventId id)
{
    if (id.slot >= events->capacity || events->slots[id.slot].serial != id.serial || !events->slots[id.slot].handler)
        return FALSE;
    events->slots[id.slot].handler = NULL;
    return TRUE;
}

void events_run(Events *events, Time end)
{
    for (Queue *queue; !events->stopped && (queue = first_queue(events)) && queue->earliest < end;) {
        if (queue < events->queues + PHASES)
            run_first(events, queue);
        else
            advance(events, queue);
    }
    if (!events->stopped)
        events->now = MAX(events->now, end);
}

void events_stop(Events *events)
{
    events->stopped = TRUE;
}
