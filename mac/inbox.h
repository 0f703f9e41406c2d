/* What one UE has sent, on its way to the eNB: ACKs, reports and soundings. Nothing depends on these before the eNB
 * next schedules, so they wait here and not among the network's events, and each cell reads its own. */
#pragma once

#include "core/events.h"
#include "core/prefetch.h"

struct User;

typedef struct {
    uint16_t index;  /* of the process, or the message */
    uint8_t decoded; /* codewords */
    uint8_t silent;
} Ticket;

typedef struct Letter Letter;
struct Letter {
    Time arrival;
    void (*read)(struct User *user, const Letter *letter);
    Ticket ticket;
};

/* All zeros is an empty one. Letters are in the order of arrival, and then of posting. */
typedef struct {
    Letter *letters;
    int count, capacity;
} Inbox;

/* With the room for one more. */
static inline void inbox_prefetch(const Inbox *inbox)
{
    if (inbox->letters)
        prefetch_span(inbox->letters, inbox->letters + MIN(inbox->count + 1, inbox->capacity));
}

void inbox_post(Inbox *inbox, Letter letter);

/* Reads and takes out those that have arrived. */
void inbox_read(Inbox *inbox, Time now, struct User *user);

/* Whatever it held is lost. */
void inbox_clear(Inbox *inbox);
