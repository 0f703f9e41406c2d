#include "mac/harq.h"

void queue_offer(Queue *queue, int64_t bits)
{
    queue->waiting_bits += bits;
    queue->offered_bits += bits;
}

void harq_init(Harq *harq, int processes, int codewords, int max_transmissions)
{
    *harq = (Harq){.count = processes, .max_transmissions = max_transmissions};
    for (int i = 0; i < processes; i++)
        harq->processes[i].blocks = g_new0(Block, codewords);
}

void harq_clear(Harq *harq, Queue *queue)
{
    for (Process *process = harq->processes; process < harq->processes + harq->count; process++) {
        FOR_EACH_BIT (index, process->alive) {
            queue->waiting_bits += process->blocks[index].payload_bits;
            soft_state_clear(&process->blocks[index].soft);
        }
        g_free(process->blocks);
    }
    *harq = (Harq){0};
}

Process *harq_next(Harq *harq, Time now)
{
    Process *next = NULL;
    for (Process *process = harq->processes; process < harq->processes + harq->count; process++) {
        if (process->ready > now)
            continue;
        if (!next || (!process->alive == !next->alive ? process->ready < next->ready : process->alive != 0))
            next = process;
    }
    return next;
}

void harq_start_block(Process *process, int index, Rate rate, double layers, Queue *queue)
{
    if (queue->full && queue->waiting_bits < rate.tbs)
        queue_offer(queue, rate.tbs - queue->waiting_bits);
    int payload_bits = (int)MIN(queue->waiting_bits, rate.tbs);
    queue->waiting_bits -= payload_bits;
    process->blocks[index] =
        (Block){.rate = rate, .payload_bits = payload_bits, .layers = layers, .serial = queue->blocks++};
    process->alive |= BIT(index);
}

static Fate fate_of(const Harq *harq, const Block *block, gboolean decoded)
{
    return decoded ? FATE_DELIVERED : block->transmissions < harq->max_transmissions ? FATE_AGAIN : FATE_DROPPED;
}

Fate harq_settle(const Harq *harq, Block *block, gboolean decoded, Queue *queue)
{
    Fate fate = block->delivered ? FATE_DUPLICATE : fate_of(harq, block, decoded);
    block->delivered |= decoded;
    if (fate != FATE_AGAIN) {
        *(fate == FATE_DELIVERED ? &queue->delivered_bits : &queue->dropped_bits) += block->payload_bits;
        block->payload_bits = 0;
        soft_state_clear(&block->soft);
    }
    return fate;
}

void harq_acknowledge(const Harq *harq, Process *process, int index, gboolean decoded)
{
    if (fate_of(harq, &process->blocks[index], decoded) != FATE_AGAIN)
        process->alive &= ~BIT(index);
}
