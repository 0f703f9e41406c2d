#include "mac/backlog.h"

#include <math.h>
#include <string.h>

#define LEAST_BYTES 10.0
#define MOST_BYTES 150000.0
enum { STEPS = 61, MOST_RISES = 16 };

/* A report that told of more than those before it. */
typedef struct {
    double bits;
    Time made;
} Rise;

/* Reports and grants are both counted from the start, so that what was granted while a report travelled comes off it.
 */
struct Backlog {
    double granted_bits, reported_bits;
    Rise rises[MOST_RISES]; /* that the grants have not yet covered, the oldest first */
    int rise_count, next, size;
    double in_flight[];
};

Backlog *backlog_new(const MacConfig *config)
{
    int size = (int)(config->uplink.buffer_delay / config->uplink.buffer_period) + 1;
    Backlog *backlog = g_malloc0(sizeof(Backlog) + size * sizeof(double));
    backlog->size = size;
    return backlog;
}

/* The top of its level among those of TS 36.321 Table 6.1.3.1-1, which rise in even ratios. The last has no top. */
static double reported_bits(int64_t waiting_bits)
{
    double bytes = (double)waiting_bits / 8, step = log(MOST_BYTES / LEAST_BYTES) / STEPS;
    if (bytes == 0 || bytes > MOST_BYTES)
        return 8 * fmin(bytes, 2 * MOST_BYTES);
    return 8 * ceil(LEAST_BYTES * exp(step * fmax(ceil(log(bytes / LEAST_BYTES) / step), 0)));
}

static void on_arrival(User *user, const Letter *letter)
{
    Backlog *backlog = user->backlog;
    double bits = backlog->reported_bits = backlog->in_flight[letter->ticket.index];
    int count = backlog->rise_count = bits > backlog->granted_bits ? backlog->rise_count : 0;
    if (count < MOST_RISES && bits > (count > 0 ? backlog->rises[count - 1].bits : backlog->granted_bits))
        backlog->rises[backlog->rise_count++] = (Rise){bits, letter->arrival - user->mac->config.uplink.buffer_delay};
}

void backlog_report(User *user, int64_t subframe)
{
    const MacConfig *config = &user->mac->config;
    Backlog *backlog = user->backlog;
    if (!backlog || user->queue.full ||
        (subframe - (user->id - 1)) % (config->uplink.buffer_period / config->air.tti) != 0 ||
        (user->queue.waiting_bits == 0 && backlog_bits(user) == 0))
        return;
    backlog->in_flight[backlog->next] = backlog->granted_bits + reported_bits(user->queue.waiting_bits);
    user_send(user, config->uplink.buffer_delay, on_arrival, (Ticket){.index = (uint16_t)backlog->next});
    backlog->next = (backlog->next + 1) % backlog->size;
}

double backlog_bits(const User *user)
{
    if (user->queue.full)
        return INFINITY;
    return user->backlog ? fmax(user->backlog->reported_bits - user->backlog->granted_bits, 0)
                         : (double)user->queue.waiting_bits;
}

Time backlog_delay(const User *user)
{
    Time now = events_now(user->mac->events);
    if (!user->backlog)
        return queue_delay(&user->queue, now);
    Time delay = user->backlog->rise_count > 0 ? now - user->backlog->rises[0].made : 0;
    /* The UE has dropped whatever is older than its budget. */
    return user->queue.budget > 0 ? MIN(delay, user->queue.budget) : delay;
}

void backlog_grant(User *user, int bits)
{
    Backlog *backlog = user->backlog;
    if (!backlog)
        return;
    backlog->granted_bits += bits;
    while (backlog->rise_count > 0 && backlog->rises[0].bits <= backlog->granted_bits)
        memmove(backlog->rises, backlog->rises + 1, --backlog->rise_count * sizeof(Rise));
}
