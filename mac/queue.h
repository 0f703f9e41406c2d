/* A UE's data in one direction: packets, cut into the pieces that blocks carry, and handed on in their order. */
#pragma once

#include "core/events.h"

/* Or a file. The bits that are neither waiting, delivered nor dropped are in blocks. */
typedef struct {
    Time arrival;
    int64_t bits, waiting_bits, delivered_bits, dropped_bits;
    gboolean is_file;
} Packet;

/* Always: offered = delivered + dropped + the bits that wait + those in blocks that have not ended. All zeros is an
 * empty one. */
typedef struct {
    gboolean full;        /* it never runs out, offers whatever is taken from it, and has no packets */
    gboolean retransmits; /* what HARQ gives up on */
    Time budget;          /* for a packet's delay; 0 for none */
    int64_t waiting_bits, offered_bits, delivered_bits, dropped_bits;
    uint32_t blocks; /* filled from it so far */

    /* Packets are numbered from 0. The list starts with `first`; those from `head` on have not been handed on, and
     * none before `next` has bits that wait. */
    GArray *packets, *pieces;
    int64_t first, head, next;
} Queue;

void queue_clear(Queue *queue);

/* In the order of arrival. */
void queue_offer(Queue *queue, int64_t bits, Time arrival, gboolean is_file);

static inline gboolean queue_has_data(const Queue *queue)
{
    return queue->full || queue->waiting_bits > 0;
}

static inline int64_t queue_pending_bits(const Queue *queue)
{
    return queue->offered_bits - queue->delivered_bits - queue->dropped_bits;
}

static inline gboolean queue_has_packets(const Queue *queue)
{
    return queue->packets && queue->head < queue->first + queue->packets->len;
}

/* How long the oldest bits that wait have done so; 0 if there are none. */
Time queue_delay(const Queue *queue, Time now);

/* Gives the oldest bits to the block with that serial number, and returns how many. */
int queue_take(Queue *queue, uint32_t block, int most_bits);

typedef enum { BITS_DELIVERED, BITS_DROPPED, BITS_RETURNED } Destiny;

/* Of all the bits that a block has taken. */
void queue_settle(Queue *queue, uint32_t block, int bits, Destiny destiny);

/* Drops the waiting bits of the packets that arrived before that time. */
void queue_discard(Queue *queue, Time before);

/* Takes out the oldest packet, if all its bits have been delivered or dropped, or `regardless` of that. */
gboolean queue_hand_on(Queue *queue, gboolean regardless, Packet *packet);
