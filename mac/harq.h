/* A UE's stop-and-wait HARQ processes. Each codeword of a process succeeds or fails on its own. */
#pragma once

#include "core/prefetch.h"
#include "mac/adaptation.h"
#include "mac/queue.h"

typedef struct {
    Rate rate;
    int payload_bits;              /* the rest of the block is padding */
    int transmissions, unanswered; /* the second counts those of which the eNB heard nothing */
    int sent_bits;                 /* so far, of a code that goes on where it left off */
    gboolean delivered;            /* which only the receiver knows */
    double layers;
    uint32_t serial;
    SoftState soft;
} Block;

typedef struct {
    Time ready;      /* no sooner can it be used again */
    Mask alive;      /* the blocks that the eNB has sent, and not yet heard the end of */
    int entry, prbs; /* of its last transmission */
    Mask groups;
    gboolean overridden, shared; /* the second, if most of its PRBs were */
    gboolean was_protected;      /* its subframe (mac/zone.h) */
    int8_t slots[MAX_CODEWORDS]; /* the block that each codeword of that entry carried, or -1 */
    Block *blocks;
} Process;

/* Of its first two blocks. */
static inline void process_prefetch(const Process *process)
{
    prefetch_span(process->blocks, (const char *)process->blocks + 2 * sizeof(Block));
}

typedef struct {
    int count, max_transmissions;
    Process processes[MAX_HARQ_PROCESSES];
} Harq;

void harq_init(Harq *harq, int processes, int codewords, int max_transmissions);

/* Bits that have not been delivered go back to the queue. */
void harq_clear(Harq *harq, Queue *queue);
void harq_abandon(Process *process, Queue *queue);

/* The process that has waited longest to retransmit, or else one that is free; NULL if all are busy. */
Process *harq_next(Harq *harq, Time now);

/* Where each subframe has a process of its own. */
static inline Process *harq_of_subframe(Harq *harq, int64_t subframe)
{
    return &harq->processes[subframe % harq->count];
}

/* Fills a new block from the queue. */
void harq_start_block(Process *process, int index, Rate rate, double layers, Queue *queue);

/* A block is a duplicate if it was delivered before, and its ACK was lost. */
typedef enum { FATE_DELIVERED, FATE_AGAIN, FATE_DROPPED, FATE_DUPLICATE } Fate;

/* At the receiver: what comes of a transmission of a block. It settles the queue's account. */
Fate harq_settle(const Harq *harq, Block *block, gboolean decoded, Queue *queue);

/* At the eNB, when it hears of that. A queue that retransmits now gets back what was dropped. */
void harq_acknowledge(const Harq *harq, Process *process, int index, gboolean decoded, Queue *queue);
