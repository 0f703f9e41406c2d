#include "mac/bid.h"

#include "core/units.h"
#include "mac/backlog.h"
#include "mac/power.h"
#include "mac/rules.h"
#include "mac/steering.h"

static gboolean is_last_chance(const Harq *harq, const Process *process)
{
    FOR_EACH_BIT (index, process->alive)
        if (process->blocks[index].transmissions == harq->max_transmissions - 1)
            return TRUE;
    return FALSE;
}

static void lower_to_zone(Bid *bid)
{
    const Zone *zone = &bid->user->zone;
    for (int group = 0; zone->zoning && group < bid->user->mac->config.air.groups; group++)
        bid->prb_bits[group] *= bid_share(bid, group, (float[]){zone_loss_db(zone, group), zone_loss_db(zone, group)});
}

static Mask offer_forecast(const Mac *mac, Bid *bid)
{
    Mask usable = 0;
    for (int band = 0, group = 0; band < mac->selection.bands; band++)
        for (int end = MIN(group + mac->band_groups, mac->config.air.groups); group < end; group++) {
            bid->prb_bits[group] = bid->choice.forecast.efficiency[band] * (float)bid->user->prb_elements;
            usable |= (bid->user->outlook.report.usable_bands >> band & 1) << group;
        }
    lower_to_zone(bid);
    return usable;
}

/* With a fixed MCS the rate does not follow the channel, and no CQI is out of range. */
static Mask offer_fixed_mcs(const Air *air, int mcs, Bid *bid)
{
    int band_bits =
        air->block_bits(air->mcs[mcs].size_index, air->grid.prbs, 1, air->grid.prbs * bid->user->prb_elements);
    for (int group = 0; group < air->groups; group++)
        bid->prb_bits[group] = (float)(nti_rank(bid->entry->nti) * band_bits / air->grid.prbs);
    bid->choice.forecast.codewords = air->blanks && bid->process->alive ? 0 : mask_of_first(bid->entry->nti->codewords);
    return mask_of_first(air->groups);
}

/* A UE at its power limit gains less from each further group, and stops before its SINR is out of range. A scheme with
 * clusters of its own makes them of the halves of one run. */
static void plan_growth(Bid *bid)
{
    const User *user = bid->user;
    const Mac *mac = user->mac;
    const Air *air = &mac->config.air;
    Growth *growth = &bid->growth;
    double spare_db = user->power.max_dbm - power_backoff_db(mac, bid->entry->nti, 2, 1) - power_sounding_dbm(user);
    float level_db = bid->choice.forecast.level_db, usual = cqi_efficiency(&mac->scale, level_db), before = 0;
    double reach = from_db(spare_db + MAX(level_db - mac->scale.sinr_db[2], 0)), easy = from_db(spare_db);
    bid->max_prbs = (int)CLAMP(reach, 1, mac->config.uplink.max_prbs);
    growth->foreign = 0;
    growth->waits = FALSE;
    growth->max_runs = bid->entry->nti->clusters > 1 ? 1 : air->max_runs;
    growth->max_groups = growth->fair_groups =
        bid->max_prbs >= air->prbs ? air->groups : MAX(bid->max_prbs / air->group_prbs, 1);
    for (int held = 0; held < growth->max_groups; held++) {
        float prbs = (float)((held + 1) * air->group_prbs), kept = 1;
        if (prbs > easy)
            kept = cqi_efficiency(&mac->scale, level_db + (float)spare_db - 10 * log10f(prbs)) / usual;
        growth->marginal[held] = MAX((float)(held + 1) * kept - before, 0);
        before = (float)(held + 1) * kept;
    }
}

/* A block whose groups have since been closed might never find room again. */
static Process *process_for(User *user, Time now, int64_t subframe)
{
    if (user->outlook.candidate_count == 0 || now < user->held_until ||
        subframe_is_among(subframe, user->zone.blank_subframes))
        return NULL;
    Process *process =
        user->mac->config.air.synchronous ? harq_of_subframe(&user->harq, subframe) : harq_next(&user->harq, now);
    if (process && (process->groups & user->zone.closed))
        harq_abandon(process, &user->queue);
    return process;
}

static double lateness_of(const User *user)
{
    Time budget = user->queue.budget > 0 ? user->queue.budget : USUAL_BUDGET;
    return (double)(backlog_delay(user) + user->mac->config.air.tti) / (double)budget;
}

gboolean bid_make(User *user, gboolean to_share, Bid *bid, Request *request)
{
    const Mac *mac = user->mac;
    Time now = events_now(mac->events);
    int64_t subframe = mac_subframe(mac);
    int mcs = mac->config.mcs[subframe % FRAME_SUBFRAMES];
    Process *process = process_for(user, now, subframe);
    double queued_bits = backlog_bits(user);
    if (!process || mcs == SILENT_SUBFRAME || (!process->alive && queued_bits == 0))
        return FALSE;
    bid->freshness = outlook_freshness(&user->outlook, now);
    Need need = {bid->freshness, process,  is_last_chance(&user->harq, process),
                 queued_bits,    to_share, user->prb_elements * mac->config.air.group_prbs};
    if (mac->config.selection_rule)
        rules_select_entry(user, &need, &bid->choice);
    else
        select_entry(&mac->selection, &user->outlook, &need, &bid->choice);
    bid->user = user;
    bid->process = process;
    bid->entry = &user->outlook.codebook->entries[bid->choice.entry];
    bid->space = mac_space(mac, user->aperture.antennas, bid->entry->pilots, subframe);
    bid->shared = bid->steered = 0;
    bid->partners = 0;
    Mask usable = mcs == ADAPTIVE_MCS ? offer_forecast(mac, bid) : offer_fixed_mcs(&mac->config.air, mcs, bid);
    *request = (Request){bid->prb_bits,
                         usable & bid->space->open & ~user->zone.closed,
                         ~bid->space->open | user->zone.closed,
                         need.queued_bits + mac->config.air.overhead_bits * bid->entry->nti->codewords,
                         MAX(user->average_bps, 1), /* stands in for an average of nothing */
                         time_to_s(now - user->last_served),
                         bid->entry->steered ? user->outlook.point : user->point,
                         process->alive ? process->prbs : 0,
                         process->groups,
                         .due = process->ready,
                         &bid->growth};
    request->lateness = user->queue.full ? 0 : lateness_of(user);
    bid->max_prbs = MAX_PRBS;
    if (mac->config.air.max_runs > 0)
        plan_growth(bid);
    return TRUE;
}

int bid_entry(const Bid *bid, int group)
{
    const Report *report = &bid->user->outlook.report;
    return bid->choice.entry == report->entry ? report->band_entry[bid_band(bid, group)] : bid->choice.entry;
}

static gboolean knows_directions(const Bid *bid)
{
    return bid->user->outlook.codebook->knowledge != KNOWS_INDEX;
}

/* In a cluster even an open-loop scheme has partners, at the other points. */
gboolean bid_can_share(const Bid *bid)
{
    const Nti *nti = bid->entry->nti;
    if (bid->entry->open_loop)
        return bid->user->aperture.points > 1;
    return nti->symbols <= MAX_SHARED_RANK &&
           (knows_directions(bid) || bid->choice.forecast.codewords == mask_of_first(nti->codewords));
}

static const Nti *scheme_on(const Bid *bid, int group)
{
    return bid->user->outlook.codebook->entries[bid_entry(bid, group)].nti;
}

const float complex *bid_direction(const Bid *bid, int group)
{
    return knows_directions(bid) ? directions_in(&bid->user->outlook.directions, bid_band(bid, group))
                                 : scheme_on(bid, group)->weights;
}

/* All that a precoder and its CQIs tell is that the channel lies along each beam, with the gain that gives that SINR.
 */
static Target target_of_precoder(const Bid *bid, int group, float complex storage[])
{
    const Nti *nti = scheme_on(bid, group);
    for (int codeword = 0, n = nti->antennas; codeword < nti->codewords; codeword++)
        FOR_EACH_BIT (layer, nti->codeword_symbols[codeword]) {
            float amplitude = expf(bid->choice.forecast.sinr_db[codeword][bid_band(bid, group)] * (float)(G_LN10 / 20));
            float scale = amplitude / vector_power(nti->weights + layer * n, n);
            for (int a = 0; a < n; a++)
                storage[layer * n + a] = nti->weights[layer * n + a] * scale;
        }
    return (Target){storage,
                    NULL,
                    nti->symbols,
                    nti->symbols,
                    0,
                    bid->entry->pilots == PILOTS_OF_CELL ? AIM_AS_GIVEN : AIM_AROUND,
                    nti->weights,
                    outlook_stale_beam(&bid->user->outlook, bid->freshness)};
}

Target bid_target(const Bid *bid, int group, float complex storage[MAX_SHARED_RANK * MAX_ANTENNAS])
{
    if (!knows_directions(bid))
        return target_of_precoder(bid, group, storage);
    Target target = steering_target(bid->user, &bid->user->outlook.directions, bid_band(bid, group),
                                    bid->entry->steered ? bid->entry->nti->symbols : 1, bid->freshness);
    if (!bid->entry->steered) {
        target.aim = AIM_NOWHERE;
        target.point = bid->user->point;
    }
    return target;
}

/* A retransmission that goes as it did before has no forecast of its own, and is judged by the first codeword's. */
float bid_share(const Bid *bid, int group, const float loss_db[MAX_SHARED_RANK])
{
    const CqiScale *scale = &bid->user->mac->scale;
    float before = 0, after = 0;
    FOR_EACH_BIT (codeword, bid->choice.forecast.codewords | 1) {
        float sinr_db = bid->choice.forecast.sinr_db[codeword][bid_band(bid, group)];
        before += cqi_efficiency(scale, sinr_db);
        after += cqi_efficiency(scale, sinr_db - loss_db[codeword]);
    }
    return after / before;
}
