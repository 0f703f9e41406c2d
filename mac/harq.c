#include "mac/harq.h"

void harq_init(Harq *harq, int processes, int codewords, int max_transmissions)
{
    *harq = (Harq){.count = processes, .max_transmissions = max_transmissions};
    for (int i = 0; i < processes; i++)
        harq->processes[i].blocks = g_new0(Block, codewords);
}

static void end_block(Process *process, int index, Queue *queue)
{
    Block *block = &process->blocks[index];
    queue_settle(queue, block->serial, block->payload_bits, BITS_RETURNED);
    soft_state_clear(&block->soft);
    process->alive &= ~BIT(index);
}

void harq_abandon(Process *process, Queue *queue)
{
    FOR_EACH_BIT (index, process->alive)
        end_block(process, index, queue);
}

void harq_clear(Harq *harq, Queue *queue)
{
    for (Process *process = harq->processes; process < harq->processes + harq->count; process++) {
        harq_abandon(process, queue);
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
    int payload_bits = queue_take(queue, queue->blocks, rate.tbs);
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
    if (fate != FATE_AGAIN && !(fate == FATE_DROPPED && queue->retransmits)) {
        queue_settle(queue, block->serial, block->payload_bits, fate == FATE_DELIVERED ? BITS_DELIVERED : BITS_DROPPED);
        block->payload_bits = 0;
        soft_state_clear(&block->soft);
    }
    return fate;
}

void harq_acknowledge(const Harq *harq, Process *process, int index, gboolean decoded, Queue *queue)
{
    if (fate_of(harq, &process->blocks[index], decoded) != FATE_AGAIN)
        end_block(process, index, queue);
}
