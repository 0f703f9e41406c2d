#include "mac/selection.h"

#include <string.h>

/* A precoder that has gone stale loses its array gain, 2 to 3 dB, or about this share of a middling rate. The outer
 * loop learns that too, but only by failing. */
#define STALE_PRECODER_LOSS 0.25
/* A derived CQI is uncertain by about one step, which is about this share of the rate. */
#define OVERRULING_MARGIN 0.2

/* A block goes again on as many layers as before: in its own codeword or, if it is alone, in an entry's only one. */
static gboolean seat(const Entry *entry, const Process *process, int8_t slots[MAX_CODEWORDS])
{
    memset(slots, -1, MAX_CODEWORDS);
    gboolean alone = entry->nti->codewords == 1 && mask_count(process->alive) == 1;
    FOR_EACH_BIT (index, process->alive) {
        int slot = alone ? 0 : index;
        if (slot >= entry->nti->codewords || entry->layers[slot] != process->blocks[index].layers)
            return FALSE;
        slots[slot] = (int8_t)index;
    }
    return TRUE;
}

/* When no candidate can take a retransmission, it goes as it did before, with no new block beside it. */
static void repeat_entry(const Outlook *outlook, const Process *process, Choice *choice)
{
    choice->entry = process->entry;
    choice->overridden = process->overridden;
    choice->forecast.codewords = 0;
    seat(&outlook->codebook->entries[process->entry], process, choice->slots);
}

Mask selection_fitting(const Outlook *outlook, const Need *need)
{
    Mask fitting = 0;
    int8_t slots[MAX_CODEWORDS];
    for (int i = 0; i < outlook->candidate_count; i++)
        fitting |= seat(&outlook->codebook->entries[outlook->candidates[i].entry], need->process, slots) ? BIT(i) : 0;
    return fitting;
}

void selection_take(const Selection *selection, const Outlook *outlook, const Need *need, int index, Choice *choice)
{
    const Candidate *candidate = &outlook->candidates[index];
    outlook_forecast(outlook, candidate, need->freshness, selection->scale, selection->bands, &choice->forecast);
    choice->entry = candidate->entry;
    choice->overridden = index > 0;
    if ((selection->repeats && need->process->alive) ||
        !seat(&outlook->codebook->entries[choice->entry], need->process, choice->slots))
        repeat_entry(outlook, need->process, choice);
}

/* Candidates are compared first by whether they suit the need, and then by their rate. */
typedef struct {
    double fitness, rate;
} Merit;

static Merit merit_of(const Entry *entry, gboolean suggested, double rate, const Need *need, float freshness,
                      float stale)
{
    /* A precoder is right only while its report holds; and while it holds, the UE knows best. */
    rate *= entry->open_loop ? 1 : 1 - STALE_PRECODER_LOSS * stale;
    rate *= suggested ? 1 : 1 - OVERRULING_MARGIN * freshness;
    /* A retransmission gets all the power if nothing waits behind it, or if it cannot be tried again. */
    if (need->process->alive && (need->last_chance || need->queued_bits <= 0))
        return (Merit){entry->nti->codewords == mask_count(need->process->alive), rate};
    /* If the smallest grant empties the queue, more layers gain nothing and each has less power. Where PRBs are shared,
     * the other layers go to other UEs. */
    if (need->to_share || (!need->process->alive && rate * need->group_elements >= need->queued_bits))
        return (Merit){1 / nti_rank(entry->nti), rate};
    return (Merit){0, rate};
}

void select_entry(const Selection *selection, const Outlook *outlook, const Need *need, Choice *choice)
{
    int count = selection->selector == SELECT_BY_UE ? 1 : outlook->candidate_count, winner = -1;
    float freshness = need->freshness;
    Merit best = {-1, 0};
    for (int i = 0; i < count; i++) {
        const Entry *entry = &outlook->codebook->entries[outlook->candidates[i].entry];
        if (!seat(entry, need->process, choice->slots))
            continue;
        outlook_forecast(outlook, &outlook->candidates[i], freshness, selection->scale, 0, &choice->forecast);
        Merit merit = merit_of(entry, i == 0, choice->forecast.mean_efficiency, need, freshness,
                               outlook_stale_beam(outlook, freshness));
        if (merit.fitness > best.fitness || (merit.fitness == best.fitness && merit.rate > best.rate)) {
            best = merit;
            winner = i;
        }
    }
    selection_take(selection, outlook, need, MAX(winner, 0), choice);
}
