#include "core/events.h"

enum { ARITY = 4, PHASE_SHIFT = 56 };
#define NO_SLOT UINT32_MAX

/* The heap holds only the keys, so that sifting moves little memory. */
typedef struct {
    Time time;
    uint64_t order; /* the phase above the serial number */
    uint32_t slot;
} Key;

typedef struct {
    EventHandler handler; /* NULL once cancelled or run */
    void *object;
    int64_t argument;
    uint64_t serial;
    uint32_t next_free;
} Slot;

struct Events {
    Key *heap;
    Slot *slots;
    uint32_t count, capacity, first_free;
    uint64_t serial;
    Time now;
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
    g_free(events->heap);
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
    events->heap = g_renew(Key, events->heap, events->capacity);
    events->slots = g_renew(Slot, events->slots, events->capacity);
    for (uint32_t slot = events->capacity; slot-- > old;)
        release_slot(events, slot);
}

static inline gboolean before(const Key *a, const Key *b)
{
    return a->time < b->time || (a->time == b->time && a->order < b->order);
}

static void push(Events *events, Key key)
{
    uint32_t hole = events->count++;
    for (; hole > 0 && before(&key, &events->heap[(hole - 1) / ARITY]); hole = (hole - 1) / ARITY)
        events->heap[hole] = events->heap[(hole - 1) / ARITY];
    events->heap[hole] = key;
}

static Key pop(Events *events)
{
    Key *heap = events->heap, top = heap[0], last = heap[--events->count];
    size_t hole = 0;
    for (size_t first = 1; first < events->count; first = hole * ARITY + 1) {
        size_t least = first;
        for (size_t child = first + 1; child < MIN(first + ARITY, events->count); child++)
            least = before(&heap[child], &heap[least]) ? child : least;
        if (!before(&heap[least], &last))
            break;
        heap[hole] = heap[least];
        hole = least;
    }
    heap[hole] = last;
    return top;
}

EventId events_at(Events *events, Time time, Phase phase, EventHandler handler, void *object, int64_t argument)
{
    g_assert(time >= events->now && handler);
    if (events->first_free == NO_SLOT)
        grow(events);
    EventId id = {++events->serial, events->first_free};
    events->first_free = events->slots[id.slot].next_free;
    events->slots[id.slot] = (Slot){handler, object, argument, id.serial, NO_SLOT};
    push(events, (Key){time, (uint64_t)phase << PHASE_SHIFT | id.serial, id.slot});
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
    while (!events->stopped && events->count > 0 && events->heap[0].time < end) {
        Key key = pop(events);
        Slot event = events->slots[key.slot];
        release_slot(events, key.slot);
        events->now = key.time;
        if (event.handler)
            event.handler(event.object, event.argument);
    }
    if (!events->stopped)
        events->now = MAX(events->now, end);
}

void events_stop(Events *events)
{
    events->stopped = TRUE;
}
