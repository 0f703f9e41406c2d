#include "mac/queue.h"

/* The part of a packet that one block carries. */
typedef struct {
    int64_t packet;
    uint32_t block;
    int bits;
} Piece;

void queue_clear(Queue *queue)
{
    g_clear_pointer(&queue->packets, g_array_unref);
    g_clear_pointer(&queue->pieces, g_array_unref);
}

/* NULL beyond the last. */
static Packet *packet_at(const Queue *queue, int64_t number)
{
    return queue->packets && number < queue->first + queue->packets->len
               ? &g_array_index(queue->packets, Packet, number - queue->first)
               : NULL;
}

void queue_offer(Queue *queue, int64_t bits, Time arrival, gboolean is_file)
{
    if (bits == 0)
        return;
    if (!queue->packets) {
        queue->packets = g_array_new(FALSE, FALSE, sizeof(Packet));
        queue->pieces = g_array_new(FALSE, FALSE, sizeof(Piece));
    }
    g_array_append_val(queue->packets, ((Packet){arrival, bits, bits, .is_file = is_file}));
    queue->waiting_bits += bits;
    queue->offered_bits += bits;
}

static void pass_sent_packets(Queue *queue)
{
    for (const Packet *packet; (packet = packet_at(queue, queue->next)) && packet->waiting_bits == 0;)
        queue->next++;
}

Time queue_delay(const Queue *queue, Time now)
{
    const Packet *packet = packet_at(queue, queue->next);
    return packet ? now - packet->arrival : 0;
}

int queue_take(Queue *queue, uint32_t block, int most_bits)
{
    if (queue->full && queue->waiting_bits < most_bits) {
        queue->offered_bits += most_bits - queue->waiting_bits;
        queue->waiting_bits = most_bits;
    }
    int taken = (int)MIN(queue->waiting_bits, most_bits);
    queue->waiting_bits -= taken;
    Packet *packet;
    for (int left = taken; left > 0 && (packet = packet_at(queue, queue->next)); pass_sent_packets(queue)) {
        Piece piece = {queue->next, block, (int)MIN(packet->waiting_bits, left)};
        g_array_append_val(queue->pieces, piece);
        packet->waiting_bits -= piece.bits;
        left -= piece.bits;
    }
    return taken;
}

static void settle_piece(Queue *queue, Piece piece, Destiny destiny)
{
    Packet *packet = packet_at(queue, piece.packet);
    *(destiny == BITS_DELIVERED ? &packet->delivered_bits
      : destiny == BITS_DROPPED ? &packet->dropped_bits
                                : &packet->waiting_bits) += piece.bits;
    if (destiny == BITS_RETURNED)
        queue->next = MIN(queue->next, piece.packet);
}

void queue_settle(Queue *queue, uint32_t block, int bits, Destiny destiny)
{
    *(int64_t *[]){&queue->delivered_bits, &queue->dropped_bits, &queue->waiting_bits}[destiny] += bits;
    if (!queue->pieces || bits == 0)
        return;
    guint kept = 0;
    for (guint i = 0; i < queue->pieces->len; i++) {
        Piece piece = g_array_index(queue->pieces, Piece, i);
        if (piece.block == block)
            settle_piece(queue, piece, destiny);
        else
            g_array_index(queue->pieces, Piece, kept++) = piece;
    }
    g_array_set_size(queue->pieces, kept);
}

void queue_discard(Queue *queue, Time before)
{
    for (Packet *packet; (packet = packet_at(queue, queue->next)) && packet->arrival < before;
         pass_sent_packets(queue)) {
        queue->waiting_bits -= packet->waiting_bits;
        queue->dropped_bits += packet->waiting_bits;
        packet->dropped_bits += packet->waiting_bits;
        packet->waiting_bits = 0;
    }
}

gboolean queue_hand_on(Queue *queue, gboolean regardless, Packet *packet)
{
    const Packet *oldest = packet_at(queue, queue->head);
    if (!oldest || (!regardless && oldest->delivered_bits + oldest->dropped_bits < oldest->bits))
        return FALSE;
    *packet = *oldest;
    guint done = (guint)(++queue->head - queue->first);
    /* One that is taken out unfinished stays in the list, since blocks may still carry its pieces. */
    if (!regardless && 2 * done >= queue->packets->len) {
        g_array_remove_range(queue->packets, 0, done);
        queue->first = queue->head;
    }
    return TRUE;
}
