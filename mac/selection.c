#include "mac/selection.h"

#include <string.h>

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

/* When no entry with a CQI can take a retransmission, it goes as it did before, with no new block beside it. */
static void repeat_entry(const Selection *selection, const Outlook *outlook, const Need *need, Option *chosen,
                         int8_t slots[MAX_CODEWORDS])
{
    outlook_expect(outlook, outlook->report.entry, outlook_freshness(outlook, need->now), selection->scale,
                   selection->bands, chosen);
    chosen->entry = need->process->entry;
    chosen->overridden = need->process->overridden;
    chosen->codewords = 0;
    seat(&outlook->codebook->entries[chosen->entry], need->process, slots);
}

/* More than there is to send is worth nothing, and a second codeword then only takes power from the first. */
static float merit(const Option *option, const Entry *entry, const Need *need, float freshness)
{
    float worth = option->mean_efficiency;
    if (!entry->open_loop)
        worth *= 1 - 0.1F * (1 - freshness);
    else
        worth *= 1 - 0.1F * freshness;
    gboolean wants_no_more = need->last_chance || (need->process->alive && need->queued_bits <= 0);
    if (wants_no_more)
        return worth * 1e-3F + (entry->nti->codewords == mask_count(need->process->alive) ? 1.0F : 0.0F);
    float enough = (float)(need->queued_bits / need->group_elements);
    return !need->process->alive && worth >= enough ? enough + 1 / (float)nti_rank(entry->nti) : worth;
}

void select_entry(const Selection *selection, const Outlook *outlook, const Need *need, Option *chosen,
                  int8_t slots[MAX_CODEWORDS])
{
    const Report *report = &outlook->report;
    const Entry *entries = outlook->codebook->entries;
    int candidates[] = {report->entry, report->open_entry == report->entry ? -1 : report->open_entry,
                        entries[report->entry].nested};
    float freshness = outlook_freshness(outlook, need->now), best = -1;
    int winner = -1;
    for (int i = 0; i < (selection->selector == SELECT_BY_UE ? 1 : 3); i++) {
        if (candidates[i] < 0 || !seat(&entries[candidates[i]], need->process, slots))
            continue;
        outlook_expect(outlook, candidates[i], freshness, selection->scale, 0, chosen);
        float score = merit(chosen, &entries[candidates[i]], need, freshness);
        if (score > best) {
            best = score;
            winner = candidates[i];
        }
    }
    if (winner < 0) {
        repeat_entry(selection, outlook, need, chosen, slots);
        return;
    }
    outlook_expect(outlook, winner, freshness, selection->scale, selection->bands, chosen);
    seat(&entries[winner], need->process, slots);
}
