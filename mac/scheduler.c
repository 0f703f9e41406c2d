#include "mac/scheduler.h"

#include <string.h>

#include "mac/allocator.h"

/* A UE that wants resources, beside its Request. */
typedef struct {
    int index;
    User *user;
    Process *process;
    Choice choice;
    float prb_bits[MAX_GROUPS];
} Bid;

struct Scheduler {
    const Mac *mac;
    const Air *air;
    Time now;
    int subframe, mcs; /* within the frame, and its fixed MCS if any */
    int elements[FRAME_SUBFRAMES][MAX_GROUPS], ordinary_prb_elements;
    Bid *bids;
    Request *requests;
    Grant *grants;
    int capacity;
};

Scheduler *scheduler_new(const Mac *mac, int antennas)
{
    Scheduler *scheduler = g_new0(Scheduler, 1);
    const Air *air = &mac->config.air;
    scheduler->mac = mac;
    scheduler->air = air;
    for (int subframe = 0; subframe < FRAME_SUBFRAMES; subframe++)
        for (int prb = 0; prb < air->prbs; prb++)
            scheduler->elements[subframe][prb / air->group_prbs] += air->data_elements(air, antennas, subframe, prb);
    scheduler->ordinary_prb_elements = air->data_elements(air, antennas, ORDINARY_SUBFRAME, 0);
    return scheduler;
}

void scheduler_free(Scheduler *scheduler)
{
    if (!scheduler)
        return;
    g_free(scheduler->bids);
    g_free(scheduler->requests);
    g_free(scheduler->grants);
    g_free(scheduler);
}

static void reserve(Scheduler *scheduler, int users)
{
    if (users <= scheduler->capacity)
        return;
    scheduler->capacity = users;
    scheduler->bids = g_renew(Bid, scheduler->bids, users);
    scheduler->requests = g_renew(Request, scheduler->requests, users);
    scheduler->grants = g_renew(Grant, scheduler->grants, MIN(users, scheduler->air->groups));
}

static gboolean is_last_chance(const Harq *harq, const Process *process)
{
    FOR_EACH_BIT (index, process->alive)
        if (process->blocks[index].transmissions == harq->max_transmissions - 1)
            return TRUE;
    return FALSE;
}

/* With a fixed MCS the rate does not follow the channel, and no CQI is out of range. */
static void bid_fixed_mcs(const Scheduler *scheduler, Bid *bid, Request *request)
{
    const Air *air = scheduler->air;
    const Nti *nti = bid->user->outlook.codebook->entries[bid->choice.entry].nti;
    int band_bits = air->block_bits(air->mcs[scheduler->mcs].size_index, air->grid.prbs, 1);
    for (int group = 0; group < air->groups; group++)
        bid->prb_bits[group] = (float)(nti_rank(nti) * band_bits / air->grid.prbs);
    bid->choice.forecast.codewords = mask_of_first(nti->codewords);
    request->usable = mask_of_first(air->groups);
}

static gboolean make_bid(const Scheduler *scheduler, User *user, Bid *bid, Request *request)
{
    const Mac *mac = scheduler->mac;
    Process *process = user->outlook.candidate_count > 0 ? harq_next(&user->harq, scheduler->now) : NULL;
    if (!process || scheduler->mcs == SILENT_SUBFRAME || (!process->alive && !queue_has_data(&user->queue)))
        return FALSE;
    Need need = {scheduler->now, process, is_last_chance(&user->harq, process),
                 user->queue.full ? INFINITY : (double)user->queue.waiting_bits,
                 scheduler->ordinary_prb_elements * scheduler->air->group_prbs};
    bid->user = user;
    bid->process = process;
    select_entry(&mac->selection, &user->outlook, &need, &bid->choice);

    /* One bit a second stands in for an average of nothing. */
    *request = (Request){bid->prb_bits,
                         0,
                         need.queued_bits,
                         MAX(user->average_bps, 1),
                         time_to_s(scheduler->now - user->last_served),
                         .due = process->ready};
    for (int band = 0, group = 0; band < mac->format.bands; band++)
        for (int end = MIN(group + mac->format.band_groups, scheduler->air->groups); group < end; group++) {
            bid->prb_bits[group] = bid->choice.forecast.efficiency[band] * (float)scheduler->ordinary_prb_elements;
            request->usable |= (user->outlook.report.usable_bands >> band & 1) << group;
        }
    if (scheduler->mcs != ADAPTIVE_MCS)
        bid_fixed_mcs(scheduler, bid, request);
    request->again_prbs = process->alive ? process->prbs : 0;
    request->again_groups = process->groups;
    return TRUE;
}

/* Returns the resource elements. */
static int lay_out(const Scheduler *scheduler, const Bid *bid, Mask groups, Grant *grant)
{
    const Air *air = scheduler->air;
    const Outlook *outlook = &bid->user->outlook;
    Transmission *transmission = &grant->transmission;
    int elements = 0;
    transmission->prb_count = transmission->home_point = transmission->first_point = 0;
    transmission->pilots = PILOTS_OF_CELL;
    FOR_EACH_BIT (group, groups) {
        gboolean suggested = bid->choice.entry == outlook->report.entry;
        int entry =
            suggested ? outlook->report.band_entry[group / scheduler->mac->format.band_groups] : bid->choice.entry;
        for (int i = 0; i < air_group_prbs(air, group); i++, transmission->prb_count++) {
            transmission->prbs[transmission->prb_count] = group * air->group_prbs + i;
            transmission->schemes[transmission->prb_count] = outlook->codebook->entries[entry].nti;
            grant->entries[transmission->prb_count] = entry;
        }
        elements += scheduler->elements[scheduler->subframe][group];
    }
    return elements;
}

static gboolean start_block(const Scheduler *scheduler, const Bid *bid, Mask groups, int codeword, Room room)
{
    if (!(bid->choice.forecast.codewords & BIT(codeword)) || !queue_has_data(&bid->user->queue))
        return FALSE;
    float sinr_db[MAX_GROUPS];
    int prbs[MAX_GROUPS], parts = 0;
    FOR_EACH_BIT (group, groups) {
        float expected_db = bid->choice.forecast.sinr_db[codeword][group / scheduler->mac->format.band_groups];
        if (parts == 0 || sinr_db[parts - 1] != expected_db) {
            sinr_db[parts] = expected_db;
            prbs[parts++] = 0;
        }
        prbs[parts - 1] += air_group_prbs(scheduler->air, group);
    }
    Rate rate;
    if (!adaptation_choose(scheduler->mac->adaptation, scheduler->mcs, room, sinr_db, prbs, parts, &rate))
        return FALSE;
    harq_start_block(bid->process, codeword, rate, room.layers, &bid->user->queue);
    bid->user->average_bps += bid->process->blocks[codeword].payload_bits / time_to_s(scheduler->mac->config.averaging);
    return TRUE;
}

static int redundancy_version(const MacConfig *config, int earlier_transmissions)
{
    return config->chase ? 0 : config->air.redundancy_versions[earlier_transmissions % 4];
}

static Codeword send_block(const MacConfig *config, Block *block, Room room)
{
    int rv = redundancy_version(config, block->transmissions++);
    return (Codeword){{block->rate.tbs, block->rate.qm, room.matched_layers, block->rate.qm * room.symbols, rv},
                      block->serial,
                      redundancy_version(config, block->transmissions) == rv,
                      &block->soft};
}

/* FALSE if no block fits. */
static gboolean fill_grant(const Scheduler *scheduler, Bid *bid, Mask groups, Grant *grant)
{
    Process *process = bid->process;
    const Entry *entry = &bid->user->outlook.codebook->entries[bid->choice.entry];
    Transmission *transmission = &grant->transmission;
    int elements = lay_out(scheduler, bid, groups, grant);
    transmission->user = bid->user->id;
    transmission->sent = 0;
    for (int codeword = 0; codeword < entry->nti->codewords; codeword++) {
        Room room = room_of(entry, codeword, transmission->prb_count, elements);
        if (bid->choice.slots[codeword] < 0 && start_block(scheduler, bid, groups, codeword, room))
            bid->choice.slots[codeword] = (int8_t)codeword;
        if (room.symbols == 0)
            bid->choice.slots[codeword] = -1;
        if (bid->choice.slots[codeword] < 0)
            continue;
        transmission->codewords[codeword] =
            send_block(&scheduler->mac->config, &process->blocks[bid->choice.slots[codeword]], room);
        transmission->sent |= BIT(codeword);
    }
    if (!transmission->sent)
        return FALSE;
    process->ready = scheduler->now + scheduler->air->harq_round_trip;
    process->entry = bid->choice.entry;
    process->overridden = bid->choice.overridden;
    process->prbs = transmission->prb_count;
    process->groups = mask_count(groups);
    memcpy(process->slots, bid->choice.slots, sizeof bid->choice.slots);
    bid->user->last_served = scheduler->now;
    grant->user = bid->index;
    grant->process = process;
    return TRUE;
}

int scheduler_run(Scheduler *scheduler, User *const users[], int count, const Grant **grants)
{
    const MacConfig *config = &scheduler->mac->config;
    double decay = 1 - (double)config->air.tti / (double)config->averaging;
    int bids = 0, granted = 0;
    scheduler->now = events_now(scheduler->mac->events);
    scheduler->subframe = (int)(scheduler->now / config->air.tti % FRAME_SUBFRAMES);
    scheduler->mcs = config->mcs[scheduler->subframe];
    reserve(scheduler, count);
    for (int i = 0; i < count; i++) {
        scheduler->bids[bids].index = i;
        bids += make_bid(scheduler, users[i], &scheduler->bids[bids], &scheduler->requests[bids]);
        users[i]->average_bps = users[i]->average_bps < 1e-9 ? 0 : users[i]->average_bps * decay;
    }
    allocate(scheduler->air, config->policy, scheduler->requests, bids);
    for (int i = 0; i < bids; i++)
        if (scheduler->requests[i].granted)
            granted +=
                fill_grant(scheduler, &scheduler->bids[i], scheduler->requests[i].granted, &scheduler->grants[granted]);
    *grants = scheduler->grants;
    return granted;
}
